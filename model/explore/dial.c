/* The limits of a question that are numbers, and how tight each can be. */
#include "model/explore/dial.h"

#include <math.h>

#define MOST_TRIES 48
#define JUST_PAST 1e-7

struct dial dial_of_target(struct workload_limit *target)
{
	return (struct dial){ DIAL_TARGET,	&target->value, target->value,	 1,
			      target->workload, target->index,	RESOURCE_UNKNOWN };
}

static void add(struct pool *pool, struct dials *dials, struct dial dial)
{
	dial.asked = *dial.value;
	if (dial.asked > 0)
		*APPEND(pool, *dials) = dial;
}

struct dials dials_of(struct pool *pool, const struct duties *duties, struct question *q)
{
	struct dials dials = { 0 };

	EACH(limit, q->cores)
		add(pool, &dials,
		    (struct dial){ DIAL_CORES, &limit->value, .loosest = DIAL_FAR,
				   .workload = duties->items[limit->index].name,
				   .duty = limit->index });
	EACH(target, q->targets)
		add(pool, &dials, dial_of_target(target));
	add(pool, &dials,
	    (struct dial){ DIAL_BUDGET, &q->budget, .loosest = DIAL_FAR * q->budget });
	add(pool, &dials, (struct dial){ DIAL_USABLE, &q->usable_bytes, .loosest = 1 });
	add(pool, &dials, (struct dial){ DIAL_P99, &q->p99_us, .loosest = DIAL_FAR * q->p99_us });
	return dials;
}

/* Whether a build shows the tightest value that it meets. Under a limit on latency, its IOPS do not
 * say which load it is good for. */
static bool can_be_read(const struct question *q, const struct dial *dial)
{
	return dial->kind != DIAL_P99 &&
	       !(dial->kind == DIAL_TARGET && q->p99_us > 0 && !dial->duty);
}

static double reading(const struct dial *dial, const struct build *build)
{
	switch (dial->kind) {
	case DIAL_CORES:
		return build->outcomes[dial->duty].cpu_cores;
	case DIAL_TARGET:
		return build->outcomes[dial->duty].held_iops;
	case DIAL_BUDGET:
		return build->pick.cost;
	case DIAL_USABLE:
		return stock_usable_bytes(&build->pick.stock);
	case DIAL_P99:
		break;
	}
	return NAN;
}

/* What the dial can be, as far as a try at `value` shows; NaN if nothing passes at that. */
static double try_dial(const struct candidates *candidates, const struct question *q,
		       struct dial *dial, double value, struct effort *effort)
{
	struct pool pool = { 0 };

	*dial->value = value;

	const struct pick pick = choice_best(&pool, candidates, q, true, effort);

	if (pick.layout.count && can_be_read(q, dial)) {
		const struct build build = build_of(&pool, &pick, NULL);

		value = reading(dial, &build);
		dial->bottleneck = build.outcomes[dial->duty].resources.bottleneck;
	}
	pool_free(&pool);
	return pick.layout.count ? value : NAN;
}

/* It halves until it is near. From there on, each build that is found shows the next figure to try.
 */
double dial_turn(const struct candidates *candidates, const struct question *q, struct dial *dial,
		 struct effort *effort)
{
	double tight = dial->asked;
	const double past = 1 + (tight > dial->loosest ? JUST_PAST : -JUST_PAST);
	double good = try_dial(candidates, q, dial, dial->loosest, effort);

	for (unsigned i = 0; i < MOST_TRIES && !isnan(good); i++) {
		const bool is_near = !(good > 0) || fmax(good / tight, tight / good) < DIAL_NEAR;
		const double tried = is_near ? good * past : sqrt(good * tight);
		const double met = is_near && !can_be_read(q, dial)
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

static double to_three_digits(double value, double (*to_whole)(double))
{
	const double unit = pow(10, floor(log10(value)) - 2);

	return to_whole(value / unit) * unit;
}

double dial_rounded(const struct dial *dial, double value)
{
	switch (dial->kind) {
	case DIAL_CORES:
		return ceil(value * 10) / 10;
	case DIAL_TARGET:
		return floor(value);
	case DIAL_BUDGET:
		return ceil(value);
	case DIAL_USABLE:
		return to_three_digits(value, floor);
	case DIAL_P99:
		return to_three_digits(value, ceil);
	}
	return value;
}

const char *dial_advice(struct pool *pool, const struct dial *dial, double value)
{
	static const struct {
		const char *change;
		const char *unit;
		double per_unit;
	} flags[] = {
		[DIAL_CORES] = { "raise --cores", "", 1 },
		[DIAL_TARGET] = { "lower --target", "", 1 },
		[DIAL_BUDGET] = { "raise --budget", "", 1 },
		[DIAL_USABLE] = { "lower --usable", "TB", 1e12 },
		[DIAL_P99] = { "raise --p99", "ms", 1000 },
	};

	return pool_printf(pool, "%s to %s%s%.12g%s", flags[dial->kind].change,
			   dial->workload ? dial->workload : "", dial->workload ? "=" : "",
			   value / flags[dial->kind].per_unit, flags[dial->kind].unit);
}
