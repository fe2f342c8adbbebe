/* The limits model in the report: ceilings in the scaling plot, long chains, and the probes. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_LIMITS_H
#define RIGFIT_PLOTS_REPORT_REPORT_LIMITS_H

#include "plots/report/report_workload.h"

/* The most arrays that the scaling plot should show, for IOPS to meet their ceiling; 0 if they
 * never do. */
unsigned report_limits_reach(struct pool *pool, const struct report_workload *workload);

/* A line for each resource that comes near the predictions, one for each count of arrays. */
void report_limits_draw(struct plot *plot, const struct prediction *predictions, size_t count);

void report_limits_chain_figure(struct page *page, const struct report_workload *workload);
void report_limits_probes(struct page *page, const struct probes *probes);

#endif
