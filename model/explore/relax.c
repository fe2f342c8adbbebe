/* How far any one limit would have to give. */
#include "model/explore/relax.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

#define MORE_SLOTS_TRIED 16
#define MOST_TRIES 48
/* Halving stops here. From there on, each build that is found shows the next figure to try. */
#define NEAR 1.01
#define JUST_PAST 1e-7
/* Dropping a condition counts as a change by so many times. */
#define DROPPED 4.0
#define FAR 1e6
/* A question has up to a dozen limits; the first few must not use up all the steps. */
#define SHARE_OF_STEPS 4

struct relaxer {
	struct pool *pool;
	const struct candidates *candidates;
	const struct question *asked;
	long steps;
	struct remedies remedies;
	double least_change;
};

/* A limit that is a number. */
struct dial {
	double *value; /* in the question */
	double loosest;
	size_t duty;
	double (*reading)(const struct build *build,
			  size_t duty); /* the tightest that this build meets; may be NULL */
	enum resource_kind bottleneck;	/* of the last build that passed */
};

static double held_iops_of(const struct build *build, size_t duty)
{
	return build->outcomes[duty].held_iops;
}

static double cores_of(const struct build *build, size_t duty)
{
	return build->outcomes[duty].cpu_cores;
}

static double usable_of(const struct build *build, size_t duty)
{
	(void)duty;
	return stock_usable_bytes(&build->pick.stock);
}

static double cost_of(const struct build *build, size_t duty)
{
	(void)duty;
	return build->pick.cost;
}

/* What the dial can be, as far as a try at `value` shows; NaN if nothing passes at that. */
static double try_dial(const struct candidates *candidates, const struct question *q,
		       struct dial *dial, double value, struct effort *effort)
{
	struct pool pool = { 0 };

	*dial->value = value;

	const struct pick pick = choice_best(&pool, candidates, q, true, effort);

	if (pick.layout.count && dial->reading) {
		const struct build build = build_of(&pool, &pick, NULL);

		value = dial->reading(&build, dial->duty);
		dial->bottleneck = build.outcomes[dial->duty].resources.bottleneck;
	}
	pool_free(&pool);
	return pick.layout.count ? value : NAN;
}

/* The value nearest to `tight`, at which nothing passes, that a build meets; NaN if none does. */
static double turn(const struct candidates *candidates, const struct question *q, struct dial *dial,
		   double tight, struct effort *effort)
{
	const double past = 1 + (tight > dial->loosest ? JUST_PAST : -JUST_PAST);
	double good = try_dial(candidates, q, dial, dial->loosest, effort);

	for (unsigned i = 0; i < MOST_TRIES && !isnan(good); i++) {
		const bool is_near = !(good > 0) || fmax(good / tight, tight / good) < NEAR;
		const double tried = is_near ? good * past : sqrt(good * tight);
		const double met = is_near && !dial->reading
					   ? NAN
					   : try_dial(candidates, q, dial, tried, effort);

		if (isnan(met) && is_near)
			break;
		if (isnan(met))
			tight = tried;
		else
			good = (met - tried) * (past - 1) > 0 ? met : tried;
	}
	return good;
}

/* Under a limit on latency, a build's IOPS do not say which load it is good for. */
static struct dial target_dial(const struct question *q, struct workload_limit *target)
{
	return (struct dial){ &target->value, 1, target->index,
			      q->p99_us > 0 && !target->index ? NULL : held_iops_of,
			      RESOURCE_UNKNOWN };
}

double relax_highest_target(const struct candidates *candidates, struct question *q,
			    struct workload_limit *target, struct effort *effort)
{
	struct dial dial = target_dial(q, target);
	const double iops = floor(turn(candidates, q, &dial, FAR * FAR, effort));

	target->value = fmax(iops, 1);
	return fmax(iops, 0);
}

static void note(struct relaxer *r, double change, const char *text)
{
	strings_add_once(r->pool, &r->remedies.texts, text);
	change = fmax(change, 1 / change);
	if (change < r->least_change) {
		r->least_change = change;
		r->remedies.smallest = text;
	}
}

/* NaN if it does not help. The question is left as it was. */
static double turn_once(struct relaxer *r, struct question *q, struct dial *dial)
{
	const double asked = *dial->value;
	const double value =
		asked > 0 ? turn(r->candidates, q, dial, asked, &(struct effort){ r->steps, false })
			  : NAN;

	*dial->value = asked;
	return value;
}

/* To three digits, on the side that still passes. */
static double rounded(double value, double (*to_whole)(double))
{
	const double unit = pow(10, floor(log10(value)) - 2);

	return to_whole(value / unit) * unit;
}

