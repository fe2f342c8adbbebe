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
#include "formats/results_file.h"
#include "harness/fio/target_links.h"

#define ANSWER_S 20.0
#define LARGEST_REPORT (64 * MIB)

bool fio_ask_version(struct pool *pool, const char **version, struct error *err)
{
	struct process process = { .argv = (const char *[]){ "fio", "--version", NULL },
				   .timeout_s = ANSWER_S };

	if (!process_run(pool, &process, err))
		return false;

	const char *found = strstr(process.output, "fio-");

	if (!found)
		return FAIL(err,
			    "%s is not the flexible I/O tester: \"fio --version\" did not print "
			    "fio's version",
			    process_find(pool, "fio"));
	found += strlen("fio-");
	*version = pool_strndup(pool, found, strcspn(found, " \n"));
	return true;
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
		"fio", "--output", FIO_REPORT_FILE, "--eta=always", "--eta-interval=500ms", NULL
	};
	const struct host_refs hosts = arrays_hosts(pool, call->arrays);
	struct strings argv = strings_from_table(pool, common);

	strings_addf(pool, &argv, "--output-format=json%s", call->with_histogram ? "+" : "");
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

	target_links_remove(call->directory);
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

bool fio_run_job(struct pool *pool, const struct job *job, struct fio_call call,
		 struct fio_output *output, struct error *err)
{
	call.arrays = &job->arrays;
	*output = (struct fio_output){ 0 };
	return file_make_directory(call.directory, err) &&
	       job_write(pool, job, call.directory, err) && fio_run(pool, &call, output, err);
}

bool fio_is_at_least(const char *version, unsigned minor)
{
	char *rest;
	const unsigned long major = strtoul(version, &rest, 10);

	return *rest != '.' || major > 3 || (major == 3 && strtoul(rest + 1, NULL, 10) >= minor);
}
