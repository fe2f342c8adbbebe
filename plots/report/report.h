/* The report: a profile's predictions against a run's measurements, as one HTML page. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_H
#define RIGFIT_PLOTS_REPORT_REPORT_H

#include "model/predict/restate.h"

#define REPORT_FILE "report.html"

/* Fails if the two share no workload. */
bool report_write(struct pool *pool, const struct results *results, const struct profile *profile,
		  const struct timelines *timelines, const struct drive_source *drives,
		  const char *path, struct error *err);

#endif
