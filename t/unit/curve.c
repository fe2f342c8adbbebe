/* Our model on seeded curves of shapes that it does not assume. */
#include <gsl/gsl_randist.h>
#include <stdio.h>

#include "model/predict/predict.h"
#include "t/unit/unit.h"

#define SEEDS 60
#define NOISE 0.05
#define MEASURED 8
#define PREDICTED 12

static const char *const families[] = { "exponential", "tanh", "power", "logarithm",
					"two slopes",  "hump", "flat" };

static double truth(size_t family, double knee, double n)
{
	const double shapes[] = { 1 - exp(-n / knee),
				  tanh(n / knee),
				  pow(n, knee / 8),
				  log1p(2 * n / knee),
				  fmin(n, knee + 0.25 * (n - knee)),
				  n * exp(-n / (2 * knee)) + 0.3 * knee * tanh(n / knee),
				  1 };

	return 1e5 * shapes[family];
}

static void add(struct pool *pool, struct results *results, unsigned arrays, unsigned enclosures,
		double iops)
{
	struct point *point = APPEND(pool, results->points);

	*point = point_unknown();
	point->id = pool_printf(pool, "n%u", arrays);
	point->workload = "w";
	point->load = (struct load){ arrays, enclosures, 0, NULL };
	point->iops = iops;
	point->read_iops = iops;
	point->bytes_per_s = iops * 8192;
}

static const struct workload_model *fit(struct pool *pool, struct results *results,
					enum model_family family)
{
	static struct workload workload = { .name = "w" };
	struct profile profile;
	struct error err;

	results->workloads = (struct workloads){ &workload, 1 };
	results->rig.arrays_per_enclosure = PREDICTED;
	assert_true(profile_fit(pool, results, family, &profile, &err));
	return profile.workloads.items;
}

static struct prediction at(struct pool *pool, const struct workload_model *model, unsigned arrays)
{
	return predict_chain(pool, model,
			     (struct chain){ (arrays + PREDICTED - 1) / PREDICTED, arrays, 0 });
}

static void holds_the_truth_nine_times_in_ten_and_beats_the_paper(void **state)
{
	gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
	const double each = 100.0 / SEEDS / PREDICTED;
	struct pool *pool = *state;
	const size_t count = COUNT_OF(families);
	const double kinds = (double)count;
	double all_held = 0;
	bool beats = true;

	for (size_t family = 0; family < COUNT_OF(families); family++) {
		double held = 0;
		double ours = 0;
		double papers = 0;

		for (unsigned seed = 0; seed < SEEDS; seed++, pool_free(pool)) {
			const double knee = gsl_ran_flat(random, 2, 6);
			struct results results = { 0 };

			for (unsigned i = 0; i < MEASURED * (1 + seed % 3); i++)
				add(pool, &results, i % MEASURED + 1, 1,
				    truth(family, knee, i % MEASURED + 1) *
					    (1 + gsl_ran_gaussian(random, NOISE)));

			const struct workload_model *model = fit(pool, &results, MODEL_AUTO);

			for (unsigned n = 1; n <= PREDICTED; n++) {
				const struct prediction p = at(pool, model, n);
				const double iops = truth(family, knee, n);

				held += each * (iops >= p.iops_low && iops <= p.iops_high);
				ours += each * fabs(p.iops / iops - 1);
				papers += each * fabs(model->chassis.iops / iops - 1);
			}
		}
		printf("# %-12s held %.1f%%, error %.1f%%, the paper's model %.1f%%\n",
		       families[family], held, ours, papers);
		all_held += held / kinds;
		beats = beats && ours <= papers;
	}
	gsl_rng_free(random);
	printf("# all: held %.1f%%\n", all_held);
	assert_near(all_held, 90, 5);
	assert_true(beats);
}

static void stays_physical_far_outside_the_data(void **state)
{
	gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
	struct pool *pool = *state;

	for (unsigned seed = 0; seed < 60; seed++, pool_free(pool)) {
		struct results results = { 0 };

		/* Nonsense, so that nothing but the model keeps it sane. */
		for (unsigned n = 1; n <= 1 + seed % 6; n++)
			add(pool, &results, n, 1, gsl_ran_flat(random, 1, 1e4 * n * n));
		if (seed % 2)
			add(pool, &results, 2 * PREDICTED, 2, gsl_ran_flat(random, 1, 1e6));

		const struct workload_model *model = fit(pool, &results, MODEL_CURVE);

		for (unsigned n = 1; n < 10000; n += 1 + n / 3) {
			const struct prediction p = at(pool, model, n);

			assert_true(0 < p.iops_low && p.iops_low <= p.iops &&
				    p.iops <= p.iops_high && isfinite(p.iops_high));
			assert_true(p.iops <= n * at(pool, model, 1).iops * (1 + 1e-9));
		}
	}
	gsl_rng_free(random);
}

static void passes_over_one_bad_point(void **state)
{
	for (unsigned bad = 1; bad <= MEASURED; bad++) {
		struct results results = { 0 };

		for (unsigned n = 1; n <= MEASURED; n++)
			add(*state, &results, n, 1, 1000 * fmin(n, 4) * (n == bad ? 0.3 : 1));

		const struct workload_model *model = fit(*state, &results, MODEL_AUTO);

		assert_int_equal(model->curve.outliers.count, 1);
		for (unsigned n = 1; n <= MEASURED; n++)
			assert_near(at(*state, model, n).iops, 1000 * fmin(n, 4), 50 * fmin(n, 4));
	}
}

/* Two points on a line fit a card that saturates at 3 arrays, and one that never does. */
static void admits_what_two_points_cannot_tell(void **state)
{
	struct results results = { 0 };

	add(*state, &results, 1, 1, 1000);
	add(*state, &results, 2, 1, 2000);

	const struct prediction p = at(*state, fit(*state, &results, MODEL_AUTO), PREDICTED);

	assert_true(p.extrapolated && p.iops_low < 5000 && p.iops_high > 11000);
}

/* One lane of PCIe 2 is 500 MB/s. */
static void never_passes_a_known_link(void **state)
{
	struct card card = { .address = "c", .link = { 5, 1, 5, 1 } };
	struct disk disk = { .name = "sda",
			     .paths = { (const char *[]){ "sda" }, 1 },
			     .card = "c",
			     .measured = true };
	struct results results = { .rig.machine = { .cards = { &card, 1 },
						    .disks = { &disk, 1 } } };

	for (unsigned n = 1; n <= 4; n++)
		add(*state, &results, n, 1, 14000.0 * n);
	assert_near(at(*state, fit(*state, &results, MODEL_CURVE), PREDICTED).iops_high,
		    500e6 / 8192, 0.01);
}

RUN_TESTS(TEST(holds_the_truth_nine_times_in_ten_and_beats_the_paper),
	  TEST(stays_physical_far_outside_the_data), TEST(passes_over_one_bad_point),
	  TEST(admits_what_two_points_cannot_tell), TEST(never_passes_a_known_link))
