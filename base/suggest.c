/* What the user may have meant by a word that is not known. */
#include "base/suggest.h"

#include <string.h>

#define LONGEST_WORD 64

/* Edits from one word to the other; swapping two neighbours counts as one. */
static size_t distance(const char *a, const char *b)
{
	const size_t rows = strnlen(a, LONGEST_WORD);
	const size_t columns = strnlen(b, LONGEST_WORD);
	size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i && j) {
				best = MIN_OF(cost[i - 1][j], cost[i][j - 1]) + 1;
				best = MIN_OF(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
			}
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN_OF(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

const char *suggest_nearest(const char *word, const struct strings *valid)
{
	const char *nearest = NULL;
	size_t limit = strlen(word) / 3 + 2;

	EACH(candidate, *valid) {
		const size_t edits = distance(word, *candidate);

		if (edits < limit && edits < strlen(word)) {
			limit = edits;
			nearest = *candidate;
		}
	}
	return nearest;
}

const char *suggest_word(struct pool *pool, const char *word, const struct strings *valid)
{
	const char *nearest = suggest_nearest(word, valid);

	if (nearest)
		return pool_printf(pool, "did you mean \"%s\"?", nearest);
	return pool_printf(pool, "choose from: %s", strings_join(pool, valid, ", "));
}
