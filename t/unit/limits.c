/* From samples to a point's limit, and a recipe against the cabling, on hardware that no test rig
 * has. */
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "base/words.h"
#include "collectors/processes.h"
#include "harness/crosscheck.h"
#include "harness/disks/inventory.h"
#include "harness/evidence.h"
#include "harness/straggler.h"
#include "model/fit/limit.h"
#include "t/unit/unit.h"

/* sda is in the chassis, behind 4 lanes of 12 Gbit; sdb is one enclosure on, behind 1 lane of 6. */
static struct machine two_enclosures(struct pool *pool)
{
	struct machine machine = { 0 };

	*APPEND(pool, machine.cards) = (struct card){ .address = "c", .link = { 8, 8, 8, 8 } };
	*APPEND(pool, machine.expanders) = (struct expander){
		.name = "near", .card = "c", .depth = 1, .uplink = { .width = 4, .lane_gbit = 12 }
	};
	*APPEND(pool, machine.expanders) =
		(struct expander){ .name = "far",
				   .card = "c",
				   .parent = "near",
				   .depth = 2,
				   .uplink = { .width = 1, .lane_gbit = 6 } };
	*APPEND(pool, machine.disks) = (struct disk){ .name = "sda",
						      .paths = strings_split(pool, "sda", " "),
						      .card = "c",
						      .expander = "near",
						      .enclosure = "0x1",
						      .position = 0 };
	*APPEND(pool, machine.disks) = (struct disk){ .name = "sdb",
						      .paths = strings_split(pool, "sdb", " "),
						      .card = "c",
						      .expander = "far",
						      .enclosure = "0x2",
						      .position = 1 };
	return machine;
}

/* `columns` is "name=mean ..."; the first of two with one name counts. */
static struct limit limit_for(struct pool *pool, const char *columns)
{
	const struct machine machine = two_enclosures(pool);
	const struct sampled sampled = { .disks = strings_split(pool, "sda sdb", " "),
					 .cards = strings_split(pool, "c", " ") };
	const struct strings words =
		strings_split(pool,
			      pool_printf(pool,
					  "%s disk.sda.read_bytes=0 disk.sdb.read_bytes=0 "
					  "pcie.c.speed_gts=8 pcie.c.width=8 "
					  "cpu.idle=2 cpu.steal=0 "
					  "core.0.idle=0.5 core.1.idle=0.5",
					  columns),
			      " =");
	struct sample_means means = { .values = pool_alloc(pool, words.count, sizeof(double)) };
	struct point point = {
		.workload = "w", .load = { 1, 1, 0, NULL }, .iops = 1, .cpu_cores = NAN
	};

	for (size_t i = 0; i < words.count; i += 2) {
		means.values[i / 2] = strtod(words.items[i + 1], NULL);
		strings_add(pool, &means.names, words.items[i]);
	}
	point.evidence = evidence_weigh(pool, &machine, &sampled, &means);
	return limit_name(pool, &point,
			  &(struct limit_context){ .workload = &(struct workload){ 0 } });
}

/* 6 Gbit with 8b/10b is 600 MB/s, and PCIe 3 is 985 MB/s a lane. */
static void names_a_full_link(void **state)
{
	const struct limit sas = limit_for(*state, "disk.sdb.read_bytes=540e6");
	const struct limit pcie = limit_for(*state, "disk.sda.read_bytes=886.2e6 pcie.c.width=1");

	assert_int_equal(sas.kind, LIMIT_SAS_LINK);
	assert_non_null(strstr(sas.evidence, "far carried 90.0%"));
	assert_int_equal(pcie.kind, LIMIT_PCIE_LINK);
	assert_non_null(strstr(pcie.evidence, "90.0%"));
	assert_int_equal(limit_for(*state, "disk.sda.read_bytes=886e6").kind, LIMIT_UNKNOWN);
}

static void names_the_md_thread_before_the_cpu(void **state)
{
	assert_int_equal(limit_for(*state, "cpu.idle=0.1").kind, LIMIT_CPU);
	assert_int_equal(limit_for(*state, "cpu.idle=0.1 thread.md0_raid5.cores=0.97").kind,
			 LIMIT_MD_THREAD);
	assert_int_equal(limit_for(*state, "cpu.idle=1 thread.md0_raid5.cores=0.5").kind,
			 LIMIT_UNKNOWN);
}

/* A point of one workload whose disks were all busy, on so many arrays in so many enclosures. */
static struct point busy_point(unsigned arrays, unsigned enclosures, double iops)
{
	struct point point = point_unknown();

	point.workload = "w";
	point.load = (struct load){ arrays, enclosures, 0, NULL };
	point.iops = iops;
	point.evidence.disk_busy_share = 1;
	return point;
}

static enum limit_kind verdict_on(struct pool *pool, struct point *items, size_t count,
				  size_t index)
{
	const struct limit_context context =
		limit_context(pool, &(struct workload){ 0 }, &(struct points){ items, count });

	return limit_name(pool, &items[index], &context).kind;
}

