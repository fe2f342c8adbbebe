/* A family in the report: IOPS and bandwidth over depth and size. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_FAMILY_H
#define RIGFIT_PLOTS_REPORT_REPORT_FAMILY_H

#include "plots/page.h"
#include "plots/report/report_workload.h"

/* Nothing, unless the workload leads a family. */
void report_family(struct page *page, const struct report_workload *workload);

#endif
