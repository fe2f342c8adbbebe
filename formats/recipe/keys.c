/* The keys of a recipe's own sections, and how their values are read. */
#include "formats/recipe/keys.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "model/raid/array.h"

#define FIO_PORT 8765
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyz0123456789.-_"

struct key;

struct value {
	struct pool *pool;
	const struct recipe *recipe;
	const struct key *key;
	const char *text; /* a reader leaves the one spelling of the value here */
	unsigned line;
	void *member;
};

struct key {
	const char *section;
	const char *name;
	bool (*read)(struct value *value, struct error *err);
	size_t offset;
	const char *fallback;
	unsigned least;
	unsigned most;
	const char *const *choices;
	bool may_change; /* between a run and its resumption */
	bool repeats;
};

static bool read_text(struct value *value, struct error *err)
{
	(void)err;
	*(const char **)value->member = value->text;
	return true;
}

static bool read_path(struct value *value, struct error *err)
{
	(void)err;
	*(const char **)value->member = recipe_path(value->pool, value->recipe, value->text);
	return true;
}

static bool read_count(struct value *value, struct error *err)
{
	unsigned *count = value->member;

	if (!units_parse_count(value->text, value->key->least, value->key->most, count, err))
		return false;
	value->text = pool_printf(value->pool, "%u", *count);
	return true;
}

static bool read_ranges(struct value *value, struct error *err)
{
	return units_parse_ranges(value->pool, value->text, value->key->most, value->member, err);
}

/* `least` is in milliseconds. */
static bool read_seconds(struct value *value, struct error *err)
{
	double *seconds = value->member;

	if (!units_parse_seconds(value->text, seconds, err))
		return false;
	if (*seconds * 1000 < value->key->least)
		return FAIL_INPUT(err, "\"%s\" is too short; the least is %ums", value->text,
				  value->key->least);
	value->text = pool_printf(value->pool, "%.10gs", *seconds);
	return true;
}

static bool read_chunk(struct value *value, struct error *err)
{
	uint64_t *bytes = value->member;

	if (!units_parse_bytes(value->text, bytes, err))
		return false;
	if (*bytes < 4 * KIB || *bytes > GIB || (*bytes & (*bytes - 1)))
		return FAIL_INPUT(err, "\"%s\" is not a power of two from 4k to 1G", value->text);
	value->text = pool_printf(value->pool, "%" PRIu64 "k", *bytes / KIB);
	return true;
}

static bool read_choice(struct value *value, struct error *err)
{
	const int index = words_index(value->key->choices, value->text);

	if (index < 0) {
		const struct strings valid = strings_from_table(value->pool, value->key->choices);

		return FAIL_INPUT(err, "unknown value \"%s\"; %s", value->text,
				  suggest_word(value->pool, value->text, &valid));
	}
	value->text = value->key->choices[index];
	return read_text(value, err);
}

static bool read_level(struct value *value, struct error *err)
{
	if (strncasecmp(value->text, "raid", 4) == 0)
		value->text += 4 + strspn(value->text + 4, "- ");
	return read_choice(value, err);
}

static bool read_files(struct value *value, struct error *err)
{
	struct file_set *files = value->member;
	const struct strings parts = strings_split(
		value->pool, words_replace(value->pool, value->text, "×", "x"), "xX*");

	if (parts.count != 2)
		return FAIL_INPUT(err, "\"%s\" is not a count and a size, such as 4 x 64M",
				  value->text);
	if (!units_parse_count(parts.items[0], 1, RECIPE_MOST_ARRAYS, &files->count, err) ||
	    !units_parse_bytes(parts.items[1], &files->bytes, err))
		return false;
	if (files->bytes < MIB)
		return FAIL_INPUT(err, "\"%s\" is too small; a file takes at least 1M",
				  parts.items[1]);
	files->bytes -= files->bytes % MIB;
	value->text =
		pool_printf(value->pool, "%u x %" PRIu64 "M", files->count, files->bytes / MIB);
	return true;
}

/* Paths and patterns between blanks or commas. Double quotes keep one together, and so do braces.
 */
static bool read_paths(struct value *value, struct error *err)
{
	struct settings *paths = value->member;

	for (const char *next = value->text; *(next += strspn(next, " \t,;"));) {
		const bool quoted = *next == '"';
		size_t length = 0;

		next += quoted;
		for (int depth = 0; next[length] && !strchr(quoted	? "\""
							    : depth > 0 ? " \t"
									: " \t,;",
							    next[length]);
		     length++)
			depth += (next[length] == '{') - (next[length] == '}');
		if (quoted && (!next[length] || !length))
			return FAIL_INPUT(err, "a quote is not closed, or holds nothing");

		const char *path = pool_strndup(value->pool, next, length);

		if (!words_equal(value->key->name, "remote"))
			path = recipe_path(value->pool, value->recipe, path);
		*APPEND(value->pool, *paths) =
			(struct setting){ value->key->name, path, value->line };
		next += length + quoted;
	}
	return true;
}

