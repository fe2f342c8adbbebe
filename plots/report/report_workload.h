/* One workload of the report. */
#ifndef RIGFIT_PLOTS_REPORT_REPORT_WORKLOAD_H
#define RIGFIT_PLOTS_REPORT_REPORT_WORKLOAD_H

#include "model/predict/predict.h"
#include "model/predict/restate.h"
#include "plots/page.h"

/* What the report shows of a workload: measurements, and a model that may be of other ones. */
struct report_workload {
	const struct rig *rig; /* the model's */
	const struct workload_model *model;
	struct points points;
	struct summaries summaries;
	const struct timeline *timeline; /* may be NULL */
	struct ceiling ceiling;
	const struct profile *profile;
	struct probes latency_probes; /* its own valid ones */
};

#endif
