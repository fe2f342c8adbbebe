/* What fio prints: its JSON report, its status line and its IOPS log. */
#include "formats/fio_output.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"

#define MOST_NOTES 20
#define MOST_STRAY_BRACES 100000

const char *const fio_sections[FIO_SECTIONS] = { "read", "write", "trim", "mixed" };

/* A client passes on all that its servers print, as "<host> text". */
static bool is_chatter(const char *line, size_t length)
{
	return *line == '<' && !memmem(line, length, "> fio: ", strlen("> fio: "));
}

/* Keeps the lines that are prose, not the remains of a report that was cut. */
static void add_notes(struct pool *pool, const char *start, const char *end, struct strings *notes)
{
	while (start < end && notes->count < MOST_NOTES) {
		const char *newline = memchr(start, '\n', (size_t)(end - start));
		const size_t length = (size_t)((newline ? newline : end) - start);

		if (length && !strchr(" \t\r\"{}[],:", *start) && !is_chatter(start, length))
			strings_add_once(pool, notes,
					 text_printable(pool, pool_strndup(pool, start, length)));
		start += length + 1;
	}
}

json_t *fio_report_jobs(const json_t *report)
{
	json_t *jobs = json_object_get(report, "jobs");

	return json_array_size(jobs) ? jobs : json_object_get(report, "client_stats");
}

/* A client that has several rows adds one more, of their sum. */
static void drop_total(json_t *jobs)
{
	for (size_t i = json_array_size(jobs); i--;)
		if (words_equal(
			    json_string_value(json_object_get(json_array_get(jobs, i), "jobname")),
			    "All clients"))
			json_array_remove(jobs, i);
}

/* Some releases print a figure that has no samples as C does, and Python has its own words. */
static const char *without_nans(struct pool *pool, const char *text)
{
	static const char *const forms[] = { "\" : -nan",    "\" : nan", "\" : -inf",
					     "\" : inf",     "\": NaN",	 "\": Infinity",
					     "\": -Infinity" };

	for (size_t i = 0; i < COUNT_OF(forms); i++)
		if (strstr(text, forms[i]))
			text = words_replace(pool, text, forms[i], "\" : null");
	return text;
}

/* Prose has braces too, but with no key after them. */
static const char *fault_of(struct pool *pool, const char *text, const char *brace,
			    const json_error_t *syntax)
{
	int line = syntax->line;

	if (brace[1 + strspn(brace + 1, " \t\r\n")] != '"')
		return NULL;
	for (; text < brace; text++)
		line += *text == '\n';
	return pool_printf(pool, "line %d is not valid JSON: %s", line,
			   text_printable(pool, syntax->text));
}

static bool is_report(const json_t *value)
{
	return json_object_get(json_array_get(fio_report_jobs(value), 0), "jobname") != NULL;
}

/* Adds the reports in another tool's document. jansson limits how deep that is nested. */
static void add_wrapped(json_t *wrapper, json_int_t *places, json_t *reports)
{
	const json_int_t list = ++*places;
	const char *key;
	json_t *value;
	size_t i;

	if (is_report(wrapper)) {
		drop_total(fio_report_jobs(wrapper));
		json_object_set_new(wrapper, FIO_WRAPPED_IN, json_integer(list));
		if (json_array_size(fio_report_jobs(wrapper)))
			json_array_append(reports, wrapper);
		return;
	}
	json_object_foreach(wrapper, key, value)
		add_wrapped(value, places, reports);
	json_array_foreach(wrapper, i, value) {
		add_wrapped(value, places, reports);
		if (is_report(value))
			json_object_set_new(value, FIO_WRAPPED_IN, json_integer(list));
	}
}

bool fio_output_parse(struct pool *pool, const char *name, const char *text,
		      struct fio_output *output, struct error *err)
{
	text = without_nans(pool, text);

	const char *end = text + strlen(text);
	const char *prose = text;
	unsigned strays = 0;
	json_int_t places = 0;