/* "HOST", "HOST:PORT" or "[IPV6]:PORT", as fio's --client takes it. */
static bool read_address(struct value *value, struct error *err)
{
	const bool six = *value->text == '[';
	const char *host = words_lower(pool_strdup(value->pool, value->text + six));
	const size_t length = strspn(host, six ? "abcdef0123456789:." : NAME_LETTERS);
	const char *rest = host + length + (six && host[length] == ']');
	unsigned port = FIO_PORT;

	if (!length || length > 253 || (six && host[length] != ']') ||
	    (*rest && (!strchr(":,", *rest) || !units_parse_count(rest + 1, 1, 65535, &port, err))))
		return FAIL_INPUT(err, "\"%s\" is not such as 127.0.0.1:8765 or [::1]:8765",
				  value->text);
	*(const char **)value->member =
		pool_printf(value->pool, "%s:%.*s,%u", six ? "ip6" : "ip", (int)length, host, port);
	return true;
}

static bool read_bool(struct value *value, struct error *err)
{
	return units_parse_bool(value->text, value->member, err);
}

static bool read_percent(struct value *value, struct error *err)
{
	return units_parse_percent(value->text, value->member, err);
}

/* "2", "0.5" or "50%" */
static bool read_passes(struct value *value, struct error *err)
{
	double *passes = value->member;
	char *end;

	*passes = strtod(value->text, &end);
	end += strspn(end, " ");
	*passes /= *end == '%' ? 100 : 1;
	if (end == value->text || end[*end == '%'] ||
	    !(*passes >= 0 && *passes <= value->key->most))
		return FAIL_INPUT(
			err, "\"%s\" is not a number of passes from 0 to %u, such as 1 or 50%%",
			value->text, value->key->most);
	value->text = pool_printf(value->pool, "%.10g", *passes);
	return true;
}

static bool read_criterion(struct value *value, struct error *err)
{
	static const char *const measures[] = { "iops", "iops_slope", "bw", "bw_slope", NULL };
	const struct strings parts = strings_split(value->pool, value->text, ":");
	const int measure = parts.count == 2 ? words_index(measures, parts.items[0]) : -1;
	double percent;

	if (measure < 0 || !words_end_with(value->text, "%") ||
	    !units_parse_percent(parts.items[1], &percent, err))
		return FAIL_INPUT(err,
				  "\"%s\" is not a criterion such as iops:10%% or iops_slope:0.1%%",
				  value->text);
	value->text = pool_printf(value->pool, "%s:%g%%", measures[measure], percent);
	return read_text(value, err);
}

static bool read_limit(struct value *value, struct error *err)
{
	return stated_set(value->pool, value->member, value->key->name, value->text, err);
}

static const char *const bitmaps[] = { "none", "internal", NULL };
static const char *const syncs[] = { "auto", "wait", "skip", NULL };
static const char *const pins[] = { "none", "card", NULL };
static const char *const purges[] = { "none", "discard", "zero", NULL };

#define RIG(name, read, member) "rig", name, read, offsetof(struct recipe, member)
#define ARRAY(name, read, member) "array", name, read, offsetof(struct recipe, array.member)
#define PREPARE(name, read, member) "prepare", name, read, offsetof(struct recipe, prepare.member)
#define SWEEP(name, read, member) "sweep", name, read, offsetof(struct recipe, sweep.member)
#define LIMIT(name) "limits", name, read_limit, offsetof(struct recipe, limits), .may_change = true
#define ENCLOSURE(name, read, member) \
	"enclosure", name, read, offsetof(struct recipe_enclosure, member)

