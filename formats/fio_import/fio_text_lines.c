/* Single lines of fio's default output, as the parts of its JSON that they stand for. */
#include "formats/fio_import/fio_text_lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/fio_output.h"
#include "model/data/workload.h"

#define DIGITS "0123456789"

/* A printed number, and how far rounding may have moved it. */
struct rounded {
	double value;
	double slack;
};

static const char *after(const char *line, const char *key)
{
	const char *found = line ? strstr(line, key) : NULL;

	return found ? found + strlen(key) : NULL;
}

double fio_text_number(const char *line, const char *key)
{
	const char *text = after(line, key);

	return text ? strtod(text, NULL) : NAN;
}

/* "50.0k" requests, or "1953MiB". fio 2 writes KB and K for 1,024 bytes, and fio 3 kB for 1,000. */
static struct rounded scaled(const char *text, bool is_fio2_bytes)
{
	static const char prefixes[] = "KMGTP";
	char *unit;

	if (!text)
		return (struct rounded){ NAN, NAN };

	const double value = strtod(text, &unit);
	const char *point = memchr(text, '.', (size_t)(unit - text));
	const char *prefix = *unit ? strchr(prefixes, *unit == 'k' ? 'K' : *unit) : NULL;
	const double factor = prefix ? pow(is_fio2_bytes || unit[1] == 'i' ? 1024 : 1000,
					   (double)(prefix - prefixes + 1))
				     : 1;

	return (struct rounded){ value * factor,
				 factor / 2 / (point ? pow(10, (double)(unit - point - 1)) : 1) };
}

