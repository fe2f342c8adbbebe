/* The flags with which a buyer asks. */
#include "cli/predict/question_flags.h"

#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/predict/what_if_flags.h"
#include "cli/protect/array_flags.h"
#include "cli/protect/hazard_flags.h"
#include "cli/shipped.h"
#include "formats/prices.h"
#include "formats/profile_file.h"

#define MOST_CARD_TYPES 16
#define MOST_LIMITS 8
#define MOST_FAILED_DRIVES 255
#define USUAL_TOP 20
#define USUAL_REBUILD_PERCENT 30

const struct flag question_flags[] = {
	{ "profile", 'p', "PROFILE", .help = "a type of card; may be given several times",
	  .required = true, .repeats = true },
	{ "slots", 0, "K", .help = "the most cards", .required = true },
	{ "ssds", 0, "N", .help = "how many SSDs (default: as few as meet the limits)" },
	{ "usable", 0, "SIZE", .help = "the least usable capacity, such as 500TB" },
	{ "workload", 'w', "NAME",
	  .help = "the workload that the goal is about (default: the first)" },
	{ "read-percent", 0, "P", .help = "in its place, a mix of its reads and writes" },
	{ "target", 0, "[W=]IOPS",
	  .help = "the least IOPS, such as 2M, or bandwidth, such as 20GB/s", .repeats = true },
	{ "p99", 0, "TIME",
	  .help = "the longest 99th percentile at the target's load, such as 2ms" },
	{ "confident", 0, NULL,
	  .help = "hold the bad end of each range to the target and the p99" },
	{ "degraded", 0, NULL, .help = "hold them with one drive failed and a rebuild running" },
	{ "rebuild-share", 0, "PERCENT",
	  .help = "of its drives' time that a rebuild takes (default: 30)" },
	{ "survive", 0, "WHAT", .help = "the loss of drive:N, an enclosure or a card",
	  .repeats = true },
	{ "levels", 0, "LIST",
	  .help = "levels to search, each in its widths: 0,1,10,5,6,50,60,grid,none" },
	{ "prices", 0, "FILE",
	  .help = "prices, or \"example\"; with --target, finds the cheapest build" },
	{ "budget", 0, "COST", .help = "the most that it may cost, such as 400K" },
	{ "cores", 0, "W=N", .help = "the most cores that workload W may take", .repeats = true },
	{ "max-chain", 0, "N", .help = "the most enclosures behind one card" },
	{ "qos", 0, "GOAL", .help = "uniform (the default), priority:SSDS, total or cheapest" },
	{ "top", 0, "N", .help = "how many architectures to list (default: 20)" },
	{ 0 },
};

static bool add_card(const struct call *call, const char *path, struct question *q,
		     struct error *err)
{
	struct profile *profile = pool_alloc(call->pool, 1, sizeof(*profile));

	if (q->cards.count == MOST_CARD_TYPES)
		return FAIL_INPUT(err, "over the limit of %d card types", MOST_CARD_TYPES);
	if (!profile_load(call->pool, path, profile, err) ||
	    !array_flags_read_measured(call, &profile->rig, &q->drives, err))
		return false;

	const char *name = profile->rig.name;

	EACH(card, q->cards)
		if (words_equal(card->name, profile->rig.name))
			name = pool_printf(call->pool, "%s-%zu", profile->rig.name,
					   q->cards.count + 1);
	*APPEND(call->pool, q->cards) = (struct card_type){ name, profile, NAN };
	return true;
}

static bool add_limit(const struct call *call, const struct setting *flag, struct question *q,
		      struct error *err)
{
	const bool is_target = words_equal(flag->key, "target");
	struct workload_limits *limits = is_target ? &q->targets : &q->cores;
	const char *equals = strrchr(flag->value, '=');
	const char *text = equals ? equals + 1 : flag->value;
	struct workload_limit *limit = APPEND(call->pool, *limits);

	if ((!equals && !is_target) || limits->count > MOST_LIMITS)
		return FAIL_INPUT(err, "--%s takes WORKLOAD=NUMBER, at most %d times", flag->key,
				  MOST_LIMITS);
	limit->workload =
		equals ? pool_strndup(call->pool, flag->value, (size_t)(equals - flag->value))
		       : NULL;
	limit->is_bandwidth =
		is_target && (words_end_with(text, "/s") || words_end_with(text, "ps"));
	if (!(limit->is_bandwidth ? units_parse_bandwidth : units_parse_amount)(text, &limit->value,
										err))
		return FAIL_WITHIN(err, "--%s", flag->key);
	if (limit->is_bandwidth)
		call_say_bytes(call, flag->key, text, limit->value, true);
	return true;
}

static bool add_survival(struct pool *pool, const char *list, struct question *q, struct error *err)
{
	const struct strings items = strings_split(pool, words_lower(pool_strdup(pool, list)), ",");

	EACH(item, items) {
		const char *count = strchr(*item, ':');
		const char *name = pool_strndup(pool, *item, strcspn(*item, ":"));

		if (words_equal(name, "drive") || words_equal(name, "drives")) {
			if (!units_parse_count(count ? count + 1 : "1", 1, MOST_FAILED_DRIVES,
					       &q->survive_drives, err))
				return false;
		} else if (words_index(domain_names, name) > 0 &&
			   (!count || words_equal(count, ":1"))) {
			q->survive = (enum domain)words_index(domain_names, name);
		} else {
			return FAIL_INPUT(err, "\"%s\" is not such as drive:2, enclosure or card",
					  *item);
		}
	}
	return true;
}

