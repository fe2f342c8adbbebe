/* A buyer's question on seeded fast rigs: beside brute force, with parts removed, and replayed. */
#include "base/random.h"
#include "model/explore/explore.h"
#include "t/fast/arrays.h"
#include "t/unit/seeds.h"

#define SSD_BYTES 1e12

static struct profile *lab_of(struct pool *pool, const struct fast_rules *rules, unsigned bays)
{
	struct results results = fast_lab_profile(
		pool, rules, &(struct fast_method){ 2, true, true, 120, .both_ways = true });
	struct profile *profile = pool_alloc(pool, 1, sizeof(*profile));
	struct error err;

	results.rig.arrays_per_enclosure = bays;
	/* A tenth of a core for each thousand IOPS, on a host with plenty. */
	results.rig.machine.cpu.threads = results.rig.machine.cpu.cores = 64;
	EACH(point, results.points)
		point->cpu_cores = point->iops / 1e4;
	assert_true(profile_fit(pool, &results, MODEL_AUTO, profile, &err));
	return profile;
}

static struct question plain_question(struct pool *pool, const struct profile *profile)
{
	struct question q = { .what_if.family = MODEL_AUTO,
			      .drives.method = RAID_BUDGET,
			      .read_percent = 70,
			      .qos = QOS_CHEAPEST,
			      .top = 3,
			      .tries_widths = true,
			      .slots = 4,
			      .rebuild_share = 0.3,
			      .rebuild_bytes_per_s = 1e5,
			      .ssd_price = 400,
			      .enclosure_price = 3000,
			      .ssd_bytes = SSD_BYTES };

	*APPEND(pool, q.cards) = (struct card_type){ "a", profile, 600 };
	return q;
}

static bool chance(struct random *random, double share)
{
	return random_share(random) < share;
}

/* Small enough to try every build. Its figures lie near what one card gives, so that each limit
 * bites. */
static struct question draw_question(struct pool *pool, const struct profile *profile,
				     struct random *random)
{
	struct question q = plain_question(pool, profile);
	struct profile *faster = profile_copy(pool, profile);
	const double card_iops =
		predict_chain(pool, profile_find(profile, "w"),
			      (struct chain){ 1, profile->rig.arrays_per_enclosure, 0 })
			.iops;
	const double idle_us =
		response_at(&profile_find(profile, "w")->latency, 0, &(double){ 0 }).us[24];

	EACH(model, faster->workloads)
		EACH(resource, model->limits.resources)
			resource->iops *= resource->sharing == SHARED_BY_CHAIN ? 1.5 : 1;
	*APPEND(pool, q.cards) = (struct card_type){ "b", faster, 2000 };
	q.slots = 2 + random_below(random, 3);
	q.longest = 2;
	q.width = 4;
	for (unsigned level = RAID_10; level < LEVELS; level++)
		if (chance(random, 0.5) || (level == LEVEL_GRID && !q.levels.count))
			*APPEND(pool, q.levels) = level;
	q.ssds = chance(random, 0.3) ? 16 + random_below(random, 12) : 0;
	q.qos = chance(random, 0.6) ? QOS_CHEAPEST : QOS_TOTAL;
	q.usable_bytes = chance(random, 0.7) ? SSD_BYTES * (1 + random_below(random, 12)) : 0;
	q.budget = 12000 + 25000 * random_share(random);
	q.survive = chance(random, 0.5) ? DOMAIN_ENCLOSURE : DOMAIN_NONE;
	q.survive_drives = random_below(random, 3);
	q.is_confident = chance(random, 0.3);
	q.is_degraded = chance(random, 0.3);
	if (q.qos == QOS_CHEAPEST || chance(random, 0.5)) {
		*APPEND(pool, q.targets) =
			(struct workload_limit){ .value = card_iops *
							  (0.2 + 1.5 * random_share(random)) };
		q.p99_us = chance(random, 0.5) ? idle_us * (1.8 + 2 * random_share(random)) : 0;
	}
	if (chance(random, 0.3))
		*APPEND(pool, q.cores) =
			(struct workload_limit){ "r", .value = 0.3 + 1.5 * random_share(random) };
	return q;
}

struct brute {
	struct pool *pool;
	struct stock stock;
	struct link links[8];
	bool found;
	double size; /* the cost or the SSDs, whichever the goal makes least */
	double iops;
};

/* The goals as the manual states them. */
static double size_of(const struct question *q, const struct build *build)
{
	const double ssds = stock_ssds(&build->pick.stock);

	if (q->qos == QOS_CHEAPEST)
		return build->pick.cost + (q->ssds ? (q->ssds - ssds) * q->ssd_price : 0);
	return q->ssds || !q->targets.count ? 0 : ssds;
}

