/* Small macros that every layer uses. */
#ifndef RIGFIT_BASE_MACROS_H
#define RIGFIT_BASE_MACROS_H

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* Walks a list, which is any struct with `items` and `count`; `item` points at each in turn. */
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is a name being declared
#define EACH(item, list)                                       \
	for (__typeof__((list).items[0]) *item = (list).items; \
	     (list).count && item < (list).items + (list).count; item++)
// NOLINTEND(bugprone-macro-parentheses)

#endif
