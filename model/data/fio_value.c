/* The value of a fio option, read as fio's parse.c reads it. */
#include "model/data/fio_value.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct fio_number fio_value_number(const char *text, unsigned kb_base)
{
	static const char powers[] = "kmgtp";
	char *unit;
	const double whole = (double)strtoll(text, &unit, strcasestr(text, "0x") ? 16 : 10);
	struct fio_number number = { whole, *unit == '%', (size_t)(unit - text) };
	const char *power = *unit ? strchr(powers, tolower((unsigned char)*unit)) : NULL;

	if (unit == text)
		return (struct fio_number){ NAN, false, strlen(text) };
	while (isalpha((unsigned char)text[number.length]) || text[number.length] == '%')
		number.length++;
	if (*unit == 'z')
		number.value = NAN;
	else if (power)
		number.value *= pow(
			(strncasecmp(unit + 1, "ib", 2) == 0) == (kb_base == 1000) ? 1024 : 1000,
			(double)(power - powers + 1));
	return number;
}

double fio_value_roundest(double bytes, double slack)
{
	const double units[] = { exp2(round(log2(bytes))), 4096, 100000, 1024, 512, 1000, 100 };

	for (size_t i = 0; i < COUNT_OF(units); i++) {
		const double size = round(bytes / units[i]) * units[i];

		if (size > 0 && fabs(size - bytes) <= slack)
			return size;
	}
	return round(bytes);
}

const char *fio_value_spell(struct pool *pool, double bytes)
{
	return fmod(bytes, 1024) == 0 ? pool_printf(pool, "%.0fk", bytes / 1024)
				      : pool_printf(pool, "%.0f", bytes);
}

struct strings fio_value_pieces(struct pool *pool, const char *text, const char *separators)
{
	struct strings pieces = { 0 };

	for (char *rest = pool_strdup(pool, text); rest;)
		*APPEND(pool, pieces) = strsep(&rest, separators);
	return pieces;
}
