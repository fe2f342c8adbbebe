/* Latency in the report: against the load, its tail, and its probes. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_LATENCY_H
#define RIGFIT_PLOTS_REPORT_REPORT_LATENCY_H

#include "plots/page.h"
#include "plots/report/report_workload.h"

/* Nothing, if the workload's latency under random arrivals is unknown. */
void report_latency(struct page *page, const struct report_workload *workload);

void report_latency_probes(struct page *page, const struct probes *probes);

#endif
