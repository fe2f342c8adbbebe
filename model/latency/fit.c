/* Fits an array's response. */
#include "model/latency/fit.h"

#include <math.h>
#include <stdlib.h>

#include "model/limits/fitter.h"

/* Up to this load, a level shows the time that a request takes when it does not wait. */
#define LIGHT 0.4
/* Above this, the least error in the ceiling would decide what a level means. */
#define HEAVIEST 0.92
/* Of any latency that was measured for seconds and is to hold for months. */
#define LEAST_DOUBT 0.03

struct fitting {
	struct pool *pool;
	struct response *response;
	struct network network; /* at deep queues */
	struct quantiles unloaded;
};

/* What a level took beyond theory. */
struct excess {
	double busy;
	double doubt;
	struct quantiles over;
};

struct excesses {
	struct excess *items;
	size_t count;
};

static double busy_at(const struct fitting *f, const struct level *level)
{
	return level->iops / level->load.arrays / f->response->array_iops;
}

static struct stations stations_at(const struct network *network, const struct load *load)
{
	const struct chain chain = load_chain(load);
	struct stations stations = queue_stations(network, &chain, END_LIKELY);

	stations.of_all[RESOURCE_HOST] =
		host_ceiling_iops(&network->host, load->arrays, END_LIKELY);
	return stations;
}

/* On the rig's own card, links and CPU. Infinite if one was too full to say. */
static struct wait shared_wait(const struct fitting *f, const struct level *level)
{
	const struct stations stations = stations_at(&f->network, &level->load);
	struct wait wait = { 0 };

	for (unsigned i = 0; level->is_open && i < 2 * RESOURCE_KINDS; i++) {
		struct work work = { 0 };

		work_add(&work, level->iops, (i % 2 ? stations.of_all : stations.of_chain)[i / 2]);
		work.busy = work.busy > HEAVIEST ? 1 : work.busy;
		wait = wait_add(wait, queue_at_server(&work));
	}
	return wait;
}

static struct quantiles by_theory(const struct fitting *f, double busy, struct wait shared)
{
	struct flow flow = { 1, f->unloaded,
			     wait_add(queue_at_array(&f->unloaded, f->response->array_iops, busy),
				      shared) };
	const struct mixture one = { &flow, 1 };
	struct quantiles q = { .mean_us = mixture_mean_us(&one) };

	for (unsigned i = 0; i < QUANTILES; i++)
		q.us[i] = mixture_at(&one, quantile_tail(i));
	return q;
}

static bool is_usable(const struct fitting *f, const struct level *level)
{
	return busy_at(f, level) <= HEAVIEST && isfinite(shared_wait(f, level).mean_us);
}

/* The light levels with random arrivals; or else the one with the fewest requests in flight. */
static struct levels lightest(const struct fitting *f, const struct levels *levels)
{
	const struct level *closed = NULL;
	struct levels light = { 0 };

	EACH(level, *levels) {
		if (level->is_open && is_usable(f, level) && busy_at(f, level) <= LIGHT)
			*APPEND(f->pool, light) = *level;
		else if (!level->is_open &&
			 (!closed || level->latency.mean_us < closed->latency.mean_us))
			closed = level;
	}
	/* A queue that is always full shows the queue, and not the drives. */
	if (!light.count && closed &&
	    (busy_at(f, closed) <= LIGHT ||
	     closed->iops * closed->latency.mean_us / 1e6 < 1.5 * closed->load.arrays))
		*APPEND(f->pool, light) = *closed;
	return light;
}

/* Their mean by samples, less what theory says that they waited. */
static void fit_unloaded(struct fitting *f, const struct levels *light)
{
	struct quantiles sum = { 0 };
	double samples = 0;

	EACH(level, *light)
		samples += level->samples;
	EACH(level, *light) {
		const double weight = light->count > 1 ? level->samples / samples : 1;
		const struct stations stations = stations_at(&f->network, &level->load);

		f->unloaded = level->latency;

		const struct quantiles again =
			by_theory(f, level->is_open ? busy_at(f, level) : 0, shared_wait(f, level));

		sum.mean_us += weight * pow(level->latency.mean_us, 2) / again.mean_us;
		for (unsigned i = 0; i < QUANTILES; i++)
			sum.us[i] += weight * pow(level->latency.us[i], 2) / again.us[i];
		f->response->passage_us += weight * stations_passage_us(&stations);
	}
	for (unsigned i = 1; i < QUANTILES; i++)
		sum.us[i] = fmax(sum.us[i], sum.us[i - 1]);
	f->unloaded = sum;
	f->response->samples = samples;
}

