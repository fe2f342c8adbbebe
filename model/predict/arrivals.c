/* A build under random arrivals. */
#include "model/predict/arrivals.h"

#include <math.h>

#include "model/limits/fitter.h"
#include "model/predict/offer.h"

/* So far past the heaviest probe, latency counts as extrapolated. */
#define PAST_PROBES 0.05
/* An offer this far below the known ceilings is held by something else. */
#define BELOW 0.98

/* One kind of request on one chain. */
struct lane {
	const struct response *response;
	double share; /* of all requests */
	enum resource_kind array_kind;
	double arrays_iops[ENDS]; /* the ceiling of the chain's arrays together */
	struct stations stations[ENDS];
	double longer_us; /* that its card and links take, over the rig's */
};

/* Chains that are alike. */
struct group {
	const struct part *part;
	double count;
	struct lane lanes[ARRIVALS_MOST_KINDS];
};

struct arrivals {
	struct {
		struct group *items;
		size_t count;
	} groups;
	size_t kinds;
	double samples;
	struct prediction full; /* at the most that it carries */
};

/* What the closed model adds to the resources: its curve, its corrections, and at the low end its
 * bounds. */
static void hold_to(double *stations, double arrays_iops, double offered_iops,
		    enum resource_kind otherwise)
{
	enum resource_kind fullest = RESOURCE_UNKNOWN;

	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		fullest = stations[kind] < stations[fullest] ? kind : fullest;
	if (offered_iops < BELOW * fmin(stations[fullest], arrays_iops))
		stations[offered_iops > NEAR_CEILING * stations[fullest] ? fullest : otherwise] =
			offered_iops;
}

static struct lane lane_of(const struct part *part, unsigned arrays, double share)
{
	const struct workload_model *model = part->model;
	const struct network *network = &model->limits;
	const struct chain *only = part->chain.arrays == arrays ? &part->chain : NULL;
	const struct offer offer = offer_of_chain(model, &part->chain);
	const struct resource *array = network->resources.items;
	struct lane lane = { .response = &model->latency,
			     .share = share * part->chain.arrays / arrays };

	while (array->sharing != SHARED_BY_ARRAY)
		array++;
	lane.array_kind = array->kind;
	for (enum end end = END_LOW; end < ENDS; end++) {
		struct stations *stations = &lane.stations[end];

		*stations = queue_stations(network, &part->chain, end);
		stations->of_all[RESOURCE_HOST] = offer_host_iops(model, arrays, only, end);
		lane.arrays_iops[end] =
			part->chain.arrays * resource_iops(array, end, model->added_doubt);
		if (end == END_LIKELY)
			lane.longer_us =
				fmax(stations_passage_us(stations) - model->latency.passage_us, 0);
		hold_to(stations->of_chain, lane.arrays_iops[end], offer.iops[end],
			network->follows_curve ? network->curve_kind : RESOURCE_UNKNOWN);
		hold_to(stations->of_all, INFINITY, offer_shared_iops(model, arrays, only, end),
			RESOURCE_UNKNOWN);
	}
	return lane;
}

/* The same chains, with queues deep enough for anything. */
static struct parts deepen(struct pool *pool, const struct parts *parts)
{
	struct parts deep = { 0 };

	EACH(part, *parts) {
		struct part copy = *part;
		const struct part *earlier = parts->items;

		while (earlier->model != part->model)
			earlier++;
		if (earlier < part && deep.count) {
			copy.model = deep.items[earlier - parts->items].model;
		} else {
			struct workload_model *model = pool_alloc(pool, 1, sizeof(*model));

			*model = *part->model;
			model->family = MODEL_LIMITS;
			model->limits =
				response_network(pool, &model->latency, &part->model->limits);
			copy.model = model;
		}
		*APPEND(pool, deep) = copy;
	}
	return deep;
}

static bool are_alike(const struct part *a, const struct part *b)
{
	return a->model == b->model && a->chain.arrays == b->chain.arrays &&
	       a->chain.enclosures == b->chain.enclosures && a->chain.position == b->chain.position;
}

/* The work of a load on each resource that one of the group's chains has to itself. Returns its
 * arrays' share. */
static double chain_work(const struct arrivals *a, const struct group *group, double iops,
			 enum end end, struct work *work)
{
	double busy = 0;

	for (const struct lane *lane = group->lanes; lane < group->lanes + a->kinds; lane++) {
		busy += iops * lane->share / lane->arrays_iops[end];
		for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
			work_add(&work[kind], iops * lane->share,
				 lane->stations[end].of_chain[kind]);
	}
	return busy;
}

static void shared_work(const struct arrivals *a, double iops, enum end end, struct work *work)
{
	EACH(group, a->groups)
		for (const struct lane *lane = group->lanes; lane < group->lanes + a->kinds; lane++)
			for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS;
			     kind++)
				work_add(&work[kind], iops * lane->share * group->count,
					 lane->stations[end].of_all[kind]);
}