static void judge(struct brute *b, size_t chains)
{
	struct pool pool = { 0 };
	const struct pick pick = pick_of(&b->stock, (struct layout){ b->links, chains });
	const struct build build = build_of(&pool, &pick, NULL);
	const double size = size_of(b->stock.question, &build);

	if (!build.violates.count && (!b->found || size < b->size ||
				      (size == b->size && build.outcomes[0].iops > b->iops))) {
		b->found = true;
		b->size = size;
		b->iops = build.outcomes[0].iops;
	}
	pool_free(&pool);
}

static void enumerate(struct brute *b, size_t depth, unsigned left)
{
	const struct question *q = b->stock.question;
	const unsigned equal =
		b->stock.equal_chains ? b->stock.enclosures / b->stock.equal_chains : 0;

	if (!left)
		judge(b, depth);
	for (unsigned i = 0; depth < q->slots && i < MIN_OF(left, q->longest) * q->cards.count;
	     i++) {
		const struct link link = { i / (unsigned)q->cards.count + 1,
					   i % (unsigned)q->cards.count };
		const struct link *last = depth ? &b->links[depth - 1] : NULL;

		b->links[depth] = link;
		if ((!equal || link.length == equal) &&
		    (!last || link.length < last->length ||
		     (link.length == last->length && link.type >= last->type)))
			enumerate(b, depth + 1, left - link.length);
	}
}

static struct brute try_all(struct pool *pool, const struct exploration *e)
{
	const struct question *q = &e->question;
	struct brute b = { .pool = pool };

	EACH(c, e->candidates) {
		for (unsigned arrays = design_is_striped(&c->design) ? 2 : 1;
		     arrays * design_units(&c->design) <= q->slots * q->longest * c->full_units;
		     arrays++) {
			const struct stock packed = stock_of(c, q, arrays, 0);

			for (unsigned equal = 0;
			     equal <= q->slots &&
			     (!q->ssds || arrays == q->ssds / c->design.array.disks);
			     equal++) {
				b.stock = stock_of(c, q, arrays, equal);
				if (!equal || stock_can_be_dealt(&packed, equal))
					enumerate(&b, 0, b.stock.enclosures);
			}
		}
	}
	return b;
}

/* What md and the grid's solver can do without, from the level alone. */
static bool is_lost(const struct exploration *e, unsigned group, unsigned chain,
		    unsigned from_position)
{
	const struct raid_array *array = &e->stock.candidate->design.array;
	unsigned all = 0;
	unsigned gone = 0;

	EACH(shelf, e->shelves) {
		EACH(bay, shelf->groups) {
			all += *bay == group;
			gone += *bay == group && shelf->chain == chain &&
				shelf->position >= from_position;
		}
	}
	assert_int_equal(all, array->level == RAID_10 ? 2 : array->disks);
	return gone > (array->rows ? array->disks / array->rows : array->level == RAID_6 ? 2U : 1U);
}

static void remove_each_part(const struct exploration *e)
{
	assert_int_equal(e->shelves.count, e->stock.enclosures);
	/* The enclosure at position 0 takes as much with it as its card does. */
	EACH(dead, e->shelves)
		for (unsigned group = 0;
		     group < e->stock.arrays * e->stock.candidate->design.groups; group++)
			assert_false(is_lost(e, group, dead->chain, dead->position));
}

static void equals_brute_force_with_every_limit(void **state)
{
	struct random random = { 18 };
	unsigned passed = 0;
	unsigned survived = 0;
	unsigned asked = 0;

	for (uint64_t seed = 1; seed <= (uint64_t)setting("LABS", 2); seed++, pool_free(*state)) {
		const struct fast_rules rules = fast_rules_draw(seed, 1);
		const struct profile *profile = lab_of(*state, &rules, 8);

		for (unsigned i = 0; i < 25; i++, asked++) {
			struct pool pool = { 0 };
			struct question q = draw_question(&pool, profile, &random);
			struct exploration e;
			struct exploration richer;
			struct error err;

			assert_true(explore(&pool, &q, &e, &err));

			const struct brute b = try_all(&pool, &e);

			assert_true(e.exhaustive);
			assert_int_equal(e.best != NULL, b.found);
			if (e.best) {
				passed++;
				assert_int_equal(e.best->violates.count, 0);
				assert_near(size_of(&q, e.best), b.size, 1e-6);
				/* Worst chains within 0.5% of each other count as equal. */
				assert_true(q.qos == QOS_CHEAPEST ||
					    e.best->outcomes[0].iops >= 0.995 * b.iops);
				q.budget *= 1.3;
				assert_true(explore(&pool, &q, &richer, &err) && richer.best);
				assert_true(size_of(&q, richer.best) <= b.size);
				assert_true(size_of(&q, richer.best) < b.size ||
					    richer.best->outcomes[0].iops >=
						    0.995 * e.best->outcomes[0].iops);
			}
			if (e.best && q.survive) {
				survived++;
				remove_each_part(&e);
			}
			pool_free(&pool);
		}
	}
	printf("# %u of %u questions had an answer; %u of those survive an enclosure\n", passed,
	       asked, survived);
	assert_true(passed > asked / 4 && passed < asked && survived > 5);
}

