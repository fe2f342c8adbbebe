/* Probes, and whether one has reached a limit. */
#include "model/data/probe.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

/* Parts that give so much less together than alone share a limit, if each was measured alone. */
#define CLEARLY_LESS 0.10
/* How arrays of one kind differ, until those read alone show more. */
#define LEAST_SCATTER 0.08
#define CPU_IS_FULL 0.90
#define NEAR_COMMAND_RATE 0.80

const char *const probe_kind_names[] = { "commands", "bytes", "latency", "deep", "arrivals", NULL };
const char *const probe_scope_names[] = { "array",	"position", "chain", "tilted chain",
					  "other card", "cards",    NULL };

struct probe probe_unknown(void)
{
	return (struct probe){ .took_s = NAN,
			       .seconds = NAN,
			       .iops = NAN,
			       .bytes_per_s = NAN,
			       .latency_us = NAN,
			       .asked_iops = NAN,
			       .disk_iops = NAN,
			       .cpu_share = NAN,
			       .job_share = NAN,
			       .alone_iops = NAN };
}

const struct probe *probes_find(const struct probes *probes, const char *id)
{
	EACH(probe, *probes)
		if (words_equal(probe->id, id))
			return probe;
	return NULL;
}

static bool is_one_of(const struct probe *probe, enum probe_kind kind, enum probe_scope scope)
{
	return !probe->invalid && probe->iops > 0 && probe->kind == kind && probe->scope == scope;
}

const struct probe *probes_largest(const struct probes *probes, enum probe_kind kind,
				   enum probe_scope scope)
{
	const struct probe *largest = NULL;

	EACH(probe, *probes)
		if (is_one_of(probe, kind, scope) &&
		    (!largest || probe->load.arrays >= largest->load.arrays))
			largest = probe;
	return largest;
}

struct sample {
	double count;
	double mean;
	double scatter; /* the standard deviation over the mean */
};

static struct sample arrays_alone(const struct probes *probes, enum probe_kind kind, unsigned stage)
{
	double count = 0;
	double sum = 0;
	double squares = 0;

	EACH(probe, *probes) {
		if (is_one_of(probe, kind, SCOPE_ARRAY) && probe->stage == stage) {
			count++;
			sum += probe->iops;
			squares += probe->iops * probe->iops;
		}
	}
	return (struct sample){ count, sum / count,
				sqrt((squares - sum * sum / count) / (count - 1)) / (sum / count) };
}

double probes_array_iops(const struct probes *probes, enum probe_kind kind, unsigned stage)
{
	return arrays_alone(probes, kind, stage).mean;
}

/* Returns by how much the whole must fall short of that sum. */
static double sum_parts(const struct probes *earlier, struct probe *probe)
{
	const struct probe *chain = probes_largest(earlier, probe->kind, SCOPE_CHAIN);
	struct sample alone = arrays_alone(earlier, probe->kind, probe->stage);

	/* A workload's own probes are all of one array, and the last is the deepest. */
	if (probe->workload) {
		alone = (struct sample){ 1, NAN, NAN };
		EACH(own, *earlier)
			if (is_one_of(own, probe->kind, SCOPE_ARRAY) &&
			    words_equal(own->workload, probe->workload))
				alone.mean = own->iops;
	}
	if (probe->scope != SCOPE_CARDS) {
		probe->alone_iops = probe->load.arrays * alone.mean;
		return hypot(CLEARLY_LESS,
			     2 * fmax(alone.scatter, LEAST_SCATTER) / sqrt(alone.count));
	}

	unsigned arrays = chain ? chain->load.arrays : 0;

	probe->alone_iops = chain ? chain->iops : NAN;
	for (size_t i = earlier->count; i-- && arrays < probe->load.arrays;) {
		if (is_one_of(&earlier->items[i], probe->kind, SCOPE_OTHER_CARD)) {
			probe->alone_iops += earlier->items[i].iops;
			arrays += earlier->items[i].load.arrays;
		}
	}
	return CLEARLY_LESS;
}

