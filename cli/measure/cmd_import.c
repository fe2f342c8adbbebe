/* rigfit import */
#include <stdio.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/measure/results_output.h"
#include "cli/output.h"
#include "formats/import/import.h"
#include "formats/results_file.h"

static bool open_results(const struct call *call, const char *directory, struct results *results,
			 struct error *err)
{
	if (!file_exists(path_join(call->pool, directory, RESULTS_FILE))) {
		*results = (struct results){ .started = clock_stamp(call->pool),
					     .rig = { .name = "imported",
						      .storage = STORAGE_IMPORTED } };
		return results_draw_id(call->pool, results, err);
	}
	return results_load(call->pool, directory, results, err) &&
	       (results->rig.storage == STORAGE_IMPORTED ||
		FAIL_AT(err, directory, 0,
			"holds a run of rigfit's own; import into another folder"));
}

static bool read_hints(const struct call *call, struct import_hints *hints, struct error *err)
{
	hints->workload = call_flag(call, "workload")
				  ? text_printable(call->pool, call_flag(call, "workload"))
				  : NULL;
	hints->pattern = call_flag(call, "pattern");
	hints->same_targets = call_flag(call, "same-targets") != NULL;
	hints->jobs_are_arrays = words_equal(call_flag(call, "arrays"), "jobs");
	return (hints->jobs_are_arrays ||
		call_count(call, "arrays", 1, MOST_ARRAYS, &hints->arrays, err)) &&
	       call_count(call, "enclosures", 1, MOST_ENCLOSURES, &hints->enclosures, err);
}

static bool describe_rig(const struct call *call, struct results *results, struct error *err)
{
	struct rig *rig = &results->rig;

	EACH(point, results->points)
		rig->arrays_per_enclosure = MAX_OF(
			rig->arrays_per_enclosure,
			(point->load.arrays + point->load.enclosures - 1) / point->load.enclosures);
	if (words_equal(call_flag(call, "arrays"), "jobs"))
		strings_add_once(call->pool, &rig->caveats,
				 "fio's jobs on one target stand in for arrays");
	rig->name = settings_get(&call->flags, "name", rig->name);
	return call_count(call, "arrays-per-enclosure", 1, MOST_ARRAYS, &rig->arrays_per_enclosure,
			  err) &&
	       call_count(call, "disks-per-array", 1, 253, &rig->disks_per_array, err);
}

static bool import_files(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *directory = call_flag(call, "output");
	struct results results;
	struct import import = { .pool = pool, .results = &results };

	if (!read_hints(call, &import.hints, err) ||
	    !open_results(call, directory, &results, err) || !import_start(&import, err))
		return false;
	EACH(path, call->operands)
		import_path(&import, *path);
	if (!import_finish(&import, err))
		return false;
	if (!import.added && !import.known)
		return FAIL_INPUT(err, "%s",
				  import.skipped.count ? strings_join(pool, &import.skipped, "\n")
						       : "there is no file to import");
	EACH(problem, import.skipped)
		output_warning(pool_printf(pool, "skipped %s", *problem));
	output_warnings(&import.warnings);
	if (!describe_rig(call, &results, err) || !file_make_directory(directory, err) ||
	    !results_save(directory, &results, err))
		return false;
	if (call->json) {
		results_output_json(pool, &results, "skipped", json_from_strings(&import.skipped));
		return true;
	}
	printf("Imported %s into %s, which has %s. %zu were there already; %s skipped.\n",
	       words_count(pool, import.added, "point"), directory,
	       words_count(pool, results.workloads.count, "workload"), import.known,
	       words_count(pool, import.skipped.count, "file"));
	return true;
}

static const struct flag flags[] = {
	{ "output", 'o', "DIR", .help = "the results folder; an earlier import there is added to",
	  .required = true },
	{ "arrays", 0, "N|jobs",
	  .help = "arrays under load in the fio files, or one for each job" },
	{ "enclosures", 0, "N", .help = "the length of the chain under load in the fio files" },
	{ "pattern", 0, "PATTERN",
	  .help = "take those from the path: chain{enclosures}/n{arrays}" },
	{ "workload", 'w', "NAME", .help = "a prefix for the names of the fio files' workloads" },
	{ "same-targets", 0, NULL, .help = "take runs on different targets as repeats" },
	{ "name", 0, "NAME", .help = "the rig's name" },
	{ "disks-per-array", 0, "N", .help = "SSDs in one array" },
	{ "arrays-per-enclosure", 0, "N", .help = "default: the most that the points show" },
	{ 0 },
};

const struct command command_import = {
	.name = "import",
	.summary = "turn fio output or CSV into results",
	.usage = "FILE|DIR... -o DIR",
	.about = "Reads fio's JSON, text and terse output, plain or gzipped, and CSV. A bad file "
		 "is named, and the rest "
		 "go in.",
	.example = "rigfit import points.csv -o imported",
	.flags = { flags },
	.operand = "FILE or DIR",
	.least_operands = 1,
	.most_operands = SIZE_MAX,
	.run = import_files,
};
