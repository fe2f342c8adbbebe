/* The host's CPU. */
#include "model/limits/host.h"

#include <math.h>

#include "model/fit/curve.h"

#define FULL 0.90
#define QUITE_FULL 0.97
#define CLEAR_RISE 1.1
/* The noise of one reading: a share of it, and cores of other programs, or half of what those took.
 */
#define NOISE_SHARE 0.03
#define NOISE_CORES 0.02
/*
 * Requests get cheaper as the load rises, since one interrupt or system call then serves several.
 * Before any reading, the power is taken as 1, give or take this.
 */
#define POWER_DOUBT 0.25
#define LEAST_POWER 0.5
/* A thread whose sibling is busy does about this much of what it does alone. */
#define SMT_SHARE 0.65
/* The paper's line counts if it raises the cost by so many times its own error. */
#define CLEAR_GROWTH 3.0
#define POINTS_FOR_GROWTH 6
/* Readings that are in more doubt than this show other programs, not the load. */
#define MOST_DOUBT 0.2

/* Weighted sums for a line through the logarithms, with IOPS over the heaviest load's. */
struct line {
	double weight, x, y, xx, xy, yy, count;
};

static struct line sum_up(const struct summaries *summaries, double at_iops)
{
	struct line l = { 0 };

	EACH(summary, *summaries) {
		if (!(summary->cpu_cores > 0))
			continue;

		const double weight =
			summary->repeats /
			(pow(NOISE_SHARE, 2) +
			 pow(fmax(NOISE_CORES, summary->foreign_cores / 2) / summary->cpu_cores,
			     2));
		const double x = log(summary->iops / at_iops);
		const double y = log(summary->cpu_cores);

		l = (struct line){ l.weight + weight,
				   l.x + weight * x,
				   l.y + weight * y,
				   l.xx + weight * x * x,
				   l.xy + weight * x * y,
				   l.yy + weight * y * y,
				   l.count + 1 };
	}
	return l;
}

static void fit_power(const struct summaries *summaries, struct host_model *host)
{
	const struct line l = sum_up(summaries, host->at_iops);
	const double xx = fmax(l.xx - l.x * l.x / l.weight, 0);
	const double xy = l.xy - l.x * l.y / l.weight;
	const double yy = l.yy - l.y * l.y / l.weight;
	/* Readings that scatter more than their noise count for less. */
	const double scatter =
		l.count > 2 ? fmax((yy - (xx > 0 ? xy * xy / xx : 0)) / (l.count - 2), 1) : 1;
	const double prior = scatter / pow(POWER_DOUBT, 2);

	host->power = fmin(fmax((xy + prior) / (xx + prior), host->spins ? 0 : LEAST_POWER), 1);
	host->at_cores = exp((l.y - host->power * l.x) / l.weight);
	host->doubt =
		hypot(sqrt(scatter / l.weight), l.x / l.weight * sqrt(scatter / (xx + prior)));
}

static void fit_growth(const struct cpu_model *cpu, struct host_model *host)
{
	const double cost = cpu_factor(cpu, host->at_arrays);
	const double rise = cpu->a * (cpu->most_arrays - cpu->least_arrays) / cost;

	if (cpu->goodness.points >= POINTS_FOR_GROWTH && host->doubt <= MOST_DOUBT && cost > 0 &&
	    rise > CLEAR_GROWTH * fmax(cpu->goodness.mape_percent / 100, NOISE_SHARE)) {
		host->growth = cpu->a / cost;
		host->at_cores = cost * host->at_iops;
		host->power = 1;
	}
}

/* CPU that waits for a lock, or polls, is full at any load. */
static bool spins(const struct summaries *summaries, const struct summary *last, double cores)
{
	const struct trend trend = summaries_trend(summaries);
	bool was_ever_free = false;
	bool rose_while_full = false;

	EACH(summary, *summaries) {
		was_ever_free = was_ever_free || summary->cpu_cores < FULL * cores;
		rose_while_full = rose_while_full || (summary->cpu_cores >= QUITE_FULL * cores &&
						      last->iops > CLEAR_RISE * summary->iops);
	}
	return last->cpu_cores >= FULL * cores && !trend.knee &&
	       (rose_while_full || !was_ever_free);
}

struct host_model host_fit(const struct summaries *summaries, const struct cpu_model *cpu,
			   double cores, bool has_smt)
{
	struct host_model host = { cores, NAN, NAN, .power = 1, .has_smt = has_smt };
	const struct summary *last = NULL;

	EACH(summary, *summaries) {
		host.seen_iops = fmax(host.seen_iops, summary->iops);
		if (summary->cpu_cores > 0 && (!last || summary->load.arrays > last->load.arrays))
			last = summary;
	}
	if (!last)
		return host;
	host.at_iops = last->iops;
	host.at_arrays = last->load.arrays;
	host.spins = spins(summaries, last, cores);
	host.is_full =
		!host.spins &&
		last->cpu_cores >= (summaries_trend(summaries).knee ? FULL : QUITE_FULL) * cores;
	fit_power(summaries, &host);
	if (host.is_full)
		host.at_cores = last->cpu_cores;
	else if (!host.spins)
		fit_growth(cpu, &host);
	return host;
}

/* The cores at `at_iops`. Few arrays may make requests cheaper, but not free. */
static double cores_at(const struct host_model *host, unsigned arrays, enum end end)
{
	const double growth =
		fmax(1 + host->growth * ((double)arrays - host->at_arrays), LEAST_POWER);

	return host->at_cores * (end == END_LOW ? fmin(growth, 1) : growth) *
	       exp(Z_90 * host->doubt * ((int)end - END_LIKELY));
}

/* Past the measured load, requests go on getting cheaper at the low end, and do not at the high
 * one. */
double host_cores(const struct host_model *host, double iops, unsigned arrays, enum end end)
{
	const double load = iops / host->at_iops;

	return cores_at(host, arrays, end) * (load <= 1 || end == END_LOW ? pow(load, host->power)
					      : end == END_HIGH		  ? load
								: 1 + host->power * (load - 1));
}

double host_iops(const struct host_model *host, double cores, unsigned arrays, enum end end)
{
	const double load = cores / cores_at(host, arrays, END_HIGH - end);

	if (host->spins || isnan(load))
		return INFINITY;
	return host->at_iops * (load <= 1 || end == END_HIGH ? pow(load, 1 / host->power)
				: end == END_LOW	     ? load
							     : 1 + (load - 1) / host->power);
}

enum proof host_proof(const struct host_model *host)
{
	if (host->spins || isnan(host->cores + host->at_iops) ||
	    (host->doubt > MOST_DOUBT && !host->is_full))
		return PROOF_AT_LEAST;
	return host->is_full ? PROOF_REACHED : PROOF_PROJECTED;
}

double host_ceiling_iops(const struct host_model *host, unsigned arrays, enum end end)
{
	if (isinf(host->cores))
		return INFINITY;
	if (host_proof(host) == PROOF_AT_LEAST)
		return end == END_LOW && host->seen_iops > 0 ? host->seen_iops : INFINITY;

	/* What is left of a full host is what other programs take. */
	const double cores = host->is_full ? host->at_cores : host->cores;
	const double on_siblings = host->has_smt && end == END_LOW
					   ? fmax(cores - fmax(cores / 2, host->at_cores), 0)
					   : 0;

	return host_iops(host, cores - on_siblings * 2 * (1 - SMT_SHARE), arrays, end);
}
