/* fio's default output, as the reports that it would have printed in JSON. */
#include "formats/fio_import/fio_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/lists.h"
#include "base/text.h"
#include "base/words.h"
#include "formats/fio_output.h"

struct reader {
	struct pool *pool;
	json_t *reports;
	json_t *headings; /* each job's options, by "GROUP NAME"; a count of sections, by "GROUP" */
	json_t *rows;	  /* of the report being read; NULL between reports */
	json_t *row;
	json_t *direction;
	json_t *percentiles;
	double percentile_ns;
	bool run_has_report;
};

static const char *after(const char *line, const char *key)
{
	const char *found = strstr(line, key);

	return found ? found + strlen(key) : NULL;
}

static double number_after(const char *line, const char *key)
{
	const char *text = after(line, key);

	return text ? strtod(text, NULL) : NAN;
}

/* "50.0k" requests, or "1953MiB". fio 2 writes KB and K for 1,024 bytes, and fio 3 kB for 1,000. */
static double scaled(const char *text, bool is_fio2_bytes)
{
	static const char prefixes[] = "KMGTP";
	char *unit;

	if (!text)
		return NAN;

	const double value = strtod(text, &unit);
	const char *prefix = *unit ? strchr(prefixes, *unit == 'k' ? 'K' : *unit) : NULL;

	return prefix ? value * pow(is_fio2_bytes || unit[1] == 'i' ? 1024 : 1000,
				    (double)(prefix - prefixes + 1))
		      : value;
}

static double unit_ns(const char *line)
{
	return strstr(line, "(nsec)") ? 1 : strstr(line, "(msec)") ? 1e6 : 1e3;
}

static void set_real(json_t *object, const char *key, double value)
{
	if (isfinite(value))
		json_object_set_new(object, key, json_real(value));
}

static void set_text(json_t *object, const char *key, const char *text)
{
	json_object_set_new(object, key, json_string(text));
}

static const char *word_after(struct pool *pool, const char *line, const char *key)
{
	const char *text = after(line, key);

	return text ? pool_strndup(pool, text, strcspn(text, ", ")) : "";
}

/* "bs=(R) 4096B-4096B, (W) 64.0KiB-64.0KiB, ...", or in fio 2 "bs=4K-4K/64K-64K/4K-4K" */
static void read_sizes(struct pool *pool, const char *line, const char *rw, json_t *options)
{
	const bool is_fio2 = !strstr(line, "bs=(R)");
	const bool writes = strstr(rw, "write") && !words_equal(rw, "readwrite");
	const char *sizes = is_fio2 ? after(line, writes ? "/" : "bs=")
				    : after(line, writes	       ? "(W) "
						  : strstr(rw, "trim") ? "(T) "
								       : "(R) ");
	const double least = scaled(sizes, is_fio2);
	const double most = scaled(sizes ? after(sizes, "-") : NULL, is_fio2);

	if (least == most)
		set_text(options, "bs", pool_printf(pool, "%.0f", least));
	else if (least < most)
		set_text(options, "bsrange",
			 pool_printf(pool, "%gk-%gk", least / 1024, most / 1024));
}

/* "NAME: (g=0): rw=randread, bs=..., ioengine=libaio, iodepth=32" */
static void read_heading(struct reader *r, const char *line, const char *mark)
{
	const char *group = pool_printf(r->pool, "%.0f", number_after(mark, "(g="));
	const char *key = pool_printf(r->pool, "%s %.*s", group, (int)(mark - line), line);
	const char *rw = word_after(r->pool, mark, "rw=");
	json_t *options = json_object();

	if (r->run_has_report)
		json_object_clear(r->headings);
	r->run_has_report = false;
	r->rows = r->row = r->direction = r->percentiles = NULL;
	set_text(options, "rw", rw);
	set_text(options, "ioengine", word_after(r->pool, mark, "ioengine="));
	set_text(options, "iodepth", word_after(r->pool, mark, "iodepth="));
	read_sizes(r->pool, mark, rw, options);
	if (!json_object_get(r->headings, key))
		set_real(r->headings, group,
			 json_number_value(json_object_get(r->headings, group)) + 1);
	json_object_set_new_nocheck(r->headings, key, options);
}

/* With no new headings before it, a report is a later one of the same run. */
static void start_report(struct reader *r)
{
	if (r->run_has_report && json_object_size(r->headings))
		json_array_remove(r->reports, json_array_size(r->reports) - 1);
	r->rows = json_array();
	r->run_has_report = true;
	json_array_append_new(r->reports, json_pack("{so}", "jobs", r->rows));
}

/* "NAME: (groupid=0, jobs=2): err= 0: pid=100: ..." */
static void start_row(struct reader *r, const char *line, const char *mark)
{
	const char *name = pool_strndup(r->pool, line, (size_t)(mark - line));
	const char *group = pool_printf(r->pool, "%.0f", number_after(mark, "groupid="));

	r->row = r->direction = r->percentiles = NULL;
	if (words_equal(name, "All clients"))
		return;
	if (!r->rows)
		start_report(r);
	r->row = json_object();
	json_array_append_new(r->rows, r->row);
	set_text(r->row, "jobname", name);
	set_real(r->row, "groupid", number_after(mark, "groupid="));
	set_real(r->row, "jobs", number_after(mark, "jobs="));
	set_real(r->row, "error", number_after(mark, "err="));
	json_object_set(r->row, "sections", json_object_get(r->headings, group));
	json_object_set(r->row, "job options",
			json_object_get(r->headings, pool_printf(r->pool, "%s %s", group, name)));
}

/*
 * "read: IOPS=50.0k, BW=195MiB/s (205MB/s)(1953MiB/10000msec)", or in fio 2
 * "read : io=1953.2MB, bw=200000KB/s, iops=50000, runt= 10000msec"
 */