/* The block layer and md may cut a large read into many commands. */
static bool is_held_by_commands(const struct probes *earlier, const struct probe *probe)
{
	EACH(small, *earlier)
		if (probe->kind == PROBE_BYTES && is_one_of(small, PROBE_COMMANDS, probe->scope) &&
		    load_equal(&small->load, &probe->load) &&
		    fmax(probe->iops, probe->disk_iops) >= NEAR_COMMAND_RATE * small->iops)
			return true;

	const struct probe *chain = probes_largest(earlier, PROBE_COMMANDS, SCOPE_CHAIN);

	/* A far position costs the card more than the chain's mean does. */
	return probe->kind == PROBE_BYTES && probe->scope == SCOPE_POSITION && chain &&
	       fmax(probe->iops, probe->disk_iops) >= chain->iops / 2;
}

void probe_judge(struct pool *pool, const struct probes *earlier, struct probe *probe)
{
	if (probe->scope == SCOPE_ARRAY || probe->kind == PROBE_ARRIVALS || probe->invalid)
		return;

	const double margin = sum_parts(earlier, probe);
	const double kept = probe->iops / probe->alone_iops;
	const char *parts = pool_printf(pool, "together its %s gave %s of what they give alone",
					probe->scope == SCOPE_CARDS ? "cards" : "arrays",
					units_percent(pool, 100 * kept));

	if (probe->load.arrays == 1 || isnan(kept)) {
		probe->finding = "a lower bound: there are no parts to compare it with";
	} else if (kept > 1 - margin) {
		probe->finding = pool_printf(pool, "a lower bound: %s", parts);
	} else if (fmax(probe->cpu_share, probe->job_share) >= CPU_IS_FULL) {
		probe->finding = "a lower bound: the CPU was full";
	} else if (is_held_by_commands(earlier, probe)) {
		probe->finding = "a lower bound: the command rate may have held it back";
	} else {
		probe->reached = true;
		probe->finding = pool_printf(pool, "a limit: %s", parts);
	}
}

const char *probe_describe(struct pool *pool, const struct probe *probe)
{
	const char *workload = probe->workload ? probe->workload : "a workload";

	if (probe->kind == PROBE_LATENCY)
		return pool_printf(pool, "%s, one request at a time", workload);
	if (probe->kind >= PROBE_DEEP)
		return pool_printf(pool, "%s, %s, %s", workload,
				   probe->kind == PROBE_DEEP ? "a deep queue" : "random arrivals",
				   load_describe(pool, &probe->load));
	return pool_printf(pool, "%s reads, %s%s",
			   probe->kind == PROBE_BYTES ? "large" : "smallest",
			   load_describe(pool, &probe->load),
			   probe->scope == SCOPE_TILTED	      ? ", tilted"
			   : probe->scope == SCOPE_OTHER_CARD ? " on another card"
							      : "");
}

struct probes probes_of_workload(struct pool *pool, const struct probes *probes,
				 const char *workload)
{
	struct probes own = { 0 };

	EACH(probe, *probes)
		if (is_one_of(probe, probe->kind, probe->scope) && probe->latency_us > 0 &&
		    words_equal(probe->workload, workload))
			*APPEND(pool, own) = *probe;
	return own;
}

/* Many arrays are a better sample than the first, unless something held them back together. */
double probes_deep_iops(const struct probes *own)
{
	const struct probe *all = probes_largest(own, PROBE_DEEP, SCOPE_CHAIN);
	double iops = NAN;

	EACH(probe, *own)
		if (is_one_of(probe, PROBE_DEEP, SCOPE_ARRAY))
			iops = fmax(iops, probe->iops);
	return all && all->iops / all->load.arrays >= (1 - CLEARLY_LESS) * iops
		       ? all->iops / all->load.arrays
		       : iops;
}

double probe_latency_us(const struct probe *probe, enum statistic statistic)
{
	if (statistic == STATISTIC_MEAN)
		return probe->latency_us;
	if (!statistic_is_shown(statistic, histogram_samples(&probe->histogram)))
		return NAN;

	const struct quantiles quantiles =
		quantiles_of_histogram(&probe->histogram, probe->latency_us);

	return quantiles_at(&quantiles, statistic_tails[statistic]);
}
