/* Gathers fio output and CSV, from files and folders, into results. */
#include "formats/import/import.h"

#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/csv/points_csv.h"
#include "formats/fio_import/fio_quoted.h"
#include "formats/fio_import/fio_runs.h"
#include "formats/import/rigs.h"
#include "formats/import/series.h"

#define LARGEST_FILE (256 * MIB)
#define MOST_NOTES 20

/* Counts one more under the key, and returns the count. */
static unsigned count_in(const struct import *import, const char *key)
{
	const json_int_t count = json_integer_value(json_object_get(import->index, key)) + 1;

	json_object_set_new_nocheck(import->index, key, json_integer(count));
	return (unsigned)count;
}

static unsigned next_repeat(struct pool *pool, const struct import *import,
			    const struct point *point)
{
	return count_in(import, pool_printf(pool, "load %s %s", load_describe(pool, &point->load),
					    point->workload));
}

static const char *manner_key(struct pool *pool, const char *workload)
{
	return pool_printf(pool, "manner %s", workload);
}

/* A workload from CSV may have no options, and so no manner. */
static void index_manner(struct pool *pool, const struct import *import,
			 const struct workload *workload)
{
	if (workload->options.count)
		json_object_set_new_nocheck(
			import->index, manner_key(pool, workload->name),
			json_string_nocheck(fio_runs_manner(pool, &workload->options)));
}

bool import_start(struct import *import, struct error *err)
{
	import->index = json_owned(import->pool, json_object());
	EACH(workload, import->results->workloads) {
		count_in(import, pool_printf(import->pool, "workload %s", workload->name));
		index_manner(import->pool, import, workload);
	}
	EACH(point, import->results->points) {
		count_in(import, pool_printf(import->pool, "source %s",
					     point->source ? point->source : ""));
		count_in(import, pool_printf(import->pool, "id %s", point->id));
		next_repeat(import->pool, import, point);
	}
	return !import->hints.pattern ||
	       path_hints_compile(import->pool, import->hints.pattern, &import->pattern, err);
}

/* Copies what it keeps out of the file's own pool. `source` tells a point that was imported before.
 */
static void add_point(struct pool *scratch, struct import *import, struct point point,
		      const struct settings *options, const char *source)
{
	struct pool *pool = import->pool;

	if (count_in(import, pool_printf(scratch, "source %s", source)) > 1) {
		import->known++;
		return;
	}
	point.workload = pool_strdup(pool, point.workload);
	point.source = pool_strdup(pool, source);
	fio_runs_copy_point(pool, &point);
	point.load.chains = point.load.chains ? pool_strdup(pool, point.load.chains) : NULL;
	point.repeat = next_repeat(scratch, import, &point);
	if (!point.id)
		point.id = pool_printf(pool, "imported-%zu", import->results->points.count + 1);
	for (unsigned uses; (uses = count_in(import, pool_printf(scratch, "id %s", point.id))) > 1;)
		point.id = pool_printf(pool, "%s-%u", point.id, uses);
	if (count_in(import, pool_printf(scratch, "workload %s", point.workload)) == 1) {
		struct workload *workload = APPEND(pool, import->results->workloads);

		workload->name = point.workload;
		EACH(option, *options)
			settings_set(pool, &workload->options, option->key, option->value);
		index_manner(scratch, import, workload);
	}
	*APPEND(pool, import->results->points) = point;
	import->added++;
}

static unsigned long checksum_of(const char *text)
{
	return crc32_z(0, (const Bytef *)text, strlen(text));
}

static const char *source_of(struct pool *pool, const char *path, unsigned long checksum,
			     size_t index)
{
	return text_printable(pool, pool_printf(pool, "%s#%zu %08lx", path, index + 1, checksum));
}

/* Results past these limits could not be opened again. */
static bool has_room(const struct import *import, const char *path, size_t points, size_t workloads,
		     struct error *err)
{
	return (import->results->points.count + points <= RESULTS_MOST_POINTS &&
		import->results->workloads.count + workloads <= RESULTS_MOST_WORKLOADS) ||
	       FAIL_AT(err, path, 0,
		       "would take the results over the limit of %u points of %u workloads",
		       RESULTS_MOST_POINTS, RESULTS_MOST_WORKLOADS);
}

/* The first manner keeps the plain name, and any other is added to it. `fresh` has the file's. */
static const char *name_apart(struct pool *pool, const struct import *import, json_t *fresh,
			      const char *name, const struct fio_run *run, struct strings *notes)
{
	const json_t *known = json_object_get(import->index, manner_key(pool, name));
	const char *first = json_string_value(known ? known : json_object_get(fresh, name));
	const char *manner = fio_runs_manner(pool, &run->options);

	if (first && !words_equal(first, manner)) {
		name = pool_printf(pool, "%s-%s", name, manner);
		if (notes->count < MOST_NOTES)
			strings_add_once(pool, notes,
					 pool_printf(pool,
						     "runs that are %s, where others are %s, have "
						     "\"-%s\" added to their workload's name",
						     manner, first, manner));
	}
	if (!json_object_get(fresh, name) &&
	    !json_object_get(import->index, pool_printf(pool, "workload %s", name)))
		json_object_set_new_nocheck(fresh, name, json_string_nocheck(manner));
	return name;
}

