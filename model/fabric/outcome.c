/* Counts what a simulated fabric did, in memory that does not grow with the run. */
#include "model/fabric/outcome.h"

#include <math.h>

#define STEP_BITS 5
/* The host is this much of the run behind at its end. */
#define OVERLOAD_SHARE 0.02

static size_t bin_of(int64_t ns)
{
	const unsigned shift =
		63U - STEP_BITS - (unsigned)__builtin_clzll((uint64_t)ns | LATENCY_STEPS);

	return (size_t)shift * LATENCY_STEPS + (size_t)(ns >> shift);
}

double sim_bin_us(size_t bin)
{
	const size_t shift = MAX_OF(bin / LATENCY_STEPS, 1) - 1;

	return ldexp((double)(bin - shift * LATENCY_STEPS) + 0.5, (int)shift) / 1000;
}

double cluster_busy_percent(const struct cluster_outcome *cluster)
{
	return fmax(cluster->bus_percent, cluster->die_percent);
}

struct period *outcome_period(struct sim *sim)
{
	for (; sim->now_ns >> sim->period_shift >= SIM_PERIODS; sim->period_shift++) {
		for (size_t i = 0; i < SIM_PERIODS / 2; i++) {
			const struct period *pair = &sim->periods[2 * i];

			sim->periods[i] = (struct period){ pair[0].requests + pair[1].requests,
							   pair[0].latency_ns + pair[1].latency_ns,
							   pair[0].moves + pair[1].moves };
		}
		memset(sim->periods + SIM_PERIODS / 2, 0, sizeof(sim->periods) / 2);
	}
	return &sim->periods[sim->now_ns >> sim->period_shift];
}

/* A request's time is split as that of the page that finished it. */
void outcome_record(struct sim *sim, const struct piece *last)
{
	const int64_t ns = sim->now_ns - last->job->entered_ns;
	struct period *period = outcome_period(sim);

	period->requests++;
	period->latency_ns += (double)ns;
	sim->latency_bins[bin_of(ns)]++;
	sim->most_ns = MAX_OF(sim->most_ns, ns);
	sim->link_ns += (double)last->link_wait_ns;
	sim->storage_ns += (double)last->die_wait_ns;
	sim->stall_ns += (double)(last->accepted_ns - last->job->entered_ns);
	sim->done_ns = sim->now_ns;
}

static double quantile_us(const struct sim_outcome *outcome, double share)
{
	double below = 0;
	size_t bin = 0;

	while (bin + 1 < LATENCY_BINS &&
	       (below += (double)outcome->latency_bins[bin]) < share * outcome->requests)
		bin++;
	return fmin(sim_bin_us(bin), outcome->most_us);
}

static void read_latencies(const struct sim *sim, struct sim_outcome *outcome)
{

	for (size_t i = 0; i < SIM_PERIODS; i++) {
		outcome->requests += sim->periods[i].requests;
		outcome->latency_us += sim->periods[i].latency_ns;
	}

	const double scale = 1000 * outcome->requests;

	outcome->latency_bins = sim->latency_bins;
	outcome->latency_us /= scale;
	outcome->most_us = (double)sim->most_ns / 1000;
	outcome->p50_us = quantile_us(outcome, 0.5);
	outcome->p99_us = quantile_us(outcome, 0.99);
	outcome->p999_us = quantile_us(outcome, 0.999);
	outcome->link_us = sim->link_ns / scale;
	outcome->storage_us = sim->storage_ns / scale;
	outcome->stall_us = sim->stall_ns / scale;
	outcome->service_us =
		outcome->latency_us - outcome->link_us - outcome->storage_us - outcome->stall_us;
	outcome->host_wait_us = sim->setup.speed != 0 ? sim->host_wait_ns / scale : NAN;
}

static void read_parts(struct pool *pool, const struct sim *sim, struct sim_outcome *outcome)
{
	const struct fabric *fabric = sim->fabric;

	outcome->clusters = pool_alloc(pool, fabric->cluster_count, sizeof(*outcome->clusters));
	for (size_t i = 0; i < fabric->cluster_count; i++) {
		const struct cluster *cluster = &sim->clusters[i];

		outcome->clusters[i] = (struct cluster_outcome){
			(double)cluster->pages, 100 * (double)cluster->bus_ns / (double)sim->now_ns,
			100 * (double)cluster->die_ns / (double)sim->now_ns / fabric->modules /
				fabric->dies,
			(double)cluster->hot_pages, (double)cluster->laggard_pages
		};
	}
	for (unsigned i = 0; i < fabric->switch_count; i++) {
		const int64_t *busy_ns = sim->ports[i].busy_ns;
		const double percent =
			100 * (double)MAX_OF(busy_ns[0], busy_ns[1]) / (double)sim->now_ns;

		if (percent > outcome->link_percent) {
			outcome->link_percent = percent;
			outcome->busiest_link = i;
		}
	}
}

struct sim_outcome outcome_read(struct pool *pool, const struct sim *sim)
{
	const struct fabric *fabric = sim->fabric;
	struct sim_outcome outcome = sim->outcome;
	const double copies = outcome.migrations + outcome.reshapes + outcome.abandoned;

	read_latencies(sim, &outcome);
	outcome.pages = (double)(sim->pages[OP_READ] + sim->pages[OP_WRITE]);
	outcome.seconds = (double)sim->done_ns / 1e9;
	outcome.iops = outcome.requests / outcome.seconds;
	outcome.offered_iops =
		sim->offered_ns ? 1e9 * outcome.requests / (double)sim->offered_ns : NAN;
	outcome.overloaded = sim->offered_ns && (double)(sim->entered_ns - sim->offered_ns) >
							OVERLOAD_SHARE * (double)sim->done_ns;
	outcome.extra_write_bytes = copies * (double)fabric->page_bytes;
	outcome.extra_write_percent =
		sim->pages[OP_WRITE] ? 100 * copies / (double)sim->pages[OP_WRITE] : NAN;
	outcome.moved_pages = (double)sim->remaps.count;
	outcome.periods = sim->periods;
	outcome.period_count = (size_t)(sim->done_ns >> sim->period_shift) + 1;
	outcome.period_s = ldexp(1e-9, (int)sim->period_shift);
	read_parts(pool, sim, &outcome);
	return outcome;
}
