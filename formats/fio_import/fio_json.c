/* One report as fio 3 prints it in JSON: its options, its times, and whether it is the last. */
#include "formats/fio_import/fio_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/fio_output.h"

#define FILENAME_KEY "\"filename\""
#define GLOBALS_KEY "global options"
/* Runtimes this close are one moment, in which no run does many times its mean rate. */
#define SAME_TIME 0.001
#define BURST 10

json_t *fio_json_globals(const json_t *report, const json_t *job)
{
	json_t *own = json_object_get(job, GLOBALS_KEY);
	json_t *globals = own ? own : json_object_get(report, GLOBALS_KEY);

	return json_is_array(globals) ? json_array_get(globals, 0) : globals;
}

const char *fio_json_option(const json_t *report, const json_t *job, const char *key,
			    const char *alias)
{
	const json_t *const places[] = { json_object_get(job, "job options"),
					 fio_json_globals(report, job) };

	for (size_t i = 0; i < COUNT_OF(places); i++) {
		const char *value = json_string_value(json_object_get(places[i], key));

		if (!value && alias)
			value = json_string_value(json_object_get(places[i], alias));
		if (value)
			return value;
	}
	return NULL;
}

double fio_json_seconds(const json_t *job)
{
	double longest_ms = 0;

	for (size_t i = 0; i < FIO_SECTIONS; i++)
		longest_ms =
			fmax(longest_ms,
			     fio_report_amount(json_object_get(job, fio_sections[i]), "runtime"));
	return longest_ms / 1000;
}

static bool has_latency(const json_t *job)
{
	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		const json_t *direction = json_object_get(job, fio_sections[i]);

		if (fio_report_amount(json_object_get(direction, "lat_ns"), "mean") > 0 ||
		    fio_report_amount(json_object_get(direction, "clat_ns"), "mean") > 0)
			return true;
	}
	return false;
}

bool fio_json_in_ramp(const json_t *report, const json_t *job)
{
	const char *ramp = fio_json_option(report, job, "ramp_time", NULL);
	struct error unread;
	double ramp_s;

	if (!ramp || !units_parse_seconds(ramp, &ramp_s, &unread) || ramp_s <= 0 ||
	    has_latency(job))
		return false;
	if (json_object_get(job, "elapsed"))
		return fio_report_amount(job, "elapsed") < ramp_s + fio_json_seconds(job);
	return fio_json_seconds(job) <= ramp_s &&
	       !fio_json_option(report, job, "gtod_reduce", "disable_lat");
}

const char *fio_json_number_filenames(struct pool *pool, const char *text)
{
	struct buffer numbered = { .pool = pool };
	size_t count = 0;

	if (!strstr(text, FILENAME_KEY))
		return text;
	for (const char *key; (key = strstr(text, FILENAME_KEY));
	     text = key + strlen(FILENAME_KEY)) {
		const char *rest = key + strlen(FILENAME_KEY);

		buffer_add_bytes(&numbered, text, (size_t)(key - text));
		if (rest[strspn(rest, " \t")] == ':')
			buffer_printf(&numbered, "\"filename %zu\"", count++);
		else
			buffer_add(&numbered, FILENAME_KEY);
	}
	buffer_add(&numbered, text);
	return buffer_text(&numbered);
}

static void join_filenames(struct pool *pool, json_t *options)
{
	struct strings names = { 0 };
	const char *key;
	json_t *value;
	void *next;

	json_object_foreach_safe(options, next, key, value)
	{
		if (!words_start_with(key, "filename ") || !json_is_string(value))
			continue;
		strings_add(pool, &names, json_string_value(value));
		json_object_del(options, key);
	}
	if (names.count)
		json_object_set_new(options, "filename",
				    json_string(strings_join(pool, &names, ":")));
}

static void set_scaled(json_t *to, const char *key, const json_t *from, double factor)
{
	json_object_set_new(to, key, json_real(json_number_value(from) * factor));
}

/* fio 2 gives "io_bytes" in KiB, and latencies in microseconds. */
static void convert_fio2(struct pool *pool, json_t *direction)
{
	json_t *old = json_object_get(json_object_get(direction, "clat"), "percentile");
	json_t *percentiles = json_object();
	json_t *latency = json_object();
	const char *key;
	json_t *value;

	json_object_foreach(old, key, value)
		set_scaled(percentiles, pool_printf(pool, "%f", strtod(key, NULL)), value, 1000);
	set_scaled(latency, "mean", json_object_get(json_object_get(direction, "lat"), "mean"),
		   1000);
	if (!json_object_get(direction, "io_kbytes"))
		set_scaled(direction, "io_bytes", json_object_get(direction, "io_bytes"), 1024);
	json_object_set_new(direction, "lat_ns", latency);
	json_object_set_new(direction, "clat_ns", json_pack("{so}", "percentile", percentiles));
}

const char *fio_json_host(struct pool *pool, const json_t *object)
{
	const char *name = json_string_value(json_object_get(object, "hostname"));

	return pool_printf(pool, "%s %.0f", name ? name : "", fio_report_amount(object, "port"));
}