static void blames_the_card_only_where_iops_level_off(void **state)
{
	struct point chassis[] = { busy_point(1, 1, 300), busy_point(2, 1, 450),
				   busy_point(3, 1, 450) };
	struct point chain[] = { busy_point(1, 1, 300), busy_point(2, 1, 600),
				 busy_point(4, 2, 620), busy_point(6, 3, 1300) };

	assert_int_equal(verdict_on(*state, chassis, 2, 1), LIMIT_UNKNOWN);
	assert_int_equal(verdict_on(*state, chassis, 3, 1), LIMIT_CARD);
	assert_int_equal(verdict_on(*state, chassis, 3, 0), LIMIT_SSDS);
	assert_int_equal(verdict_on(*state, chain, 4, 2), LIMIT_CARD);
	assert_int_equal(verdict_on(*state, chain, 4, 3), LIMIT_UNKNOWN);

	/* One member holds the queue. */
	chassis[0].evidence.disk_busy_share = 0.5;
	assert_int_equal(verdict_on(*state, chassis, 3, 0), LIMIT_UNKNOWN);
	chassis[0].evidence.slowest_disk = "c";
	chassis[0].evidence.slowest_busy_share = 1;
	chassis[0].evidence.slowest_requests = 500;
	assert_int_equal(verdict_on(*state, chassis, 3, 0), LIMIT_SSDS);
}

#define DISKS 3
#define FIGURES 3

/*
 * Three disks with fixed service times share one queue of 32, and each request goes to any of them.
 * The first takes `slowness` ticks for a request, and the others one. A disk that has rested
 * answers up to 40 at once, as from a buffer.
 */
static struct point shared_queue(struct pool *pool, struct random *random, unsigned slowness,
				 unsigned ticks)
{
	static const char *const figures[FIGURES] = { "iops", "queue", "busy" };
	const struct array array = { .disk_names = strings_split(pool, "a b c", " ") };
	struct sample_means means[STRAGGLER_PARTS + 1] = { 0 };
	struct point point = busy_point(1, 1, 1);
	unsigned queues[DISKS] = { 0 };
	unsigned credits[DISKS] = { 0 };

	/* Among equal disks, any way to share the queue out is as likely as any other. */
	queues[0] = random_below(random, 33);
	queues[1] = random_below(random, 33 - queues[0]);
	queues[2] = 32 - queues[0] - queues[1];
	for (size_t part = 0; part <= STRAGGLER_PARTS; part++) {
		means[part].values = pool_alloc(pool, (size_t)DISKS * FIGURES, sizeof(double));
		means[part].seconds = part < STRAGGLER_PARTS ? ticks : STRAGGLER_PARTS * ticks;
		for (size_t i = 0; i < (size_t)DISKS * FIGURES; i++)
			strings_addf(pool, &means[part].names, "disk.%s.%s",
				     array.disk_names.items[i / FIGURES], figures[i % FIGURES]);
	}
	for (unsigned tick = 0; tick < STRAGGLER_PARTS * ticks; tick++) {
		unsigned done = 0;

		for (size_t disk = 0; disk < DISKS; disk++) {
			credits[disk] = MIN_OF(credits[disk] + (disk || tick % slowness == 0), 40);

			const unsigned served = MIN_OF(queues[disk], credits[disk]);
			const double waiting = queues[disk] - served;
			const double seen[FIGURES] = { served, waiting + 0.01 * served,
						       waiting > 0 };

			for (size_t i = 0; i < FIGURES; i++) {
				means[tick / ticks].values[disk * FIGURES + i] += seen[i] / ticks;
				means[STRAGGLER_PARTS].values[disk * FIGURES + i] +=
					seen[i] / ticks / STRAGGLER_PARTS;
			}
			queues[disk] -= served;
			credits[disk] -= served;
			done += served;
		}
		while (done--)
			queues[random_below(random, DISKS)]++;
	}
	straggler_weigh(pool, &(struct arrays){ (struct array *)&array, 1 },
			&means[STRAGGLER_PARTS], means, &point.evidence);
	return point;
}

static bool names_a_slow_disk(struct pool *pool, struct random *random, unsigned slowness,
			      unsigned ticks)
{
	struct point repeats[3];

	for (size_t i = 0; i < COUNT_OF(repeats); i++)
		repeats[i] = shared_queue(pool, random, slowness, ticks);
	assert_int_not_equal(verdict_on(pool, repeats, 1, 0), LIMIT_SLOW_SSD);
	return verdict_on(pool, repeats, COUNT_OF(repeats), 0) == LIMIT_SLOW_SSD;
}

static void tells_a_slow_disk_from_a_wandering_queue(void **state)
{
	struct random random = { 14 };
	unsigned blamed = 0;

	for (unsigned run = 0; run < 300; run++)
		blamed += names_a_slow_disk(*state, &random, 1, 800);
	assert_int_equal(blamed, 0);
	for (unsigned run = 0; run < 50; run++)
		assert_true(names_a_slow_disk(*state, &random, 2, 1000));
}

