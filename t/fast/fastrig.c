/*
 * A rig of hundreds of drives with limits that only its seed tells. HABITS scales its habits,
 * and BOTH_WAYS gives its lab a workload of reads and one of writes.
 *   fastrig mount SEED DIR     serves its drives
 *   fastrig rules SEED         prints its rules
 *   fastrig recipe SEED DIR    prints the recipe of its lab, up to [sweep]
 *   fastrig lab SEED DIR       writes the results that a replay of that lab gives
 *   fastrig truth SEED CHAINS  prints what its workload gives on full enclosures, such as 4,4
 *   fastrig latency SEED CHAINS  prints its latency there, at shares of the ceiling
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/file.h"
#include "formats/results_file.h"
#include "t/fast/lab.h"
#include "t/fast/mount.h"
#include "t/fast/replay.h"

#define REQUESTS 100000

static bool print_rules(const struct fast_rules *r, const char *unused)
{
	(void)unused;
	printf("{\"rw\": \"%s\", \"bs\": %u, \"iodepth\": %u, \"drive_iops\": %g, \"channels\": "
	       "%u, "
	       "\"drive_bytes_per_s\": %g, \"card_iops\": %g, \"hop_cost\": %g, \"bend\": %g, "
	       "\"slowdown\": %g, "
	       "\"link_bytes_per_s\": %g, \"bridge_bytes_per_s\": %g}\n",
	       r->writes ? "randwrite" : "randread", r->block_bytes, r->depth, r->drive_iops,
	       r->channels, r->drive_bytes_per_s, r->card_iops, r->hop_cost, r->bend, r->slowdown,
	       r->link_bytes_per_s, fmin(r->bridge_bytes_per_s, 1e15));
	return true;
}

static bool print_recipe(const struct fast_rules *r, const char *directory)
{
	printf("[rig]\nname = fast-rig\n[array]\nlevel = none\n");
	for (unsigned card = 0; card < FAST_CARDS; card++) {
		for (unsigned position = 0;
		     position < FAST_POSITIONS && r->lab.drives[card][position]; position++) {
			printf("[enclosure %c%u]\nbays = %u\n", 'a' + card, position, FAST_BAYS);
			if (card)
				printf("card = %c\n", 'a' + card);
			for (unsigned bay = 1; bay <= r->lab.drives[card][position]; bay++)
				printf("targets = %s/%c%u-%02u\n", directory, 'a' + card, position,
				       bay);
		}
	}
	printf("[workload w]\nrw = %s\nbs = %u\niodepth = %u\n[sweep]\n",
	       r->writes ? "randwrite" : "randread", r->block_bytes, r->depth);
	return true;
}

/* Frees the pool. */
static bool save_lab(struct pool *pool, struct results *results, const char *directory)
{
	struct error err;

	results->id = "00";
	results->enclosures.count = 0;

	const bool ok =
		file_make_directory(directory, &err) && results_save(directory, results, &err);

	pool_free(pool);
	return ok;
}

static bool write_lab(const struct fast_rules *r, const char *directory)
{
	struct pool pool = { 0 };
	struct results results = fast_lab_profile(
		&pool, r,
		&(struct fast_method){ FAST_RUNTIME_S, .probes = true, .latency = true,
				       .latency_time_s = getenv("BOTH_WAYS") ? 120 : 0,
				       .both_ways = getenv("BOTH_WAYS") });

	return save_lab(&pool, &results, directory);
}

/* The manual's lab: rates like those of SATA SSDs behind SAS cards, so too fast to be mounted. */
static bool write_example(const struct fast_rules *drawn, const char *directory)
{
	struct fast_rules r = *drawn;
	struct pool pool = { 0 };

	r.channels = 16;
	r.drive_iops = 90e3;
	r.write_cost = 4;
	r.drive_bytes_per_s = 540e6;
	r.card_iops = 340e3;
	r.hop_cost = 0.12;
	r.link_bytes_per_s = 2.2e9;
	r.bridge_bytes_per_s = INFINITY;
	r.pause_s = 0.001;
	r.block_bytes = 4096;
	r.depth = 5;
	r.lab = (struct fast_build){ { { 6, 2 }, { 6 } } };

	struct results results = fast_lab_profile(
		&pool, &r,
		&(struct fast_method){ FAST_RUNTIME_S, .probes = true, .latency = true,
				       .both_ways = true, .long_names = true });

	results.rig.name = "example";
	results.rig.is_virtual = true;
	strings_add(&pool, &results.rig.caveats,
		    "this lab is simulated; no figure is of real hardware");
	return save_lab(&pool, &results, directory);
}

static bool print_truth(const struct fast_rules *r, const char *chains)
{
	struct fast_build build;

	if (!fast_build_of(chains, &build))
		return false;

	const struct fast_load load = fast_load_of(r, &build);
	const struct fast_outcome outcome = fast_replay(r, &load);

	printf("{\"iops\": %g, \"latency_us\": %g, \"bottleneck\": \"%s\", \"reachable\": %s}\n",
	       outcome.iops, outcome.latency_us, outcome.bottleneck,
	       fast_lab_can_reach(r, outcome.bottleneck) ? "true" : "false");
	return true;
}

static bool print_latency(const struct fast_rules *r, const char *chains)
{
	struct fast_build build;

	if (!fast_build_of(chains, &build))
		return false;
	for (size_t i = 0; i < COUNT_OF(fast_shares); i++) {
		struct pool pool = { 0 };
		const struct fast_load load =
			fast_arrivals_of(&pool, r, &build, fast_shares[i], REQUESTS);
		const struct fast_outcome outcome = fast_replay(r, &load);

		printf("{\"share\": %g, \"iops\": %.0f, \"latency_us\": %g, \"latency_p99_us\": "
		       "%g}\n",
		       fast_shares[i], load.arrivals_iops, outcome.latency_us,
		       outcome.percentiles_us[STATISTIC_P99]);
		pool_free(&pool);
	}
	return true;
}

static const struct {
	const char *name;
	int operands;
	bool (*run)(const struct fast_rules *rules, const char *operand);
} commands[] = {
	{ "mount", 2, fast_mount },	 { "rules", 1, print_rules },
	{ "recipe", 2, print_recipe },	 { "lab", 2, write_lab },
	{ "truth", 2, print_truth },	 { "latency", 2, print_latency },
	{ "example", 2, write_example },
};

int main(int argc, char **argv)
{
	const char *habits = getenv("HABITS");

	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++) {
		if (argc == commands[i].operands + 2 && !strcmp(argv[1], commands[i].name)) {
			const struct fast_rules rules = fast_rules_draw(
				strtoull(argv[2], NULL, 10), habits ? strtod(habits, NULL) : 1);

			return !commands[i].run(&rules, argv[3]);
		}
	}
	fputs("usage: fastrig mount|rules|recipe|lab|truth|latency|example SEED [DIR|CHAINS]\n",
	      stderr);
	return 2;
}
