/* The fabric's engine beside queueing theory, its management's rules, and its invariants. */
#include "base/units.h"
#include "formats/fabric_file.h"
#include "model/fabric/sim.h"
#include "model/fabric/synthetic.h"
#include "model/fabric/wheel.h"
#include "t/unit/unit.h"

#define PAGES 96
#define REQUESTS 6000
#define MOST_PAGES 4 /* of a request */

/* One switch, whose links take no time, and queues that never fill. */
static struct fabric *bare_fabric(struct pool *pool, unsigned clusters, unsigned modules,
				  unsigned dies)
{
	struct fabric *fabric = pool_alloc(pool, 1, sizeof(*fabric));

	*fabric = (struct fabric){ .switches = { { .clusters = clusters } },
				   .switch_count = 1,
				   .modules = modules,
				   .dies = dies,
				   .page_bytes = 4096,
				   .module_bytes = GIB,
				   .module_stripe_bytes = 0,
				   .block_pages = 128,
				   .root_queue = 1000,
				   .switch_queue = 1000,
				   .endpoint_queue = 1000,
				   .sla_ns = 3300,
				   .window_ns = 8e6 };
	fabric_lay_out(fabric);
	return fabric;
}

static struct sim_outcome run(struct pool *pool, struct sim_setup setup,
			      const struct request *requests, size_t count)
{
	struct error err;

	setup.most_moved = setup.most_moved ? setup.most_moved : SIZE_MAX;

	struct sim *sim = sim_start(pool, &setup);

	assert_true(sim_take(sim, requests, count, &err));
	return sim_finish(pool, sim);
}

static struct sim_outcome run_poisson(struct pool *pool, const struct fabric *fabric,
				      double read_percent, double iops, size_t count)
{
	const struct synthetic workload = {
		{ "even", read_percent, .random_percent = { 100, 100 } }, count, iops, .seed = 3
	};
	struct request *requests = pool_alloc(pool, count, sizeof(*requests));
	struct generator generator;

	generator_start(&generator, &workload, fabric);
	generator_fill(&generator, requests, count);
	return run(pool, (struct sim_setup){ fabric, MANAGE_WATCH, .speed = 1 }, requests, count);
}

#define assert_within_2_percent(value, truth) assert_near(value, truth, 0.02 * (truth))

/* Pollaczek and Khinchine: the wait is rho S / (2 (1 - rho)). */
static void a_die_and_a_bus_and_a_link_are_md1_queues(void **state)
{
	for (unsigned part = 0; part < 3; part++) {
		struct fabric *fabric = bare_fabric(*state, 1, 1, 1);
		double *times[] = { fabric->flash_ns, fabric->bus_ns, fabric->switches->link_ns };
		const double rho = 0.3 + 0.2 * part;

		times[part][OP_READ] = 50e3;

		const struct sim_outcome outcome =
			run_poisson(*state, fabric, 100, rho / 50e-6, 600000);

		assert_within_2_percent(part ? outcome.link_us : outcome.storage_us,
					rho * 50 / (2 * (1 - rho)));
		assert_near(outcome.service_us, 50, 1e-6);
		assert_false(outcome.overloaded);
	}
}

/* The time in the system is exponential, with a mean of S / (1 - rho). Short queues only move the
 * wait. */
static void exponential_times_make_an_mm1_queue(void **state)
{
	for (unsigned entries = 1; entries <= 1000; entries *= 1000) {
		struct fabric *fabric = bare_fabric(*state, 1, 1, 1);

		fabric->flash_ns[OP_WRITE] = 100e3;
		fabric->exponential = true;
		fabric->endpoint_queue = fabric->switch_queue = entries;

		const struct sim_outcome outcome = run_poisson(*state, fabric, 0, 6000, 600000);

		assert_within_2_percent(outcome.latency_us, 250.0);
		assert_within_2_percent(entries == 1 ? outcome.stall_us : outcome.storage_us,
					150.0);
		assert_within_2_percent(outcome.p50_us, 250 * log(2));
		assert_near(outcome.p99_us, 250 * log(100), 0.04 * 250 * log(100));
	}
}

