/* Latency and families: on queues whose answers are known, and on replays of seeded fast rigs. */
#include <gsl/gsl_statistics_double.h>

#include "base/random.h"
#include "model/predict/answer.h"
#include "model/predict/member.h"
#include "t/unit/seeds.h"

static struct quantiles exponential(double mean_us)
{
	struct quantiles q = { .mean_us = mean_us };

	for (unsigned i = 0; i < QUANTILES; i++)
		q.us[i] = -mean_us * log(quantile_tail(i));
	return q;
}

/* Kleinrock, Queueing Systems I: the time in an M/M/1 queue is exponential, with a mean of s / (1 -
 * u). */
static void gives_the_times_of_an_mm1_queue(void **state)
{
	const struct quantiles service = exponential(100);
	struct flow flow = { 1, service, queue_at_array(&service, 1e4, 0.75) };
	const struct mixture all = { &flow, 1 };

	(void)state;
	assert_near(mixture_mean_us(&all), 400, 4);
	assert_near(mixture_at(&all, 0.5), 400 * log(2), 6);
	assert_near(mixture_at(&all, 0.01), 400 * log(100), 30);
}

/* By Erlang's C formula, 2 servers at 50% make a third wait, and 10 at 80% make 40.92% wait. */
static void gives_erlangs_waits(void **state)
{
	const struct quantiles service = exponential(1000);
	struct work work = { 0 };

	(void)state;
	assert_near(queue_at_array(&service, 2000, 0.5).mean_us, 1000.0 / 3, 4);
	assert_near(queue_at_array(&service, 10000, 0.8).mean_us, 0.4092 * 1000 / 2, 3);
	/* M/D/1 waits u s / 2 (1 - u). */
	work_add(&work, 800, 1000);
	assert_near(queue_at_server(&work).mean_us, 2000, 1e-6);
	work_add(&work, 200, 1000);
	assert_true(queue_at_server(&work).mean_us > 1e12);
}

static void a_percentile_needs_ten_samples_above_it(void **state)
{
	struct probe probe = probe_unknown();

	for (unsigned us = 1; us <= 2000; us++) {
		*APPEND(*state, probe.histogram.us) = us;
		*APPEND(*state, probe.histogram.counts) = 1;
	}
	assert_near(probe_latency_us(&probe, STATISTIC_P50), 1000, 1);
	assert_near(probe_latency_us(&probe, STATISTIC_P99), 1980, 1);
	assert_true(isnan(probe_latency_us(&probe, STATISTIC_P999)));
}

static void finds_a_knee_from_three_points(void **state)
{
	const double xs[] = { 8, 64, 1 };

	(void)state;
	/* A fixed time and a time for each byte. */
	assert_near(member_knee(xs, (double[]){ 108, 164, 101 }, 3, 32), 132, 0.1);
	/* Sixteen servers of one time: nothing waits until all are busy. */
	assert_near(member_knee(xs, (double[]){ 100, 400, 100 }, 3, 32), 200, 2);
	assert_near(member_knee(xs, (double[]){ 100, 400, 100 }, 3, 256), 1600, 16);
}

static struct profile profile_of(struct pool *pool, const struct fast_rules *rules,
				 const struct fast_method *method, size_t *points)
{
	const struct results results = fast_lab_profile(pool, rules, method);
	struct profile profile;
	struct error err;

	assert_true(profile_fit(pool, &results, MODEL_AUTO, &profile, &err));
	EACH(model, profile.workloads)
		model->limits.host.cores = INFINITY;
	*points = results.points.count;
	return profile;
}

static struct prediction answer(struct pool *pool, const struct profile *profile, const char *name,
				struct architecture architecture, double iops, double p99_us)
{
	struct ask ask = { profile, .architecture = architecture, .family = MODEL_AUTO,
			   .iops = iops, .p99_us = p99_us };
	struct prediction p;
	struct error err;

	assert_true(answer_choose(pool, name, NAN, &ask, &err));
	assert_true(answer_predict(pool, &ask, &p, &err));
	return p;
}

struct score {
	struct reals errors[2]; /* of the mean and the p99; infinite where one is unknown */
	double held[2];
	double good_builds;
	double builds;
};

