/* What fio prints. */
#include "formats/fio_output.h"
#include "formats/fio_counts.h"
#include "t/unit/unit.h"

#define REPORT(iops) "{\"jobs\": [{\"read\": {\"iops\": " #iops "}}]}\n"

static struct point measure(struct pool *pool, const char *text, struct fio_output *output)
{
	struct point point;
	struct error err;

	assert_true(fio_output_parse(pool, "fio.json", text, output, &err));
	fio_output_measure(output->jobs, &point);
	return point;
}

static void the_last_whole_report_counts(void **state)
{
	struct fio_output output;
	const struct point point = measure(
		*state,
		"note: a {b\n" REPORT(10) REPORT(20) "{\n  \"jobs\": [{\"read\": {\"iops\": 3",
		&output);

	assert_near(point.iops, 20, 0);
	assert_int_equal(output.notes.count, 1);
	assert_string_equal(output.notes.items[0], "note: a {b");
}

static void latency_is_weighted_by_requests(void **state)
{
	struct fio_output output;
	const struct point point =
		measure(*state,
			"{\"jobs\": [{\"read\": {\"iops\": 300, \"lat_ns\": {\"mean\": 1e6}},"
			"\"write\": {\"iops\": 100, \"lat_ns\": {\"mean\": 5e6}}}]}",
			&output);

	assert_near(point.latency_us, 2000, 1e-9);
	assert_near(point.requests_in_flight, 0.8, 1e-12);
	assert_true(isnan(point.latency_p99_us));
}

static void a_status_line_gives_live_iops(void **state)
{
	double iops;

	(void)state;
	assert_true(fio_status_line("Jobs: 4 (f=4), 0-500 IOPS: "
				    "[m(4)][9%][r=2MiB/s,w=8KiB/s][r=30.5k,w=2 IOPS][eta 00m:01s]",
				    &iops));
	assert_near(iops, 30502, 0);
	assert_true(fio_status_line("Jobs: 4 (f=0)", &iops) && isnan(iops));
	assert_false(fio_status_line("fio: io_u error", &iops));
}

static void syncs_that_fio_counts_as_short_reads_are_not_lost(void **state)
{
	json_t *job = json_owned(*state, json_pack("{s{si si si} s{si} s{s{si si}}}", "read",
						   "iops", 10, "total_ios", 1000, "short_ios", 999,
						   "write", "total_ios", 1000, "sync", "lat_ns",
						   "N", 999, "mean", 5000));

	assert_near(fio_counts_lost(job), 0, 0);
	json_object_del(job, "sync");
	assert_near(fio_counts_lost(job), 999, 0);
}

RUN_TESTS(TEST(the_last_whole_report_counts), TEST(latency_is_weighted_by_requests),
	  TEST(a_status_line_gives_live_iops),
	  TEST(syncs_that_fio_counts_as_short_reads_are_not_lost))
