/* The limits model, on replays of seeded fast rigs and on networks whose answers are known. */
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "formats/network_file.h"
#include "model/predict/predict.h"
#include "t/unit/seeds.h"

static const struct fast_method method = { FAST_RUNTIME_S, .probes = true };

/* The seeds on which the model was developed. FIRST_SEED, SEEDS and HABITS try others. */
static void foresees_builds_many_times_the_lab(void **state)
{
	const uint64_t first = (uint64_t)setting("FIRST_SEED", 1);
	const uint64_t seeds = (uint64_t)setting("SEEDS", 40);
	struct pool *pool = *state;
	struct reals errors = { 0 };
	double named = 0;
	double held = 0;
	double all = 0;

	for (uint64_t seed = first; seed < first + seeds; seed++) {
		const struct fast_rules rules = fast_rules_draw(seed, setting("HABITS", 1));
		struct pool scratch = { 0 };
		const struct results results = fast_lab_profile(&scratch, &rules, &method);
		struct profile profile;
		struct error err;

		assert_true(profile_fit(&scratch, &results, MODEL_AUTO, &profile, &err));
		profile.workloads.items[0].limits.host.cores = INFINITY;
		for (size_t i = 0; i < COUNT_OF(builds); i++) {
			struct fast_build build;

			assert_true(fast_build_of(builds[i], &build));

			const struct fast_load load = fast_load_of(&rules, &build);
			const struct fast_outcome truth = fast_replay(&rules, &load);
			const struct architecture architecture =
				architecture_of(&scratch, builds[i]);
			const struct prediction p =
				predict(&scratch, profile.workloads.items, &architecture);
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
	/* A range allows for a real machine's noise too. t/perf/limits.sh shows whether it is too
	 * wide. */
	assert_true(held >= 0.85 * all);
}

/* Reiser and Lavenberg's exact recursion, for a delay and one queue with exponential service. */
static double exact_iops(unsigned requests, double delay_s, double service_s)
{
	double queue = 0;
	double iops = 0;

	for (unsigned n = 1; n <= requests; n++) {
		iops = n / (delay_s + service_s * (1 + queue));
		queue = iops * service_s * (1 + queue);
	}
	return iops;
}

/* A card's service is more even than that, so it lies between it and Denning and Buzen's bounds. */
static void solves_a_closed_network(void **state)
{
	struct network network = { .in_flight = 4, .full_arrays = 1000 };

	resources_offer(*state, &network.resources,
			(struct resource){ RESOURCE_DEPTH, SHARED_BY_ARRAY, .iops = 4 / 1e-3 });
	resources_offer(*state, &network.resources,
			(struct resource){ RESOURCE_CARD, SHARED_BY_CHAIN, .iops = 1e5 });
	for (unsigned arrays = 1; arrays < 200; arrays++) {
		const double iops =
			network_solve(&network, &(struct chain){ 1, arrays, 0 }, END_LIKELY);
		const double exact = exact_iops(4 * arrays, 1e-3, 1e-5);

		assert_true(iops <= fmin(1e5, 4 * arrays / (1e-3 + 1e-5)) * (1 + 1e-9));
		assert_near(iops, exact, 0.04 * exact);
	}
}

/* Loads that fill a card of 6,000 IOPS whose positions cost 1, 1.5 and 2, in any mix. */
static void finds_the_cost_of_a_hop_from_mixed_loads(void **state)
{
	double mixes[][3] = { { 3200, 800, 800 },
			      { 2000.0 / 3, 8000.0 / 3, 2000.0 / 3 },
			      { 4000.0 / 7, 4000.0 / 7, 16000.0 / 7 } };
	struct card_fills loads = { 0 };
	double iops;

	for (size_t i = 0; i < COUNT_OF(mixes); i++)
		*APPEND(*state, loads) = (struct card_fill){ { mixes[i], 3 }, 0, true };

	const struct hops hops = hops_fit(*state, &loads, &iops);

	assert_near(iops, 6000, 120);
	assert_near(iops / hops_of_chain(&hops, &(struct chain){ 6, 48, 0 }, 8).cost, 6000 / 2.25,
		    80);
}

/* Two enclosures of two arrays of 100 IOPS, with 50 IOPS between them. */
static void a_narrow_cable_holds_only_what_lies_behind_it(void **state)
{
	struct network network = { .in_flight = 32, .full_arrays = 2 };

	resources_offer(*state, &network.resources,
			(struct resource){ RESOURCE_DRIVES, SHARED_BY_ARRAY, .iops = 100 });
	resources_offer(
		*state, &network.resources,
		(struct resource){ RESOURCE_LINK, SHARED_BY_CHAIN, .iops = 50, .position = 1 });
	assert_near(network_solve(&network, &(struct chain){ 1, 2, 0 }, END_LIKELY), 200, 1e-6);
	assert_near(network_solve(&network, &(struct chain){ 2, 4, 0 }, END_LIKELY), 250, 1e-6);
	assert_near(network_solve(&network, &(struct chain){ 1, 2, 1 }, END_LIKELY), 50, 1e-6);
}

static bool reaches(struct pool *pool, double iops, double cpu_share)
{
	struct probe probes[3] = { probe_unknown(), probe_unknown(), probe_unknown() };

	probes[0].iops = 950;
	probes[1].iops = 1050;
	probes[2].iops = iops;
	probes[2].scope = SCOPE_CHAIN;
	probes[2].load.arrays = 4;
	probes[2].cpu_share = cpu_share;
	probe_judge(pool, &(struct probes){ probes, 2 }, &probes[2]);
	return probes[2].reached;
}

static void a_probe_knows_when_it_found_only_a_lower_bound(void **state)
{
	assert_true(reaches(*state, 3000, 0.5));
	assert_false(reaches(*state, 3700, 0.5));
	assert_false(reaches(*state, 3000, 0.99));
}

/* Figures of a lab, each thrown off by up to three times, with CPU use that has nothing to do with
 * them. */
static void spoil(struct results *results, struct random *random)
{
	const double reach = 2.2 * random_share(random);

	results->probes.count *= random_below(random, 4) > 0;
	results->points.count = 1 + random_below(random, (unsigned)results->points.count);
	EACH(point, results->points) {
		point->iops *= exp(reach * (random_share(random) - 0.5));
		point->cpu_cores =
			reach > 1 ? 2 * pow(random_share(random), 0.2) : random_share(random);
	}
	EACH(probe, results->probes) {
		probe->iops *= exp(reach * (random_share(random) - 0.5));
		probe->reached = probe->scope != SCOPE_ARRAY && random_below(random, 2);
	}
}

static void stays_physical_on_nonsense(void **state)
{
	struct random random = { 1 };

	for (uint64_t seed = 1; seed <= (uint64_t)setting("SEEDS", 60); seed++, pool_free(*state)) {
		const struct fast_rules rules = fast_rules_draw(seed, 1);
		struct results results = fast_lab_profile(*state, &rules, &method);
		struct profile profile;
		struct error err;

		spoil(&results, &random);
		assert_true(profile_fit(*state, &results, MODEL_LIMITS, &profile, &err));
		assert_true(network_check(&profile.workloads.items[0].limits, &err));
		for (unsigned arrays = 1; arrays < 2000; arrays += 1 + arrays / 2) {
			struct chain chains[] = { chain_of_arrays(&profile.rig, arrays),
						  { 1, 1, 0 } };
			const struct prediction p =
				predict(*state, profile.workloads.items,
					&(struct architecture){ chains, 1 + arrays % 2 });

			assert_true(0 < p.iops_low && p.iops_low <= p.iops &&
				    p.iops <= p.iops_high && isfinite(p.iops_high));
			assert_true(p.cpu_cores_low <= p.cpu_cores &&
				    p.cpu_cores <= p.cpu_cores_high && p.cpu_cores_high <= 2);
			assert_near(p.chains.items[0].iops +
					    (arrays % 2 ? p.chains.items[1].iops : 0),
				    p.iops, 1e-6 * p.iops);
			EACH(usage, p.resources)
				assert_true(usage->proof == PROOF_AT_LEAST ||
					    (usage->utilization > 0 && usage->utilization <= 1));
		}
	}
}

RUN_TESTS(TEST(foresees_builds_many_times_the_lab), TEST(stays_physical_on_nonsense),
	  TEST(solves_a_closed_network), TEST(finds_the_cost_of_a_hop_from_mixed_loads),
	  TEST(a_narrow_cable_holds_only_what_lies_behind_it),
	  TEST(a_probe_knows_when_it_found_only_a_lower_bound))
