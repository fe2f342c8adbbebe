/* From samples to a point's limit, and a recipe against the cabling, on hardware that no test rig
 * has. */
#include <stdlib.h>

#include "base/words.h"
#include "harness/disks/inventory.h"
#include "harness/observe.h"
#include "model/fit/limit.h"
#include "t/unit/unit.h"

/* sda is in the chassis, behind 4 lanes of 12 Gbit; sdb is one enclosure on, behind 1 lane of 6. */
static struct machine two_enclosures(struct pool *pool)
{
	struct machine machine = { 0 };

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
					  "cpu.system=0 cpu.irq=0 cpu.softirq=0 cpu.steal=0 "
					  "core.0.steal=0 core.1.steal=0",
					  columns),
			      " =");
	struct sample_means means = { .values = pool_alloc(pool, words.count, sizeof(double)) };
	struct point point = { .workload = "w", .load = { 1, 1, 0, NULL }, .iops = 1 };

	for (size_t i = 0; i < words.count; i += 2) {
		means.values[i / 2] = strtod(words.items[i + 1], NULL);
		strings_add(pool, &means.names, words.items[i]);
	}
	point.evidence = observe_evidence(pool, &machine, &sampled, &means);
	limit_name(pool, &point, &(struct points){ 0 });
	return point.limit;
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
	assert_int_equal(limit_for(*state, "cpu.user=1.9").kind, LIMIT_CPU);
	assert_int_equal(limit_for(*state, "cpu.user=1.9 thread.md0_raid5.cores=0.97").kind,
			 LIMIT_MD_THREAD);
	assert_int_equal(limit_for(*state, "cpu.user=1 thread.md0_raid5.cores=0.5").kind,
			 LIMIT_UNKNOWN);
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

RUN_TESTS(TEST(names_a_full_link), TEST(names_the_md_thread_before_the_cpu),
	  TEST(warns_of_wrong_positions_and_refuses_spanning))
