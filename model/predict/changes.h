/* What changed between two states of a machine, and which models that outdates. */
#ifndef RIGFIT_MODEL_PREDICT_CHANGES_H
#define RIGFIT_MODEL_PREDICT_CHANGES_H

#include "model/data/machine.h"

enum outdated {
	OUTDATED_NOTHING = 0,
	OUTDATED_CHASSIS = 1,
	OUTDATED_DAE = 2,
	OUTDATED_CPU = 4,
	OUTDATED_IOPS = OUTDATED_CHASSIS | OUTDATED_DAE,
	OUTDATED_ALL = OUTDATED_IOPS | OUTDATED_CPU,
};

struct change {
	const char *part; /* "cpu", "card", "enclosure", "disk" or "software" */
	const char *what; /* "firmware of card 0000:03:00.0" */
	const char *before;
	const char *after;
	unsigned times; /* like changes to several disks are one */
	unsigned outdates;
};

struct changes {
	struct change *items;
	size_t count;
	unsigned outdated; /* by any of them */
};

/*
 * Looks at the disks that `before` marks as measured, and at what they hang on. Names do not
 * matter, and neither does a fact that is unknown on either side.
 */
struct changes changes_between(struct pool *pool, const struct machine *before,
			       const struct machine *after);

/* The profile's keys for those models: "chassis_iops", "dae_degradation", "cpu_factor". */
struct strings outdated_names(struct pool *pool, unsigned outdated);

/* "model of 12 disks: A, now B" */
const char *change_describe(struct pool *pool, const struct change *change);

#endif