double fio_text_io_bytes(const char *line)
{
	return scaled(after(line, " io="), !strstr(line, " run=")).value;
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

/* Sets nothing if the line lacks `mark`. */
static void set_word(json_t *object, const char *key, const char *line, const char *mark)
{
	const char *text = after(line, mark);

	if (text)
		json_object_set_new(object, key, json_stringn(text, strcspn(text, ", ")));
}

static json_t *part_of(json_t *object, const char *key)
{
	return json_member(object, key, json_object);
}

/* "16.4kB-16.4kB" as "16k", and "4096B-64.0KiB" as "4k-64k"; NULL if it is no such pair. */
static const char *read_sizes(struct pool *pool, const char *text, bool is_fio2)
{
	const struct rounded least = scaled(text, is_fio2);
	const struct rounded most = scaled(after(text, "-"), is_fio2);
	const char *first = fio_value_spell(pool, fio_value_roundest(least.value, least.slack));

	if (!(least.value >= 1 && least.value <= most.value))
		return NULL;
	if (least.value == most.value)
		return first;
	return pool_printf(pool, "%s-%s", first,
			   fio_value_spell(pool, fio_value_roundest(most.value, most.slack)));
}

/* "bs=(R) 4096B-4096B, (W) 64.0KiB-64.0KiB, ...", or in fio 2 "bs=4K-4K/64K-64K/4K-4K" */
static void read_block_sizes(struct pool *pool, const char *line, json_t *options)
{
	static const char *const marks[DIRECTIONS] = { "(R) ", "(W) ", "(T) " };
	const char *rw = json_string_value(json_object_get(options, "rw"));
	const bool is_fio2 = !strstr(line, "bs=(R)");
	const char *old = after(line, "bs=");
	struct workload workload = { 0 };
	struct strings sizes = { 0 };

	settings_set(pool, &workload.options, "rw", rw ? rw : "read");
	for (enum direction d = DIRECTION_READ; d < DIRECTIONS; d++, old = after(old, "/")) {
		const char *size = read_sizes(pool, is_fio2 ? old : after(line, marks[d]), is_fio2);

		if (size && (workload_does(&workload, d) || strstr(line, "bs_is_seq_rand")))
			strings_add_once(pool, &sizes, size);
	}

	const char *all = strings_join(pool, &sizes, ",");

	if (sizes.count)
		json_object_set_new(options, strchr(all, '-') ? "bsrange" : "bs", json_string(all));
}

json_t *fio_text_heading(struct pool *pool, const char *line)
{
	json_t *options = json_object();

	set_word(options, "rw", line, "rw=");
	set_word(options, "ioengine", line, "ioengine=");
	set_word(options, "iodepth", line, "iodepth=");
	read_block_sizes(pool, line, options);
	return options;
}

json_t *fio_text_row_start(const char *line, const char *mark)
{
	json_t *row = json_object();

	json_object_set_new(row, "jobname", json_stringn(line, (size_t)(mark - line)));
	set_real(row, "groupid", fio_text_number(mark, "groupid="));
	set_real(row, "jobs", fio_text_number(mark, "jobs="));
	set_real(row, "error", fio_text_number(mark, "err="));
	set_real(row, "pid", fio_text_number(mark, "pid="));
	return row;
}

/*
 * "read: IOPS=50.0k, BW=195MiB/s (205MB/s)(1953MiB/10000msec)", or in fio 2
 * "read : io=1953.2MB, bw=200000KB/s, iops=50000, runt= 10000msec"
 */
static void start_direction(struct fio_text_row *r, const char *line, const char *name)
{
	const char *total = after(line, ")(");
	const double bytes = scaled(total ? total : after(line, "io="), !total).value;
	const double ms = total ? fio_text_number(total, "/") : fio_text_number(line, "runt=");
	const struct rounded iops = scaled(after(line, total ? "IOPS=" : "iops="), false);

	r->direction = r->percentiles = NULL;
	if (!strstr(line, "msec") || !(ms > 0))
		return;
	r->direction = json_object();
	json_object_set_new(r->row, name, r->direction);
	set_real(r->direction, "iops", iops.value);
	set_real(r->direction, "iops_slack", iops.slack);
	set_real(r->direction, "io_bytes", bytes);
	set_real(r->direction, "runtime", ms);
	set_real(r->direction, "bw_bytes", bytes / ms * 1000);
}

/* "1,2,0,0", or "r=1/w=2/d=0"; 0 for those that it lacks. */
static void read_counts(const char *text, double counts[FIO_SECTIONS])
{
	for (size_t i = 0; i < FIO_SECTIONS; i++) {
		char *end = NULL;

		if (text)
			text += strspn(text, ",/rwd=");
		counts[i] = text && strspn(text, DIGITS) ? strtod(text, &end) : 0;
		text = end;
	}
}

/* The rates have three or four digits, and these counts all of theirs. */
static void take_count(json_t *direction, double count)
{
	const double iops = count / json_to_real(json_object_get(direction, "runtime")) * 1000;

	if (fabs(iops - fio_report_amount(direction, "iops")) <=
	    0.01 * iops + 1 + fio_report_amount(direction, "iops_slack")) {
		set_real(direction, "total_ios", count);
		set_real(direction, "iops", iops);
	}
}

/* "issued rwts: total=9,0,0,0 short=0,0,0,0 dropped=0,0,0,0"; the fourth count is of syncs. */
static void read_issued(json_t *row, const char *line)
{
	json_t *mixed = json_object_get(row, "mixed");
	const bool is_unified = mixed && !json_object_get(row, "read") &&
				!json_object_get(row, "write") && !json_object_get(row, "trim");
	const char *dropped = after(line, "dropped=");
	double total[FIO_SECTIONS];
	double shortened[FIO_SECTIONS];
	double lost[FIO_SECTIONS];
	bool fits = true;

	read_counts(after(line, "total="), total);
	read_counts(after(line, "short="), shortened);
	read_counts(dropped ? dropped : after(line, "drop="), lost);
	for (size_t i = 0; i < (is_unified ? 1 : DIRECTIONS); i++) {
		json_t *direction = is_unified ? mixed : part_of(row, fio_sections[i]);

		fits = fits && (total[i] == 0 || json_object_get(direction, "runtime"));
		take_count(direction, total[i]);
		set_real(direction, "short_ios", shortened[i]);
		set_real(direction, "drop_ios", lost[i]);
	}
	take_count(mixed, total[0] + total[1] + total[2]);
	if (total[DIRECTIONS] > 0)
		set_real(part_of(row, "sync"), "total_ios", total[DIRECTIONS]);
	json_object_set_new(row, "issued", json_boolean(fits));
}

/* "1=100.0%, 2=0.0%, ..., >=64=0.0%" */
static void read_depths(struct pool *pool, json_t *row, const char *shares)
{
	const struct strings pairs = strings_split(pool, shares, ",");

	EACH(pair, pairs) {
		const char *equals = strrchr(*pair, '=');

		if (equals)
			set_real(part_of(row, "iodepth_level"),
				 pool_strndup(pool, *pair, (size_t)(equals - *pair)),
				 strtod(equals + 1, NULL));
	}
}

/* "steadystate  : attained=yes, bw=1200KiB/s (1229kB/s), iops=300, iops slope=0.010%" */
static void read_steady_state(struct pool *pool, json_t *row, const char *line)
{
	json_t *verdict = part_of(row, "steadystate");
	const char *last = strrchr(line, ',');
	const char *measure = last ? last + strspn(last, ", ") : "";

	set_real(verdict, "attained", strstr(line, "attained=yes") != NULL);
	set_real(part_of(verdict, "data"), "iops_mean", scaled(after(line, "iops="), false).value);
	set_word(verdict, "criterion", measure, "=");
	json_object_set_new(
		verdict, "ss",
		json_string(pool_printf(pool, "%.*s%s", (int)strcspn(measure, " ="), measure,
					strstr(line, "slope") ? "_slope" : "")));
}

/* The blocks for one priority have other words before or after the kind. */
static json_t *latency_named(struct fio_text_row *r, const char *line, const char *sequel)
{
	static const char *const kinds[][2] = { { "slat", "slat_ns" },
						{ "clat", "clat_ns" },
						{ "lat", "lat_ns" } };

	if (words_start_with(line, "sync") && words_start_with(line + strlen("sync"), sequel))
		return part_of(part_of(r->row, "sync"), "lat_ns");
	for (size_t i = 0; r->direction && i < COUNT_OF(kinds); i++)
		if (words_start_with(line, kinds[i][0]) &&
		    words_start_with(line + strlen(kinds[i][0]), sequel))
			return part_of(r->direction, kinds[i][1]);
	return NULL;
}

static void read_latency(struct pool *pool, struct fio_text_row *r, const char *line)
{
	/* "|  1.00th=[   40],  5.00th=[   50]," */
	if (*line == '|') {
		const struct strings pairs = strings_split(pool, line + 1, ",");

		EACH(pair, pairs)
			if (r->percentiles && strchr(*pair, ']'))
				set_real(r->percentiles,
					 pool_printf(pool, "%f", strtod(*pair, NULL)),
					 fio_text_number(*pair, "[") * r->percentile_ns);
		return;
	}

	json_t *spread = latency_named(r, line, " percentiles (");
	json_t *summary = strstr(line, "stdev=") ? latency_named(r, line, " (") : NULL;

	r->percentiles = spread ? part_of(spread, "percentile") : NULL;
	r->percentile_ns = unit_ns(line);
	if (!summary)
		return;
	set_real(summary, "mean", fio_text_number(line, "avg=") * unit_ns(line));
	set_real(summary, "min", scaled(after(line, "min="), false).value * unit_ns(line));
	set_real(summary, "max", scaled(after(line, "max="), false).value * unit_ns(line));
}

void fio_text_row_add(struct pool *pool, struct fio_text_row *r, const char *line)
{
	for (size_t i = 0; i < FIO_SECTIONS; i++)
		if (words_start_with(line, fio_sections[i]) &&
		    (strstr(line, ": IOPS=") || strstr(line, ": io=")))
			start_direction(r, line, fio_sections[i]);
	if (words_start_with(line, "issued") && strstr(line, "short=")) {
		read_issued(r->row, line);
	} else if (words_start_with(line, "IO depths")) {
		read_depths(pool, r->row, line + strspn(line, "IO depths:"));
	} else if (words_start_with(line, "cpu") && strstr(line, "usr=")) {
		set_real(r->row, "usr_cpu", fio_text_number(line, "usr="));
		set_real(r->row, "sys_cpu", fio_text_number(line, "sys="));
	} else if (words_start_with(line, "errors")) {
		set_real(r->row, "total_err", fio_text_number(line, "total="));
		set_real(r->row, "first_error", fio_text_number(line, "first_error="));
	} else if (words_start_with(line, "latency") && strstr(line, "target=")) {
		set_real(r->row, "latency_target", fio_text_number(line, "target="));
		set_real(r->row, "latency_depth", fio_text_number(line, "depth="));
	} else if (words_start_with(line, "steadystate") && strstr(line, "attained=")) {
		read_steady_state(pool, r->row, line);
	} else {
		read_latency(pool, r, line);
	}
}

json_t *fio_text_disk(const char *line)
{
	json_t *disk = json_object();

	json_object_set_new(disk, "name", json_stringn(line, strcspn(line, ":")));
	if (words_end_with(line, "%"))
		set_real(disk, "util", fio_text_number(line, " util="));
	return disk;
}