/* The load that fills the first resource of each kind. Returns the kind that is full first. */
static enum resource_kind find_ceilings(const struct arrivals *a, enum end end, double *iops)
{
	struct work shared[RESOURCE_KINDS] = { 0 };
	enum resource_kind first = RESOURCE_UNKNOWN;

	shared_work(a, 1, end, shared);
	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		iops[kind] = 1 / shared[kind].busy;
	EACH(group, a->groups) {
		struct work own[RESOURCE_KINDS] = { 0 };
		const double busy = chain_work(a, group, 1, end, own);

		iops[group->lanes[0].array_kind] = fmin(iops[group->lanes[0].array_kind], 1 / busy);
		for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
			iops[kind] = fmin(iops[kind], 1 / own[kind].busy);
	}
	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		first = iops[kind] < iops[first] ? kind : first;
	return first;
}

/* At a fixed depth, each chain gives what it can. Here the fullest chain holds all back. */
static void spread_evenly(struct pool *pool, struct arrivals *a)
{
	struct prediction *p = &a->full;
	enum resource_kind firsts[ENDS];
	double iops[ENDS][RESOURCE_KINDS];

	for (enum end end = END_LOW; end < ENDS; end++)
		firsts[end] = find_ceilings(a, end, iops[end]);

	const double most_iops = iops[END_LIKELY][firsts[END_LIKELY]];

	EACH(usage, p->resources) {
		if (usage->proof != PROOF_AT_LEAST && isfinite(iops[END_LIKELY][usage->kind])) {
			usage->ceiling_iops = iops[END_LIKELY][usage->kind];
			usage->least_iops = fmin(iops[END_LOW][usage->kind], usage->ceiling_iops);
		}
	}
	predict_set_load(pool, p, most_iops);
	p->resources.bottleneck = firsts[END_LIKELY];
	p->most_iops = (struct span){ most_iops, fmin(iops[END_LOW][firsts[END_LOW]], most_iops),
				      fmax(iops[END_HIGH][firsts[END_HIGH]], most_iops) };
}

const struct arrivals *arrivals_prepare(struct pool *pool, const struct traffic *kinds,
					size_t count)
{
	struct arrivals *a = pool_alloc(pool, 1, sizeof(*a));
	struct parts deep[ARRIVALS_MOST_KINDS] = { 0 };
	struct prediction alone[ARRIVALS_MOST_KINDS] = { 0 };

	a->kinds = count;
	a->samples = NAN;
	for (size_t k = 0; k < count; k++) {
		deep[k] = deepen(pool, &kinds[k].parts);
		alone[k] = predict_parts(pool, &deep[k]);
	}
	a->full = count > 1 ? predict_mix(pool, &alone[0], &alone[1], kinds[0].share) : alone[0];
	for (size_t i = 0; i < deep[0].count; i++) {
		struct group *same = NULL;

		EACH(group, a->groups)
			same = are_alike(group->part, &deep[0].items[i]) ? group : same;
		if (same) {
			same->count++;
			continue;
		}
		same = APPEND(pool, a->groups);
		*same = (struct group){ &deep[0].items[i], .count = 1 };
		for (size_t k = 0; k < count && i < deep[k].count; k++) {
			same->lanes[k] = lane_of(&deep[k].items[i], a->full.arrays, kinds[k].share);
			a->samples = fmin(a->samples,
					  deep[k].items[i].model->latency.samples / kinds[k].share);
		}
	}
	spread_evenly(pool, a);
	return a;
}

struct span arrivals_most_iops(const struct arrivals *arrivals)
{
	return arrivals->full.most_iops;
}

static struct wait wait_at(const struct work *work, struct wait wait)
{
	for (enum resource_kind kind = RESOURCE_UNKNOWN; kind < RESOURCE_KINDS; kind++)
		wait = wait_add(wait, queue_at_server(&work[kind]));
	return wait;
}

/* Empty if a resource is full. `doubt` gets that of the arrays' latency, as far as that makes up
 * the whole. */
static struct mixture mixture_of(struct pool *pool, const struct arrivals *a, double iops,
				 enum end end, double *doubt)
{
	struct work shared[RESOURCE_KINDS] = { 0 };
	struct mixture mixture = { 0 };
	double doubt_us = 0;

	shared_work(a, iops, end, shared);
	EACH(group, a->groups) {
		struct work own[RESOURCE_KINDS] = { 0 };
		const double busy = chain_work(a, group, iops, end, own);
		struct wait wait = wait_at(own, wait_at(shared, (struct wait){ 0 }));

		if (busy >= 1 || isinf(wait.mean_us))
			return (struct mixture){ 0 };
		for (const struct lane *lane = group->lanes; lane < group->lanes + a->kinds;
		     lane++) {
			struct flow *flow = APPEND(pool, mixture);

			wait.fixed_us = lane->longer_us;
			*flow = (struct flow){ lane->share * group->count,
					       response_at(lane->response, busy, doubt), wait };
			/* The waits for a card rest on theory: nobody has seen how evenly it
			 * serves. */
			doubt_us += flow->share *
				    hypot(*doubt * flow->own.mean_us,
					  RESPONSE_UNMEASURED * (wait.mean_us + wait.fixed_us));
		}
	}
	*doubt = doubt_us / mixture_mean_us(&mixture);
	return mixture;
}

