/* The report of a results folder, with the samples that it shows. */
#ifndef RIGFIT_CLI_PREDICT_REPORT_FILE_H
#define RIGFIT_CLI_PREDICT_REPORT_FILE_H

#include "plots/report/report.h"

bool report_file_write(struct pool *pool, const char *directory, const struct results *results,
		       const struct profile *profile, const struct drive_source *drives,
		       const char *path, struct error *err);

#endif
