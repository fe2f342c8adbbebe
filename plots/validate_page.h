/* A validation as a page of predicted against measured. */
#ifndef RIGFIT_PLOTS_VALIDATE_PAGE_H
#define RIGFIT_PLOTS_VALIDATE_PAGE_H

#include "model/predict/validate.h"
#include "plots/sheet.h"

/* "IOPS are 1.2% off on 9 points that the fit never saw (the paper's model: 20.0%) ..." */
const char *validate_finding(struct pool *pool, const struct validation *validation);

struct sheet validate_sheet(struct pool *pool, const struct validation *validation);

bool validate_page_write(struct pool *pool, const struct validation *validation,
			 const struct rig *rig, const char *path, struct error *err);

#endif