	*output = (struct fio_output){ .reports = json_owned(pool, json_array()) };
	for (const char *next = text; (next = strchr(next, '{'));) {
		json_error_t syntax;
		json_t *value =
			json_loadb(next, (size_t)(end - next), JSON_DISABLE_EOF_CHECK, &syntax);
		json_t *jobs = fio_report_jobs(value);
		const size_t before = json_array_size(output->reports);

		if (!value && !output->fault)
			output->fault = fault_of(pool, text, next, &syntax);
		if (!is_report(value))
			add_wrapped(value, &places, output->reports);
		drop_total(jobs);
		if (json_array_size(output->reports) == before && json_array_size(jobs))
			json_array_append(output->reports, value);

		const size_t count = json_array_size(output->reports);

		if (count > before) {
			add_notes(pool, prose, next, &output->notes);
			prose = next + syntax.position;
			jobs = fio_report_jobs(json_array_get(output->reports, count - 1));
			output->jobs = jobs;
		}
		/* The byte that broke one document may be the brace that opens the next. */
		next += value ? syntax.position : MAX_OF(syntax.position - 1, 1);
		json_decref(value);
		if (!jobs && ++strays > MOST_STRAY_BRACES)
			return FAIL_AT(err, name, 0,
				       "over the limit of %d braces that open no fio report",
				       MOST_STRAY_BRACES);
	}
	add_notes(pool, prose, end, &output->notes);
	if (output->jobs)
		return true;
	if (output->fault && !output->notes.count)
		return FAIL_AT(err, name, 0, "holds no whole fio JSON report; %s", output->fault);
	return FAIL_AT(err, name, 0, "holds no whole fio JSON report%s%s",
		       output->notes.count ? ", only: " : "",
		       output->notes.count ? output->notes.items[0] : "");
}

static double number(const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);
	const char *quoted = json_string_value(value);
	char *end;

	if (!quoted)
		return json_to_real(value);

	/* Tools that pass a report on may put its numbers in quotes. */
	const double real = strtod(quoted, &end);

	return end > quoted && !*end && isfinite(real) ? real : NAN;
}

double fio_report_amount(const json_t *object, const char *key)
{
	return fmax(number(object, key), 0);
}

static double percentile_us(const json_t *direction, const char *key)
{
	const json_t *whole = json_object_get(json_object_get(direction, "lat_ns"), "percentile");
	const json_t *completion =
		json_object_get(json_object_get(direction, "clat_ns"), "percentile");
	const double value = number(whole ? whole : completion, key) / 1000;

	return value > 0 ? value : NAN;
}

struct totals {
	double iops;
	double bytes_per_s;
	double seconds;
	double in_flight;
	struct latency latency;
};

static struct totals sum_direction(const json_t *jobs, const char *name)
{
	struct totals totals = { .latency = { NAN, NAN, NAN, NAN, NAN } };
	struct latency *latency = &totals.latency;
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job) {
		const json_t *direction = json_object_get(job, name);
		const double iops = fio_report_amount(direction, "iops");
		const double mean_ns = number(json_object_get(direction, "lat_ns"), "mean");

		if (iops <= 0)
			continue;
		totals.iops += iops;
		totals.bytes_per_s += fmax(fio_report_amount(direction, "bw_bytes"),
					   fio_report_amount(direction, "bw") * 1024);
		totals.seconds =
			fmax(totals.seconds, fio_report_amount(direction, "runtime") / 1000);
		totals.in_flight += mean_ns > 0 ? iops * mean_ns / 1e9 : NAN;
		latency->p50_us = fmax(latency->p50_us, percentile_us(direction, "50.000000"));
		latency->p90_us = fmax(latency->p90_us, percentile_us(direction, "90.000000"));
		latency->p99_us = fmax(latency->p99_us, percentile_us(direction, "99.000000"));
		latency->p999_us = fmax(latency->p999_us, percentile_us(direction, "99.900000"));
	}
	if (totals.iops > 0)
		latency->mean_us = totals.in_flight / totals.iops * 1e6;
	return totals;
}

void fio_output_measure(const json_t *jobs, struct point *point)
{
	const struct totals parts[] = { sum_direction(jobs, "read"), sum_direction(jobs, "write"),
					sum_direction(jobs, "trim") };
	/* unified_rw_reporting puts everything under "mixed", instead of the parts or beside them.
	 */
	struct totals all = sum_direction(jobs, "mixed");
	const bool unified_only =
		all.iops > 0 && parts[0].iops + parts[1].iops + parts[2].iops <= 0;

	if (all.iops <= 0) {
		for (size_t i = 0; i < COUNT_OF(parts); i++) {
			all.iops += parts[i].iops;
			all.bytes_per_s += parts[i].bytes_per_s;
			all.in_flight += parts[i].in_flight;
			all.seconds = fmax(all.seconds, parts[i].seconds);
			all.latency.p99_us = fmax(all.latency.p99_us, parts[i].latency.p99_us);
		}
	}
	point->seconds = all.seconds;
	point->iops = all.iops;
	point->read_iops = unified_only ? NAN : parts[0].iops;
	point->write_iops = unified_only ? NAN : parts[1].iops;
	point->bytes_per_s = all.bytes_per_s;
	point->requests_in_flight = all.in_flight;
	point->latency_us = all.iops > 0 ? all.in_flight / all.iops * 1e6 : NAN;
	point->latency_p99_us = all.latency.p99_us;
	point->read_latency = parts[0].latency;
	point->write_latency = parts[1].latency;
}

double fio_output_job_share(const json_t *job)
{
	return json_object_get(job, "usr_cpu") ? fmin((fio_report_amount(job, "usr_cpu") +
						       fio_report_amount(job, "sys_cpu")) /
							      100,
						      1)
					       : NAN;
}