static double statistic_of(const struct mixture *mixture, enum statistic statistic)
{
	if (!mixture->count)
		return INFINITY;
	return statistic == STATISTIC_MEAN ? mixture_mean_us(mixture)
					   : mixture_at(mixture, statistic_tails[statistic]);
}

/* By so many times the share of requests above a measured percentile may differ from its own. */
static double spread_of(const struct arrivals *a, double tail)
{
	return a->samples > 0
		       ? exp(Z_90 * sqrt(RESPONSE_CLUSTER * (1 - tail) / (tail * a->samples)))
		       : 1;
}

struct span arrivals_latency_us(const struct arrivals *a, double iops, enum statistic statistic)
{
	struct pool pool = { 0 };
	struct mixture mixtures[ENDS];
	double doubts[ENDS] = { 0 };

	if (!statistic_is_shown(statistic, a->samples))
		return (struct span){ NAN, NAN, NAN };
	for (enum end end = END_LOW; end < ENDS; end++)
		mixtures[end] = mixture_of(&pool, a, iops, end, &doubts[end]);

	const struct mixture *likely = &mixtures[END_LIKELY];
	const double us = statistic_of(likely, statistic);
	const double margin = exp(Z_90 * doubts[END_LIKELY]);
	struct span span = { us, fmin(statistic_of(&mixtures[END_HIGH], statistic), us),
			     fmax(statistic_of(&mixtures[END_LOW], statistic), us) };

	if (isfinite(us))
		span = span_widen(span, margin, margin);
	if (isfinite(us) && statistic != STATISTIC_MEAN && a->samples > 0) {
		const double tail = statistic_tails[statistic];
		const double spread = spread_of(a, tail);

		span = span_widen(span, us / mixture_at(likely, fmin(tail * spread, 0.99)),
				  mixture_at(likely, tail / spread) / us);
	}
	pool_free(&pool);
	return span;
}

static void add_basis(struct pool *pool, const struct arrivals *a, struct prediction *p)
{
	p->latency_basis = p->basis;
	EACH(group, a->groups) {
		struct work own[RESOURCE_KINDS] = { 0 };
		const double busy = chain_work(a, group, p->iops, END_LIKELY, own);

		for (const struct lane *lane = group->lanes; lane < group->lanes + a->kinds;
		     lane++) {
			const bool is_probed = busy <= lane->response->measured_busy + PAST_PROBES;

			p->latency_basis = basis_weaker(
				p->latency_basis,
				basis_weaker(lane->response->basis,
					     is_probed ? BASIS_DERIVED : BASIS_EXTRAPOLATED));
			if (!(lane->response->measured_busy > 0))
				strings_add_once(pool, &p->assumptions,
						 "an array's waits follow queueing theory, since "
						 "none was measured under random arrivals");
		}
	}
}

struct prediction arrivals_predict(struct pool *pool, const struct arrivals *a, double iops,
				   enum statistic only)
{
	struct prediction p = a->full;

	predict_set_load(pool, &p, iops);
	p.most_iops = a->full.most_iops;
	COPY_LIST(pool, p.assumptions);
	strings_add(pool, &p.assumptions,
		    "requests arrive at random, spread evenly over the arrays, and nothing limits "
		    "how many are in flight");
	for (enum statistic statistic = STATISTIC_MEAN; statistic < STATISTICS; statistic++)
		if (iops < p.most_iops.value && (only == STATISTICS || only == statistic))
			p.latency_us[statistic] = arrivals_latency_us(a, iops, statistic);
	if (iops < p.most_iops.value)
		add_basis(pool, a, &p);
	return p;
}

double arrivals_share_over(const struct traffic *kinds, size_t count, unsigned arrays, double iops,
			   double us, bool is_cautious)
{
	struct pool pool = { 0 };
	struct group group = { .count = (double)arrays / kinds[0].parts.items[0].chain.arrays };
	struct arrivals a = { { &group, 1 }, count, .samples = NAN };
	double doubt = 0;

	for (size_t k = 0; k < count; k++) {
		const struct parts deep = deepen(&pool, &kinds[k].parts);

		EACH(part, deep) {
			group.lanes[k] = lane_of(part, arrays, kinds[k].share);
			a.samples = fmin(a.samples, part->model->latency.samples / kinds[k].share);
		}
	}

	const struct mixture mixture =
		mixture_of(&pool, &a, iops, is_cautious ? END_LOW : END_LIKELY, &doubt);
	const double share = !mixture.count ? INFINITY
			     : is_cautious  ? mixture_tail(&mixture, us / exp(Z_90 * doubt)) *
						     spread_of(&a, statistic_tails[STATISTIC_P99])
					   : mixture_tail(&mixture, us);

	pool_free(&pool);
	return share;
}