static void names_a_slow_bare_disk_unless_the_card_is_full(void **state)
{
	struct point points[] = { busy_point(1, 1, 1000), busy_point(3, 1, 2500) };
	struct evidence *e = &points[1].evidence;

	e->slowest_disk = "c";
	e->slowest_has_own_queue = true;
	e->slowest_busy_share = 1;
	e->slowest_steady_ratio = e->fastest_disk_ratio = 2;
	e->slowest_load_ratio = 0.5;
	e->slowest_requests = 5000;
	assert_int_equal(verdict_on(*state, points, 2, 1), LIMIT_SLOW_SSD);
	points[1].iops = 1500;
	assert_int_equal(verdict_on(*state, points, 2, 1), LIMIT_UNKNOWN);
}

static void sets_fio_beside_diskstats(void **state)
{
	struct array array = { .disk_names = strings_split(*state, "a", " "), .owns_disks = true };
	const struct arrays arrays = { &array, 1 };
	const struct workload w = { 0 };

	assert_null(crosscheck_disks(*state, &w, false, &arrays, 1e9,
				     (struct disk_bytes){ 0.8e9, 1.1e9 })
			    .fault);
	assert_non_null(crosscheck_disks(*state, &w, false, &arrays, 1e9,
					 (struct disk_bytes){ 0.6e9, 0.8e9 })
				.fault);
	assert_non_null(
		crosscheck_disks(*state, &w, false, &arrays, 1e9, (struct disk_bytes){ 2e9, 3e9 })
			.fault);
	/* Parity costs more, and a device without statistics shows nothing. */
	assert_null(
		crosscheck_disks(*state, &w, true, &arrays, 1e9, (struct disk_bytes){ 4e9, 5e9 })
			.fault);
	assert_null(crosscheck_disks(*state, &w, false, &arrays, 1e9, (struct disk_bytes){ 0, 0 })
			    .fault);
	array.is_opaque = true;
	assert_false(crosscheck_disks(*state, &w, false, &arrays, 1e9, (struct disk_bytes){ 1, 1 })
			     .is_certain);
}

static void ignore(void *context, const char *text)
{
	(void)context;
	(void)text;
}

static void warns_of_wrong_positions_and_refuses_spanning(void **state)
{
	struct pool *pool = *state;
	const struct observer observer = { .warning = ignore };
	const struct recipe recipe = { .path = "r.ini" };
	const struct recipe_enclosure spec = { .name = "chassis", .storage = STORAGE_DISKS };
	struct device device = { .listed = "/dev/sda", .block = &(struct block_device){ 0 } };
	struct array array = { .devices = { &(struct device *){ &device }, 1 },
			       .disk_names = strings_split(pool, "sda", " ") };
	struct enclosure enclosure = { .spec = &spec, .arrays = { &array, 1 } };
	const struct machine machine = two_enclosures(pool);
	struct claim claim = { .pool = pool,
			       .recipe_path = "r.ini",
			       .enclosures = { &enclosure, 1 } };
	struct progress progress = { .pool = pool,
				     .observer = &observer,
				     .caveats = &(struct strings){ 0 } };

	inventory_check_cabling(&claim, &recipe, &machine, &progress);
	assert_int_equal(progress.warned.count + claim.refusals.count, 0);
	strings_add(pool, &array.disk_names, "sdb");
	inventory_check_cabling(&claim, &recipe, &machine, &progress);
	assert_true(strings_contain(&progress.warned,
				    "the recipe puts \"chassis\" at position 0, but "
				    "disks of it are cabled at position 1"));
	assert_int_equal(claim.refusals.count, 1);
}

/* A browser that had used 50 s ends, and init reaps it, while a hog takes one core. */
static void a_parent_is_not_blamed_for_a_childs_past(void **state)
{
	struct process_time before[] = { { 1, "init", false, 1, 0 },
					 { 7, "browser", false, 50, 0 },
					 { 9, "hog", false, 2, 0 } };
	struct process_time after[] = { { 1, "init", false, 1, 50.25 }, { 9, "hog", false, 3, 0 } };
	const char *busiest;

	(void)state;
	assert_near(processes_used_s(&(struct process_times){ before, 3 },
				     &(struct process_times){ after, 2 }, &busiest),
		    1.25, 1e-9);
	assert_string_equal(busiest, "hog");
}

RUN_TESTS(TEST(a_parent_is_not_blamed_for_a_childs_past),
	  TEST(blames_the_card_only_where_iops_level_off),
	  TEST(tells_a_slow_disk_from_a_wandering_queue),
	  TEST(names_a_slow_bare_disk_unless_the_card_is_full), TEST(sets_fio_beside_diskstats),
	  TEST(names_a_full_link), TEST(names_the_md_thread_before_the_cpu),
	  TEST(warns_of_wrong_positions_and_refuses_spanning))