static void start_direction(struct reader *r, const char *line, const char *name)
{
	const char *total = after(line, ")(");
	const double bytes = total ? scaled(total, false) : scaled(after(line, "io="), true);
	const double ms = total ? number_after(total, "/") : number_after(line, "runt=");

	r->direction = json_object();
	r->percentiles = NULL;
	json_object_set_new(r->row, name, r->direction);
	set_real(r->direction, "iops", scaled(after(line, total ? "IOPS=" : "iops="), false));
	set_real(r->direction, "io_bytes", bytes);
	set_real(r->direction, "runtime", ms);
	set_real(r->direction, "bw_bytes", bytes / ms * 1000);
}

/* The rates have three or four digits, and these counts all of theirs. */
static void read_issued(struct reader *r, const char *counts)
{
	for (size_t i = 0; i < 3; i++) {
		json_t *own = json_object_get(r->row, fio_sections[i]);
		json_t *direction = own || i ? own : json_object_get(r->row, "mixed");
		char *end;
		const double count = strtod(counts + strcspn(counts, "0123456789"), &end);
		const double iops =
			count / json_to_real(json_object_get(direction, "runtime")) * 1000;

		counts = end;
		if (fabs(iops - json_to_real(json_object_get(direction, "iops"))) <=
		    0.01 * iops + 1) {
			set_real(direction, "total_ios", count);
			set_real(direction, "iops", iops);
		}
	}
}

/* "1=100.0%, 2=0.0%, ..., >=64=0.0%" */
static void read_depths(struct reader *r, const char *shares)
{
	const struct strings pairs = strings_split(r->pool, shares, ",");
	json_t *levels = json_object();

	EACH(pair, pairs) {
		const char *equals = strrchr(*pair, '=');

		if (equals)
			set_real(levels, pool_strndup(r->pool, *pair, (size_t)(equals - *pair)),
				 strtod(equals + 1, NULL));
	}
	json_object_set_new(r->row, "iodepth_level", levels);
}

static void read_cpu(struct reader *r, const char *line)
{
	set_real(r->row, "usr_cpu", number_after(line, "usr="));
	set_real(r->row, "sys_cpu", number_after(line, "sys="));
}

/* "sda: ios=100/0, merge=0/0, ticks=9/0, in_queue=9, util=99.10%", after the last group. */
static void read_disk(struct reader *r, const char *line)
{
	json_t *report = json_array_get(r->reports, json_array_size(r->reports) - 1);
	json_t *disk = json_object();

	if (!json_object_get(report, "disk_util"))
		json_object_set_new(report, "disk_util", json_array());
	set_real(disk, "util", number_after(line, " util="));
	json_array_append_new(json_object_get(report, "disk_util"), disk);
}

static json_t *latency_of(struct reader *r, const char *key)
{
	if (!json_object_get(r->direction, key))
		json_object_set_new(r->direction, key, json_object());
	return json_object_get(r->direction, key);
}

static void read_latency(struct reader *r, const char *line)
{
	if (words_start_with(line, "lat (") && strstr(line, "avg="))
		set_real(latency_of(r, "lat_ns"), "mean",
			 number_after(line, "avg=") * unit_ns(line));
	if (strstr(line, " percentiles (")) {
		r->percentiles = NULL;
		r->percentile_ns = unit_ns(line);
		if (words_start_with(line, "clat") || words_start_with(line, "lat")) {
			r->percentiles = json_object();
			json_object_set_new(latency_of(r, *line == 'c' ? "clat_ns" : "lat_ns"),
					    "percentile", r->percentiles);
		}
	}
	/* "|  1.00th=[   40],  5.00th=[   50]," */
	if (*line != '|' || !r->percentiles)
		return;

	const struct strings pairs = strings_split(r->pool, line + 1, ",");

	EACH(pair, pairs)
		set_real(r->percentiles, pool_printf(r->pool, "%f", strtod(*pair, NULL)),
			 number_after(*pair, "[") * r->percentile_ns);
}

static void read_figures(struct reader *r, const char *line)
{
	for (size_t i = 0; i < FIO_SECTIONS; i++)
		if (words_start_with(line, fio_sections[i]) &&
		    (strstr(line, ": IOPS=") || strstr(line, ": io=")))
			start_direction(r, line, fio_sections[i]);
	if (words_start_with(line, "issued") && strstr(line, "total="))
		read_issued(r, strstr(line, "total="));
	else if (words_start_with(line, "IO depths"))
		read_depths(r, line + strspn(line, "IO depths:"));
	else if (words_start_with(line, "cpu") && strstr(line, "usr="))
		read_cpu(r, line);
	else if (words_start_with(line, "errors"))
		set_real(r->row, "first_error", number_after(line, "first_error="));
	else if (r->direction)
		read_latency(r, line);
}

void fio_text_read(struct pool *pool, const char *text, json_t *reports)
{
	struct reader r = { pool, reports, .headings = json_owned(pool, json_object()) };
	const struct strings lines = strings_split(pool, text, "\r\n");

	EACH(raw, lines) {
		/* A client passes on its servers' lines as "<host> text". */
		const char *passed_on = **raw == '<' ? after(*raw, "> ") : NULL;
		const char *line = text_printable(pool, passed_on ? passed_on : *raw);
		const char *heading = strstr(line, ": (g=");
		const char *row = strstr(line, ": (groupid=");

		if (heading && strstr(line, "rw="))
			read_heading(&r, line, heading);
		else if (row)
			start_row(&r, line, row);
		else if (words_start_with(line, "Run status group"))
			r.rows = r.row = NULL;
		else if (strstr(line, ": ios=") && r.run_has_report)
			read_disk(&r, line);
		else if (r.row)
			read_figures(&r, line);
	}
}