static void relax_workloads(struct relaxer *r, struct question *q)
{
	const struct duty *duties = r->candidates->items[0].duties->items;

	EACH(limit, q->cores) {
		const double cores = turn_once(r, q,
					       &(struct dial){ &limit->value, FAR, limit->index,
							       cores_of, RESOURCE_UNKNOWN });

		if (cores >= 0)
			note(r, cores / limit->value,
			     pool_printf(r->pool, "raise --cores to %s=%.10g",
					 duties[limit->index].name, ceil(cores * 10) / 10));
	}
	EACH(target, q->targets) {
		struct dial dial = target_dial(q, target);
		const double iops = turn_once(r, q, &dial);

		if (iops > 0)
			note(r, iops / target->value,
			     pool_printf(r->pool, "lower --target to %s%s%.0f",
					 target->workload ? target->workload : "",
					 target->workload ? "=" : "", floor(iops)));
		if (iops > 0 && dial.bottleneck == RESOURCE_HOST)
			note(r, INFINITY, "raise --host-cores");
	}
}

static void relax_figures(struct relaxer *r, struct question *q)
{
	const double budget =
		turn_once(r, q, &(struct dial){ &q->budget, FAR * q->budget, .reading = cost_of });
	const double usable =
		turn_once(r, q, &(struct dial){ &q->usable_bytes, 1, .reading = usable_of });
	const double p99_us =
		turn_once(r, q, &(struct dial){ &q->p99_us, FAR * q->p99_us, .reading = NULL });

	if (budget > 0)
		note(r, budget / q->budget,
		     pool_printf(r->pool, "raise --budget to %.0f", ceil(budget)));
	if (usable > 0)
		note(r, usable / q->usable_bytes,
		     pool_printf(r->pool, "lower --usable to %.10gTB",
				 rounded(usable / 1e12, floor)));
	if (p99_us > 0)
		note(r, p99_us / q->p99_us,
		     pool_printf(r->pool, "raise --p99 to %.10gms", rounded(p99_us / 1000, ceil)));
}

static bool passes(const struct candidates *candidates, const struct question *q,
		   struct effort *effort)
{
	struct pool pool = { 0 };
	const bool found = choice_best(&pool, candidates, q, true, effort).layout.count;

	pool_free(&pool);
	return found;
}

static void relax_count(struct relaxer *r, struct question *q, unsigned *count, unsigned most,
			const char *flag)
{
	const unsigned asked = *count;
	struct effort effort = { r->steps, false };

	for (++*count; asked && *count <= most && !effort.gave_up; ++*count) {
		if (passes(r->candidates, q, &effort)) {
			note(r, (double)*count / asked,
			     pool_printf(r->pool, "raise --%s to %u", flag, *count));
			break;
		}
	}
	*count = asked;
}

/* For a change that brings other designs. */
static void try_other(struct relaxer *r, const struct question *q, const char *text)
{
	struct pool pool = { 0 };
	struct candidates candidates;
	struct error unknown;

	if (candidates_for(&pool, q, r->candidates->items[0].duties, &candidates, &unknown) &&
	    passes(&candidates, q, &(struct effort){ r->steps, false }))
		note(r, DROPPED, text);
	pool_free(&pool);
}

static void relax_conditions(struct relaxer *r)
{
	static unsigned usual_levels[] = { RAID_10, RAID_5, RAID_6, LEVEL_GRID };
	const struct question *asked = r->asked;
	struct question q = *asked;

	q.levels = (struct counts){ usual_levels, COUNT_OF(usual_levels) };
	q.tries_widths = true;
	q.width = 0;
	if (asked->survive || asked->survive_drives || asked->usable_bytes > 0 ||
	    asked->tries_widths)
		try_other(r, &q, "give --levels 5,6,10,grid");
	q = *asked;
	q.is_confident = false;
	if (asked->is_confident)
		try_other(r, &q, "leave out --confident");
	q = *asked;
	q.is_degraded = false;
	if (asked->is_degraded)
		try_other(r, &q, "leave out --degraded");
	q = *asked;
	q.survive = DOMAIN_NONE;
	q.survive_drives = 0;
	if (asked->survive || asked->survive_drives)
		try_other(r, &q, "leave out --survive");
}

struct remedies relax_find(struct pool *pool, const struct candidates *candidates,
			   const struct question *asked, long steps)
{
	struct relaxer r = { pool, candidates, asked, steps / SHARE_OF_STEPS,
			     .least_change = INFINITY };
	struct question q = question_copy(pool, asked);
	const struct candidate *first = candidates->items;
	const unsigned enclosures =
		stock_of(first, &q, MAX_OF(choice_range(first, &q).most, 1), 0).enclosures;

	relax_workloads(&r, &q);
	relax_figures(&r, &q);
	relax_count(&r, &q, &q.slots, q.slots + MORE_SLOTS_TRIED, "slots");
	relax_count(&r, &q, &q.longest, q.ssds ? enclosures : q.longest + MORE_SLOTS_TRIED,
		    "max-chain");
	relax_conditions(&r);
	return r.remedies;
}