static void score_build(struct pool *keep, const struct fast_rules *rules,
			const struct profile *profile, const char *chains, struct score *score)
{
	struct pool pool = { 0 };
	struct fast_build build;
	bool is_good = true;

	assert_true(fast_build_of(chains, &build));
	for (size_t i = 0; i < COUNT_OF(fast_shares); i++) {
		const struct fast_load load = fast_arrivals_of(&pool, rules, &build, fast_shares[i],
							       setting("REQUESTS", 30000));
		const struct fast_outcome truth = fast_replay(rules, &load);
		const struct prediction p =
			answer(&pool, profile, NULL, architecture_of(&pool, chains),
			       load.arrivals_iops, 0);
		double errors[2];

		for (size_t k = 0; k < 2; k++) {
			const struct span span = p.latency_us[k ? STATISTIC_P99 : STATISTIC_MEAN];
			const double us =
				k ? truth.percentiles_us[STATISTIC_P99] : truth.latency_us;

			errors[k] = isnan(span.value) ? INFINITY : 100 * (span.value / us - 1);
			*APPEND(keep, score->errors[k]) = fabs(errors[k]);
			score->held[k] += span.low <= us && us <= span.high;
		}
		is_good = is_good && fabs(errors[0]) <= 10 && fabs(errors[1]) <= 20;
		if (getenv("HARNESS_IS_VERBOSE"))
			printf("# seed %3.0f, %-3s at %.1f: ceiling %+5.1f%% by %-7s mean %6.0f "
			       "%+6.1f%%, p99 %6.0f %+6.1f%%\n",
			       (double)rules->seed, chains, fast_shares[i],
			       100 * (p.most_iops.value * fast_shares[i] / load.arrivals_iops - 1),
			       resource_names[p.resources.bottleneck], truth.latency_us, errors[0],
			       truth.percentiles_us[STATISTIC_P99], errors[1]);
	}
	score->builds++;
	score->good_builds += is_good;
	pool_free(&pool);
}

/* FIRST_SEED, SEEDS, HABITS and LATENCY_TIME try others. */
static void foresees_latency_on_builds_many_times_the_lab(void **state)
{
	const uint64_t first = (uint64_t)setting("FIRST_SEED", 1);
	const struct fast_method method = { setting("RUNTIME", 5), true, true,
					    .latency_time_s = setting("LATENCY_TIME", 120) };
	struct score score = { 0 };
	size_t points;

	for (uint64_t seed = first; seed < first + (uint64_t)setting("SEEDS", 8); seed++) {
		const struct fast_rules rules = fast_rules_draw(seed, setting("HABITS", 1));
		struct pool pool = { 0 };
		const struct profile profile = profile_of(&pool, &rules, &method, &points);

		for (size_t i = 0; i < COUNT_OF(builds); i++)
			score_build(*state, &rules, &profile, builds[i], &score);
		pool_free(&pool);
	}
	for (size_t k = 0; k < 2; k++)
		printf("# %s: median error %.1f%%, 90%% within %.1f%%, held %.0f%%\n",
		       k ? "p99" : "mean", quantile(&score.errors[k], 0.5),
		       quantile(&score.errors[k], 0.9),
		       100 * score.held[k] / (double)score.errors[k].count);
	printf("# %.0f of %.0f builds are within both at every load\n", score.good_builds,
	       score.builds);
	assert_true(quantile(&score.errors[0], 0.9) <= 10);
	assert_true(quantile(&score.errors[1], 0.9) <= 20);
}

