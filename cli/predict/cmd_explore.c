/* rigfit explore */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/predict/explore_output.h"
#include "cli/predict/model_flag.h"
#include "cli/predict/what_if_flags.h"
#include "cli/protect/array_flags.h"
#include "cli/protect/hazard_flags.h"
#include "formats/prices.h"
#include "model/explore/protection.h"
#include "plots/explore_page.h"

#define MOST_CARD_TYPES 16
#define MOST_LIMITS 8

static bool add_card(const struct call *call, const char *path, struct question *q,
		     struct error *err)
{
	struct profile *profile = pool_alloc(call->pool, 1, sizeof(*profile));

	if (q->cards.count == MOST_CARD_TYPES)
		return FAIL_INPUT(err, "over the limit of %d card types", MOST_CARD_TYPES);
	if (!array_flags_load_profile(call, path, profile, err) ||
	    !what_if_flags_apply(call, profile, err))
		return false;

	const char *name = profile->rig.name;

	EACH(card, q->cards)
		if (words_equal(card->name, profile->rig.name))
			name = pool_printf(call->pool, "%s-%zu", profile->rig.name,
					   q->cards.count + 1);
	*APPEND(call->pool, q->cards) = (struct card_type){ name, profile, NAN };
	return true;
}

static bool add_limit(struct pool *pool, const struct setting *flag, struct workload_limits *limits,
		      struct error *err)
{
	const char *equals = strrchr(flag->value, '=');
	struct workload_limit *limit = APPEND(pool, *limits);

	if (!equals || limits->count > MOST_LIMITS)
		return FAIL_INPUT(err, "--%s takes WORKLOAD=NUMBER, at most %d times", flag->key,
				  MOST_LIMITS);
	limit->workload = pool_strndup(pool, flag->value, (size_t)(equals - flag->value));
	return units_parse_amount(equals + 1, &limit->value, err) ||
	       FAIL_WITHIN(err, "--%s", flag->key);
}

static bool read_qos(const struct call *call, struct question *q, struct error *err)
{
	const char *text = call_flag(call, "qos");
	unsigned index = q->targets.count && call_flag(call, "prices") ? QOS_CHEAPEST : QOS_UNIFORM;

	if (text && words_start_with(text, "priority")) {
		q->qos = QOS_PRIORITY;
		return units_parse_count(strchr(text, ':') ? strchr(text, ':') + 1 : "", 1,
					 MAX_OF(q->ssds, 1), &q->priority_ssds, err) ||
		       FAIL_WITHIN(err, "--qos priority:SSDS");
	}
	if (!call_choice(call, "qos", qos_names, &index, err))
		return false;
	q->qos = (enum qos)index;
	return q->qos != QOS_CHEAPEST || call_flag(call, "prices") ||
	       FAIL_INPUT(err, "--qos cheapest needs --prices");
}

static bool read_question(const struct call *call, struct question *q, struct error *err)
{
	unsigned top = 20;
	uint64_t ssd_bytes = 0;

	EACH(flag, call->flags) {
		if (words_equal(flag->key, "profile") && !add_card(call, flag->value, q, err))
			return false;
		if ((words_equal(flag->key, "cores") || words_equal(flag->key, "target")) &&
		    !add_limit(call->pool, flag,
			       words_equal(flag->key, "cores") ? &q->cores : &q->targets, err))
			return false;
	}
	if (!q->cards.count || !call_count(call, "ssds", 1, MOST_ARRAYS, &q->ssds, err) ||
	    !call_count(call, "slots", 1, 256, &q->slots, err) ||
	    !call_count(call, "max-chain", 1, MOST_ENCLOSURES, &q->longest, err) ||
	    !call_count(call, "top", 1, 10000, &top, err) || !read_qos(call, q, err))
		return false;
	if (call_flag(call, "prices") &&
	    !prices_load(call->pool, call_flag(call, "prices"), q, err))
		return false;
	if (!call_bytes(call, "ssd-size", &ssd_bytes, err))
		return false;
	ssd_bytes = ssd_bytes ? ssd_bytes : q->cards.items[0].profile->rig.disk_bytes;
	q->ssd_bytes = ssd_bytes ? (double)ssd_bytes : NAN;
	q->top = top;
	q->workload = call_flag(call, "workload");
	return q->ssds || (q->targets.count && q->qos == QOS_CHEAPEST) ||
	       FAIL_INPUT(err, "give --ssds N, or --target with --prices for the cheapest build");
}