/* A client of several hosts lists the global options of each. */
static void deal_globals(struct pool *pool, const json_t *report)
{
	json_t *all = json_object_get(report, GLOBALS_KEY);
	json_t *item;
	size_t i;

	join_filenames(pool, all);
	if (!json_is_array(all))
		return;

	json_t *by_host = json_owned(pool, json_object());

	json_array_foreach(all, i, item) {
		join_filenames(pool, item);
		json_object_set(by_host, fio_json_host(pool, item), item);
	}
	json_array_foreach(fio_report_jobs(report), i, item)
		json_object_set(item, GLOBALS_KEY,
				json_object_get(by_host, fio_json_host(pool, item)));
}

/* A tool that passed the report on may have lost a rate, and kept what it is worked out from. */
static void restore_iops(json_t *direction)
{
	const double requests = fio_report_amount(direction, "total_ios");
	const double ms = fio_report_amount(direction, "runtime");

	if (fio_report_amount(direction, "iops") == 0 && requests > 0 && ms > 0 &&
	    fio_report_amount(direction, "io_bytes") > 0)
		json_object_set_new(direction, "iops", json_real(requests / ms * 1000));
}

void fio_json_tidy(struct pool *pool, const json_t *report)
{
	const char *version = json_string_value(json_object_get(report, "fio version"));
	const bool is_fio2 = version && words_start_with(version, "fio-2");
	json_t *job;
	size_t index;

	deal_globals(pool, report);
	json_array_foreach(fio_report_jobs(report), index, job) {
		join_filenames(pool, json_object_get(job, "job options"));
		for (size_t i = 0; i < FIO_SECTIONS; i++) {
			json_t *direction = json_object_get(job, fio_sections[i]);

			if (direction && !json_object_get(direction, "lat_ns") &&
			    (is_fio2 || json_object_get(direction, "lat")))
				convert_fio2(pool, direction);
			restore_iops(direction);
		}
	}
}

double fio_json_total_seconds(const json_t *report)
{
	double total = 0;
	json_t *job;
	size_t i;

	json_array_foreach(fio_report_jobs(report), i, job)
		total += fio_json_seconds(job);
	return total;
}

double fio_json_total_bytes(const json_t *report)
{
	double total = 0;
	json_t *job;
	size_t i;

	json_array_foreach(fio_report_jobs(report), i, job)
		for (size_t k = 0; k < FIO_SECTIONS; k++)
			total += fio_report_amount(json_object_get(job, fio_sections[k]),
						   "io_bytes");
	return total;
}

/* Two hosts that run one job side by side end together, but not with the same counters. */
static bool is_other_run(const json_t *report, const json_t *next)
{
	const json_t *job = json_array_get(fio_report_jobs(report), 0);
	const double start = fio_report_amount(job, "job_start");
	const double grown = fio_json_total_seconds(next) / fio_json_total_seconds(report);
	const double more = fio_json_total_bytes(next) / fio_json_total_bytes(report);

	if (fio_json_in_ramp(report, job) || fio_report_amount(job, "latency_target") > 0)
		return false;
	return (start > 0 && start != fio_report_amount(json_array_get(fio_report_jobs(next), 0),
							"job_start")) ||
	       more < 1 || (grown <= 1 + SAME_TIME && more > 1 + BURST * SAME_TIME);
}

/* A separate run would have had to fit between the two reports. */
bool fio_json_is_interim(const json_t *report, const json_t *next, enum fio_form form)
{
	const json_t *job = json_array_get(fio_report_jobs(report), 0);
	const json_t *next_job = json_array_get(fio_report_jobs(next), 0);
	const char *stamp = json_object_get(next, "timestamp_ms") ? "timestamp_ms" : "timestamp";
	const double apart_s = (fio_report_amount(next, stamp) - fio_report_amount(report, stamp)) /
			       (words_end_with(stamp, "ms") ? 1000 : 1);
	/* Terse output has no options, but its reports from the ramp have no latencies. */
	const bool ends_ramp = form == FIO_TERSE && !has_latency(job) && has_latency(next_job);

	if (!next || form == FIO_TEXT || (!ends_ramp && is_other_run(report, next)) ||
	    fio_report_amount(report, FIO_WRAPPED_IN) != fio_report_amount(next, FIO_WRAPPED_IN) ||
	    !json_equal(json_object_get(job, "jobname"), json_object_get(next_job, "jobname")) ||
	    (json_object_get(job, "job options") &&
	     !json_equal(json_object_get(job, "job options"),
			 json_object_get(next_job, "job options"))))
		return false;
	if (form == FIO_TERSE)
		return ends_ramp ||
		       fio_json_total_seconds(next) > fio_json_total_seconds(report) + 0.5;
	/* "elapsed" is rounded up. */
	if (fio_json_in_ramp(report, job) ||
	    (apart_s >= 0 && apart_s < fio_report_amount(next_job, "elapsed") - 1))
		return true;
	return fio_json_total_seconds(next) >= fio_json_total_seconds(report) &&
	       (fio_json_seconds(job) == 0 ||
		(apart_s >= 0 && apart_s < fio_json_seconds(next_job)));
}
