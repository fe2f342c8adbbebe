/* The final reports in a file of fio's output, in whatever form, as fio 3 prints them in JSON. */
#include "formats/fio_import/fio_reports.h"

#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/fio_import/fio_terse.h"
#include "formats/fio_import/fio_text.h"
#include "formats/fio_output.h"

#define FILENAME_KEY "\"filename\""

static json_t *globals_of(const json_t *report)
{
	json_t *globals = json_object_get(report, "global options");

	return json_is_array(globals) ? json_array_get(globals, 0) : globals;
}

const char *fio_reports_option(const json_t *report, const json_t *job, const char *key,
			       const char *alias)
{
	const json_t *const places[] = { json_object_get(job, "job options"), globals_of(report) };

	for (size_t i = 0; i < COUNT_OF(places); i++) {
		const char *value = json_string_value(json_object_get(places[i], key));

		if (!value && alias)
			value = json_string_value(json_object_get(places[i], alias));
		if (value)
			return value;
	}
	return NULL;
}

double fio_reports_seconds(const json_t *job)
{
	double longest_ms = 0;

	for (size_t i = 0; i < FIO_SECTIONS; i++)
		longest_ms =
			fmax(longest_ms,
			     fio_report_amount(json_object_get(job, fio_sections[i]), "runtime"));
	return longest_ms / 1000;
}

bool fio_reports_in_ramp(const json_t *report, const json_t *job)
{
	const char *ramp = fio_reports_option(report, job, "ramp_time", NULL);
	struct error unread;
	double ramp_s;

	if (!ramp || !units_parse_seconds(ramp, &ramp_s, &unread) || ramp_s <= 0)
		return false;
	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		const json_t *direction = json_object_get(job, fio_sections[i]);

		if (fio_report_amount(json_object_get(direction, "lat_ns"), "mean") > 0 ||
		    fio_report_amount(json_object_get(direction, "clat_ns"), "mean") > 0)
			return false;
	}
	if (json_object_get(job, "elapsed"))
		return fio_report_amount(job, "elapsed") < ramp_s + fio_reports_seconds(job);
	return fio_reports_seconds(job) <= ramp_s &&
	       !fio_reports_option(report, job, "gtod_reduce", "disable_lat");
}

/* fio prints the key once for each of its lines, and a JSON reader would keep only the last. */
static const char *number_filenames(struct pool *pool, const char *text)
{
	struct buffer numbered = { .pool = pool };
	size_t count = 0;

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
static void convert_fio2(json_t *direction)
{
	json_t *old = json_object_get(json_object_get(direction, "clat"), "percentile");
	json_t *percentiles = json_object();
	json_t *latency = json_object();
	const char *key;
	json_t *value;

	json_object_foreach(old, key, value)
		set_scaled(percentiles, key, value, 1000);
	set_scaled(latency, "mean", json_object_get(json_object_get(direction, "lat"), "mean"),
		   1000);
	if (!json_object_get(direction, "io_kbytes"))
		set_scaled(direction, "io_bytes", json_object_get(direction, "io_bytes"), 1024);
	json_object_set_new(direction, "lat_ns", latency);
	json_object_set_new(direction, "clat_ns", json_pack("{so}", "percentile", percentiles));
}

static void tidy(struct pool *pool, const json_t *report)
{
	const char *version = json_string_value(json_object_get(report, "fio version"));
	const bool is_fio2 = version && words_start_with(version, "fio-2");
	json_t *job;
	size_t index;

	join_filenames(pool, globals_of(report));
	json_array_foreach(fio_report_jobs(report), index, job) {
		join_filenames(pool, json_object_get(job, "job options"));
		for (size_t i = 0; i < FIO_SECTIONS; i++) {
			json_t *direction = json_object_get(job, fio_sections[i]);

			if (direction && !json_object_get(direction, "lat_ns") &&
			    (is_fio2 || json_object_get(direction, "lat")))
				convert_fio2(direction);
		}
	}
}

static double total_seconds(const json_t *report)
{
	double total = 0;
	json_t *job;
	size_t i;

	json_array_foreach(fio_report_jobs(report), i, job)
		total += fio_reports_seconds(job);
	return total;
}

/* A separate run would have had to fit between the two reports. */
static bool is_continued(const json_t *report, const json_t *next, enum fio_form form)
{
	const json_t *job = json_array_get(fio_report_jobs(report), 0);
	const json_t *next_job = json_array_get(fio_report_jobs(next), 0);
	const char *stamp = json_object_get(next, "timestamp_ms") ? "timestamp_ms" : "timestamp";
	const double apart_s = (fio_report_amount(next, stamp) - fio_report_amount(report, stamp)) /
			       (words_end_with(stamp, "ms") ? 1000 : 1);

	if (!next || form == FIO_TEXT ||
	    !json_equal(json_object_get(job, "jobname"), json_object_get(next_job, "jobname")) ||
	    (json_object_get(job, "job options") &&
	     !json_equal(json_object_get(job, "job options"),
			 json_object_get(next_job, "job options"))))
		return false;
	if (form == FIO_TERSE)
		return total_seconds(next) > total_seconds(report) + 0.5;
	/* "elapsed" is rounded up. */
	if (fio_reports_in_ramp(report, job) ||
	    (apart_s >= 0 && apart_s < fio_report_amount(next_job, "elapsed") - 1))
		return true;
	return total_seconds(next) >= total_seconds(report) &&
	       (fio_reports_seconds(job) == 0 ||
		(apart_s >= 0 && apart_s < fio_reports_seconds(next_job)));
}

static const char *first_complaint(struct pool *pool, const char *text)
{
	const char *line = words_start_with(text, "fio: ") ? text : strstr(text, "\nfio: ");

	if (!line)
		return NULL;
	line += *line == '\n';
	return text_printable(pool, pool_strndup(pool, line, MIN_OF(strcspn(line, "\r\n"), 200)));
}

static bool read_all(struct pool *pool, const char *name, const char *text, struct fio_reports *all,
		     struct error *err)
{
	struct fio_output output;

	if (fio_output_parse(pool, name, number_filenames(pool, text), &output, err)) {
		*all = (struct fio_reports){ output.reports, FIO_JSON, .fault = output.fault };
		return true;
	}
	*all = (struct fio_reports){ json_owned(pool, json_array()), FIO_TEXT, .fault = NULL };
	if (strstr(text, ": (groupid="))
		fio_text_read(pool, text, all->items);
	if (json_array_size(all->items))
		return true;
	all->form = FIO_TERSE;
	return fio_terse_detect(text) && fio_terse_read(pool, name, text, all->items, err);
}

bool fio_reports_read(struct pool *pool, const char *name, const char *text,
		      struct fio_reports *reports, struct error *err)
{
	json_t *report;
	size_t i;

	if (!read_all(pool, name, text, reports, err))
		return false;

	const json_t *all = reports->items;

	reports->items = json_owned(pool, json_array());
	reports->note = first_complaint(pool, text);
	json_array_foreach(all, i, report)
		tidy(pool, report);
	json_array_foreach(all, i, report)
		if (!is_continued(report, json_array_get(all, i + 1), reports->form))
			json_array_append(reports->items, report);
	reports->dropped_some = reports->form == FIO_TERSE &&
				json_array_size(reports->items) < json_array_size(all);
	return true;
}
