/* fio's terse output, versions 2 to 5, as the reports that it would have printed in JSON. */
#include "formats/fio_import/fio_terse.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/lists.h"
#include "base/text.h"
#include "base/words.h"

/* Where the figures stand in a direction's fields, and in those after the last direction. */
enum {
	AT_KIB = 0,
	AT_KIB_PER_S = 1,
	AT_IOPS = 2,
	AT_RUNTIME = 3,
	AT_MEAN_SUBMISSION = 6,
	AT_MOST_COMPLETION = 9,
	AT_MEAN_COMPLETION = 10,
	AT_PERCENTILES = 12,
	PERCENTILES = 20,
	AT_MEAN_LATENCY = 34,
	DIRECTION_FIELDS = 41,
	DIRECTION_FIELDS_V5 = 47,
	AT_DEPTHS = 5,
	CLOSING_FIELDS = 34,
	DISK_FIELDS = 9,
};

/* No lower one is stored. */
#define LOWEST_PERCENTILE 50
/* Interim reports are a second or more apart. */
#define LEAST_INTERVAL_MS 900

const char *fio_terse_find(const char *line)
{
	const size_t length = strcspn(line, "\n");
	const char *version = memmem(line, length, ";fio-", strlen(";fio-"));

	if (version)
		return version > line && strchr("345", version[-1]) ? version - 1 : NULL;

	/* Version 2 does not name fio, but has its percentiles. */
	const char *end = memmem(line, length, "%=", 2);

	for (const char *at = line; end && (at = memmem(at, (size_t)(end - at), "2;", 2)); at++)
		if (at == line || !isalnum((unsigned char)at[-1]))
			return at;
	return NULL;
}

static const char *next_line(const char *line)
{
	line += strcspn(line, "\n");
	return line + (*line == '\n');
}

bool fio_terse_detect(const char *text)
{
	while (*text && !fio_terse_find(text))
		text = next_line(text);
	return *text != '\0';
}

static json_t *real_of(const char *field, double unit)
{
	const double value = strtod(field, NULL) * unit;

	return json_real(isfinite(value) ? value : 0);
}

/* A spreadsheet may have marked the thousands, which would read as a small number. */
static bool is_direction(const char *const *fields)
{
	for (size_t i = AT_KIB; i <= AT_RUNTIME; i++)
		if (fields[i][strspn(fields[i], "0123456789")])
			return false;
	return strstr(fields[AT_PERCENTILES], "%=") && !strchr(fields[AT_MEAN_LATENCY], ',');
}

static json_t *read_direction(struct pool *pool, const char *const *fields)
{
	if (strtod(fields[AT_RUNTIME], NULL) == 0 && strtod(fields[AT_IOPS], NULL) == 0)
		return json_object();

	json_t *percentiles = json_object();

	for (size_t i = AT_PERCENTILES; i < AT_PERCENTILES + PERCENTILES; i++) {
		const char *mark = strstr(fields[i], "%=");
		const double percent = strtod(fields[i], NULL);

		if (mark && percent >= LOWEST_PERCENTILE)
			json_object_set_new(percentiles, pool_printf(pool, "%f", percent),
					    real_of(mark + 2, 1000));
	}
	return json_pack("{so so so so s{so} s{so} s{so so so}}", "io_bytes",
			 real_of(fields[AT_KIB], 1024), "bw", real_of(fields[AT_KIB_PER_S], 1),
			 "iops", real_of(fields[AT_IOPS], 1), "runtime",
			 real_of(fields[AT_RUNTIME], 1), "lat_ns", "mean",
			 real_of(fields[AT_MEAN_LATENCY], 1000), "slat_ns", "mean",
			 real_of(fields[AT_MEAN_SUBMISSION], 1000), "clat_ns", "mean",
			 real_of(fields[AT_MEAN_COMPLETION], 1000), "max",
			 real_of(fields[AT_MOST_COMPLETION], 1000), "percentile", percentiles);
}

static bool is_count(const char *field)
{
	return !field[strspn(field, "0123456789")];
}

/* Each disk's fields, and then with continue_on_error the count of errors and the first. */
static void read_ending(struct pool *pool, const struct strings *fields, size_t at, json_t *row)
{
	json_t *disks = json_array();

	for (; at + DISK_FIELDS <= fields->count &&
	       words_end_with(fields->items[at + DISK_FIELDS - 1], "%");
	     at += DISK_FIELDS) {
		const struct strings counters = { fields->items + at, DISK_FIELDS - 1 };

		if (!json_array_size(disks))
			json_object_set_new(row, "disks",
					    json_string(strings_join(pool, &counters, ";")));
		/* That is the mean of a stacked device's members, which are listed too. */
		if (!words_equal(fields->items[at], "slaves"))
			json_array_append_new(
				disks, json_pack("{ss so}", "name", fields->items[at], "util",
						 real_of(fields->items[at + DISK_FIELDS - 1], 1)));
	}
	if (json_array_size(disks))
		json_object_set(row, "disk_util", disks);
	json_decref(disks);
	if (at + 1 < fields->count && is_count(fields->items[at]) &&
	    is_count(fields->items[at + 1])) {
		json_object_set_new(row, "total_err", real_of(fields->items[at], 1));
		json_object_set_new(row, "first_error", real_of(fields->items[at + 1], 1));
	}
}