static bool add_level(struct pool *pool, const char *text, struct question *q, struct error *err)
{
	const struct strings valid = strings_from_table(pool, level_choice_names);
	const char *name = words_lower(pool_strdup(pool, text));

	if (words_start_with(name, "raid"))
		name += strlen("raid") + strspn(name + strlen("raid"), "-_ ");

	const int level = words_index(level_choice_names, name);

	if (level < 0)
		return FAIL_INPUT(err, "\"%s\" is not a level: %s", text,
				  strings_join(pool, &valid, ", "));
	if (!counts_contain(&q->levels, (unsigned)level))
		*APPEND(pool, q->levels) = (unsigned)level;
	return true;
}

static bool read_levels(const struct call *call, struct question *q, struct error *err)
{
	const char *flag = call_flag(call, "levels") ? "levels" : "level";
	const struct strings names =
		strings_split(call->pool, settings_get(&call->flags, flag, ""), ",;");

	if (call_flag(call, "levels") && call_flag(call, "level"))
		return FAIL_INPUT(err, "give --level or --levels, not both");
	EACH(name, names)
		if (!add_level(call->pool, *name, q, err))
			return FAIL_WITHIN(err, "--%s", flag);
	q->tries_widths = call_flag(call, "levels");
	if (!call_count(call, "disks", 1, RAID_MOST_DISKS, &q->width, err))
		return false;
	return q->levels.count || q->width || q->survive || q->is_degraded ||
	       (!q->drives.given.count && !q->drives.profile) ||
	       FAIL_INPUT(err, "a drive's figures matter only with --level or --disks");
}

static bool read_qos(const struct call *call, struct question *q, struct error *err)
{
	const char *text = call_flag(call, "qos");
	unsigned index = q->targets.count && call_flag(call, "prices") ? QOS_CHEAPEST
			 : !q->ssds && q->budget > 0		       ? QOS_TOTAL
								       : QOS_UNIFORM;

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

static bool read_lists(const struct call *call, struct question *q, struct error *err)
{
	EACH(flag, call->flags) {
		if (words_equal(flag->key, "profile") && !add_card(call, flag->value, q, err))
			return false;
		if ((words_equal(flag->key, "cores") || words_equal(flag->key, "target")) &&
		    !add_limit(call, flag, q, err))
			return false;
		if (words_equal(flag->key, "survive") &&
		    !add_survival(call->pool, flag->value, q, err))
			return FAIL_WITHIN(err, "--survive");
	}
	return q->cards.count || FAIL_INPUT(err, "--profile PROFILE is missing");
}

/* The SSD's size is the flag's, the price file's or the profile's. */
static bool read_sizes(const struct call *call, struct question *q, struct hazards *hazards,
		       double *cycles, struct error *err)
{
	const uint64_t measured = q->cards.items[0].profile->rig.disk_bytes;
	double percent = USUAL_REBUILD_PERCENT;
	uint64_t usable = 0;

	if (call_flag(call, "prices") &&
	    !prices_load(call->pool,
			 shipped_find(call->pool, SHIPPED_PRICES, call_flag(call, "prices")), q,
			 err))
		return false;
	*hazards = hazards_usual;
	hazards->drive_bytes = q->ssd_bytes > 0 ? q->ssd_bytes : measured ? (double)measured : NAN;
	if (!hazard_flags_read(call, hazards, cycles, err) ||
	    !call_bytes(call, "usable", &usable, err) ||
	    !call_percent(call, "rebuild-share", &percent, err))
		return false;
	q->ssd_bytes = hazards->drive_bytes;
	hazards->drive_bytes = isnan(q->ssd_bytes) ? hazards_usual.drive_bytes : q->ssd_bytes;
	q->usable_bytes = (double)usable;
	q->rebuild_share = percent / 100;
	q->rebuild_bytes_per_s = hazards->drive_bytes / hazards->rebuild_s;
	if (percent == 100)
		return FAIL_INPUT(err, "--rebuild-share must leave the drives some time");
	return !usable || q->ssd_bytes > 0 ||
	       FAIL_INPUT(err, "--usable needs --ssd-size, since the profile does not say how "
			       "large an SSD is");
}

bool question_flags_read(const struct call *call, struct question *q, struct hazards *hazards,
			 double *cycles, struct error *err)
{
	unsigned top = USUAL_TOP;

	*q = (struct question){ .workload = call_flag(call, "workload"),
				.read_percent = NAN,
				.is_confident = call_flag(call, "confident"),
				.is_degraded = call_flag(call, "degraded"),
				.ssd_price = NAN,
				.enclosure_price = NAN,
				.ssd_bytes = NAN };
	if (!read_lists(call, q, err) || !what_if_flags_read(call, &q->what_if, err) ||
	    !read_levels(call, q, err) ||
	    !call_count(call, "ssds", 1, MOST_ARRAYS, &q->ssds, err) ||
	    !call_count(call, "slots", 1, 256, &q->slots, err) ||
	    !call_count(call, "max-chain", 1, MOST_ENCLOSURES, &q->longest, err) ||
	    !call_count(call, "top", 1, 10000, &top, err) ||
	    !call_percent(call, "read-percent", &q->read_percent, err) ||
	    !call_latency(call, "p99", &q->p99_us, err) ||
	    !call_amount(call, "budget", &q->budget, err) || !read_qos(call, q, err) ||
	    !read_sizes(call, q, hazards, cycles, err))
		return false;
	q->top = top;
	if (q->budget > 0 && !call_flag(call, "prices"))
		return FAIL_INPUT(err, "--budget needs --prices");
	return q->ssds || q->targets.count || q->usable_bytes > 0 || q->budget > 0 ||
	       FAIL_INPUT(err,
			  "say how large a build: give --ssds, --usable, --target or --budget");
}
