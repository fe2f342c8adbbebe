/* One row of a report, and its options and counters. */
#include "formats/fio_import/fio_row.h"

#include <math.h>
#include <string.h>

#include "base/words.h"
#include "formats/fio_output.h"

const char *fio_row_option(const struct fio_row *row, const char *key, const char *alias,
			   const char *fallback)
{
	const char *value = fio_json_option(row->report->json, row->job, key, alias);

	return value ? value : fallback;
}

double fio_row_figure(const struct fio_row *row, const char *direction, const char *key)
{
	return fio_report_amount(direction ? json_object_get(row->job, direction) : row->job, key);
}

double fio_row_requests(const struct fio_row *row, const char *direction)
{
	const double counted = fio_row_figure(row, direction, "total_ios");

	return counted > 0 ? counted
			   : fio_row_figure(row, direction, "iops") *
				     fio_row_figure(row, direction, "runtime") / 1000;
}

double fio_row_sum(const struct fio_row *row, const char *key)
{
	static const char *const parts[] = { "read", "write", "trim" };
	double total = 0;

	for (size_t i = 0; i < COUNT_OF(parts); i++)
		total += key ? fio_row_figure(row, parts[i], key) : fio_row_requests(row, parts[i]);
	return total > 0 ? total
	       : key	 ? fio_row_figure(row, "mixed", key)
			 : fio_row_requests(row, "mixed");
}

bool fio_row_has(const struct fio_row *row, const char *key)
{
	const char *value = fio_row_option(row, key, NULL, "0");

	return !*value || strpbrk(value, "123456789");
}

bool fio_row_is_unified(const struct fio_row *row)
{
	return fio_row_figure(row, "mixed", "iops") > 0 &&
	       fio_row_figure(row, "read", "iops") + fio_row_figure(row, "write", "iops") +
			       fio_row_figure(row, "trim", "iops") ==
		       0;
}

double fio_row_in_flight(const struct fio_row *row)
{
	const bool is_unified = fio_row_is_unified(row);
	double waited_s = 0;

	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		const char *name = fio_sections[i];
		const double mean_ns = fio_report_amount(
			json_object_get(json_object_get(row->job, name), "lat_ns"), "mean");

		if (fio_row_figure(row, name, "iops") > 0 &&
		    words_equal(name, "mixed") == is_unified)
			waited_s += mean_ns > 0 ? fio_row_requests(row, name) * mean_ns / 1e9 : NAN;
	}
	return row->seconds > 0 ? waited_s / row->seconds : NAN;
}

bool fio_row_is_paced(const struct fio_row *row)
{
	static const char *const keys[] = { "rate",	   "rate_iops",	     "thinktime",
					    "thinkcycles", "latency_target", "flow" };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (fio_row_has(row, keys[i]))
			return true;
	return fio_row_figure(row, NULL, "latency_target") > 0 ||
	       (fio_row_option(row, "read_iolog", NULL, NULL) &&
		!fio_row_has(row, "replay_no_stall"));
}

bool fio_row_mixes(const char *rw)
{
	const size_t length = strcspn(rw, ":");

	return (length >= 2 && words_start_with(rw + length - 2, "rw")) ||
	       words_start_with(rw, "readwrite");
}
