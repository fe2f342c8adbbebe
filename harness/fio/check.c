/* Has fio check a recipe's workloads, before any I/O. */
#include "harness/fio/check.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/os/process.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/fio/job.h"
#include "model/data/family.h"

#define LEAST_ANSWER_S 20.0
/* For one run of fio, unless a workload has more alone. Each job sets up its buffers and queue. */
#define MOST_JOBS 256
#define MOST_BUFFER_BYTES (256.0 * MIB)
#define MOST_REQUESTS 4096

static const char *const extent_keys[] = { "size", "offset", "offset_increment", NULL };
/* fio acts on these even when it does no I/O. */
static const char *const acting_keys[] = { "read_iolog", "ioscheduler", "pre_read", "lockmem",
					   NULL };

struct check {
	struct pool *pool;
	const struct recipe *recipe;
	struct array stand_in;
	const char *directory;
	struct settings culprits; /* the options that were named so far */
	bool rejected;		  /* fio answered, and said no */
	const char *complaint;
};

/* These need the real device for anything past parsing. */
static bool needs_device(const struct settings *options)
{
	static const char *const device_engines[] = { "sg",    "io_uring_cmd", "libzbc",
						      "xnvme", "mtd",	       NULL };
	const char *engine = settings_get(options, "ioengine", "");

	return settings_find(options, "zonemode") || settings_find(options, "filetype") ||
	       strpbrk(engine, "/:") || words_index(device_engines, engine) >= 0;
}

/* fio takes a third of a second to start, so one run checks many sets of options, each as a job. */
static bool try_options(struct check *check, const struct settings *sets, size_t count,
			struct error *err)
{
	struct job job = { .workload = &(struct workload){ 0 },
			   .own = pool_alloc(check->pool, count, sizeof(*job.own)) };
	struct process process = {
		.argv = (const char *[]){ "fio", needs_device(sets) ? "--parse-only" : "--minimal",
					  JOB_FILE, NULL },
		.directory = check->directory,
		.timeout_s = MAX_OF(check->recipe->sweep.grace_s, LEAST_ANSWER_S),
	};

	check->rejected = false;
	settings_set(check->pool, &job.control, "create_only", "1");
	for (size_t i = 0; i < count; i++) {
		*APPEND(check->pool, job.arrays) = check->stand_in;
		/* As for a scratch file: an engine without files has no other size. */
		if (!settings_find(&sets[i], "size"))
			settings_set(check->pool, &job.own[i], "filesize",
				     pool_printf(check->pool, "%" PRIu64, check->stand_in.bytes));
		EACH(option, sets[i])
			*APPEND(check->pool, job.own[i]) = *option;
	}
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

static bool is_culprit(const struct check *check, const struct setting *option)
{
	EACH(culprit, check->culprits)
		if (culprit->line == option->line && words_equal(culprit->value, option->value))
			return true;
	return false;
}

bool check_uses_kernel_aio(const struct workload *workload)
{
	const char *engine = workload_option(workload, "ioengine", "");

	return words_end_with(engine, "aio") && !words_equal(engine, "posixaio");
}

/*
 * libaio's queues come out of one allowance for the machine. A check must not take it all from
 * other programs, nor fail for what they hold; the preflight compares the two.
 */
static void spare_allowance(struct pool *pool, const struct workload *workload,
			    struct settings *options)
{
	const unsigned most =
		MAX_OF(MOST_REQUESTS / MAX_OF(workload_count(workload, "numjobs"), 1), 1);

	if (check_uses_kernel_aio(workload) && settings_find(options, "iodepth") &&
	    workload_count(workload, "iodepth") > most)
		settings_set(pool, options, "iodepth", pool_printf(pool, "%u", most));
}

/*
 * The engine comes first, since it brings options of its own. The members of a family share their
 * lines, and one that was named already is left out.
 */
static struct settings options_to_check(const struct check *check, const struct workload *workload)
{
	const struct setting *engine = settings_find(&workload->options, "ioengine");
	const bool fits = !reaches_past(check->pool, workload, check->stand_in.bytes);
	struct settings options = { 0 };

	/* Without their engine, its own options would all be rejected too. */
	if (engine && is_culprit(check, engine))
		return options;
	if (engine)
		*APPEND(check->pool, options) = *engine;
	EACH(option, workload->options)
		if (option != engine && !is_culprit(check, option) &&
		    words_index(acting_keys, option->key) < 0 &&
		    (fits || words_index(extent_keys, option->key) < 0))
			*APPEND(check->pool, options) = *option;
	spare_allowance(check->pool, workload, &options);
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
static bool name_culprit(struct check *check, const struct settings *options, struct faults *faults,
			 struct error *err)
{
	struct settings first = { options->items, 0 };

	while (first.count <= options->count && try_options(check, &first, 1, err))
		first.count++;
	if (!first.count || first.count > options->count || !options->items || !check->rejected)
		return false;

	const struct setting *culprit = &options->items[first.count - 1];

	*APPEND(check->pool, check->culprits) = *culprit;
	faults_add(faults, check->recipe->path, culprit->line, "fio rejects \"%s = %s\": %s",
		   culprit->key, culprit->value, gist(check->pool, check->complaint));
	return true;
}

/* The options of as many workloads from `first` on as one run can check, and at most `most`. */
static size_t gather(const struct check *check, const struct workload *first, size_t most,
		     struct settings *sets)
{
	double jobs = 0;
	double requests = 0;
	double buffer_bytes = 0;
	size_t count = 0;

	for (; count < most; count++) {
		const struct workload *workload = &first[count];
		const struct grains grains = workload_block_sizes(check->pool, workload);
		const double own_requests = (double)workload_count(workload, "numjobs") *
					    workload_count(workload, "iodepth");
		double largest_bytes = 0;

		EACH(grain, grains)
			largest_bytes = fmax(largest_bytes, grain->bytes);
		jobs += workload_count(workload, "numjobs");
		requests += own_requests;
		buffer_bytes += own_requests * largest_bytes;
		sets[count] = options_to_check(check, workload);
		if (count && (jobs > MOST_JOBS || requests > MOST_REQUESTS ||
			      buffer_bytes > MOST_BUFFER_BYTES ||
			      needs_device(&sets[count]) != needs_device(sets)))
			break;
	}
	return count;
}

/* What fio takes at a family's greatest depth and jobs, it takes at fewer. */
static struct workloads choose_workloads(const struct check *check)
{
	const struct workloads *all = &check->recipe->workloads;
	struct workloads chosen = { 0 };

	EACH(workload, *all)
		if (family_deepest(all, workload) == workload)
			*APPEND(check->pool, chosen) = *workload;
	return chosen;
}

/* Workloads that fio rejects together are tried again, half as many, until one is left. */
static bool check_all(struct check *check, struct faults *faults, struct error *err)
{
	const struct workloads all = choose_workloads(check);
	struct settings *sets = pool_alloc(check->pool, all.count, sizeof(*sets));
	size_t most = all.count;

	for (size_t done = 0; done < all.count && !faults_are_full(faults);) {
		const size_t count =
			gather(check, &all.items[done], MIN_OF(most, all.count - done), sets);

		if (try_options(check, sets, count, err)) {
			done += count;
			most = MAX_OF(most, 2 * count);
		} else if (check->rejected && count > 1) {
			most = count / 2;
		} else if (!check->rejected || !name_culprit(check, sets, faults, err)) {
			return false;
		}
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
	const bool ok = check_all(&check, faults, err);

	file_remove_directory(directory, &ignored);
	return ok;
}
