/* rigfit run */
#include <stdio.h>

#include "base/units.h"
#include "cli/measure/results_output.h"
#include "cli/measure/run_call.h"
#include "cli/output.h"
#include "formats/results_file.h"
#include "model/data/summary.h"

/* A load has the same hosts, in the same order, in each of its points. */
static void add_host_rows(struct pool *pool, const struct points *points, const struct load *load,
			  struct sheet *sheet)
{
	for (size_t i = 0;; i++) {
		const struct point *last = NULL;
		double repeats = 0;
		double iops = 0;
		double latency_us = 0;

		EACH(point, *points) {
			if (!load_equal(&point->load, load) || i >= point->hosts.count)
				continue;
			last = point;
			repeats++;
			iops += point->hosts.items[i].iops;
			latency_us += point->hosts.items[i].latency_us;
		}
		if (!last)
			return;
		sheet_row(sheet, last->workload, load_describe(pool, load),
			  last->hosts.items[i].name, units_whole(pool, last->hosts.items[i].arrays),
			  units_whole(pool, iops / repeats),
			  units_latency(pool, latency_us / repeats));
	}
}

static void print_results(struct pool *pool, const struct run *run)
{
	struct table *table = table_start(pool, "llrrrrrr", "WORKLOAD", "LOAD", "REPEATS", "IOPS",
					  "BANDWIDTH", "LATENCY", "P99", "CORES");
	struct sheet hosts = sheet_start(pool, "lllrrr", "workload", "load", "host", "arrays",
					 "IOPS", "latency");

	EACH(workload, run->store.results.workloads) {
		const struct points points =
			results_valid_points(pool, &run->store.results, workload->name);
		const struct summaries summaries = summaries_from(pool, &points);

		EACH(summary, summaries) {
			add_host_rows(pool, &points, &summary->load, &hosts);
			table_row(
				table, workload->name, load_describe(pool, &summary->load),
				units_whole(pool, summary->repeats),
				units_whole(pool, summary->iops),
				pool_printf(pool, "%s/s", units_bytes(pool, summary->bytes_per_s)),
				units_latency(pool, summary->latency_us),
				units_latency(pool, summary->latency_p99_us),
				units_decimal(pool, summary->cpu_cores));
		}
	}
	printf("Measured on %s; the mean of the repeats:\n",
	       rig_describe(pool, &run->store.results.rig));
	table_print(table);
	if (recipe_is_remote(run->task.recipe))
		puts("\nBy host:");
	output_sheet(pool, &hosts);
	printf("\nResults: %s\n", run->task.directory);
}

static bool run_recipe(struct call *call, struct error *err)
{
	struct run run;

	if (!run_call_sweep(call, &run, err))
		return false;
	if (run.task.dry || run.pause)
		return true;
	if (call->json)
		results_output_json(call->pool, &run.store.results, NULL, NULL);
	else
		print_results(call->pool, &run);
	return true;
}

const struct command command_run = {
	.name = "run",
	.summary = "measure a recipe's points with fio",
	.usage = "RECIPE -o DIR [--dry-run] [--destroy-data]",
	.about = "Measures every point of the recipe, and stores each as soon as it is done.\n"
		 "After an interruption, the same command carries on.",
	.example = "rigfit run demo -o out --dry-run",
	.flags = { run_call_flags },
	.operand = "RECIPE",
	.least_operands = 1,
	.most_operands = 1,
	.run = run_recipe,
};