/* One line for each doubt, however many files raise it. */
static void warn_of(struct pool *pool, struct import *import, const char *path, const char *doubt)
{
	if (count_in(import, pool_printf(pool, "file %s: %s", path, doubt)) == 1 &&
	    count_in(import, pool_printf(pool, "doubt %s", doubt)) == 1)
		*APPEND(import->pool, import->doubts) =
			(struct setting){ pool_strdup(import->pool, doubt),
					  pool_strdup(import->pool, path), 0 };
}

bool import_finish(struct import *import, struct error *err)
{
	struct pool *pool = import->pool;

	series_join(pool, import->results, &import->warnings);
	if (rigs_set_apart(pool, import->results, &import->warnings))
		series_count_repeats(pool, import->results);
	if (import->results->workloads.count > RESULTS_MOST_WORKLOADS)
		return FAIL_INPUT(err,
				  "runs on different targets would take the results over the limit "
				  "of %u workloads; import fewer, or give --same-targets",
				  RESULTS_MOST_WORKLOADS);
	EACH(doubt, import->doubts) {
		const json_t *files =
			json_object_get(import->index, pool_printf(pool, "doubt %s", doubt->key));
		const size_t others = (size_t)json_integer_value(files) - 1;

		strings_addf(pool, &import->warnings, "%s%s: %s",
			     text_printable(pool, doubt->value),
			     others ? pool_printf(pool, " and %s",
						  words_count(pool, others, "other file"))
				    : "",
			     doubt->key);
	}
	return true;
}

/* Returns its name, but for its manner. */
static const char *place_run(struct pool *pool, const struct import_hints *hints,
			     struct fio_run *run)
{
	const unsigned arrays = MIN_OF(hints->arrays		? hints->arrays
				       : hints->jobs_are_arrays ? run->jobs
								: run->targets,
				       MOST_ARRAYS);
	const char *jobs = pool_printf(pool, "%.4g", (double)run->jobs / arrays);

	run->point.load = (struct load){ arrays, MAX_OF(hints->enclosures, 1), 0, NULL };
	run->point.jobs = run->jobs;
	run->point.files = run->hides_targets ? 0 : run->targets;
	if (hints->same_targets)
		run->point.targets = (struct strings){ 0 };
	settings_set(pool, &run->options, "numjobs", jobs);
	/* A name from the user is only a prefix: unlike runs must never share a workload. */
	return pool_printf(pool, "%s%s%s-j%s", hints->workload ? hints->workload : "",
			   hints->workload ? "-" : "", run->pattern, jobs);
}

static bool add_fio(struct pool *pool, struct import *import, const char *path, const char *text,
		    struct error *err)
{
	const char *resolved = path_resolve(pool, path);
	const unsigned long checksum = checksum_of(text);
	json_t *fresh = json_owned(pool, json_object());
	struct strings notes = { 0 };
	struct import_hints hints;
	struct fio_runs runs;
	size_t points = 0;

	if (!fio_runs_read(pool, path, text, &runs, err) ||
	    !path_hints_read(pool, &import->pattern, path, &import->hints, &hints, err))
		return false;
	EACH(run, runs) {
		struct point *point = &run->point;

		point->source = source_of(pool, resolved ? resolved : path, checksum,
					  (size_t)(run - runs.items));
		point->workload = place_run(pool, &hints, run);
		if (json_object_get(import->index, pool_printf(pool, "source %s", point->source)))
			continue;
		point->workload = name_apart(pool, import, fresh, point->workload, run, &notes);
		points++;
	}
	if (!has_room(import, path, points, json_object_size(fresh), err))
		return false;
	if (runs.fault)
		strings_addf(import->pool, &import->warnings, "left out a report of %s: %s", path,
			     runs.fault);
	EACH(note, notes)
		if (count_in(import, pool_printf(pool, "note %s", *note)) == 1)
			*APPEND(import->pool, import->warnings) =
				text_printable(import->pool, *note);
	EACH(run, runs) {
		struct pool scratch = { 0 };

		if (run->hides_targets && !hints.arrays && !hints.jobs_are_arrays)
			warn_of(&scratch, import, path,
				"the output hides which files some jobs used, so they count "
				"as one array; give --arrays or --pattern if they were more");
		EACH(warning, run->point.warnings)
			warn_of(&scratch, import, path, *warning);
		add_point(&scratch, import, run->point, &run->options, run->point.source);
		pool_free(&scratch);
	}
	return true;
}

/* The first file of a folder keeps its own ids and repeats, so that an export comes back whole. */
static bool add_csv(struct pool *pool, struct import *import, const char *path, const char *text,
		    struct error *err)
{
	const char *file = source_of(pool, path_name(path), checksum_of(text), 0);
	const struct settings none = { 0 };
	struct results *results = import->results;
	const bool is_first = !results->points.count;
	size_t new_names = 0;
	struct points_csv csv;

