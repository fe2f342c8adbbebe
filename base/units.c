/* Reading and writing numbers with units. */
#include "base/units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/words.h"

#define DIGITS "0123456789"
#define LONGEST_TIME_S (30 * 86400.0)
#define LARGEST_BYTES 0x1p60
#define UNKNOWN "unknown"

struct unit {
	const char *names[7];
	double factor;
};

static const struct unit byte_units[] = {
	{ { "", "b" }, 1 },
	{ { "k", "kb", "ki", "kib" }, 0x1p10 },
	{ { "m", "mb", "mi", "mib" }, 0x1p20 },
	{ { "g", "gb", "gi", "gib" }, 0x1p30 },
	{ { "t", "tb", "ti", "tib" }, 0x1p40 },
	{ { "p", "pb", "pi", "pib" }, 0x1p50 },
};

static const struct unit sheet_units[] = {
	{ { "kb" }, 1e3 },	 { { "mb" }, 1e6 },	  { { "gb" }, 1e9 },
	{ { "tb" }, 1e12 },	 { { "pb" }, 1e15 },	  { { "kbit" }, 1e3 / 8 },
	{ { "mbit" }, 1e6 / 8 }, { { "gbit" }, 1e9 / 8 }, { { "tbit" }, 1e12 / 8 },
};

static const struct unit time_units[] = {
	{ { "ns", "nsec" }, 1e-9 },
	{ { "us", "usec", "\xc2\xb5s" }, 1e-6 },
	{ { "ms", "msec" }, 0.001 },
	{ { "", "s", "sec", "second", "seconds" }, 1 },
	{ { "m", "min", "minute", "minutes" }, 60 },
	{ { "h", "hr", "hour", "hours" }, 3600 },
	{ { "d", "day", "days" }, 86400 },
};

static const struct unit percent_units[] = { { { "", "%" }, 1 } };

/* Plain decimals only: strtod alone would also take "nan", "0x10" and "-1". */
static bool parse_scaled(const char *text, const struct unit *units, size_t count, double *value)
{
	size_t length = strspn(text, DIGITS);
	char *end;

	if (text[length] == '.')
		length += 1 + strspn(text + length + 1, DIGITS);
	*value = strtod(text, &end);
	if (!length || end != text + length)
		return false;
	end += strspn(end, " \t");
	for (size_t i = 0; i < count; i++) {
		if (words_index(units[i].names, end) >= 0) {
			*value *= units[i].factor;
			return true;
		}
	}
	return false;
}

bool units_parse_count(const char *text, unsigned least, unsigned most, unsigned *count,
		       struct error *err)
{
	const unsigned long long value = strtoull(text, NULL, 10);

	if (!*text || text[strspn(text, DIGITS)] || value < least || value > most)
		return FAIL_INPUT(err, "\"%s\" is not a whole number from %u to %u", text, least,
				  most);
	*count = (unsigned)value;
	return true;
}

static bool mark_range(char *text, unsigned most, bool *chosen, struct error *err)
{
	char *step_text = text;
	char *last_text = strsep(&step_text, "/");
	char *first_text = strsep(&last_text, "-");
	unsigned first;
	unsigned last;
	unsigned step = 1;

	if (!units_parse_count(words_trim(first_text), 1, most, &first, err))
		return false;
	last = first;
	if (last_text && !units_parse_count(words_trim(last_text), first, most, &last, err))
		return false;
	if (step_text && !units_parse_count(words_trim(step_text), 1, most, &step, err))
		return false;
	for (unsigned n = first; n <= last; n += step)
		chosen[n] = true;
	return true;
}

bool units_parse_ranges(struct pool *pool, const char *text, unsigned most, struct counts *counts,
			struct error *err)
{
	/* Word processors turn the hyphen of "1-8" into an en dash. */
	const struct strings ranges =
		strings_split(pool, words_replace(pool, text, "–", "-"), ",;");
	bool *chosen = pool_alloc(pool, (size_t)most + 1, sizeof(*chosen));

	*counts = (struct counts){ 0 };
	EACH(range, ranges)
		if (!mark_range(pool_strdup(pool, *range), most, chosen, err))
			return FAIL_WITHIN(err, "\"%s\" is not a list such as 1-4,6,8", text);
	for (unsigned n = 1; n <= most; n++)
		if (chosen[n])
			*APPEND(pool, *counts) = n;
	return counts->count || FAIL_INPUT(err, "\"%s\" is not a list such as 1-4,6,8", text);
}

