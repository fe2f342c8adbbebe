/* Has fio check a recipe's workloads, before any I/O. */
#include "harness/fio/check.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/process.h"
#include "base/units.h"
#include "base/words.h"
#include "harness/fio/job.h"

struct check {
	struct pool *pool;
	const struct recipe *recipe;
	uint64_t array_bytes;
	const char *directory;
	bool rejected; /* fio answered, and said no */
	const char *complaint;
};

static bool try_options(struct check *check, const struct settings *options, struct error *err)
{
	const struct workload workload = { .options = *options };
	const char *engine = job_option(&workload, "ioengine", "");
	/* These need the real device for anything past parsing. */
	const bool parse_only = settings_find(options, "zonemode") || strpbrk(engine, "/:");
	struct array stand_in = { "check", "/dev/null", check->array_bytes, .is_scratch = true };
	struct job job = { .workload = &workload, .arrays = { &stand_in, 1 } };
	struct process process = {
		.argv = (const char *[]){ "fio", parse_only ? "--parse-only" : "--minimal",
					  JOB_FILE, NULL },
		.directory = check->directory,
		.timeout_s = check->recipe->sweep.grace_s,
	};

	settings_set(check->pool, &job.control, "create_only", "1");

	const bool ok = job_write(check->pool, &job, check->directory, err) &&
			process_run(check->pool, &process, err);

	check->rejected = process.exit_code > 0;
	check->complaint = process.output;
	return ok;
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

/* The engine comes first, since it brings options of its own. A trace is checked by rigfit. */
static struct settings options_to_check(struct pool *pool, const struct workload *workload)
{
	const struct setting *engine = settings_find(&workload->options, "ioengine");
	struct settings options = { 0 };

	if (engine)
		*APPEND(pool, options) = *engine;
	EACH(option, workload->options)
		if (option != engine && !words_equal(option->key, "read_iolog"))
			*APPEND(pool, options) = *option;
	return options;
}

/* fio would remove such a file and lay it out anew. A share, such as 50%, always fits. */
static bool check_extent(const struct check *check, const struct workload *workload,
			 struct error *err)
{
	const struct setting *size = settings_find(&workload->options, "size");
	uint64_t bytes = 0;
	uint64_t offset = 0;

	if (!size || !units_parse_bytes(size->value, &bytes, err))
		return true;
	units_parse_bytes(settings_get(&workload->options, "offset", "0"), &offset, err);
	return offset + bytes <= check->array_bytes ||
	       FAIL_AT(err, check->recipe->path, size->line,
		       "size and offset reach past the end of an array of %s",
		       units_bytes(check->pool, (double)check->array_bytes));
}

static bool check_workload(struct check *check, const struct workload *workload, struct error *err)
{
	const struct settings options = options_to_check(check->pool, workload);
	struct settings first = { options.items, 0 };

	if (try_options(check, &options, err))
		return true;
	if (!check->rejected)
		return false;
	/* The culprit is the option that first makes it fail; with none, fio itself is at fault. */
	while (first.count < options.count && try_options(check, &first, err))
		first.count++;
	if (first.count == options.count)
		try_options(check, &options, err);
	if (!first.count || !check->rejected)
		return false;

	const struct setting *culprit = &options.items[first.count - 1];

	return FAIL_AT(err, check->recipe->path, culprit->line, "fio rejects \"%s = %s\": %s",
		       culprit->key, culprit->value, gist(check->pool, check->complaint));
}

bool check_workloads(struct pool *pool, const struct recipe *recipe, uint64_t array_bytes,
		     struct error *err)
{
	const char *temporary = getenv("TMPDIR");
	char *directory =
		pool_printf(pool, "%s/rigfit-XXXXXX", temporary && *temporary ? temporary : "/tmp");
	struct check check = {
		.pool = pool, .recipe = recipe, .array_bytes = array_bytes, .directory = directory
	};
	struct error ignored;
	bool ok = true;

	if (!mkdtemp(directory))
		return FAIL_ERRNO(err, "cannot make the folder %s", directory);
	EACH(workload, recipe->workloads)
		ok = ok && check_extent(&check, workload, err) &&
		     check_workload(&check, workload, err);
	file_remove_directory(directory, &ignored);
	return ok;
}