/* NULL if fields are amiss. "disks" has a disk's counters, which are alike in one report. */
static json_t *read_row(struct pool *pool, const char *line)
{
	static const char *const levels[] = { "1", "2", "4", "8", "16", "32", ">=64" };
	const char *const names[] = { "read", "write", *line == '3' ? "mixed" : "trim", "mixed" };
	const struct strings all = strings_split(
		pool, text_printable(pool, pool_strndup(pool, line, strcspn(line, "\r\n"))), ";");
	const size_t width = *line == '5' ? DIRECTION_FIELDS_V5 : DIRECTION_FIELDS;
	const size_t first = *line == '2' ? 4 : 5;
	size_t count = 0;

	while (count < COUNT_OF(names) && first + (count + 1) * width <= all.count &&
	       is_direction(all.items + first + count * width))
		count++;

	const size_t closing = first + count * width;
	const size_t disks = closing + CLOSING_FIELDS;

	if (!count || all.count < disks || !words_end_with(all.items[closing], "%") ||
	    !words_end_with(all.items[closing + 1], "%"))
		return NULL;

	json_t *depths = json_object();
	json_t *row = json_object();

	json_object_set_new(row, "jobname", json_string(all.items[first - 3]));
	json_object_set_new(row, "groupid", real_of(all.items[first - 2], 1));
	json_object_set_new(row, "error", real_of(all.items[first - 1], 1));
	json_object_set_new(row, "iodepth_level", depths);
	json_object_set_new(row, "usr_cpu", real_of(all.items[closing], 1));
	json_object_set_new(row, "sys_cpu", real_of(all.items[closing + 1], 1));
	if (*line == '3' && count == 2)
		json_object_set_new(row, "hides_trims", json_true());
	read_ending(pool, &all, disks, row);
	for (size_t i = 0; i < count; i++)
		json_object_set_new(row, count == 1 ? "mixed" : names[i],
				    read_direction(pool, all.items + first + i * width));
	for (size_t i = 0; i < COUNT_OF(levels); i++)
		if (strtod(all.items[closing + AT_DEPTHS + i], NULL) > 0)
			json_object_set_new(depths, levels[i],
					    real_of(all.items[closing + AT_DEPTHS + i], 1));
	return row;
}

static bool share(const json_t *a, const json_t *b, const char *key)
{
	return json_equal(json_object_get(a, key), json_object_get(b, key));
}

static double runtime_ms(json_t *row)
{
	double longest = 0;
	const char *key;
	json_t *part;

	json_object_foreach(row, key, part)
		longest = fmax(longest, json_number_value(json_object_get(part, "runtime")));
	return longest;
}

/* Nothing marks the end of a report, and a job's clones have its name. */
static bool starts_report(json_t *report, json_t *row)
{
	const json_t *rows = json_object_get(report, "jobs");
	const json_t *first = json_array_get(rows, 0);
	json_t *last = json_array_get(rows, json_array_size(rows) - 1);

	if (!report || json_number_value(json_object_get(row, "groupid")) <
			       json_number_value(json_object_get(last, "groupid")))
		return true;
	if (json_object_get(row, "disks") || json_object_get(last, "disks"))
		return !share(row, last, "disks");
	if (!share(row, first, "jobname") || !share(row, first, "groupid"))
		return false;
	if (!share(row, last, "jobname") || runtime_ms(row) >= runtime_ms(last) + LEAST_INTERVAL_MS)
		return true;
	json_object_set_new(report, "may_be_several", json_true());
	return false;
}

bool fio_terse_read(struct pool *pool, const char *name, const char *text, json_t *reports,
		    struct error *err)
{
	json_t *report = NULL;

	for (unsigned number = 1; *text; text = next_line(text), number++) {
		if (fio_terse_find(text) != text)
			continue;

		struct pool scratch = { 0 };
		json_t *row = read_row(&scratch, text);

		pool_free(&scratch);
		if (!row)
			return FAIL_AT(
				err, name, number,
				"is a line of fio's terse output, with fields missing or changed");
		if (starts_report(report, json_owned(pool, row))) {
			report = json_pack("{s[]}", "jobs");
			json_object_set(report, "disk_util", json_object_get(row, "disk_util"));
			json_array_append_new(reports, report);
		}
		json_array_append(json_object_get(report, "jobs"), row);
	}
	return true;
}
