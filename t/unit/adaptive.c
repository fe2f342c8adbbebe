/* The adaptive sweep against the full one, on seeded curves with noise. */
#include <gsl/gsl_randist.h>
#include <stdio.h>

#include "model/fit/adaptive.h"
#include "model/predict/predict.h"
#include "t/unit/unit.h"

#define ARRAYS 24
#define REPEATS 3
#define SEEDS 100
#define NOISE 0.01

/* A hard knee, a soft one, a curve that falls again, and a straight line. */
static double truth(unsigned shape, double knee, double n)
{
	const double shapes[] = { fmin(n, knee), n / pow(1 + pow(n / knee, 3), 1 / 3.0),
				  n / (1 + 0.05 * (n - 1) + n * (n - 1) / (knee * knee)), n };

	return 45000 * shapes[shape % COUNT_OF(shapes)];
}

static void measure(struct pool *pool, struct results *results, gsl_rng *random, unsigned seed,
		    struct load load)
{
	const double knee = 3 + (seed * 7 % 100) / 8.0;

	*APPEND(pool, results->points) =
		(struct point){ .workload = "w",
				.load = load,
				.cpu_cores = NAN,
				.iops = truth(seed, knee, load.arrays) *
					(1 + gsl_ran_gaussian(random, NOISE)) };
}

static double largest_difference(struct pool *pool, const struct results *a,
				 const struct results *b)
{
	struct profile profiles[2];
	struct error err;
	double largest = 0;

	assert_true(profile_fit(pool, a, MODEL_AUTO, &profiles[0], &err) &&
		    profile_fit(pool, b, MODEL_AUTO, &profiles[1], &err));
	for (unsigned n = 1; n <= ARRAYS; n++) {
		const struct chain chain = { 1, n, 0 };

		largest =
			fmax(largest,
			     fabs(predict_chain_iops(profiles[0].workloads.items, &chain) /
					  predict_chain_iops(profiles[1].workloads.items, &chain) -
				  1));
	}
	return largest;
}

static void matches_the_full_sweep_in_a_third_of_the_points(void **state)
{
	gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
	struct workload workload = { .name = "w" };
	struct pool *pool = *state;
	size_t most_points = 0;
	double worst = 0;

	for (unsigned seed = 1; seed <= SEEDS; seed++) {
		struct results full = { .workloads = { &workload, 1 },
					.rig.arrays_per_enclosure = ARRAYS };
		struct results adaptive = full;
		struct loads candidates = { 0 };

		gsl_rng_set(random, seed);
		for (unsigned n = 1; n <= ARRAYS; n++)
			*APPEND(pool, candidates) = (struct load){ n, 1, 0, NULL };
		for (unsigned i = 0; i < ARRAYS * REPEATS; i++)
			measure(pool, &full, random, seed, candidates.items[i % ARRAYS]);
		for (;;) {
			const struct summaries measured = summaries_from(pool, &adaptive.points);
			const struct adaptive_choice choice =
				adaptive_choose(&candidates, &measured, REPEATS);

			if (choice.doubt <= 0.03)
				break;
			measure(pool, &adaptive, random, seed, choice.load);
		}
		most_points = MAX_OF(most_points, adaptive.points.count);
		worst = fmax(worst, largest_difference(pool, &adaptive, &full));
		pool_free(pool);
	}
	gsl_rng_free(random);
	printf("# at most %zu of %d points, at most %.2f%% apart\n", most_points, ARRAYS * REPEATS,
	       100 * worst);
	assert_true(most_points <= ARRAYS * REPEATS / 3);
	assert_true(worst <= 0.03);
}

RUN_TESTS(TEST(matches_the_full_sweep_in_a_third_of_the_points))
