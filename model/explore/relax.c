/* How far the limits would have to give. */
#include "model/explore/relax.h"

#include <math.h>

#include "model/explore/dial.h"

#define MORE_SLOTS_TRIED 16
/* Dropping a condition counts as a change by so many times. */
#define DROPPED 4.0
/* A question has up to a dozen limits; the first few must not use up all the steps. */
#define SHARE_OF_STEPS 4

/* The question with one condition changed, or none, and the designs that it then has. */
struct variant {
	const char *advice; /* NULL: as asked */
	struct question question;
	struct candidates candidates;
};

struct variants {
	struct variant *items;
	size_t count;
};

struct relaxer {
	struct pool *pool;
	const struct candidates *candidates;
	const struct question *asked;
	long steps;
	struct remedies remedies;
	double least_change;
};

double relax_highest_target(const struct candidates *candidates, struct question *q,
			    struct workload_limit *target, struct effort *effort)
{
	target->value = DIAL_FAR * DIAL_FAR;

	struct dial dial = dial_of_target(target);
	const double iops = floor(dial_turn(candidates, q, &dial, effort));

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

static void relax_dials(struct relaxer *r, struct question *q)
{
	const struct dials dials = dials_of(r->pool, r->candidates->items[0].duties, q);

	EACH(dial, dials) {
		const double value =
			dial_turn(r->candidates, q, dial, &(struct effort){ r->steps, false });

		*dial->value = dial->asked;
		if (isnan(value))
			continue;
		note(r, value / dial->asked, dial_advice(r->pool, dial, dial_rounded(dial, value)));
		if (dial->kind == DIAL_TARGET && dial->bottleneck == RESOURCE_HOST)
			note(r, INFINITY, "raise --host-cores");
	}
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

static struct question *vary(struct relaxer *r, struct variants *variants, const char *advice)
{
	struct variant *variant = APPEND(r->pool, *variants);

	*variant = (struct variant){ advice, question_copy(r->pool, r->asked), { 0 } };
	return &variant->question;
}

/* One that the profile cannot answer has no candidates. */
static struct variants variants_of(struct relaxer *r)
{
	static unsigned usual_levels[] = { RAID_10, RAID_5, RAID_6, LEVEL_GRID };
	const struct question *asked = r->asked;
	const bool must_survive = asked->survive || asked->survive_drives;
	struct variants variants = { 0 };
	struct error unknown;

	vary(r, &variants, NULL);
	if (must_survive || asked->usable_bytes > 0 || asked->tries_widths) {
		struct question *q = vary(r, &variants, "give --levels 5,6,10,grid");

		q->levels = (struct counts){ usual_levels, COUNT_OF(usual_levels) };
		q->tries_widths = true;
		q->width = 0;
	}
	if (asked->is_confident)
		vary(r, &variants, "leave out --confident")->is_confident = false;
	if (asked->is_degraded)
		vary(r, &variants, "leave out --degraded")->is_degraded = false;
	if (must_survive) {
		struct question *q = vary(r, &variants, "leave out --survive");

		q->survive = DOMAIN_NONE;
		q->survive_drives = 0;
	}
	EACH(variant, variants)
		if (!variant->advice)
			variant->candidates = *r->candidates;
		else if (!candidates_for(r->pool, &variant->question,
					 r->candidates->items[0].duties, &variant->candidates,
					 &unknown))
			variant->candidates.count = 0;
	return variants;
}

static bool variant_passes(const struct relaxer *r, const struct variant *variant)
{
	return variant->candidates.count && passes(&variant->candidates, &variant->question,
						   &(struct effort){ r->steps, false });
}

static void loosen(const struct dials *dials, double times)
{
	EACH(dial, *dials)
		*dial->value =
			dial_rounded(dial, dial->loosest > dial->asked
						   ? fmin(dial->asked * times, dial->loosest)
						   : fmax(dial->asked / times, dial->loosest));
}

/* By the least ratio that lets a build pass, if any does. */
static bool loosen_alike(const struct relaxer *r, const struct variant *variant,
			 const struct dials *dials)
{
	double enough = pow(DIAL_FAR, 3);
	double too_few = 1;

	loosen(dials, enough);
	if (!variant_passes(r, variant))
		return false;
	while (enough > too_few * DIAL_NEAR) {
		const double times = sqrt(enough * too_few);

		loosen(dials, times);
		*(variant_passes(r, variant) ? &enough : &too_few) = times;
	}
	loosen(dials, enough);
	return true;
}

/*
 * All figures give alike. Then those that need not give go back, and the others as far as they can.
 * Targets go back last: their last percent can cost any amount of the others.
 */
static const char *relax_together(const struct relaxer *r, struct variant *variant)
{
	const struct dials dials =
		dials_of(r->pool, r->candidates->items[0].duties, &variant->question);
	struct strings advice = { 0 };

	if (!loosen_alike(r, variant, &dials))
		return NULL;
	for (size_t i = dials.count; i--;) {
		struct dial *dial = &dials.items[i];

		dial->loosest = *dial->value;
		*dial->value = dial->asked;
		if (!variant_passes(r, variant))
			*dial->value = dial->loosest;
	}
	for (size_t i = dials.count; i--;) {
		struct dial *dial = &dials.items[i];

		if (*dial->value == dial->asked)
			continue;

		const double value = dial_turn(&variant->candidates, &variant->question, dial,
					       &(struct effort){ r->steps, false });

		*dial->value = isnan(value) ? dial->loosest : dial_rounded(dial, value);
	}
	if (variant->advice)
		strings_add(r->pool, &advice, variant->advice);
	EACH(dial, dials)
		if (*dial->value != dial->asked)
			strings_add(r->pool, &advice, dial_advice(r->pool, dial, *dial->value));
	return advice.count ? strings_join(r->pool, &advice, " and ") : NULL;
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
	const struct variants variants = variants_of(&r);

	relax_dials(&r, &q);
	relax_count(&r, &q, &q.slots, q.slots + MORE_SLOTS_TRIED, "slots");
	relax_count(&r, &q, &q.longest, q.ssds ? enclosures : q.longest + MORE_SLOTS_TRIED,
		    "max-chain");
	EACH(variant, variants)
		if (variant->advice && variant_passes(&r, variant))
			note(&r, DROPPED, variant->advice);
	EACH(variant, variants)
		if (!r.remedies.smallest)
			r.remedies.smallest = relax_together(&r, variant);
	return r.remedies;
}