static void latency_rises_with_the_load_and_the_p99_finds_it_again(void **state)
{
	size_t points;

	for (uint64_t seed = 1; seed <= 6; seed++, pool_free(*state)) {
		const struct fast_rules rules = fast_rules_draw(seed, 1);
		const struct profile profile = profile_of(
			*state, &rules,
			&(struct fast_method){ 5, true, true, .latency_time_s = 60 }, &points);
		const struct architecture build = architecture_of(*state, "3,1");
		const double most_iops =
			answer(*state, &profile, NULL, build, 1, 0).most_iops.value;
		struct prediction before = { 0 };

		for (unsigned percent = 5; percent < 100; percent += 10) {
			const struct prediction p =
				answer(*state, &profile, NULL, build, percent * most_iops / 100, 0);

			for (enum statistic statistic = STATISTIC_MEAN; statistic <= STATISTIC_P99;
			     statistic++) {
				const struct span us = p.latency_us[statistic];

				assert_true(us.low <= us.value && us.value <= us.high &&
					    us.value >= before.latency_us[statistic].value);
			}
			assert_true(p.latency_us[STATISTIC_P50].value <
				    p.latency_us[STATISTIC_P99].value);
			before = p;
		}

		const struct prediction within = answer(*state, &profile, NULL, build, 0,
							before.latency_us[STATISTIC_P99].value);

		assert_near(within.iops, before.iops, 0.001 * most_iops);
		assert_true(within.iops_low < within.iops && within.iops < within.iops_high);
		assert_true(isnan(answer(*state, &profile, NULL, build, 1.01 * most_iops, 0)
					  .latency_us[STATISTIC_MEAN]
					  .value));
	}
}

/* On 8 drives in the chassis, beside what the whole product measures on each load. */
static void a_family_needs_a_fifth_of_its_points(void **state)
{
	const uint64_t first = (uint64_t)setting("FIRST_SEED", 1);
	struct fast_method method = { setting("RUNTIME", 3), true, true, .latency_time_s = 0 };
	struct reals errors = { 0 };
	struct reals far_errors = { 0 };

	method.variation.values[AXIS_SIZE] = strings_split(*state, "4k 8k 16k 64k", " ");
	method.variation.values[AXIS_DEPTH] = strings_split(*state, "1 2 4 8 32", " ");
	for (uint64_t seed = first; seed < first + (uint64_t)setting("SEEDS", 3); seed++) {
		struct fast_rules rules = fast_rules_draw(seed, setting("HABITS", 1));
		struct pool pool = { 0 };
		size_t points[2];

		rules.lab = (struct fast_build){ { { 8 } } };
		method.variation.whole_line = 0;

		const struct profile few = profile_of(&pool, &rules, &method, &points[0]);

		method.variation.whole_line = 1;

		const struct profile all = profile_of(&pool, &rules, &method, &points[1]);

		assert_int_equal(points[1], 4 * 5 * 8);
		assert_true(5 * points[0] <= points[1]);
		EACH(model, all.workloads) {
			const struct architecture far = architecture_of(&pool, "1");

			EACH(summary, model->measured) {
				struct chain chain = load_chain(&summary->load);
				const double error =
					100 * (answer(&pool, &few, model->name,
						      (struct architecture){ &chain, 1 }, 0, 0)
							       .iops /
						       summary->iops -
					       1);

				*APPEND(*state, errors) = fabs(error);
				if (getenv("HARNESS_IS_VERBOSE") && fabs(error) > 5)
					printf("# seed %3.0f, %s on %u: %+.1f%%\n", (double)seed,
					       model->name, chain.arrays, error);
			}
			*APPEND(*state, far_errors) =
				100 *
				fabs(answer(&pool, &few, model->name, far, 0, 0).iops /
					     answer(&pool, &all, model->name, far, 0, 0).iops -
				     1);
		}
		pool_free(&pool);
	}
	printf("# family: mean error %.1f%%, median %.1f%%, 90%% within %.1f%%, worst %.1f%%; on "
	       "16 drives, "
	       "90%% within %.1f%% of the whole product's answer\n",
	       gsl_stats_mean(errors.items, 1, errors.count), quantile(&errors, 0.5),
	       quantile(&errors, 0.9), quantile(&errors, 1), quantile(&far_errors, 0.9));
	assert_true(gsl_stats_mean(errors.items, 1, errors.count) <= 5);
}

RUN_TESTS(TEST(gives_the_times_of_an_mm1_queue), TEST(gives_erlangs_waits),
	  TEST(a_percentile_needs_ten_samples_above_it), TEST(finds_a_knee_from_three_points),
	  TEST(foresees_latency_on_builds_many_times_the_lab),
	  TEST(latency_rises_with_the_load_and_the_p99_finds_it_again),
	  TEST(a_family_needs_a_fifth_of_its_points))
