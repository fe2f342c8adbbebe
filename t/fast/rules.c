/* A seeded rig. */
#include "t/fast/rules.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "base/random.h"

#define OVERLOAD 1.25

static double between(struct random *random, double least, double most)
{
	return least + (most - least) * random_share(random);
}

static double log_between(struct random *random, double least, double most)
{
	return least * pow(most / least, random_share(random));
}

struct fast_rules fast_rules_draw(uint64_t seed, double habits)
{
	static const struct fast_build labs[] = {
		{ { { 4, 4 } } },
		{ { { 3, 3, 2 } } },
		{ { { 2, 2, 2 }, { 2 } } },
		{ { { 3, 3 }, { 2 } } },
	};
	struct random random = { random_mix(seed) };
	struct fast_rules r = { .seed = seed };

	r.channels = 4U << random_below(&random, 3);
	r.drive_iops = log_between(&random, 500, 3000);
	r.write_cost = between(&random, 3, 8);
	r.scatter = between(&random, 0.2, 0.6);
	r.drive_bytes_per_s = log_between(&random, 10e6, 40e6);
	r.card_iops = log_between(&random, 2000, 7000);
	r.hop_cost = between(&random, 0, 0.2);
	r.link_bytes_per_s = log_between(&random, 20e6, 120e6);
	r.bridge_bytes_per_s = r.link_bytes_per_s * between(&random, 1.1, 1.8);
	if (random_below(&random, 3))
		r.bridge_bytes_per_s = INFINITY;
	r.pause_share = habits * between(&random, 0.01, 0.05);
	r.pause_s = between(&random, 0.005, 0.03);
	r.slowdown = habits * between(&random, 0, 0.02);
	r.unevenness = habits * between(&random, 0.02, 0.08);
	r.bend = 1 + habits * between(&random, -0.15, 0.15);
	r.writes = !random_below(&random, 3);
	r.block_bytes = 4096U << random_below(&random, 4);
	r.depth = 1U << random_below(&random, 5);
	r.lab = labs[random_below(&random, COUNT_OF(labs))];
	return r;
}

double fast_position_cost(const struct fast_rules *rules, unsigned position)
{
	double cost = 1;

	for (unsigned hop = 0; hop < position; hop++)
		cost += rules->hop_cost * pow(rules->bend, hop);
	return cost;
}

bool fast_build_of(const char *chains, struct fast_build *build)
{
	*build = (struct fast_build){ 0 };
	for (unsigned card = 0; card < FAST_CARDS; card++) {
		char *end;
		const unsigned long length = strtoul(chains, &end, 10);

		if (!length || length > FAST_POSITIONS)
			return false;
		for (unsigned position = 0; position < length; position++)
			build->drives[card][position] = FAST_BAYS;
		if (*end != ',')
			return !*end;
		chains = end + 1;
	}
	return false;
}

bool fast_lab_can_reach(const struct fast_rules *rules, const char *resource)
{
	double commands = 0;
	double all_bytes = 0;
	double first_bytes = 0;

	for (unsigned card = 0; card < FAST_CARDS; card++) {
		double bytes = 0;

		for (unsigned position = 0; position < FAST_POSITIONS; position++) {
			const unsigned drives = rules->lab.drives[card][position];

			bytes += drives * rules->drive_bytes_per_s;
			if (!card)
				commands += drives * rules->drive_iops *
					    fast_position_cost(rules, position);
		}
		first_bytes = card ? first_bytes : bytes;
		all_bytes += fmin(bytes, rules->link_bytes_per_s);
	}
	if (!strcmp(resource, "card"))
		return commands >= OVERLOAD * rules->card_iops;
	if (!strcmp(resource, "link"))
		return first_bytes >= OVERLOAD * rules->link_bytes_per_s;
	return strcmp(resource, "pcie") != 0 || all_bytes >= OVERLOAD * rules->bridge_bytes_per_s;
}
