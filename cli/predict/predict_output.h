/* A prediction as people and programs read it. */
#ifndef RIGFIT_CLI_PREDICT_PREDICT_OUTPUT_H
#define RIGFIT_CLI_PREDICT_PREDICT_OUTPUT_H

#include "cli/command.h"
#include "model/predict/predict.h"

struct predict_answer {
	const char *workload;
	const struct rig *rig;
	enum model_family family;
	double asked_iops;   /* 0 if none were */
	double asked_p99_us; /* likewise */
	bool passes;
	struct prediction prediction;
	double family_iops[MODEL_AUTO]; /* by each family; NaN where the profile lacks it */
	struct strings caveats;
};

void predict_output_print(const struct call *call, const struct predict_answer *answer);

#endif