bool units_parse_bytes(const char *text, uint64_t *bytes, struct error *err)
{
	double value;

	if (!parse_scaled(text, byte_units, COUNT_OF(byte_units), &value) || value > LARGEST_BYTES)
		return FAIL_INPUT(err, "\"%s\" is not a size such as 64k, 512M or 1.5G", text);
	*bytes = (uint64_t)value;
	return true;
}

bool units_parse_capacity(const char *text, uint64_t *bytes, struct error *err)
{
	double value;

	/* Nobody sizes a drive in bits, so "Tb" is a slip for "TB". */
	if (!parse_scaled(text, sheet_units, COUNT_OF(sheet_units), &value) &&
	    !parse_scaled(text, byte_units, COUNT_OF(byte_units), &value))
		value = INFINITY;
	if (value > LARGEST_BYTES)
		return FAIL_INPUT(err, "\"%s\" is not a size such as 512M, 1.5GiB or 7.68TB", text);
	*bytes = (uint64_t)round(value);
	return true;
}

bool units_parse_bandwidth(const char *text, double *bytes_per_s, struct error *err)
{
	const bool has_ps = words_end_with(text, "ps");
	const int length = (int)strlen(text) - (has_ps || words_end_with(text, "/s") ? 2 : 0);
	/* "gb/s" is someone who types no capitals, but "gbps" is always bits. */
	const bool is_bits = length > 1 && text[length - 1] == 'b' &&
			     strchr(has_ps ? "kmgtKMGT" : "KMGT", text[length - 2]);
	char size[64];

	snprintf(size, sizeof(size), "%.*s%s", length, text, is_bits ? "it" : "");
	return ((parse_scaled(size, sheet_units, COUNT_OF(sheet_units), bytes_per_s) ||
		 parse_scaled(size, byte_units, COUNT_OF(byte_units), bytes_per_s)) &&
		*bytes_per_s <= LARGEST_BYTES) ||
	       FAIL_INPUT(err, "\"%s\" is not a bandwidth such as 550MB/s, 9GiB/s or 12Gb/s", text);
}

bool units_parse_seconds(const char *text, double *seconds, struct error *err)
{
	if (!parse_scaled(text, time_units, COUNT_OF(time_units), seconds))
		return FAIL_INPUT(err, "\"%s\" is not a time such as 500ms, 60s or 1.5m", text);
	return *seconds <= LONGEST_TIME_S ||
	       FAIL_INPUT(err, "\"%s\" is over the limit of 30 days", text);
}

bool units_parse_percent(const char *text, double *percent, struct error *err)
{
	if (!parse_scaled(text, percent_units, 1, percent) || *percent > 100)
		return FAIL_INPUT(err, "\"%s\" is not a percentage such as 2.5%%", text);
	return true;
}

bool units_parse_bool(const char *text, bool *value, struct error *err)
{
	static const char *const no_then_yes[] = { "no", "yes", "false", "true", "off",
						   "on", "0",	"1",	 NULL };
	const int index = words_index(no_then_yes, text);

	*value = index % 2 == 1;
	return index >= 0 || FAIL_INPUT(err, "\"%s\" is neither yes nor no", text);
}

static const char *thousands_mark_at(const char *text)
{
	static const char *const marks[] = { ",",	    ".",	"'",
					     " ",	    "\xc2\xa0", "\xe2\x80\xaf",
					     "\xe2\x80\x99" };

	for (size_t i = 0; i < COUNT_OF(marks); i++)
		if (words_start_with(text, marks[i]))
			return marks[i];
	return NULL;
}

unsigned units_read_grouped(const char *text, size_t length, uint64_t *number)
{
	const char *end = text + length;
	size_t group = strspn(text, DIGITS);
	size_t digits = group;
	const char *at = text + group;
	const char *mark = thousands_mark_at(at);
	unsigned marks = 0;

	if (!mark || !group || group > 3 || *text == '0')
		return 0;
	for (; at < end && words_start_with(at, mark); marks++) {
		at += strlen(mark);
		group = strspn(at, DIGITS);
		/* Lakhs and crores come in twos. */
		if (group != 3 && (group != 2 || *mark != ','))
			return 0;
		at += group;
		digits += group;
	}
	if (at != end || group != 3 || digits > UNITS_MOST_DIGITS)
		return 0;
	for (*number = 0; text < end; text++)
		if (strchr(DIGITS, *text))
			*number = *number * 10 + (uint64_t)(*text - '0');
	return marks;
}