/* By Little's law, the root's 1000 entries then take 5 ms. */
static void a_saturated_bus_gives_its_rate(void **state)
{
	struct fabric *fabric = bare_fabric(*state, 1, 4, 16);

	fabric->flash_ns[OP_READ] = 50e3;
	fabric->bus_ns[OP_READ] = 5e3;
	fabric->endpoint_queue = fabric->switch_queue = 128;

	const struct sim_outcome outcome = run_poisson(*state, fabric, 100, 500e3, 200000);

	assert_within_2_percent(outcome.iops, 200e3);
	assert_within_2_percent(outcome.latency_us, 5000.0);
	assert_within_2_percent(outcome.clusters->bus_percent, 100.0);
	assert_near(fabric_ceiling(fabric, 1), 200e3, 1e-6);
	assert_true(outcome.overloaded);
}

static void erases_take_their_share_of_a_die(void **state)
{
	struct fabric *fabric = bare_fabric(*state, 1, 1, 1);

	fabric->flash_ns[OP_WRITE] = 900e3;
	fabric->erase_ns = 128 * 100e3;

	const struct sim_outcome outcome = run_poisson(*state, fabric, 0, 1e6, 12800);

	assert_within_2_percent(outcome.iops, 1000.0);
	assert_near(outcome.erases, 100, 0);
}

static void the_wheel_gives_events_in_order(void **state)
{
	struct wheel *wheel = pool_alloc(*state, 1, sizeof(*wheel));
	struct event *events = pool_alloc(*state, 20000, sizeof(*events));
	struct random random = { 9 };
	int64_t now = 0;
	size_t taken = 0;

	for (size_t i = 0; i <= 20000; i++) {
		const int64_t limit = i < 20000 ? now + random_below(&random, 3000) : INT64_MAX;

		for (const struct event *event; (event = wheel_take(wheel, limit)); taken++) {
			assert_true(event->time_ns >= now && event->time_ns <= limit);
			now = event->time_ns;
		}
		if (i == 20000)
			break;
		now = limit;
		events[i].time_ns =
			now + (int64_t)(random_next(&random) >> (20 + random_below(&random, 44)));
		wheel_add(wheel, &events[i]);
	}
	assert_int_equal(taken, 20000);
}

static void addresses_and_places_agree(void **state)
{
	static const uint64_t stripes[][2] = {
		{ 0, 65536 }, { 0, 0 }, { 65536, 65536 }, { MIB, 4096 }, { 8192, 0 }
	};
	struct fabric fabric;
	struct error err;

	assert_true(fabric_load(*state, NULL, NULL, "4,1,3", &fabric, &err));
	for (size_t i = 0; i < COUNT_OF(stripes); i++) {
		fabric.stripe_bytes = stripes[i][0];
		fabric.module_stripe_bytes = stripes[i][1];
		fabric_lay_out(&fabric);
		for (unsigned k = 0; k < 5000; k++) {
			const struct place place = { (uint16_t)(k % 8), (uint8_t)(k / 8 % 4) };
			const struct place home =
				fabric_home(&fabric, 0, fabric_page_at(&fabric, place, k));

			assert_int_equal(home.cluster, place.cluster);
			assert_int_equal(home.module, place.module);
		}
	}
}

/* So many requests at once for cluster 0: each on its own die, or all on one module. */
static struct sim_outcome burst(struct pool *pool, struct fabric *fabric, unsigned management,
				enum request_op op, unsigned count, bool one_module)
{
	struct request requests[64];

	fabric->flash_ns[OP_READ] = fabric->flash_ns[OP_WRITE] = 50e3;
	fabric->bus_ns[OP_READ] = fabric->bus_ns[OP_WRITE] = one_module ? 10 : 5e3;
	for (unsigned i = 0; i < count; i++) {
		const struct place place = { 0, (uint8_t)(one_module ? 0 : i % 4) };

		requests[i] = (struct request){
			0, 4096 * fabric_page_at(fabric, place, one_module ? i : i / 4), 4096,
			.op = (uint8_t)op
		};
	}
	return run(pool, (struct sim_setup){ fabric, management, .speed = 1 }, requests, count);
}