int fio_output_errno(const json_t *jobs)
{
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job) {
		/* With continue_on_error a job ends well, and only "first_error" tells. */
		const double code = fmax(fio_report_amount(job, "error"),
					 fio_report_amount(job, "first_error"));

		if (code > 0)
			return (int)fmin(code, 4095);
	}
	return 0;
}

bool fio_output_blames_rig(int cause)
{
	return cause == EIO || cause == ENXIO || cause == ENODEV || cause == ENODATA ||
	       cause == ETIMEDOUT || cause == ENOLINK || cause == EREMOTEIO || cause == EILSEQ;
}

unsigned fio_output_depth(const json_t *jobs)
{
	static const char *const levels[] = { "1", "2", "4", "8", "16", "32", ">=64" };
	unsigned depth = 0;
	double most = 0;

	for (unsigned level = 0; level < COUNT_OF(levels); level++) {
		double share = 0;
		json_t *job;
		size_t i;

		json_array_foreach(jobs, i, job)
			share += fio_report_amount(json_object_get(job, "iodepth_level"),
						   levels[level]);
		if (share > most) {
			most = share;
			depth = 1U << level;
		}
	}
	return depth;
}

bool fio_status_line(const char *line, double *iops)
{
	const char *end = strstr(line, " IOPS][");
	const char *start = end ? memrchr(line, '[', (size_t)(end - line)) : NULL;

	*iops = NAN;
	if (!words_start_with(line, "Jobs: "))
		return false;
	/* [r=30.5k,w=30.4k IOPS] */
	while (start && (start = memchr(start, '=', (size_t)(end - start)))) {
		char *unit;
		const double value = strtod(++start, &unit);

		*iops = fmax(*iops, 0) + value * (*unit == 'M' ? 1e6 : *unit == 'k' ? 1e3 : 1);
	}
	return true;
}

bool fio_log_span(const char *path, double *first_s, double *last_s)
{
	FILE *log = fopen(path, "re");
	char line[256];

	*first_s = NAN;
	*last_s = NAN;
	if (!log)
		return false;
	while (fgets(line, sizeof(line), log)) {
		char *end;
		const double stamp_s = strtod(line, &end) / 1000;

		if (*end == ',') {
			*first_s = fmin(*first_s, stamp_s);
			*last_s = fmax(*last_s, stamp_s);
		}
	}
	fclose(log);
	return *last_s > *first_s;
}

void fio_output_steady_state(const json_t *jobs, struct steady_state *steady)
{
	const json_t *verdict = json_object_get(json_array_get(jobs, 0), "steadystate");
	const char *reached = json_string_value(json_object_get(verdict, "criterion"));
	struct point point;
	json_t *job;
	size_t i;

	fio_output_measure(jobs, &point);
	steady->seconds = point.seconds;
	steady->attained = true;
	json_array_foreach(jobs, i, job)
		steady->attained = steady->attained &&
				   number(json_object_get(job, "steadystate"), "attained") == 1;
	steady->reached = reached ? strtod(reached, NULL) : NAN;
}

bool fio_takes_as_text(const char *path)
{
	for (const char *c = path; *c; c++)
		if ((unsigned char)*c < ' ' || strchr(";#$\\\x7f", *c))
			return false;
	return !words_end_with(path, " ");
}

static int by_time(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

struct histogram fio_output_histogram(struct pool *pool, const json_t *jobs)
{
	struct pool scratch = { 0 };
	struct histogram histogram = { 0 };
	struct {
		double (*items)[2];
		size_t count;
	} bins = { 0 };
	json_t *job;
	size_t i;

	json_array_foreach(jobs, i, job) {
		for (const char *const *name = (const char *[]){ "read", "write", NULL }; *name;
		     name++) {
			json_t *own = json_object_get(
				json_object_get(json_object_get(job, *name), "lat_ns"), "bins");
			const char *time_ns;
			json_t *count;

			json_object_foreach(own, time_ns, count)
				if (strtod(time_ns, NULL) > 0 && isfinite(strtod(time_ns, NULL)) &&
				    json_to_real(count) > 0)
					memcpy(APPEND(&scratch, bins),
					       (double[]){ strtod(time_ns, NULL) / 1000,
							   json_to_real(count) },
					       sizeof(*bins.items));
		}
	}
	if (bins.count)
		qsort(bins.items, bins.count, sizeof(*bins.items), by_time);
	for (i = 0; i < bins.count; i++) {
		if (!i || bins.items[i][0] > bins.items[i - 1][0]) {
			*APPEND(pool, histogram.us) = bins.items[i][0];
			APPEND(pool, histogram.counts);
		}
		histogram.counts.items[histogram.counts.count - 1] += bins.items[i][1];
	}
	pool_free(&scratch);
	return histogram;
}