const char *units_whole(struct pool *pool, double value)
{
	if (!isfinite(value))
		return UNKNOWN;

	struct buffer out = { .pool = pool };
	const char *digits = pool_printf(pool, "%.0f", fabs(value));

	if (value <= -0.5)
		buffer_add(&out, "-");
	for (size_t left = strlen(digits); left; left--)
		buffer_printf(&out, "%c%s", *digits++, left > 1 && left % 3 == 1 ? "," : "");
	return buffer_text(&out);
}

const char *units_decimal(struct pool *pool, double value)
{
	if (!isfinite(value) || fabs(value) >= 99.95)
		return units_whole(pool, value);
	return pool_printf(pool, "%.*f", fabs(value) >= 9.995 ? 1 : 2, value);
}

const char *units_iops(struct pool *pool, double iops)
{
	if (iops >= 999500)
		return pool_printf(pool, "%sM", units_decimal(pool, iops / 1e6));
	if (iops >= 9999.5)
		return pool_printf(pool, "%sK", units_decimal(pool, iops / 1e3));
	return iops > 0 && iops < 1 ? pool_printf(pool, "%.2g", iops) : units_whole(pool, iops);
}

const char *units_percent(struct pool *pool, double percent)
{
	if (!isfinite(percent))
		return UNKNOWN;
	return pool_printf(pool, "%.1f%%", fabs(percent) < 0.05 ? 0 : percent);
}

const char *units_chance(struct pool *pool, double chance)
{
	return isfinite(chance) ? pool_printf(pool, "%.*g", chance > 0.9 ? 4 : 2, chance) : UNKNOWN;
}

const char *units_bytes(struct pool *pool, double bytes)
{
	static const char *const names[] = { "bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB" };
	size_t unit = 0;

	if (!isfinite(bytes))
		return UNKNOWN;
	for (; bytes >= 1024 && unit + 1 < COUNT_OF(names); unit++)
		bytes /= 1024;
	return pool_printf(pool, "%s %s",
			   bytes == floor(bytes) ? units_whole(pool, bytes)
						 : units_decimal(pool, bytes),
			   names[unit]);
}

const char *units_rate(struct pool *pool, double bytes_per_s)
{
	return isfinite(bytes_per_s) ? pool_printf(pool, "%s/s", units_bytes(pool, bytes_per_s))
				     : UNKNOWN;
}

const char *units_duration(struct pool *pool, double seconds)
{
	if (!isfinite(seconds))
		return UNKNOWN;
	if (seconds < 10)
		return pool_printf(pool, "%g s", round(fmax(seconds, 0) * 10) / 10);

	const long whole = lround(seconds);

	if (whole < 60)
		return pool_printf(pool, "%ld s", whole);
	if (whole < 3600)
		return pool_printf(pool, "%ld min %02ld s", whole / 60, whole % 60);
	return pool_printf(pool, "%ld h %02ld min", whole / 3600, whole % 3600 / 60);
}

const char *units_latency(struct pool *pool, double latency_us)
{
	if (!isfinite(latency_us))
		return UNKNOWN;
	if (latency_us >= 999.5)
		return pool_printf(pool, "%s ms", units_decimal(pool, latency_us / 1000));
	return pool_printf(pool, "%s us", units_decimal(pool, latency_us));
}

bool units_parse_amount(const char *text, double *amount, struct error *err)
{
	static const struct unit units[] = { { { "" }, 1 }, { { "k" }, 1e3 }, { { "m" }, 1e6 } };

	return (parse_scaled(text, units, COUNT_OF(units), amount) && *amount < 1e15) ||
	       FAIL_INPUT(err, "\"%s\" is not a number such as 55, 2.5 or 300K", text);
}

const char *units_count(struct pool *pool, double count)
{
	return count < 0x1p53 ? units_whole(pool, count) : pool_printf(pool, "about %.3g", count);
}

const char *units_capacity(struct pool *pool, double bytes)
{
	static const char *const names[] = { "bytes", "kB", "MB", "GB", "TB", "PB", "EB" };
	size_t unit = 0;

	if (!isfinite(bytes))
		return UNKNOWN;
	for (; bytes >= 1000 && unit + 1 < COUNT_OF(names); unit++)
		bytes /= 1000;
	return pool_printf(pool, "%s %s", units_decimal(pool, bytes), names[unit]);
}