/* Equation 1 holds from a wait of three transfers, which the fourth request is the first to have.
 */
static void a_cluster_is_hot_by_equation_1(void **state)
{
	struct fabric *fabric = bare_fabric(*state, 2, 4, 16);
	const unsigned unshadowed = MANAGE_ALL & ~MANAGE_SHADOW_CLONING;

	assert_near(burst(*state, fabric, MANAGE_ALL, OP_READ, 3, false).migrations, 0, 0);

	const struct sim_outcome five = burst(*state, fabric, MANAGE_ALL, OP_READ, 5, false);
	const struct sim_outcome reread = burst(*state, fabric, unshadowed, OP_READ, 5, false);

	assert_near(five.clusters[0].hot_pages, 2, 0);
	assert_near(five.migrations, 2, 0);
	assert_near(five.extra_write_bytes, 8192, 0);
	assert_near(five.clusters[0].bus_percent / five.clusters[1].bus_percent, 5.0 / 2, 1e-9);
	assert_near(reread.clusters[0].bus_percent / reread.clusters[1].bus_percent, 7.0 / 2, 1e-9);
	assert_near(burst(*state, fabric, MANAGE_ALL & ~MANAGE_HOT_DETECTION, OP_READ, 9, false)
			    .migrations,
		    0, 0);
	assert_near(
		burst(*state, fabric, MANAGE_ALL & ~MANAGE_MIGRATION, OP_READ, 9, false).migrations,
		0, 0);
	fabric->switch_count = 2;
	fabric->switches[0].clusters = fabric->switches[1].clusters = 1;
	fabric_lay_out(fabric);
	assert_near(burst(*state, fabric, MANAGE_ALL, OP_READ, 9, false).migrations, 0, 0);
}

/* Cluster 1's bus is kept 20% or 30% busy, on either side of a quarter; then cluster 0 gets hot. */
static void a_cluster_is_cold_by_equation_2(void **state)
{
	static struct request requests[4000];

	for (unsigned percent = 20; percent <= 30; percent += 10) {
		struct fabric *fabric = bare_fabric(*state, 2, 4, 16);

		fabric->bus_ns[OP_READ] = 5e3;
		for (unsigned i = 0; i < COUNT_OF(requests); i++)
			requests[i] = (struct request){
				MIN_OF(i, 3100) * INT64_C(500000) / percent,
				4096 * fabric_page_at(fabric, (struct place){ i < 3100, 0 }, i),
				.bytes = 4096
			};
		for (unsigned i = 3100; i < COUNT_OF(requests); i++)
			requests[i].time_ns += 1000;
		fabric->window_ns = 2e6;
		fabric->bus_ns[OP_WRITE] = 1;

		const struct sim_outcome outcome =
			run(*state, (struct sim_setup){ fabric, MANAGE_ALL, .speed = 1 }, requests,
			    COUNT_OF(requests));

		/* Of the 897 that are hot, some stay until the 30% have faded below a quarter. */
		assert_true(percent == 20 ? outcome.migrations > 890 : outcome.migrations < 890);
	}
}