static struct fast_service replay(struct pool *pool, const struct fast_rules *rules,
				  const struct exploration *e)
{
	const struct design *design = &e->stock.candidate->design;
	const size_t groups = (size_t)e->stock.arrays * design->groups;
	struct fast_arrays arrays = {
		pool_alloc(pool, groups, sizeof(struct fast_group)), groups, design->array.rows,
		design->array.level == RAID_6 ? 2 : design->array.level == RAID_5
	};

	EACH(shelf, e->shelves)
		EACH(group, shelf->groups)
			*APPEND(pool, arrays.items[*group].drives) =
				fast_drive(shelf->chain, shelf->position,
					   (unsigned)(group - shelf->groups.items));
	return fast_arrays_replay(rules, &arrays, 0.7, question_load_iops(&e->question), 40000);
}

/* The target is 70% of what the most cards give, and the p99 is a tenth over what one level, in
 * turn, can reach at it. */
static void its_winner_meets_the_target_and_the_p99(void **state)
{
	static const unsigned levels[] = { RAID_5, RAID_6, RAID_10, LEVEL_GRID };
	const uint64_t first = (uint64_t)setting("FIRST_SEED", 1);
	const uint64_t seeds = (uint64_t)setting("SEEDS", 8);
	struct reals ratios = { 0 };
	double met = 0;

	for (uint64_t seed = first; seed < first + seeds; seed++) {
		const struct fast_rules rules = fast_rules_draw(seed, 1);
		struct pool pool = { 0 };
		struct question q = plain_question(&pool, lab_of(&pool, &rules, FAST_BAYS));
		struct exploration e;
		struct error err;

		*APPEND(&pool, q.levels) = levels[seed % COUNT_OF(levels)];
		q.usable_bytes = 65 * SSD_BYTES;
		q.survive = DOMAIN_ENCLOSURE;
		q.longest = FAST_POSITIONS;
		q.qos = QOS_UNIFORM;
		assert_true(explore(&pool, &q, &e, &err) && e.best);
		*APPEND(&pool, q.targets) =
			(struct workload_limit){ .value = 0.7 * e.best->outcomes[0].iops };
		q.p99_us = 1e9;
		assert_true(explore(&pool, &q, &e, &err) && e.best);
		q.p99_us = 1.1 * e.best->p99_us.value;
		q.qos = QOS_CHEAPEST;
		q.budget = 400e3;
		q.levels = (struct counts){ pool_copy(&pool, levels, sizeof(levels)),
					    COUNT_OF(levels) };
		assert_true(explore(&pool, &q, &e, &err) && e.best);

		const struct fast_service service = replay(&pool, &rules, &e);

		remove_each_part(&e);
		met += service.iops >= 0.97 * q.targets.items[0].value &&
		       service.p99_us <= q.p99_us;
		*APPEND(*state, ratios) = e.best->p99_us.value / service.p99_us;
		if (getenv("HARNESS_IS_VERBOSE"))
			printf("# seed %3.0f: %s, %s: %.0f of %.0f IOPS; p99 %.0f us, predicted "
			       "%.0f, allowed %.0f\n",
			       (double)seed, e.stock.candidate->name, e.best->name, service.iops,
			       q.targets.items[0].value, service.p99_us, e.best->p99_us.value,
			       q.p99_us);
		pool_free(&pool);
	}
	printf("# %.0f of %.0f winners meet both; the predicted p99 is %.2f to %.2f times the "
	       "replay's, and %.2f in the median\n",
	       met, (double)seeds, quantile(&ratios, 0), quantile(&ratios, 1),
	       quantile(&ratios, 0.5));
	assert_true(met >= 0.85 * (double)seeds);
}

/* A lost cell is the sum of the 15 others of its row, or of the 3 others of its column. Spread,
 * each chain has one of those 3. */
static void a_grid_rebuilds_by_its_shorter_line(void **state)
{
	const struct design wide = {
		LEVEL_GRID, { RAID_5, 64, 0, 4 }, true, false, 16, 1, 4, 1, 3
	};
	const struct design tall = {
		LEVEL_GRID, { RAID_5, 48, 0, 16 }, true, false, 3, 1, 16, 1, 3
	};

	(void)state;
	assert_int_equal(design_rebuild_reads(&wide, false), 3);
	assert_int_equal(design_rebuild_reads(&wide, true), 1);
	assert_int_equal(design_rebuild_reads(&tall, false), 2);
}

RUN_TESTS(TEST(a_grid_rebuilds_by_its_shorter_line), TEST(equals_brute_force_with_every_limit),
	  TEST(its_winner_meets_the_target_and_the_p99))