/* Breiman's garrote: a difference counts as far as it stands out from its noise. */
static double beyond_noise(double difference, double noise)
{
	return fabs(difference) > Z_90 * noise ? difference - pow(Z_90 * noise, 2) / difference : 0;
}

static struct excess excess_of(const struct fitting *f, const struct level *level)
{
	const double busy = busy_at(f, level);
	const struct quantiles theory = by_theory(f, busy, shared_wait(f, level));
	/* A busy queue remembers: Whitt's factor for the variance of its mean. */
	const double samples = (isnan(level->samples) ? INFINITY : level->samples) /
			       (RESPONSE_CLUSTER + 4 * busy / pow(1 - busy, 2));
	const double noise_us =
		level->latency.mean_us * sqrt(quantiles_variation(&level->latency) / samples);
	struct excess excess = { busy,
				 level->is_open ? noise_us / level->latency.mean_us : INFINITY,
				 { .mean_us = beyond_noise(level->latency.mean_us - theory.mean_us,
							   noise_us) } };

	for (unsigned i = 0; i < QUANTILES; i++) {
		const double tail = quantile_tail(i);
		const double step = sqrt(tail * (1 - tail) / samples);

		/* Past the last quantile that it shows, the difference stays. */
		excess.over.us[i] =
			i && tail < 0.5 && tail * level->samples < SAMPLES_ABOVE
				? excess.over.us[i - 1]
				: beyond_noise(level->latency.us[i] - theory.us[i],
					       (quantiles_at(&level->latency,
							     fmax(tail - step, tail / 10)) -
						quantiles_at(&level->latency, tail + step)) /
						       2);
	}
	/* A fixed depth spares the queue the bursts of random arrivals, so it only shows the least.
	 */
	for (unsigned i = 0; !level->is_open && i < QUANTILES; i++)
		excess.over.us[i] = fmax(excess.over.us[i], 0);
	excess.over.mean_us = level->is_open ? excess.over.mean_us : fmax(excess.over.mean_us, 0);
	return excess;
}

static int by_busy(const void *a, const void *b)
{
	return (((const struct excess *)a)->busy > ((const struct excess *)b)->busy) -
	       (((const struct excess *)a)->busy < ((const struct excess *)b)->busy);
}

/* Past the heaviest level, an excess grows as waits do, and a shortfall stays. */
static double carried(double below_us, double above_us, double along, double growth)
{
	const double us = below_us + along * (above_us - below_us);

	return us > 0 ? us * growth : us;
}

static void add_knot(const struct fitting *f, const struct excesses *excesses, double busy)
{
	const struct excess *below = excesses->items;
	const struct excess *last = below + excesses->count - 1;
	const struct quantiles theory = by_theory(f, busy, (struct wait){ 0 });

	while (below < last && below[1].busy <= busy)
		below++;

	const struct excess *above = below < last && below->busy < busy ? below + 1 : below;
	const double along = above > below ? (busy - below->busy) / (above->busy - below->busy) *
						     (1 - above->busy) / (1 - busy)
					   : 0;
	const double growth = busy > last->busy ? (1 - last->busy) / (1 - busy) : 1;
	const struct response_knot *before =
		f->response->knots.count ? &f->response->knots.items[f->response->knots.count - 1]
					 : NULL;
	struct response_knot knot = { busy,
				      0,
				      theory.mean_us + carried(below->over.mean_us,
							       above->over.mean_us, along, growth),
				      { 0 } };

	/* More load never makes a request faster. */
	knot.mean_us = fmax(knot.mean_us, before ? before->mean_us : theory.mean_us / 2);
	for (unsigned i = 0; i < QUANTILES; i++) {
		const double least_us = fmax(before ? before->us.items[i] : theory.us[i] / 2,
					     i ? knot.us.items[i - 1] : 0);

		*APPEND(f->pool, knot.us) = fmax(
			theory.us[i] + carried(below->over.us[i], above->over.us[i], along, growth),
			least_us);
	}

	const double waited = fmax(1 - f->unloaded.mean_us / knot.mean_us, 0);
	const double of_wait = fmin(busy > last->busy ? INFINITY : above->doubt,
				    RESPONSE_UNMEASURED * fmax(waited, busy / 2));

	knot.doubt = hypot(hypot(LEAST_DOUBT, f->response->array_doubt), of_wait);
	*APPEND(f->pool, f->response->knots) = knot;
}

