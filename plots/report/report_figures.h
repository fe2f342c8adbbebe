/* The plots of one workload in the report. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_FIGURES_H
#define RIGFIT_PLOTS_REPORT_REPORT_FIGURES_H

#include "plots/report/report_workload.h"

void report_figures(struct page *page, const struct report_workload *workload);

#endif