/* Two requests are in the endpoint, and each that stalls has 50.01 us of work. */
static void laggards_are_found_both_ways_and_relieved(void **state)
{
	const unsigned by_latency = MANAGE_LATENCY_MONITORING;
	const unsigned by_queue = MANAGE_QUEUE_EXAMINATION;
	struct fabric *fabric = bare_fabric(*state, 1, 4, 1);

	fabric->endpoint_queue = 2;
	fabric->switch_queue = 8;
	fabric->sla_ns = 160e3;
	assert_near(burst(*state, fabric, by_latency, OP_READ, 5, true).clusters->laggard_pages, 0,
		    0);
	assert_near(burst(*state, fabric, by_latency, OP_READ, 7, true).clusters->laggard_pages, 2,
		    0);
	assert_near(burst(*state, fabric, by_queue, OP_READ, 9, true).clusters->laggard_pages, 0,
		    0);
	assert_near(burst(*state, fabric, by_queue, OP_READ, 10, true).clusters->laggard_pages, 1,
		    0);
	assert_true(
		burst(*state, fabric, by_latency | MANAGE_RESHAPING, OP_READ, 30, true).reshapes >
		0);
	assert_true(burst(*state, fabric, by_queue | MANAGE_RESHAPING, OP_READ, 30, true).reshapes >
		    0);
	assert_near(
		burst(*state, fabric, MANAGE_ALL & ~MANAGE_RESHAPING, OP_READ, 30, true).reshapes,
		0, 0);

	const struct sim_outcome plain =
		burst(*state, fabric, MANAGE_ALL & ~MANAGE_WRITE_REDIRECTION, OP_WRITE, 30, true);
	const struct sim_outcome redirected = burst(*state, fabric, MANAGE_ALL, OP_WRITE, 30, true);

	assert_near(plain.seconds, 30 * 50e-6, 1e-6);
	assert_true(redirected.redirects > 0 && redirected.seconds < 0.9 * plain.seconds);
	assert_near(redirected.extra_write_bytes, 0, 0);
}

/* What each module holds of each page, as the number of the request that wrote it. */
struct ledger {
	struct request requests[REQUESTS];
	uint64_t held[4][3][PAGES];
	uint64_t due[REQUESTS][MOST_PAGES]; /* the latest write before each read */
	unsigned done[REQUESTS];
	unsigned pages_seen[REQUESTS];
};

static void observe(void *context, const struct sighting *seen)
{
	struct ledger *ledger = context;
	const size_t index = seen->request - 1;
	const uint64_t due = ledger->due[index][seen->key - ledger->requests[index].offset / 4096];
	uint64_t *held = &ledger->held[seen->place.cluster][seen->place.module][seen->key];

	ledger->pages_seen[index] += seen->kind == SEEN_STORED || seen->kind == SEEN_FETCHED;
	ledger->done[index] += seen->kind == SEEN_DONE;
	if (seen->kind == SEEN_FETCHED)
		assert_int_equal(*held, due);
	else if (seen->kind != SEEN_DONE)
		*held = seen->kind == SEEN_STORED ? seen->request : due;
}

static void start_ledger(struct ledger *ledger, const struct fabric *fabric, struct random *random)
{
	const unsigned write_percent = 2 + random_below(random, 50);
	const unsigned gap_ns = 2000 + random_below(random, 40000);
	uint64_t latest[PAGES] = { 0 };
	int64_t time_ns = 0;

	memset(ledger, 0, sizeof(*ledger));
	memset(ledger->held, 0xff, sizeof(ledger->held));
	for (uint64_t page = 0; page < PAGES; page++)
		ledger->held[fabric_home(fabric, 0, page).cluster]
			    [fabric_home(fabric, 0, page).module][page] = 0;
	for (unsigned i = 0; i < REQUESTS; i++) {
		const unsigned pages = i % 5 ? 1 : 1 + random_below(random, MOST_PAGES);
		const uint64_t first = (i / 300 * 17 + random_below(random, i % 9 ? 10 : PAGES)) %
				       (PAGES - MOST_PAGES);
		const bool writes = random_below(random, 100) < write_percent;

		time_ns += random_below(random, gap_ns);
		ledger->requests[i] =
			(struct request){ time_ns, 4096 * first, 4096 * pages, .op = writes };
		for (unsigned k = 0; k < pages; k++)
			ledger->due[i][k] = latest[first + k] = writes ? i + 1 : latest[first + k];
	}
}

