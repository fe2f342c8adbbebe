/* rigfit explore */
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/predict/explore_output.h"
#include "cli/predict/model_flag.h"
#include "cli/predict/question_flags.h"
#include "cli/predict/what_if_flags.h"
#include "cli/protect/array_flags.h"
#include "cli/protect/hazard_flags.h"
#include "model/explore/protection.h"
#include "plots/explore_page.h"

static void add_caveats(struct pool *pool, const struct exploration *e, size_t type,
			struct strings *caveats)
{
	const char *card = e->question.cards.items[type].name;
	const struct profile *profile = e->stock.candidate->profiles[type];

	EACH(caveat, profile->rig.caveats)
		strings_addf(pool, caveats, "%s: %s", card, *caveat);
	EACH(duty, e->duties)
		if (!duty->kinds[1])
			EACH(caveat, profile_find(profile, duty->name)->caveats)
				strings_addf(pool, caveats, "%s, %s: %s", card, duty->name,
					     *caveat);
}

static struct strings gather_caveats(struct pool *pool, const struct exploration *e)
{
	const struct question *q = &e->question;
	struct strings caveats = { 0 };

	for (size_t type = 0; type < q->cards.count; type++)
		add_caveats(pool, e, type, &caveats);
	if (q->ssds > stock_ssds(&e->stock))
		strings_addf(pool, &caveats, "%s left over, too few for an array",
			     words_count(pool, q->ssds - stock_ssds(&e->stock), "SSD"));
	if ((q->is_confident || q->is_degraded) && !q->targets.count)
		strings_add(pool, &caveats,
			    "--confident and --degraded hold a build to its --target, and there is "
			    "none");
	if (!e->exhaustive)
		strings_add(pool, &caveats,
			    "The search ran out of steps, so a slightly better build may exist");
	return caveats;
}

/* Any of the flags about risk asks for it, but for --ssd-size, which serves the capacity too. */
static bool add_protection(const struct call *call, const struct hazards *hazards, double cycles,
			   struct exploration *e, struct error *err)
{
	bool wanted = call_flag(call, "protection") || call_flag(call, "amplification");
	double amplification = 1;

	for (const struct flag *flag = hazard_flags; flag->name; flag++)
		wanted = wanted ||
			 (call_flag(call, flag->name) && !words_equal(flag->name, "ssd-size"));
	return !wanted || (call_amount(call, "amplification", &amplification, err) &&
			   protection_add(call->pool, hazards, cycles, amplification, e, err));
}

static bool explore_builds(struct call *call, struct error *err)
{
	const char *page = call_flag(call, "output");
	struct exploration exploration;
	struct question question;
	struct hazards hazards;
	double cycles;

	if (!question_flags_read(call, &question, &hazards, &cycles, err) ||
	    !explore(call->pool, &question, &exploration, err) ||
	    !add_protection(call, &hazards, cycles, &exploration, err))
		return false;

	const struct strings caveats = gather_caveats(call->pool, &exploration);

	output_warnings(&caveats);
	if (page && !explore_page_write(call->pool, &exploration, &caveats, page, err))
		return false;
	if (call->json)
		explore_print_json(call->pool, &exploration, &caveats);
	else
		explore_print_text(call->pool, &exploration);
	call->answer_is_no = !exploration.best;
	return true;
}

static const struct flag flags[] = {
	{ "protection", 0, NULL, .help = "also show each one's risk of loss, and its lifetime" },
	{ "amplification", 0, "X", .help = "a drive's own write amplification (default: 1)" },
	{ "output", 'o', "FILE", .help = "also write an HTML page" },
	{ 0 },
};

const struct command command_explore = {
	.name = "explore",
	.summary = "find what to buy, and how to cable it",
	.usage = "-p PROFILE... --slots K (--ssds N | --usable SIZE | --target IOPS) [LIMIT...]",
	.about = "Searches sizes, levels and cablings for the best build that meets every limit.\n"
		 "Exits 3 if none does, and names the smallest change that would let one pass.",
	.example = "rigfit explore -p paper --ssds 240 --slots 3",
	.flags = { question_flags, flags, what_if_flags, model_flags, restate_flags, drive_flags,
		   measured_flags, hazard_flags },
	.run = explore_builds,
};
