/* A recipe's workloads: fio options, less those that rigfit cannot let through. */
#include "formats/recipe/workload.h"

#include <fnmatch.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/keys.h"

#define MOST_WORKLOADS 256
#define MOST_OPTIONS 200

struct refusal {
	const char *patterns; /* shell patterns, between spaces */
	const char *reason;
};

#define ELSEWHERE "it would aim I/O at something other than the recipe's enclosures"

static const struct refusal refused_keys[] = {
	{ "filename filename_format directory opendir replay_redirect donorname nrfiles nr_files "
	  "merge_blktrace_file write_iolog write_*_log cgroup* profile name",
	  ELSEWHERE },
	{ "exec_* program arguments include*", "it would run a command or read in other options" },
	{ "unlink* create_* allow_file_create allow_mounted_write file_append fill_device fill_fs "
	  "filesize overwrite fallocate",
	  "rigfit makes, guards and removes the arrays itself" },
	{ "runtime timeout ramp_time time_based startdelay loops steadystate* ss ss_*",
	  "every point is timed by [sweep]; set runtime, ramp and steady_state there" },
	{ "thread group_reporting new_group stonewall wait_for wait_for_previous stats "
	  "per_job_logs log_*",
	  "rigfit sets it in order to measure the point" },
};

/* Engines that take their target from options of their own, or that run programs. */
static const struct refusal refused_engines[] = {
	{ "exec", "it would run a command" },
	{ "net* rdma* http nbd rbd rados gfapi* libhdfs dfs nfs libiscsi librpma* libblkio "
	  "e4defrag "
	  "file* dir* ftruncate",
	  ELSEWHERE },
};

/* One name for each option that rigfit itself looks at. */
static const struct setting aliases[] = {
	{ .key = "readwrite", .value = "rw" },
	{ .key = "blocksize", .value = "bs" },
	{ .key = "iomem", .value = "mem" },
	{ .key = "fileoffset", .value = "offset" },
};

/* Options whose values are words that fio takes in lower case only. */
static const char *const lower_case_keys[] = { "rw", "bs", "random_distribution", NULL };

static const char *find_refusal(struct pool *pool, const struct refusal *table, size_t count,
				const char *word)
{
	for (size_t i = 0; i < count; i++) {
		const struct strings patterns = strings_split(pool, table[i].patterns, " ");

		EACH(pattern, patterns)
			if (fnmatch(*pattern, word, FNM_CASEFOLD) == 0)
				return table[i].reason;
	}
	return NULL;
}

static bool check_value(struct pool *pool, const char *key, const char *value, struct error *err)
{
	const char *engine = words_start_with(value, "external:") ? strchr(value, ':') + 1 : value;
	const char *reason = find_refusal(pool, refused_engines, COUNT_OF(refused_engines), engine);
	unsigned count;

	/* fio expands "$", with a shell for arithmetic, and cuts a line at ";" and "#". */
	if (strpbrk(value, "$;#"))
		return FAIL_INPUT(err, "%s: fio would not take \"%c\" as text; leave it out", key,
				  *strpbrk(value, "$;#"));
	for (const char *c = value; *c; c++)
		if ((unsigned char)*c < ' ' && *c != '\t')
			return FAIL_INPUT(err, "%s: the value holds a control character", key);
	if (words_equal(key, "ioengine") && reason)
		return FAIL_INPUT(err, "ioengine \"%s\" is refused: %s", value, reason);
	if (words_equal(key, "mem") && strchr(value, ':'))
		return FAIL_INPUT(err, "\"%s\" with a file is refused: " ELSEWHERE, key);
	if ((words_equal(key, "iodepth") || words_equal(key, "numjobs")) &&
	    !units_parse_count(value, 1, RECIPE_MOST_DEPTH, &count, err))
		return FAIL_WITHIN(err, "%s", key);
	return true;
}

static bool add_option(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		       struct workload *workload, const struct setting *given, struct error *err)
{
	const char *key = given->key;
	const char *value = given->value ? ini_unquote(pool, given->value) : "1";
	const char *reason = find_refusal(pool, refused_keys, COUNT_OF(refused_keys), key);

	for (size_t i = 0; i < COUNT_OF(aliases); i++)
		if (words_equal(key, aliases[i].key))
			key = aliases[i].value;
	if (!*key || key[strspn(key, "abcdefghijklmnopqrstuvwxyz0123456789_-")])
		return FAIL_INPUT(err, "\"%s\" is not a fio option; write \"key = value\"", key);
	if (reason)
		return FAIL_INPUT(err, "\"%s\" is refused in a workload: %s", key, reason);
	if (!*value)
		return FAIL_INPUT(err, "\"%s\" needs a value", key);
	if (settings_find(&workload->options, key))
		return FAIL_INPUT(err, "\"%s\" is already set on line %u", key,
				  settings_find(&workload->options, key)->line);
	if (words_index(lower_case_keys, key) >= 0 ||
	    (words_equal(key, "ioengine") && !strpbrk(value, "/.")))
		value = words_lower(pool_strdup(pool, value));
	settings_set(pool, &recipe->fixed, recipe_key_label(pool, section, key), value);
	/* The trace's own path never reaches fio, which replays a checked copy. */
	if (words_equal(key, "read_iolog"))
		value = recipe_path(pool, recipe, value);
	else if (!check_value(pool, key, value, err))
		return false;
	settings_set(pool, &workload->options, key, value)->line = given->line;
	return true;
}

bool recipe_workload_read(struct pool *pool, struct recipe *recipe,
			  const struct ini_section *section, struct error *err)
{
	struct workload workload = { .name = section->name };

	if (recipe->workloads.count == MOST_WORKLOADS || section->settings.count > MOST_OPTIONS)
		return FAIL_AT(err, recipe->path, section->line,
			       "over the limit of %d workloads of %d options", MOST_WORKLOADS,
			       MOST_OPTIONS);
	EACH(setting, section->settings)
		if (!add_option(pool, recipe, section, &workload, setting, err))
			return FAIL_WITHIN(err, "%s:%u", recipe->path, setting->line);
	if (!workload.options.count)
		return FAIL_AT(
			err, recipe->path, section->line,
			"workload \"%s\" is empty; give it fio options such as rw, bs and iodepth",
			workload.name);
	*APPEND(pool, recipe->workloads) = workload;
	return true;
}
