/* Adds trials like an experiment's main one, with one thing changed. */
#include "model/fabric/sweep.h"

#include <math.h>

#include "base/units.h"

#define HOT_BUSY_SHARE 0.9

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

		*APPEND(pool, experiment->sweeps[SWEEP_SIZE]) = trial;
	}
}

static void add_workload(struct pool *pool, struct experiment *experiment, enum sweep sweep,
			 const struct synthetic *workload)
{
	struct trial *main = experiment->main;
	const bool same = workload->kind.hot_clusters == main->workload.kind.hot_clusters &&
			  workload->iops == main->workload.iops &&
			  workload->hot_bytes == main->workload.hot_bytes;
	struct trial *trial =
		same ? main : experiment_add(pool, experiment, main->fabric, workload);

	*APPEND(pool, experiment->sweeps[sweep]) = trial;
}

/* With the root's queue full, latency is its length over the IOPS, however many clusters are hot.
 */
void experiment_sweep_hot(struct pool *pool, struct experiment *experiment, bool keep_pace)
{
	const struct fabric *fabric = experiment->main->fabric;
	struct synthetic workload = experiment->main->workload;
	const double most = HOT_BUSY_SHARE * MICRO_MOST_HOT *
			    fabric_ceiling(fabric, workload.kind.read_percent / 100) /
			    fabric->cluster_count;

	if (!keep_pace && most < workload.iops) {
		workload.iops = most;
		strings_addf(pool, &experiment->assumptions,
			     "as hot %ss are added, requests come at %s IOPS, which is %s of what "
			     "each can serve",
			     experiment_noun(experiment), units_iops(pool, most),
			     units_percent(pool, 100 * HOT_BUSY_SHARE));
	}
	for (unsigned hot = 0; hot <= MIN_OF(MICRO_MOST_HOT, fabric->cluster_count - 1);
	     hot += hot < 2 ? 1 : 2) {
		workload.kind = synthetic_with_hot(workload.kind, hot);
		add_workload(pool, experiment, SWEEP_HOT, &workload);
	}
}

void experiment_sweep_assumptions(struct pool *pool, struct experiment *experiment)
{
	const struct synthetic *main = &experiment->main->workload;

	for (int step = -1; step <= 1; step++) {
		struct synthetic paced = *main;
		struct synthetic sized = *main;

		paced.iops = ldexp(main->iops, step);
		sized.hot_bytes = (uint64_t)fmin(ldexp((double)main->hot_bytes, 4 * step), 0x1p62);
		if (experiment->setup.speed != 0)
			add_workload(pool, experiment, SWEEP_LOAD, &paced);
		if (main->kind.hot_clusters)
			add_workload(pool, experiment, SWEEP_HOT_SET, &sized);
	}
}

void experiment_try_stripes(struct pool *pool, struct experiment *experiment)
{
	static const uint64_t stripes[] = { MIB, 64 * KIB };
	const struct fabric *main = experiment->main->fabric;

	for (size_t i = 0; i < COUNT_OF(stripes); i++) {
		if (stripes[i] < main->page_bytes || stripes[i] == main->stripe_bytes ||
		    main->cluster_count * main->modules == 1)
			continue;

		struct fabric *fabric = pool_copy(pool, main, sizeof(*main));

		fabric->stripe_bytes = stripes[i];
		fabric_lay_out(fabric);
		experiment_add_remedy(pool, experiment, fabric);
	}
}

double trial_swept(const struct trial *trial, enum sweep sweep)
{
	const double values[SWEEPS] = {
		trial->fabric->cluster_count, trial->workload.kind.hot_clusters,
		100 * trial->workload.iops /
			fabric_ceiling(trial->fabric, trial->workload.kind.read_percent / 100),
		(double)trial->workload.hot_bytes
	};

	return values[sweep];
}
