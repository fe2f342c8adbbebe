/* rigfit export */
#include <stdio.h>

#include "base/os/file.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/measure/results_output.h"
#include "cli/output.h"
#include "formats/csv/points_export.h"
#include "formats/results_file.h"

static bool export_results(struct call *call, struct error *err)
{
	const char *path = call_flag(call, "output");
	struct results results;
	size_t invalid = 0;

	if (path && words_end_with(path, ".json"))
		return FAIL_INPUT(err, "%s is no name for a CSV file", path);
	if (!results_load(call->pool, call->operands.items[0], &results, err))
		return false;

	const char *csv = call_flag(call, "all") ? points_csv_write_all(call->pool, &results)
						 : points_csv_write(call->pool, &results.points);

	if (path && !file_write(path, csv, err))
		return false;
	EACH(point, results.points)
		invalid += point->invalid != NULL;
	if (invalid && (path || !call->json))
		output_note(pool_printf(call->pool, "left out %s",
					words_count(call->pool, invalid, "invalid point")));
	if (call->json)
		results_output_json(call->pool, &results, NULL, NULL);
	else if (!path)
		fputs(csv, stdout);
	return true;
}

static const struct flag flags[] = {
	{ "output", 'o', "FILE", .help = "write it here, not to stdout" },
	{ "all", 0, NULL,
	  .help = "every column: bandwidth, percentiles, evidence and fio options too" },
	{ 0 },
};

const struct command command_export = {
	.name = "export",
	.summary = "write a results folder's points as CSV",
	.usage = "DIR [--all] [-o FILE]",
	.about = "Writes the valid points in the form that import reads.",
	.example = "rigfit export out -o points.csv",
	.flags = { flags },
	.operand = "DIR",
	.least_operands = 1,
	.most_operands = 1,
	.run = export_results,
};