static struct strings gather_caveats(struct pool *pool, const struct question *q,
				     const struct exploration *e)
{
	struct strings caveats = { 0 };

	EACH(card, q->cards) {
		EACH(caveat, card->profile->rig.caveats)
			strings_addf(pool, &caveats, "%s: %s", card->name, *caveat);
		EACH(workload, e->workloads)
			EACH(caveat, profile_find(card->profile, *workload)->caveats)
				strings_addf(pool, &caveats, "%s, %s: %s", card->name, *workload,
					     *caveat);
	}
	if (q->ssds > e->ssds)
		strings_addf(pool, &caveats, "%s left over, too few for an array",
			     words_count(pool, q->ssds - e->ssds, "SSD"));
	if (!e->exhaustive)
		strings_add(pool, &caveats,
			    "The search ran out of steps, so a slightly better build may exist");
	return caveats;
}

/* Any of the flags about risk asks for it, but for --ssd-size, which serves the capacity too. */
static bool add_protection(const struct call *call, const struct question *q, struct exploration *e,
			   struct error *err)
{
	struct hazards hazards = hazards_usual;
	bool wanted = call_flag(call, "protection") || call_flag(call, "amplification");
	double amplification = 1;
	double cycles;

	for (const struct flag *flag = hazard_flags; flag->name; flag++)
		wanted = wanted ||
			 (call_flag(call, flag->name) && !words_equal(flag->name, "ssd-size"));
	if (!isnan(q->ssd_bytes))
		hazards.drive_bytes = q->ssd_bytes;
	return !wanted || (hazard_flags_read(call, &hazards, &cycles, err) &&
			   call_amount(call, "amplification", &amplification, err) &&
			   protection_add(call->pool, q, &hazards, cycles, amplification, e, err));
}

static bool explore_builds(struct call *call, struct error *err)
{
	struct question question = { .ssd_price = NAN, .enclosure_price = NAN };
	struct exploration exploration;
	const char *page = call_flag(call, "output");

	if (!read_question(call, &question, err) ||
	    !explore(call->pool, &question, &exploration, err) ||
	    !add_protection(call, &question, &exploration, err))
		return false;

	const struct strings caveats = gather_caveats(call->pool, &question, &exploration);

	output_warnings(&caveats);
	if (page && !explore_page_write(call->pool, &question, &exploration, &caveats, page, err))
		return false;
	if (call->json)
		explore_print_json(call->pool, &question, &exploration, &caveats);
	else
		explore_print_table(call->pool, &question, &exploration);
	call->answer_is_no = !exploration.best;
	return true;
}

static const struct flag flags[] = {
	{ "profile", 'p', "PROFILE", .help = "a type of card; may be given several times",
	  .required = true, .repeats = true },
	{ "ssds", 0, "N", .help = "how many SSDs" },
	{ "slots", 0, "K", .help = "the most cards", .required = true },
	{ "qos", 0, "GOAL", .help = "uniform (the default), priority:SSDS, total or cheapest" },
	{ "workload", 'w', "NAME",
	  .help = "the workload that the goal is about (default: the first)" },
	{ "cores", 0, "W=N", .help = "the most cores that workload W may take", .repeats = true },
	{ "max-chain", 0, "N", .help = "the most enclosures behind one card" },
	{ "target", 0, "W=IOPS", .help = "the least IOPS for workload W, such as 300K",
	  .repeats = true },
	{ "prices", 0, "FILE", .help = "prices; with --target, finds the cheapest build" },
	{ "protection", 0, NULL, .help = "also show each one's risk of loss, and its lifetime" },
	{ "amplification", 0, "X", .help = "a drive's own write amplification (default: 1)" },
	{ "top", 0, "N", .help = "how many architectures to list (default: 20)" },
	{ "output", 'o', "FILE", .help = "also write an HTML page" },
	{ 0 },
};

const struct command command_explore = {
	.name = "explore",
	.summary = "find the best way to cable so many SSDs",
	.usage = "-p PROFILE... --ssds N --slots K [--cores W=N] [--qos GOAL]",
	.about = "Counts every architecture and ranks them. Exits 3 if none meets the limits, "
		 "and\nsays which limit to relax.",
	.example = "rigfit explore -p paper --ssds 240 --slots 3",
	.flags = { flags, what_if_flags, model_flags, restate_flags, drive_flags, measured_flags,
		   hazard_flags },
	.run = explore_builds,
};