	if (!points_csv_read(import->pool, path, text, &results->workloads, &csv, err))
		return false;
	EACH(workload, csv.workloads)
		new_names += !workloads_find(&results->workloads, workload->name);
	if (!has_room(import, path, csv.points.count, new_names, err))
		return false;
	EACH(point, csv.points) {
		point->id = is_first ? point->id : NULL;
		add_point(pool, import, *point, &none,
			  pool_printf(pool, "%s%s%s row %td", point->source ? point->source : "",
				      point->source ? ", in " : "", file,
				      point - csv.points.items + 1));
		if (is_first && csv.has_repeats)
			results->points.items[results->points.count - 1].repeat = point->repeat;
	}
	points_csv_describe(import->pool, &csv, results);
	EACH(workload, csv.workloads)
		index_manner(pool, import, workload);
	EACH(warning, csv.warnings)
		warn_of(pool, import, path, *warning);
	return true;
}

/* zlib reads a file that is not packed as it is. */
static bool read_unpacked(const char *path, struct buffer *raw, struct error *err)
{
	gzFile file = gzopen(path, "rbe");
	char chunk[65536];
	int status = Z_OK;

	if (!file)
		return FAIL_INPUT_ERRNO(err, "%s", path);
	buffer_add(raw, "");
	for (int got;
	     raw->length <= LARGEST_FILE && (got = gzread(file, chunk, sizeof(chunk))) > 0;)
		buffer_add_bytes(raw, chunk, (size_t)got);
	gzerror(file, &status);
	gzclose(file);
	if (raw->length > LARGEST_FILE)
		return FAIL_AT(err, path, 0, "over the limit of 256 MiB");
	return status == Z_OK ||
	       FAIL_AT(err, path, 0, "cannot be read to its end: it is damaged or cut short");
}

/* zip, xz, zstd and tar. */
static bool is_archive(const struct buffer *raw)
{
	const size_t tar_magic_at = 257;

	return words_start_with(raw->data, "PK\3\4") || words_start_with(raw->data, "\3757zXZ") ||
	       words_start_with(raw->data, "\x28\xb5\x2f\xfd") ||
	       (raw->length > tar_magic_at && strlen(raw->data) < tar_magic_at &&
		words_start_with(raw->data + tar_magic_at, "ustar"));
}

static bool add_file(struct pool *pool, struct import *import, const char *path, struct error *err)
{
	struct buffer raw = { .pool = pool };
	char *text = NULL;

	if (!read_unpacked(path, &raw, err))
		return false;
	if (is_archive(&raw))
		return FAIL_AT(err, path, 0, "is an archive; unpack it, and import what it holds");
	/* A note before fio's JSON may be in any code page. */
	if (!text_decode(pool, path, &raw, &text, err))
		return strstr(raw.data, "\"fio version\"") &&
		       add_fio(pool, import, path,
			       text_printable(pool, words_replace(pool, raw.data, "\r", "")), err);
	if (!fio_quoted_has_report(text) &&
	    (points_csv_detect(text) || strcasestr(path_name(path), ".csv")))
		return add_csv(pool, import, path, text, err);
	return add_fio(pool, import, path, text, err);
}

/* fio's own job files and logs lie beside its reports. */
static bool is_passed_over(const char *name)
{
	static const char *const endings[] = { ".fio",	".ini", ".md", ".png",	 ".svg",
					       ".html", ".pdf", ".sh", ".iolog", "lat.log" };
	static const char *const kinds[] = { "_bw.",   "_iops.", "_lat.",
					     "_clat.", "_slat.", "_clat_hist." };

	/* NAME_bw.log, NAME_bw.1.log, and either with a host's name after it. */
	for (size_t i = 0; i < COUNT_OF(kinds); i++) {
		const char *rest = strstr(name, kinds[i]);

		if (rest && words_start_with(rest + strlen(kinds[i]) +
						     strspn(rest + strlen(kinds[i]), "0123456789."),
					     "log"))
			return true;
	}

	for (size_t i = 0; i < COUNT_OF(endings); i++)
		if (words_end_with(name, endings[i]))
			return true;
	return *name == '.';
}

void import_path(struct import *import, const char *path)
{
	struct pool pool = { 0 };
	const struct strings names = file_list(&pool, path);
	struct error err;

	EACH(name, names) {
		const char *entry = path_join(&pool, path, *name);
		struct stat status;

		/* Links to folders are not followed, since they may loop. */
		if (!is_passed_over(*name) && lstat(entry, &status) == 0 &&
		    (S_ISDIR(status.st_mode) ||
		     (stat(entry, &status) == 0 && S_ISREG(status.st_mode))))
			import_path(import, entry);
	}
	if (!file_is_directory(path) && !add_file(&pool, import, path, &err))
		strings_add(import->pool, &import->skipped, err.message);
	pool_free(&pool);
}