static const struct key keys[] = {
	{ RIG("name", read_text, name), .may_change = true },
	{ ARRAY("level", read_level, level), .choices = raid_level_names },
	{ ARRAY("disks", read_count, disks), .least = 1, .most = 253 },
	{ ARRAY("chunk", read_chunk, chunk_bytes), .fallback = NULL },
	{ ARRAY("bitmap", read_choice, bitmap), "none", .choices = bitmaps },
	{ ARRAY("group_thread_cnt", read_count, group_thread_cnt), .most = 8192 },
	{ ARRAY("stripe_cache_size", read_count, stripe_cache_size), .least = 17, .most = 32768 },
	{ ARRAY("sync", read_choice, sync), "auto", .choices = syncs, .may_change = true },
	{ ARRAY("span", read_bool, may_span), .may_change = true },
	{ PREPARE("purge", read_choice, purge), "none", .choices = purges },
	{ PREPARE("precondition", read_count, precondition), "0", .most = 100 },
	{ PREPARE("workload_precondition", read_passes, workload_passes), .most = 100 },
	{ ENCLOSURE("position", read_count, position), .most = MOST_ENCLOSURES - 1 },
	{ ENCLOSURE("card", read_text, card), .fallback = NULL },
	{ ENCLOSURE("bays", read_count, bays), .least = 1, .most = 4096, .may_change = true },
	{ ENCLOSURE("files", read_files, files), .fallback = NULL },
	{ ENCLOSURE("directory", read_path, directory), .fallback = NULL },
	/* Names may change, since the disks themselves are checked on resuming. */
	{ ENCLOSURE("disks", read_paths, paths), .may_change = true, .repeats = true },
	{ ENCLOSURE("targets", read_paths, paths), .may_change = true, .repeats = true },
	{ ENCLOSURE("remote", read_paths, paths), .may_change = true, .repeats = true },
	{ ENCLOSURE("pause", read_text, pause), .may_change = true },
	{ "host", "address", read_address, offsetof(struct recipe_host, address),
	  .may_change = true },
	{ SWEEP("arrays", read_ranges, arrays), .most = RECIPE_MOST_ARRAYS, .may_change = true },
	{ SWEEP("repeats", read_count, repeats), "3", .least = 1, .most = 1000,
	  .may_change = true },
	{ SWEEP("runtime", read_seconds, runtime_s), "60s", .least = 100 },
	{ SWEEP("ramp", read_seconds, ramp_s), .fallback = NULL },
	{ SWEEP("idle", read_seconds, idle_s), .least = 100, .may_change = true },
	{ SWEEP("grace", read_seconds, grace_s), "60s", .least = 1000, .may_change = true },
	{ SWEEP("steady_state", read_criterion, steady_state), .fallback = NULL },
	{ SWEEP("steady_window", read_seconds, steady_window_s), "60s", .least = 2000 },
	{ SWEEP("steady_limit", read_seconds, steady_limit_s), "25m", .least = 3000,
	  .may_change = true },
	{ SWEEP("pin", read_choice, pin), "none", .choices = pins },
	{ SWEEP("precision", read_percent, precision_percent), .may_change = true },
	{ SWEEP("probes", read_bool, probes), "yes", .may_change = true },
	{ SWEEP("probe_time", read_seconds, probe_time_s), .least = 1000, .may_change = true },
	{ SWEEP("latency", read_bool, latency), "yes", .may_change = true },
	{ SWEEP("latency_time", read_seconds, latency_time_s), .least = 1000, .may_change = true },
	{ LIMIT("card") },
	{ LIMIT("link") },
	{ LIMIT("pcie") },
	{ LIMIT("bridge") },
	{ LIMIT("drives") },
};

const char *recipe_key_label(struct pool *pool, const struct ini_section *section, const char *key)
{
	return pool_printf(pool, "[%s%s%s] %s", section->kind, *section->name ? " " : "",
			   section->name, key);
}

static const struct key *find_key(const char *section, const char *name)
{
	/* fio's own name for it, which its users will type. */
	if (words_equal(name, "ramp_time"))
		name = "ramp";
	for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++)
		if ((!section || words_equal(key->section, section)) &&
		    words_equal(key->name, name))
			return key;
	return NULL;
}

static bool refuse_unknown(struct pool *pool, const char *section, const char *name,
			   struct error *err)
{
	const struct key *elsewhere = find_key(NULL, name);
	struct strings valid = { 0 };

	if (elsewhere)
		return FAIL_INPUT(err, "\"%s\" belongs in [%s], not in [%s]", name,
				  elsewhere->section, section);
	for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++)
		if (words_equal(key->section, section))
			strings_add(pool, &valid, key->name);
	return FAIL_INPUT(err, "unknown key \"%s\"; %s", name, suggest_word(pool, name, &valid));
}

static bool apply(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		  const struct key *key, struct setting given, void *target, struct error *err)
{
	struct value value = { pool,	    recipe,	key,
			       given.value, given.line, (char *)target + key->offset };

	if (!key->read(&value, err))
		return FAIL_WITHIN(err, "%s", key->name);
	if (!key->may_change)
		settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, key->name),
			     value.text);
	return true;
}

static bool read_setting(struct pool *pool, struct recipe *recipe,
			 const struct ini_section *section, const struct setting *setting,
			 void *target, struct error *err)
{
	const struct key *key = find_key(section->kind, setting->key);

	if (!key)
		return refuse_unknown(pool, section->kind, setting->key, err);
	if (!setting->value || !*setting->value)
		return FAIL_INPUT(err, "\"%s\" needs a value", key->name);

	const char *label = recipe_key_label(pool, section, key->name);

	if (recipe_line(recipe, label) && !key->repeats)
		return FAIL_INPUT(err, "\"%s\" is already set on line %u", key->name,
				  recipe_line(recipe, label));
	settings_set(pool, &recipe->given, label, setting->value)->line = setting->line;
	const char *text = key->repeats ? setting->value : ini_unquote(pool, setting->value);

	return apply(pool, recipe, section, key, (struct setting){ key->name, text, setting->line },
		     target, err);
}

bool recipe_keys_read(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		      void *target, struct error *err)
{
	for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++)
		if (key->fallback && words_equal(key->section, section->kind) &&
		    !apply(pool, recipe, section, key,
			   (struct setting){ key->name, key->fallback, 0 }, target, err))
			return false;
	EACH(setting, section->settings)
		if (!faults_are_full(&recipe->faults) &&
		    !read_setting(pool, recipe, section, setting, target, err))
			faults_add(&recipe->faults, recipe->path, setting->line, "%s",
				   err->message);
	return true;
}