static void every_request_ends_once_and_reads_the_latest_write(void **state)
{
	struct ledger *ledger = pool_alloc(*state, 1, sizeof(*ledger));
	struct sim_outcome sum = { 0 };

	for (uint64_t seed = 1; seed <= 120; seed++) {
		struct random random = { seed };
		struct fabric *fabric = bare_fabric(*state, 4, 3, 1 + random_below(&random, 4));

		fabric->stripe_bytes = 24 * UINT64_C(4096);
		fabric->module_stripe_bytes = seed % 2 ? 4096 : 8 * 4096;
		fabric->flash_ns[OP_READ] = 10e3;
		fabric->flash_ns[OP_WRITE] = 10e3 + random_below(&random, 90000);
		fabric->bus_ns[OP_READ] = fabric->bus_ns[OP_WRITE] = random_below(&random, 12000);
		fabric->switches->link_ns[OP_WRITE] = fabric->hop_ns = random_below(&random, 2000);
		fabric->exponential = seed % 3;
		fabric->write_buffer = seed % 4;
		fabric->window_ns = 3e5;
		fabric->root_queue = 1 + random_below(&random, 60);
		fabric->switch_queue = 1 + random_below(&random, 8);
		fabric->endpoint_queue = 1 + random_below(&random, 12);
		fabric_lay_out(fabric);
		start_ledger(ledger, fabric, &random);

		const struct sim_setup setup = {
			fabric,	 seed % 2 ? MANAGE_ALL : random_below(&random, MANAGE_ALL),
			1,	 0,
			seed,	 seed % 10 ? 0 : 7,
			observe, ledger
		};
		const struct sim_outcome outcome = run(*state, setup, ledger->requests, REQUESTS);

		for (size_t i = 0; i < REQUESTS; i++) {
			assert_int_equal(ledger->done[i], 1);
			assert_int_equal(ledger->pages_seen[i], ledger->requests[i].bytes / 4096);
		}
		assert_near(outcome.requests, REQUESTS, 0);
		assert_true(outcome.service_us > 0 || fabric->write_buffer);
		assert_true(seed % 10 || outcome.moved_pages <= 7);
		sum.migrations += outcome.migrations;
		sum.reshapes += outcome.reshapes;
		sum.redirects += outcome.redirects;
		sum.abandoned += outcome.abandoned;
	}
	assert_true(fmin(fmin(sum.migrations, sum.reshapes), fmin(sum.redirects, sum.abandoned)) >
		    300);
}

static void workloads_have_the_figures_of_table_1(void **state)
{
	static struct request requests[60000];
	struct generator generator;
	struct fabric fabric;
	struct error err;

	assert_true(fabric_load(*state, NULL, NULL, NULL, &fabric, &err));
	for (const struct synthetic_kind *kind = synthetic_kinds; kind->name; kind++) {
		const size_t count = COUNT_OF(requests);
		double counts[2] = { 0 };
		double jumps[2] = { 0 };
		uint64_t ends[2] = { 0 };
		double hot = 0;

		generator_start(&generator, &(struct synthetic){ *kind, count, 1e6, 16 * MIB, 1 },
				&fabric);
		generator_fill(&generator, requests, count);
		for (const struct request *request = requests; request < requests + count;
		     request++) {
			const unsigned cluster =
				fabric_home(&fabric, 0, request->offset / 4096).cluster;

			counts[request->op]++;
			jumps[request->op] += request->offset != ends[request->op];
			ends[request->op] = request->offset + request->bytes;
			hot += (kind->one_switch ? cluster : cluster % 16 * 4 + cluster / 16) <
			       kind->hot_clusters;
		}
		assert_near(100 * counts[OP_READ] / (double)count, kind->read_percent, 1);
		assert_near(100 * hot / (double)count, kind->hot_percent, 2);
		for (enum request_op op = OP_READ; op <= OP_WRITE; op++)
			assert_near(100 * jumps[op], kind->random_percent[op] * counts[op],
				    3 * counts[op]);
	}
}

RUN_TESTS(TEST(a_die_and_a_bus_and_a_link_are_md1_queues),
	  TEST(exponential_times_make_an_mm1_queue), TEST(a_saturated_bus_gives_its_rate),
	  TEST(erases_take_their_share_of_a_die), TEST(the_wheel_gives_events_in_order),
	  TEST(addresses_and_places_agree), TEST(a_cluster_is_hot_by_equation_1),
	  TEST(a_cluster_is_cold_by_equation_2), TEST(laggards_are_found_both_ways_and_relieved),
	  TEST(every_request_ends_once_and_reads_the_latest_write),
	  TEST(workloads_have_the_figures_of_table_1))
