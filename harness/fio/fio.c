/* Drives the fio program. */
#include "harness/fio/fio.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/os/process.h"
#include "base/units.h"
#include "base/words.h"
#include "harness/fio/hosts.h"

#define ANSWER_S 20.0
#define LARGEST_REPORT (64 * MIB)

bool fio_check_program(struct pool *pool, struct error *err)
{
	struct process process = { .argv = (const char *[]){ "fio", "--version", NULL },
				   .timeout_s = ANSWER_S };

	return process_run(pool, &process, err) &&
	       (strstr(process.output, "fio-") || FAIL(err,
						       "%s is not the flexible I/O tester: \"fio "
						       "--version\" did not print fio's version",
						       process_find(pool, "fio")));
}

struct check {
	struct pool *pool;
	const struct run *run;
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
	struct array stand_in = { "check", "/dev/null", run_smallest_array_bytes(check->run),
				  .is_scratch = true };
	struct job job = { .workload = &workload, .arrays = { &stand_in, 1 } };
	struct process process = {
		.argv = (const char *[]){ "fio", parse_only ? "--parse-only" : "--minimal",
					  JOB_FILE, NULL },
		.directory = check->directory,
		.timeout_s = check->run->recipe->sweep.grace_s,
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
static bool check_extent(const struct run *run, const struct workload *workload, struct error *err)
{
	const uint64_t array_bytes = run_smallest_array_bytes(run);
	const struct setting *size = settings_find(&workload->options, "size");
	uint64_t bytes = 0;
	uint64_t offset = 0;

	if (!size || !units_parse_bytes(size->value, &bytes, err))
		return true;
	units_parse_bytes(settings_get(&workload->options, "offset", "0"), &offset, err);
	return offset + bytes <= array_bytes ||
	       FAIL_AT(err, run->recipe->path, size->line,
		       "size and offset reach past the end of an array of %s",
		       units_bytes(run->pool, (double)array_bytes));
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

	return FAIL_AT(err, check->run->recipe->path, culprit->line, "fio rejects \"%s = %s\": %s",
		       culprit->key, culprit->value, gist(check->pool, check->complaint));
}

bool fio_check_workloads(const struct run *run, struct error *err)
{
	const char *temporary = getenv("TMPDIR");
	char *directory = pool_printf(run->pool, "%s/rigfit-XXXXXX",
				      temporary && *temporary ? temporary : "/tmp");
	struct check check = { .pool = run->pool, .run = run, .directory = directory };
	struct error ignored;
	bool ok = true;

	if (!mkdtemp(directory))
		return FAIL_ERRNO(err, "cannot make the folder %s", directory);
	EACH(workload, run->recipe->workloads)
		ok = ok && check_extent(run, workload, err) &&
		     check_workload(&check, workload, err);
	file_remove_directory(directory, &ignored);
	return ok;
}

struct watch {
	const struct fio_call *call;
	double iops;
	double moved_s; /* when fio last showed I/O */
};

static bool read_status(void *context, const char *line)
{
	struct watch *watch = context;
	double iops;

	if (!fio_status_line(line, &iops))
		return false;
	if (!isnan(iops)) {
		watch->iops = iops;
		watch->moved_s = clock_steady_s();
	}
	return true;
}

static bool tick(void *context, struct error *err)
{
	const struct watch *watch = context;
	const double stall_s = watch->call->stall_s;

	watch->call->tick(watch->call->context, watch->iops);
	return stall_s <= 0 || clock_steady_s() - watch->moved_s < stall_s ||
	       FAIL(err, "fio hung: it did no I/O for %.0f s, so rigfit ended it", stall_s);
}

static bool read_report(struct pool *pool, const char *path, struct fio_output *output,
			struct error *err)
{
	struct buffer content;

	if (file_read(pool, path, LARGEST_REPORT, &content, err) &&
	    fio_output_parse(pool, path, buffer_text(&content), output, err))
		return true;
	err->kind = ERROR_FAILED;
	return false;
}

/* fio takes output options from its command line only. A client starts all its hosts together. */
static const char *const *arguments_of(struct pool *pool, const struct fio_call *call)
{
	static const char *const common[] = {
		"fio",		"--output-format=json", "--output", FIO_REPORT_FILE,
		"--eta=always", "--eta-interval=500ms", NULL
	};
	const struct host_refs hosts = hosts_of(pool, call->arrays);
	struct strings argv = strings_from_table(pool, common);

	for (size_t i = 0; i < MAX_OF(hosts.count, 1); i++) {
		if (hosts.count)
			strings_addf(pool, &argv, "--client=%s", hosts.items[i]->address);
		/* In this order: a job file that does not directly follow its --client goes to
		 * every host. */
		strings_add(pool, &argv, hosts.count ? job_host_file(pool, i) : JOB_FILE);
		if (call->read_only)
			strings_add(pool, &argv, "--readonly");
	}
	*APPEND(pool, argv) = NULL;
	return argv.items;
}

bool fio_run(struct pool *pool, const struct fio_call *call, struct fio_output *output,
	     struct error *err)
{
	struct watch watch = { call, NAN, clock_steady_s() };
	struct process process = {
		.argv = arguments_of(pool, call),
		.directory = call->directory,
		.timeout_s = call->timeout_s,
		.context = &watch,
		.line = read_status,
		.tick = call->tick ? tick : NULL,
		.tick_s = call->tick_s,
	};
	const char *report = path_join(pool, call->directory, FIO_REPORT_FILE);
	struct error later;

	*output = (struct fio_output){ 0 };
	unlink(report);

	bool ok = process_run(pool, &process, err);

	if (process.exit_code >= 0)
		ok = read_report(pool, report, output, ok ? err : &later) && ok;
	if (*process.output)
		ok = file_write(path_join(pool, call->directory, FIO_CONSOLE_FILE), process.output,
				ok ? err : &later) &&
		     ok;
	if (!ok && err->kind != ERROR_INTERRUPTED) {
		EACH(note, output->notes)
			error_append(err, "\n  %.300s", *note);
		if (file_free_bytes(call->directory) < 64 * KIB)
			error_append(err, "\n  the disk that holds the results is full");
	}

	const struct strings said = strings_split(pool, process.output, "\n");

	EACH(line, said)
		strings_add_once(pool, &output->notes, *line);
	return ok;
}
