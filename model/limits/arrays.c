/* What holds one array back. */
#include "model/limits/arrays.h"

#include <math.h>

#define MD_IS_FULL 0.90
/* The standard deviation of a logarithm. */
#define OF_PROJECTION 0.2
#define ROUNDS 8
#define MOST_CALIBRATION 1.25

static bool is_host_bound(const struct fitter *f, const struct summary *summary)
{
	return f->network->host.is_full &&
	       summary->cpu_cores >= NEAR_CEILING * f->network->host.cores;
}

static enum resource_kind array_limit(const struct fitter *f, double unqueued)
{
	const struct summary *first = f->trend.first;

	if (f->first_iops >= NEAR_PACE * workload_pace_iops(&f->from->workload))
		return RESOURCE_PACE;
	if (f->network->host.spins)
		return RESOURCE_UNKNOWN;
	if (first->md_thread_share >= MD_IS_FULL)
		return RESOURCE_MD;
	if (workload_is_paced(&f->from->workload) &&
	    !(first->iops * first->latency_us / 1e6 >=
	      UNQUEUED * first->load.arrays * f->network->in_flight))
		return RESOURCE_PACE;
	if (unqueued > 0)
		return f->first_iops >= UNQUEUED * unqueued ? RESOURCE_DEPTH : RESOURCE_DRIVES;
	return f->network->in_flight <= 1 ||
			       (first->disk_busy_share > 0 && first->disk_busy_share < DISKS_BUSY)
		       ? RESOURCE_DEPTH
		       : RESOURCE_DRIVES;
}

static bool is_free(const struct fitter *f, const struct summary *summary)
{
	if (f->trend.knee &&
	    (summary->load.position || summary->load.arrays > f->trend.knee->load.arrays ||
	     (summary == f->trend.knee &&
	      (summary == f->trend.first || fitter_kept_by(f, summary) < KEPT))))
		return false;
	return f->network->follows_curve
		       ? summary == f->trend.first
		       : !fitter_holder_of(f, summary) && !is_host_bound(f, summary);
}

struct misfit {
	double mean; /* of the logarithm of measured over solved */
	double arrays;
	double repeats;
};

/* A fuller load has more of the drives in it, and so counts for more. */
static struct misfit misfit_of_free_loads(const struct fitter *f)
{
	struct misfit misfit = { 0 };
	double weights = 0;

	EACH(summary, *f->from->summaries) {
		const struct chain chain = load_chain(&summary->load);
		const double weight = pow(chain.arrays, 2) * summary->repeats;

		if (!is_free(f, summary))
			continue;
		misfit.mean +=
			weight * log((f->network->follows_curve ? fitter_smooth_iops(f, summary)
								: summary->iops) /
				     network_solve(f->network, &chain, END_LIKELY));
		misfit.arrays = fmax(misfit.arrays, chain.arrays);
		misfit.repeats += summary->repeats;
		weights += weight;
	}
	misfit.mean = weights > 0 ? misfit.mean / weights : 0;
	return misfit;
}

static void scale_arrays(struct network *network, double factor)
{
	EACH(resource, network->resources)
		if (resource->sharing == SHARED_BY_ARRAY && resource->proof <= PROOF_PROJECTED)
			resource->iops *= factor;
}

static void add_arrays(const struct fitter *f)
{
	const double unqueued = f->network->in_flight / f->from->unloaded_us * 1e6;
	const enum resource_kind kind = array_limit(f, unqueued);
	const double pace_iops = workload_pace_iops(&f->from->workload);
	struct resources *resources = &f->network->resources;
	struct resource own = { kind, SHARED_BY_ARRAY, PROOF_AT_LEAST, f->first_iops,
				.counts_bytes = false };

	if (kind != RESOURCE_PACE || isnan(pace_iops)) {
		EACH(summary, *f->from->summaries)
			own.proof = is_free(f, summary) ? PROOF_REACHED : own.proof;
		resources_offer(f->pool, resources, own);
	}
	resources_offer(f->pool, resources,
			(struct resource){ RESOURCE_PACE, SHARED_BY_ARRAY, PROOF_STATED, pace_iops,
					   .counts_bytes = false });
	if (f->trend.first->md_thread_share > 0)
		resources_offer(
			f->pool, resources,
			(struct resource){ RESOURCE_MD, SHARED_BY_ARRAY, PROOF_PROJECTED,
					   f->first_iops / fmin(f->trend.first->md_thread_share, 1),
					   0, OF_PROJECTION, .counts_bytes = false });
	if (unqueued > 0)
		resources_offer(f->pool, resources,
				(struct resource){ RESOURCE_DEPTH, SHARED_BY_ARRAY, PROOF_PROBED,
						   fmax(unqueued, f->first_iops),
						   .counts_bytes = false });
	own.kind = RESOURCE_DRIVES;
	own.proof = PROOF_AT_LEAST;
	resources_offer(f->pool, resources, own);
}

/* So that the network gives what the free loads did. */
static void calibrate(const struct fitter *f)
{
	struct misfit misfit = { 0 };
	double scale = 1;

	for (unsigned round = 0; round < ROUNDS; round++) {
		misfit = misfit_of_free_loads(f);

		const double next = fmin(scale * exp(misfit.mean), MOST_CALIBRATION);

		scale_arrays(f->network, next / scale);
		scale = next;
	}

	if (misfit.arrays == 1)
		scale_arrays(f->network, 1 / f->from->first_share);

	/* Arrays that lost a little as others were added may lose more. */
	const double loss = is_free(f, f->trend.last)
				    ? fmax(-log(fitter_kept_by(f, f->trend.last)), 0) / Z_90
				    : 0;
	const double doubt = hypot(ARRAY_SCATTER / sqrt(fmax(misfit.arrays, 1)),
				   f->noise / sqrt(fmax(misfit.repeats, 1)));

	EACH(resource, f->network->resources) {
		if (resource->sharing != SHARED_BY_ARRAY || resource->proof == PROOF_STATED)
			continue;
		if (resource->proof == PROOF_AT_LEAST)
			resource->iops *= fmin(scale, 1);
		resource->doubt_below = resource->kind == RESOURCE_PACE ? 0 : hypot(doubt, loss);
		resource->doubt_above = fmax(resource->doubt_above, doubt);
	}
}

void arrays_fit(const struct fitter *f)
{
	add_arrays(f);
	calibrate(f);
}
