/* Numbers and their units, as people and spreadsheets write them in a cell. */
#include "formats/csv/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"

#define DIGITS "0123456789"
/* With the bytes of a narrow space and of a curly apostrophe. */
#define MARKS ".,' \xe2\x80\xaf\x99"
#define LARGEST_NUMBER 1e15

static const struct {
	enum csv_measure measure;
	double factor;
	const char *names[14];
} unit_words[] = {
	{ MEASURE_PLAIN, 1, { "#", "n", "count", "cores", "requests", "ios", "per job" } },
	{ MEASURE_IOPS,
	  1,
	  { "iops", "io/s", "ios/s", "op/s", "ops/s", "ops", "req/s", "1/s", "/s" } },
	{ MEASURE_IOPS, 1e3, { "k", "kiops", "k iops", "kio/s", "kops", "x1000", "thousands" } },
	{ MEASURE_IOPS, 1e6, { "m", "miops", "m iops", "millions" } },
	{ MEASURE_SIZE, 1, { "byte", "bytes" } },
	{ MEASURE_SIZE, 512, { "sector", "sectors" } },
	{ MEASURE_PERCENT, 1, { "%", "percent", "pct" } },
	{ MEASURE_PERCENT, 100, { "fraction", "share" } },
};

static double rate_unit(struct pool *pool, const char *text)
{
	static const char *const spellings[][2] = {
		{ "_", " " },	{ " per ", "/" }, { " PER ", "/" }, { " s", "/s" },
		{ " S", "/s" }, { "/S", "/s" },	  { "/sec", "/s" }, { "/sEC", "/s" },
		{ "PS", "ps" }, { "ytes", "" },	  { "YTES", "" },   { "yte", "" },
	};
	struct error unknown;
	double bytes_per_s;

	for (size_t i = 0; i < COUNT_OF(spellings); i++)
		text = words_replace(pool, text, spellings[i][0], spellings[i][1]);
	return units_parse_bandwidth(pool_printf(pool, "1%s", text), &bytes_per_s, &unknown)
		       ? bytes_per_s
		       : NAN;
}

double csv_unit(struct pool *pool, enum csv_measure measure, const char *text)
{
	struct error unknown;
	uint64_t bytes;
	double seconds;

	for (size_t i = 0; i < COUNT_OF(unit_words); i++)
		if (unit_words[i].measure == measure && words_index(unit_words[i].names, text) >= 0)
			return unit_words[i].factor;
	if (!*text || strchr(DIGITS ".", *text))
		return NAN;
	if (measure == MEASURE_RATE)
		return rate_unit(pool, text);

	/* Greek's mu, in either case, stands in for the micro sign. */
	const char *one = pool_printf(
		pool, "1%s", words_replace(pool, words_replace(pool, text, "μ", "u"), "Μ", "u"));

	if (measure == MEASURE_SIZE && units_parse_bytes(one, &bytes, &unknown))
		return (double)bytes;
	return measure == MEASURE_TIME && units_parse_seconds(one, &seconds, &unknown) ? seconds
										       : NAN;
}

bool csv_is_blank(const char *cell)
{
	static const char *const blanks[] = { "",    "-",    "na",   "n/a",	"#n/a",
					      "nan", "null", "none", "unknown", NULL };

	return words_index(blanks, cell) >= 0;
}

const char *csv_unit_in(const char *cell)
{
	const char *at = cell + (*cell == '-' || *cell == '+');

	at += strspn(at, DIGITS MARKS);
	if (at > cell && (*at == 'e' || *at == 'E')) {
		const char *exponent = at + 1 + (at[1] == '-' || at[1] == '+');

		if (strspn(exponent, DIGITS))
			at = exponent + strspn(exponent, DIGITS " ");
	}
	return at;
}

/* Without its sign and its unit. */
static const char *digits_in(struct pool *pool, const char *cell)
{
	const char *start = cell + (*cell == '-' || *cell == '+');
	char *digits = pool_strndup(pool, start, (size_t)(csv_unit_in(cell) - start));

	if (words_end_with(digits, "\xe2\x80\xaf"))
		digits[strlen(digits) - strlen("\xe2\x80\xaf")] = '\0';
	return words_trim(digits);
}

static char mark_shown_by(const char *number)
{
	const char *last = NULL;
	const char *first = strpbrk(number, ".,");

	for (const char *mark = first; mark; mark = strpbrk(mark + 1, ".,"))
		last = mark;
	if (!first)
		return 0;
	if (first != last && *first == *last)
		return *last == '.' ? ',' : '.';
	if (first != last || strspn(last + 1, DIGITS) != 3 || last[4] || last - number > 3 ||
	    *number == '0')
		return *last;
	return 0;
}

char csv_decimal_mark(struct pool *pool, const char *cell)
{
	if (!strpbrk(cell, ".,"))
		return '\0';
	return mark_shown_by(digits_in(pool, cell));
}

/* As strtod reads it. Marks that do not set thousands apart are left in, for it to stop at. */
static const char *plain_number(struct pool *pool, const char *number, const char *decimal_mark)
{
	const size_t length = strcspn(number, decimal_mark);
	uint64_t whole;

	if (units_read_grouped(number, length, &whole))
		number = pool_printf(pool, "%" PRIu64 "%s", whole, number + length);
	return words_replace(pool, number, decimal_mark, ".");
}

/* Zeros at the end of a whole number may be rounding too, but for its first two digits. */
static double rounding_of(const char *plain)
{
	size_t length = strcspn(plain, "eE");
	double digits = 0;

	while (length > 2 && plain[length - 1] == '0' && !strchr(plain, '.'))
		length--;
	for (size_t i = 0; i < length; i++)
		digits = plain[i] == '.' ? digits : digits * 10 + (plain[i] - '0');
	return digits > 0 ? 0.5 / digits : 0;
}

bool csv_number_read(struct pool *pool, const char *cell, char mark, enum csv_measure measure,
		     struct csv_number *number, struct error *err)
{
	const char *digits = digits_in(pool, cell);
	const char *unit = csv_unit_in(cell);
	char *end;

	if (mark_shown_by(digits))
		mark = mark_shown_by(digits);
	if (!mark && strpbrk(digits, ".,"))
		return FAIL_INPUT(err,
				  "\"%.40s\" could have decimals or thousands; save it without a "
				  "thousands mark",
				  cell);

	const char *plain = plain_number(pool, digits, mark == ',' ? "," : ".");
	const double size = strtod(plain, &end);

	if (*end || end == plain || !(size < LARGEST_NUMBER))
		return FAIL_INPUT(err, "\"%.40s\" is not a number", cell);
	*number = (struct csv_number){ *cell == '-' ? 0 - size : size, rounding_of(plain),
				       *unit ? csv_unit(pool, measure, unit) : 0 };
	return !isnan(number->unit) ||
	       FAIL_INPUT(err, "\"%.40s\" is not a number, or has a unit that does not fit", cell);
}
