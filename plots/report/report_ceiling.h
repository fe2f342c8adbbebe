/* The report's comparison of what was measured with what the drives could do. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_CEILING_H
#define RIGFIT_PLOTS_REPORT_REPORT_CEILING_H

#include "plots/report/report_figures.h"

/* Each adds nothing if the ceiling is unknown. */
void report_ceiling_tile(struct page *page, const struct report_workload *workload);
void report_ceiling_figure(struct page *page, const struct report_workload *workload);

#endif
