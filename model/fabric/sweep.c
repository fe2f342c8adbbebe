/* Adds trials like an experiment's main one, with one thing changed. */
#include "model/fabric/sweep.h"

void experiment_sweep_sizes(struct pool *pool, struct experiment *experiment,
			    const struct fabric_rig *rig)
{
	const struct trial *main = experiment->main;
	struct strings seen = { 0 };

	for (unsigned quarters = 2; quarters <= 5; quarters++) {
		struct fabric *fabric = pool_alloc(pool, 1, sizeof(*fabric));
		unsigned total = 0;

		*fabric = *main->fabric;
		fabric->parameters.items = NULL;
		fabric->parameters.count = 0;
		for (unsigned i = 0; i < fabric->switch_count; i++)
			total += fabric->switches[i].clusters =
				(fabric->switches[i].clusters * quarters + 3) / 4;
		if (total > FABRIC_MOST_CLUSTERS ||
		    !strings_add_once(pool, &seen, fabric_shape(pool, fabric)))
			continue;
		fabric_lay_out(fabric);
		if (rig)
			fabric_rig_time(pool, rig, fabric);

		struct trial *trial =
			total == main->fabric->cluster_count
				? experiment->main
				: experiment_add(pool, experiment, fabric, &main->workload);

		*APPEND(pool, experiment->by_size) = trial;
	}
}

void experiment_sweep_hot(struct pool *pool, struct experiment *experiment)
{
	const struct trial *main = experiment->main;
	struct synthetic workload = main->workload;

	for (unsigned hot = 0; hot < MIN_OF(MICRO_MOST_HOT, main->fabric->cluster_count);
	     hot += hot < 2 ? 1 : 2) {
		workload.kind = synthetic_with_hot(workload.kind, hot);

		struct trial *trial =
			hot == main->workload.kind.hot_clusters
				? experiment->main
				: experiment_add(pool, experiment, main->fabric, &workload);

		*APPEND(pool, experiment->by_hot) = trial;
	}
}
