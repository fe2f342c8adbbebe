/* The search against brute force, on seeded small cases. */
#include <gsl/gsl_rng.h>
#include <stdlib.h>

#include "model/explore/search.h"
#include "t/unit/unit.h"

#define CASES 600
#define FULL 4

struct brute {
	struct pool *pool;
	const struct search *search;
	struct link links[16];
	double count;
	struct reals scores;
};

static double at(const struct brute *b, const struct figures *figures, const struct link *links,
		 size_t i)
{
	return (i ? figures->other
		  : figures->first)[(links[i].length - 1) * b->search->types + links[i].type];
}

static int falling(const void *a, const void *b)
{
	return (*(const double *)a < *(const double *)b) -
	       (*(const double *)a > *(const double *)b);
}

/* The goals as the manual states them, array by array. */
static double score(const struct brute *b, const struct link *links, size_t count)
{
	const struct search *s = b->search;
	double rates[16 * FULL] = { 0 };
	size_t arrays = 0;
	double sum = 0;

	for (size_t i = 0; i < count; i++) {
		sum += s->goal == GOAL_SUM ? s->sum.sign * at(b, &s->sum.figures, links, i) : 0;
		for (size_t j = 0; j < (size_t)at(b, &s->arrays, links, i); j++)
			rates[arrays++] = at(b, &s->iops, links, i) / at(b, &s->arrays, links, i);
	}
	qsort(rates, arrays, sizeof(*rates), falling);
	for (size_t i = 0; s->goal == GOAL_BEST_ARRAYS && i < arrays && i < (size_t)s->best_arrays;
	     i++)
		sum += rates[i];
	return s->goal == GOAL_EVEN && arrays ? rates[arrays - 1] : sum;
}

static bool passes(const struct brute *b, const struct link *links, size_t count)
{
	double used = 0;

	for (size_t i = 0; i < count; i++)
		used += at(b, &b->search->demands.items[0].figures, links, i);
	return links[0].length <= b->search->longest && -used >= b->search->demands.items[0].least;
}

static void enumerate(struct brute *b, size_t depth, unsigned left)
{
	if (!left) {
		b->count++;
		if (passes(b, b->links, depth))
			*APPEND(b->pool, b->scores) = score(b, b->links, depth);
	}
	for (unsigned length = 1; length <= left && depth < b->search->slots; length++) {
		for (unsigned type = 0; type < b->search->types; type++) {
			const struct link *last = depth ? &b->links[depth - 1] : NULL;

			b->links[depth] = (struct link){ length, type };
			if (!last || length < last->length ||
			    (length == last->length && type >= last->type))
				enumerate(b, depth + 1, left - length);
		}
	}
}

static unsigned draw(gsl_rng *random, unsigned most)
{
	return 1 + (unsigned)gsl_rng_uniform_int(random, most);
}

/* Few different values, so that ties are common. */
static struct figures random_figures(struct pool *pool, gsl_rng *random, size_t kinds)
{
	const struct figures figures = { pool_alloc(pool, kinds, sizeof(double)),
					 pool_alloc(pool, kinds, sizeof(double)) };

	for (size_t i = 0; i < kinds; i++) {
		figures.first[i] = 100 * draw(random, 9);
		figures.other[i] = 100 * draw(random, 9);
	}
	return figures;
}

static void equals_brute_force(void **state)
{
	gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
	struct pool *pool = *state;

	for (unsigned i = 0; i < CASES; i++, pool_free(pool)) {
		struct search s = { .goal = (enum goal_kind)(i % 3) };
		struct brute b = { .pool = pool, .search = &s };

		s.enclosures = draw(random, 10);
		s.types = draw(random, 3);
		s.slots = draw(random, MIN_OF(s.enclosures, 5));
		s.longest = i % 2 ? s.enclosures : draw(random, s.enclosures);
		s.wanted = draw(random, 6);
		s.best_arrays = draw(random, s.enclosures * FULL);

		const size_t kinds = (size_t)s.enclosures * s.types;
		const unsigned empty = draw(random, FULL) - 1;

		s.arrays = random_figures(pool, random, kinds);
		s.iops = random_figures(pool, random, kinds);
		s.sum = (struct demand){ random_figures(pool, random, kinds), i % 4 ? 1 : -1, 0 };
		*APPEND(pool, s.demands) = (struct demand){ random_figures(pool, random, kinds), -1,
							    -100.0 * draw(random, 40) };
		for (size_t kind = 0; kind < kinds; kind++) {
			const size_t length = kind / s.types + 1;

			s.arrays.other[kind] = (double)length * FULL;
			s.arrays.first[kind] = s.arrays.other[kind] - empty;
		}
		enumerate(&b, 0, s.enclosures);
		if (b.scores.count)
			qsort(b.scores.items, b.scores.count, sizeof(double), falling);

		const struct layouts found = search_best(pool, &s);

		assert_near(search_count(s.enclosures, s.slots, s.types), b.count, 0);
		assert_int_equal(found.count, MIN_OF(s.wanted, b.scores.count));
		for (size_t rank = 0; rank < found.count && rank < b.scores.count; rank++) {
			const double truth = b.scores.items[rank];

			assert_true(passes(&b, found.items[rank].items, found.items[rank].count));
			/* Worst arrays within 0.5% of each other count as equal. */
			assert_near(score(&b, found.items[rank].items, found.items[rank].count),
				    truth, fabs(truth) * (s.goal == GOAL_EVEN ? 0.005 : 1e-9));
		}
	}
	gsl_rng_free(random);
}

/* Hardy and Ramanujan's p(100). */
static void counts_partitions(void **state)
{
	(void)state;
	assert_near(search_count(100, 100, 1), 190569292, 0);
}

RUN_TESTS(TEST(equals_brute_force), TEST(counts_partitions))
