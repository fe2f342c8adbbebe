/* The limits model, on replays of seeded fast rigs and on networks whose answers are known. */
#include <stdio.h>
#include <stdlib.h>

#include "model/predict/predict.h"
#include "t/fast/lab.h"
#include "t/fast/replay.h"
#include "t/unit/unit.h"

static const char *const builds[] = { "4", "8", "2,2", "4,4" };

static int by_size(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double quantile(struct reals *errors, double share)
{
	qsort(errors->items, errors->count, sizeof(double), by_size);
	return errors->items[(size_t)(share * (double)(errors->count - 1) + 0.5)];
}

static struct prediction predict_build(struct pool *pool, const struct workload_model *model,
				       const char *chains)
{
	struct load load = { .chains = chains };

	for (const char *next = chains; *next; next++)
		load.enclosures += *next == ',' ? 0 : (unsigned)(*next - '0');
	load.arrays = load.enclosures * FAST_BAYS;
	return predict_load(pool, model, &load);
}

/* The seeds on which the model was developed. FIRST_SEED, SEEDS and HABITS try others. */
static void foresees_builds_many_times_the_lab(void **state)
{
	const uint64_t first = getenv("FIRST_SEED") ? strtoull(getenv("FIRST_SEED"), NULL, 10) : 1;
	const uint64_t seeds = getenv("SEEDS") ? strtoull(getenv("SEEDS"), NULL, 10) : 40;
	struct pool *pool = *state;
	struct reals errors = { 0 };
	double named = 0;
	double held = 0;
	double all = 0;

	for (uint64_t seed = first; seed < first + seeds; seed++) {
		const struct fast_rules rules = fast_rules_draw(
			seed, getenv("HABITS") ? strtod(getenv("HABITS"), NULL) : 1);
		struct pool scratch = { 0 };
		const struct results results = fast_lab_profile(&scratch, &rules, true);
		struct profile profile;
		struct error err;

		assert_true(profile_fit(&scratch, &results, MODEL_AUTO, &profile, &err));
		profile.workloads.items[0].limits.host.cores = INFINITY;
		for (size_t i = 0; i < COUNT_OF(builds); i++) {
			struct fast_build build;

			assert_true(fast_build_of(builds[i], &build));

			const struct fast_load load = fast_load_of(&rules, &build);
			const struct fast_outcome truth = fast_replay(&rules, &load);
			const struct prediction p =
				predict_build(&scratch, profile.workloads.items, builds[i]);
			const bool is_named =
				!strcmp(resource_names[p.resources.bottleneck], truth.bottleneck);
			const bool is_held = truth.iops >= p.iops_low && truth.iops <= p.iops_high;
			const bool is_reachable = fast_lab_can_reach(&rules, truth.bottleneck);

			all++;
			held += is_held;
			if (is_reachable) {
				*APPEND(pool, errors) = 100 * fabs(p.iops / truth.iops - 1);
				named += is_named;
			}
			if (getenv("HARNESS_IS_VERBOSE"))
				printf("# seed %3.0f, %-3s %6.0f by %-6s %+6.1f%% (%+.0f%% to "
				       "%+.0f%%) %s%s%s\n",
				       (double)seed, builds[i], truth.iops, truth.bottleneck,
				       100 * (p.iops / truth.iops - 1),
				       100 * (p.iops_low / truth.iops - 1),
				       100 * (p.iops_high / truth.iops - 1),
				       is_named ? "" : resource_names[p.resources.bottleneck],
				       is_held ? "" : " outside",
				       is_reachable ? "" : " unreachable");
		}
		pool_free(&scratch);
	}
	printf("# %zu of %.0f reachable: median error %.1f%%, 90%% within %.1f%%, named %.0f%%; "
	       "held %.0f%%\n",
	       errors.count, all, quantile(&errors, 0.5), quantile(&errors, 0.9),
	       100 * named / (double)errors.count, 100 * held / all);
	assert_true(quantile(&errors, 0.5) <= 3);
	assert_true(quantile(&errors, 0.9) <= 7);
	assert_true(named >= 0.9 * (double)errors.count);
	assert_near(100 * held / all, 90, 5);
}

RUN_TESTS(TEST(foresees_builds_many_times_the_lab))