static void add_knots(const struct fitting *f, const struct levels *levels, bool is_open)
{
	static const double usual[] = { 0,   0.1,  0.2, 0.3,  0.4, 0.5,	 0.6,
					0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.98 };
	struct excesses excesses = { 0 };

	EACH(level, *levels) {
		if (level->is_open != is_open || !is_usable(f, level))
			continue;
		*APPEND(f->pool, excesses) = excess_of(f, level);
		f->response->measured_busy =
			fmax(f->response->measured_busy, is_open ? busy_at(f, level) : 0);
	}
	if (!excesses.count)
		*APPEND(f->pool, excesses) = (struct excess){ .doubt = INFINITY };
	qsort(excesses.items, excesses.count, sizeof(*excesses.items), by_busy);
	for (size_t i = 0; i < COUNT_OF(usual); i++)
		add_knot(f, &excesses, usual[i]);
}

static void fit_ceilings(const struct network *network, const struct probes *probes,
			 const struct levels *closed, struct response *response)
{
	const struct probe *all = probes_largest(probes, PROBE_DEEP, SCOPE_CHAIN);
	const double deep_iops = probes_deep_iops(probes);
	const bool is_of_all = all && deep_iops == all->iops / all->load.arrays;

	response->array_iops = deep_iops;
	response->array_doubt = ARRAY_SCATTER / sqrt(is_of_all ? all->load.arrays : 1);
	response->chain_iops = all ? all->iops : NAN;
	response->chain = all ? all->load : (struct load){ 1, 1, 0, NULL };
	EACH(level, *closed) {
		if (!is_of_all || level->load.arrays >= all->load.arrays)
			response->array_iops =
				fmax(response->array_iops, level->iops / level->load.arrays);
		if (all && load_equal(&level->load, &all->load))
			response->chain_iops = fmax(response->chain_iops, level->iops);
	}

	const struct stations stations = stations_at(network, &response->chain);

	response->has_own_limit =
		all && all->reached &&
		response->chain_iops < NEAR_CEILING * stations_least_iops(&stations);
}

struct response response_fit(struct pool *pool, const struct network *network,
			     const struct probes *probes, const struct levels *closed)
{
	struct response response = { .basis = BASIS_UNKNOWN };
	struct pool scratch = { 0 };
	struct levels levels = { 0 };

	fit_ceilings(network, probes, closed, &response);
	EACH(probe, *probes)
		if (histogram_samples(&probe->histogram) >= SAMPLES_ABOVE)
			*APPEND(&scratch, levels) = (struct level){
				probe->load, probe->iops, histogram_samples(&probe->histogram),
				probe->kind == PROBE_ARRIVALS,
				quantiles_of_histogram(&probe->histogram, probe->latency_us)
			};
	EACH(level, *closed)
		if (level->latency.us[0] > 0)
			*APPEND(&scratch, levels) = *level;

	struct fitting f = { &scratch, &response,
			     .network = response_network(&scratch, &response, network) };
	const struct levels light =
		response.array_iops > 0 ? lightest(&f, &levels) : (struct levels){ 0 };

	if (light.count) {
		response.basis = light.items[0].is_open ? BASIS_FITTED : BASIS_ASSUMED;
		fit_unloaded(&f, &light);
		f.pool = pool;
		add_knots(&f, &levels, light.items[0].is_open);
	}
	pool_free(&scratch);
	return response;
}
