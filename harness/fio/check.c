/* Has fio check a recipe's workloads, before any I/O. */
#include "harness/fio/check.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/os/process.h"
#include "base/units.h"
#include "base/words.h"
#include "harness/fio/job.h"

#define LEAST_ANSWER_S 20.0

static const char *const extent_keys[] = { "size", "offset", "offset_increment", NULL };
/* fio acts on these even when it does no I/O. */
static const char *const acting_keys[] = { "read_iolog", "ioscheduler", "pre_read", "lockmem",
					   NULL };

struct check {
	struct pool *pool;
	const struct recipe *recipe;
	struct array stand_in;
	const char *directory;
	bool rejected; /* fio answered, and said no */
	const char *complaint;
};

static bool try_options(struct check *check, const struct settings *options, struct error *err)
{
	static const char *const device_engines[] = { "sg",    "io_uring_cmd", "libzbc",
						      "xnvme", "mtd",	       NULL };
	const struct workload workload = { .options = *options };
	const char *engine = workload_option(&workload, "ioengine", "");
	/* These need the real device for anything past parsing. */
	const bool parse_only = settings_find(options, "zonemode") ||
				settings_find(options, "filetype") || strpbrk(engine, "/:") ||
				words_index(device_engines, engine) >= 0;
	struct job job = { .workload = &workload, .arrays = { &check->stand_in, 1 } };
	struct process process = {
		.argv = (const char *[]){ "fio", parse_only ? "--parse-only" : "--minimal",
					  JOB_FILE, NULL },
		.directory = check->directory,
		.timeout_s = MAX_OF(check->recipe->sweep.grace_s, LEAST_ANSWER_S),
	};

	check->rejected = false;
	settings_set(check->pool, &job.control, "create_only", "1");
	/* As for a scratch file: an engine without files has no other size. */
	if (!settings_find(options, "size"))
		settings_set(check->pool, &job.control, "filesize",
			     pool_printf(check->pool, "%" PRIu64, check->stand_in.bytes));
	if (!file_write(check->stand_in.path, "", err) ||
	    !job_write(check->pool, &job, check->directory, err))
		return false;
	if (truncate(check->stand_in.path, (off_t)check->stand_in.bytes) != 0)
		return FAIL_ERRNO(err, "cannot write %s", check->stand_in.path);

	const bool ok = process_run(check->pool, &process, err);

	check->rejected = process.exit_code > 0 || (ok && !file_exists(check->stand_in.path));
	check->complaint =
		file_exists(check->stand_in.path)
			? process.output
			: "it would remove a file of an array's size, to make a longer one";
	return ok && !check->rejected;
}

/* fio's first word on the matter, and its own guess at what was meant. */
static const char *gist(struct pool *pool, const char *complaint)
{
	const struct strings lines = strings_split(pool, complaint, "\n");
	struct strings choices = { 0 };
	const char *first = NULL;

	EACH(line, lines) {
		const char *colon = strchr(*line, ':');

		if (words_start_with(*line, "Did you mean "))
			return pool_printf(pool, "no such option; did you mean \"%.*s\"?",
					   (int)strcspn(*line + 13, "?"), *line + 13);
		if (colon && (colon == *line || words_start_with(*line, "valid values:"))) {
			const struct strings words = strings_split(pool, colon + 1, " ");

			if (words.count)
				strings_add(pool, &choices, words.items[0]);
		} else if (!first) {
			first = words_start_with(*line, "fio: ") ? *line + 5 : *line;
		}
	}
	if (choices.count)
		return pool_printf(pool, "choose from: %s", strings_join(pool, &choices, ", "));
	return first ? first : "it gave no reason";
}

static bool reaches_past(struct pool *pool, const struct workload *workload, uint64_t array_bytes)
{
	return workload_extent(pool, workload, (double)array_bytes).end_bytes > (double)array_bytes;
}

/* The engine comes first, since it brings options of its own. */
static struct settings options_to_check(const struct check *check, const struct workload *workload)
{
	const struct setting *engine = settings_find(&workload->options, "ioengine");
	const bool fits = !reaches_past(check->pool, workload, check->stand_in.bytes);
	struct settings options = { 0 };

	if (engine)
		*APPEND(check->pool, options) = *engine;
	EACH(option, workload->options)
		if (option != engine && words_index(acting_keys, option->key) < 0 &&
		    (fits || words_index(extent_keys, option->key) < 0))
			*APPEND(check->pool, options) = *option;
	return options;
}

void check_extents(const struct recipe *recipe, uint64_t array_bytes, struct faults *faults)
{
	EACH(workload, recipe->workloads) {
		struct strings given = { 0 };
		unsigned line = 0;

		EACH(option, workload->options) {
			if (words_index(extent_keys, option->key) >= 0) {
				strings_addf(faults->pool, &given, "%s = %s", option->key,
					     option->value);
				line = option->line;
			}
		}
		if (line && reaches_past(faults->pool, workload, array_bytes))
			faults_add(faults, recipe->path, line,
				   "with %s, the jobs reach past the end of an array of %s",
				   strings_join(faults->pool, &given, " and "),
				   units_bytes(faults->pool, (double)array_bytes));
	}
}

/* A culprit is the option that first makes fio say no. With none, fio itself is at fault. */
static bool check_workload(struct check *check, const struct workload *workload,
			   struct faults *faults, struct error *err)
{
	struct settings options = options_to_check(check, workload);
	struct settings first = { options.items, 0 };

	while (!faults_are_full(faults) && !try_options(check, &options, err)) {
		if (!check->rejected)
			return false;
		while (first.count <= options.count && try_options(check, &first, err))
			first.count++;
		if (!first.count || first.count > options.count || !options.items ||
		    !check->rejected)
			return false;

		struct setting *culprit = &options.items[--first.count];

		faults_add(faults, check->recipe->path, culprit->line,
			   "fio rejects \"%s = %s\": %s", culprit->key, culprit->value,
			   gist(check->pool, check->complaint));
		/* Without their engine, its own options would all be rejected too. */
		if (words_equal(culprit->key, "ioengine"))
			break;
		memmove(culprit, culprit + 1, (--options.count - first.count) * sizeof(*culprit));
	}
	return true;
}

bool check_workloads(const struct recipe *recipe, uint64_t array_bytes, struct faults *faults,
		     struct error *err)
{
	const char *temporary = getenv("TMPDIR");
	char *directory = pool_printf(faults->pool, "%s/rigfit-XXXXXX",
				      temporary && *temporary ? temporary : "/tmp");
	struct error ignored;

	if (!mkdtemp(directory))
		return FAIL_ERRNO(err, "cannot make the folder %s", directory);

	/* Any file system takes a file of 1 TiB that is all one hole. */
	struct check check = {
		.pool = faults->pool,
		.recipe = recipe,
		.stand_in = { "check",
			      path_join(faults->pool, path_resolve(faults->pool, directory),
					"stand-in"),
			      MIN_OF(array_bytes, 1024 * GIB), false },
		.directory = directory,
	};
	bool ok = true;

	EACH(workload, recipe->workloads)
		ok = ok && check_workload(&check, workload, faults, err);
	file_remove_directory(directory, &ignored);
	return ok;
}
