/* results.json: the index of a results folder. */
#include "formats/results_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/machine_file.h"

static const struct document_kind results_kind = { "results", 1, "points" };

#define OWNER struct stated
static const struct field stated_fields[] = {
	{ FIELD("card_iops", AMOUNT, card_iops) },
	{ FIELD("link_bytes_per_s", AMOUNT, link_bytes_per_s) },
	{ FIELD("pcie_bytes_per_s", AMOUNT, pcie_bytes_per_s) },
	{ FIELD("bridge_bytes_per_s", AMOUNT, bridge_bytes_per_s) },
	{ FIELD("drive_iops", AMOUNT, drive_iops) },
	{ 0 },
};
#undef OWNER

#define OWNER struct rig
const struct field rig_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("storage", ENUM, storage), .names = storage_names, .required = true },
	{ FIELD("virtual", BOOL, is_virtual) },
	{ FIELD("level", TEXT, level) },
	{ FIELD("disks_per_array", COUNT, disks_per_array) },
	{ FIELD("disk_bytes", BYTES, disk_bytes) },
	{ FIELD("arrays_per_enclosure", COUNT, arrays_per_enclosure), .required = true },
	{ FIELD("machine", OBJECT, machine), .fields = machine_fields },
	{ FIELD("limits", OBJECT, limits), .fields = stated_fields },
	{ FIELD("caveats", STRINGS, caveats) },
	{ 0 },
};
#undef OWNER

#define OWNER struct latency
static const struct field latency_fields[] = {
	{ FIELD("mean", AMOUNT, mean_us) },  { FIELD("p50", AMOUNT, p50_us) },
	{ FIELD("p90", AMOUNT, p90_us) },    { FIELD("p99", AMOUNT, p99_us) },
	{ FIELD("p99.9", AMOUNT, p999_us) }, { 0 },
};
#undef OWNER

#define OWNER struct steady_state
static const struct field steady_fields[] = {
	{ FIELD("criterion", TEXT, criterion) },
	{ FIELD("attained", BOOL, attained) },
	{ FIELD("seconds", AMOUNT, seconds) },
	{ FIELD("reached", REAL, reached) },
	{ 0 },
};
#undef OWNER

#define OWNER struct window
static const struct field window_fields[] = {
	{ FIELD("from_s", REAL, from_s) },
	{ FIELD("to_s", REAL, to_s) },
	{ 0 },
};
#undef OWNER

#define OWNER struct evidence
static const struct field evidence_fields[] = {
	{ FIELD("busy_cores", REAL, busy_cores) },
	{ FIELD("stolen_cores", REAL, stolen_cores) },
	{ FIELD("other_cores", REAL, other_cores) },
	{ FIELD("cpu_share", REAL, cpu_share) },
	{ FIELD("busiest_core_share", REAL, busiest_core_share) },
	{ FIELD("clock_mhz", REAL, clock_mhz) },
	{ FIELD("md_thread", TEXT, md_thread) },
	{ FIELD("md_thread_share", REAL, md_thread_share) },
	{ FIELD("disk_busy_share", REAL, disk_busy_share) },
	{ FIELD("idlest_busy_share", REAL, idlest_busy_share) },
	{ FIELD("disk_iops", REAL, disk_iops) },
	{ FIELD("disk_read_bytes_per_s", REAL, disk_read_bytes_per_s) },
	{ FIELD("disk_write_bytes_per_s", REAL, disk_write_bytes_per_s) },
	{ FIELD("disks_are_shared", BOOL, disks_are_shared) },
	{ FIELD("slowest_disk", TEXT, slowest_disk) },
	{ FIELD("slowest_busy_share", REAL, slowest_busy_share) },
	{ FIELD("slowest_ratio", REAL, slowest_ratio) },
	{ FIELD("slowest_steady_ratio", REAL, slowest_steady_ratio) },
	{ FIELD("slowest_load_ratio", REAL, slowest_load_ratio) },
	{ FIELD("slowest_requests", REAL, slowest_requests) },
	{ FIELD("slowest_has_own_queue", BOOL, slowest_has_own_queue) },
	{ FIELD("slowest_alone_ratio", REAL, slowest_alone_ratio) },
	{ FIELD("fastest_disk_ratio", REAL, fastest_disk_ratio) },
	{ FIELD("sas_link", TEXT, sas_link) },
	{ FIELD("sas_link_share", REAL, sas_link_share) },
	{ FIELD("pcie_link", TEXT, pcie_link) },
	{ FIELD("pcie_link_share", REAL, pcie_link_share) },
	{ FIELD("link_errors", WHOLE, link_errors) },
	{ FIELD("pcie_errors", WHOLE, pcie_errors) },
	{ 0 },
};
#undef OWNER

#define OWNER struct host_share
static const struct field host_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("arrays", COUNT, arrays) },
	{ FIELD("seconds", AMOUNT, seconds) },
	{ FIELD("iops", AMOUNT, iops) },
	{ FIELD("read_iops", AMOUNT, read_iops) },
	{ FIELD("write_iops", AMOUNT, write_iops) },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("latency_us", AMOUNT, latency_us) },
	{ FIELD("latency_p99_us", AMOUNT, latency_p99_us) },
	{ 0 },
};
#undef OWNER

#define OWNER struct point
const struct field point_fields[] = {
	{ FIELD("id", TEXT, id), .required = true },
	{ FIELD("workload", TEXT, workload), .required = true },
	{ FIELD("arrays", COUNT, load.arrays), .required = true },
	{ FIELD("enclosures", COUNT, load.enclosures), .required = true },
	{ FIELD("position", COUNT, load.position) },
	{ FIELD("chains", TEXT, load.chains) },
	{ FIELD("repeat", COUNT, repeat) },
	{ FIELD("time", TEXT, time) },
	{ FIELD("invalid", TEXT, invalid) },
	{ FIELD("seconds", AMOUNT, seconds) },
	{ FIELD("iops", AMOUNT, iops) },
	{ FIELD("read_iops", AMOUNT, read_iops) },
	{ FIELD("write_iops", AMOUNT, write_iops) },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("latency_us", AMOUNT, latency_us) },
	{ FIELD("latency_p99_us", AMOUNT, latency_p99_us) },
	{ FIELD("read_latency_us", OBJECT, read_latency), .fields = latency_fields },
	{ FIELD("write_latency_us", OBJECT, write_latency), .fields = latency_fields },
	{ FIELD("requests_in_flight", AMOUNT, requests_in_flight) },
	{ FIELD("cpu_cores", AMOUNT, cpu_cores) },
	{ FIELD("cpu_idle_cores", AMOUNT, cpu_idle_cores) },
	{ FIELD("jobs", COUNT, jobs) },
	{ FIELD("files", COUNT, files) },
	{ FIELD("targets", STRINGS, targets) },
	{ FIELD("limit", ENUM, limit.kind), .names = limit_names },
	{ FIELD("limit_evidence", TEXT, limit.evidence) },
	{ FIELD("window", OBJECT, window), .fields = window_fields },
	{ FIELD("sampled", OBJECT, evidence), .fields = evidence_fields },
	{ FIELD("carried_from", TEXT, carried_from) },
	{ FIELD("source", TEXT, source) },
	{ FIELD("steady_state", OBJECT, steady), .fields = steady_fields,
	  .null_without_first = true },
	{ FIELD("warnings", STRINGS, warnings) },
	{ FIELD("hosts", LIST, hosts), FIELD_ITEMS(host_fields, struct host_share) },
	{ 0 },
};
#undef OWNER

#define OWNER struct probe
static const struct field probe_fields[] = {
	{ FIELD("id", TEXT, id), .required = true },
	{ FIELD("kind", ENUM, kind), .names = probe_kind_names, .required = true },
	{ FIELD("scope", ENUM, scope), .names = probe_scope_names, .required = true },
	{ FIELD("workload", TEXT, workload) },
	{ FIELD("arrays", COUNT, load.arrays), .required = true },
	{ FIELD("enclosures", COUNT, load.enclosures), .required = true },
	{ FIELD("position", COUNT, load.position) },
	{ FIELD("chains", TEXT, load.chains) },
	{ FIELD("stage", COUNT, stage) },
	{ FIELD("time", TEXT, time) },
	{ FIELD("invalid", TEXT, invalid) },
	{ FIELD("took_s", AMOUNT, took_s) },
	{ FIELD("seconds", AMOUNT, seconds) },
	{ FIELD("block_bytes", BYTES, block_bytes) },
	{ FIELD("in_flight", COUNT, in_flight) },
	{ FIELD("iops", AMOUNT, iops) },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("latency_us", AMOUNT, latency_us) },
	{ FIELD("asked_iops", AMOUNT, asked_iops) },
	{ FIELD("histogram_us", REALS, histogram.us) },
	{ FIELD("histogram_counts", REALS, histogram.counts) },
	{ FIELD("enclosure_iops", REALS, enclosure_iops) },
	{ FIELD("disk_iops", REAL, disk_iops) },
	{ FIELD("cpu_share", REAL, cpu_share) },
	{ FIELD("job_share", REAL, job_share) },
	{ FIELD("alone_iops", AMOUNT, alone_iops) },
	{ FIELD("reached", BOOL, reached) },
	{ FIELD("finding", TEXT, finding) },
	{ 0 },
};
#undef OWNER

#define OWNER struct workload
static const struct field workload_fields[] = {
	{ FIELD("options", SETTINGS, options) },
	{ FIELD("family", TEXT, family) },
	{ FIELD("aliases", STRINGS, aliases) },
	{ 0 },
};
#undef OWNER

#define OWNER struct disk_record
static const struct field disk_fields[] = {
	{ FIELD("id", TEXT, id), .required = true },
	{ FIELD("path", TEXT, path), .required = true },
	{ FIELD("place", TEXT, place) },
	{ FIELD("bytes", BYTES, bytes) },
	{ 0 },
};
#undef OWNER

#define OWNER struct array_record
static const struct field array_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("uuid", TEXT, uuid) },
	{ FIELD("state", ENUM, state), .names = array_state_names },
	{ FIELD("purged_bytes", BYTES, purged_bytes) },
	{ FIELD("filled_passes", AMOUNT, filled_passes) },
	{ FIELD("aged_by", TEXT, aged_by) },
	{ FIELD("aged_passes", AMOUNT, aged_passes) },
	{ FIELD("settings", SETTINGS, settings) },
	{ FIELD("disks", LIST, disks), FIELD_ITEMS(disk_fields, struct disk_record) },
	{ 0 },
};
#undef OWNER

#define OWNER struct enclosure_record
static const struct field enclosure_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("position", COUNT, position) },
	{ FIELD("storage", ENUM, storage), .names = storage_names, .required = true },
	{ FIELD("directory", TEXT, directory) },
	{ FIELD("arrays", LIST, arrays), FIELD_ITEMS(array_fields, struct array_record) },
	{ 0 },
};
#undef OWNER

#define OWNER struct results
static const struct field results_fields[] = {
	{ FIELD("id", TEXT, id), .required = true },
	{ FIELD("started", TEXT, started) },
	{ FIELD("planned_points", COUNT, planned_points) },
	{ FIELD("stage", COUNT, stage) },
	{ FIELD("rig", OBJECT, rig), .fields = rig_fields, .required = true },
	{ FIELD("recipe", SETTINGS, recipe) },
	{ FIELD("enclosures", LIST, enclosures),
	  FIELD_ITEMS(enclosure_fields, struct enclosure_record) },
	{ FIELD("workloads", MAP, workloads), FIELD_ITEMS(workload_fields, struct workload) },
	{ FIELD("points", LIST, points), FIELD_ITEMS(point_fields, struct point) },
	{ FIELD("wants_probes", BOOL, wants_probes) },
	{ FIELD("probes", LIST, probes), FIELD_ITEMS(probe_fields, struct probe) },
	{ FIELD("wants_latency", STRINGS, wants_latency) },
	{ FIELD("latency_probes", LIST, latency_probes), FIELD_ITEMS(probe_fields, struct probe) },
	{ 0 },
};
#undef OWNER

const char *results_point_directory(struct pool *pool, const char *directory, const char *id)
{
	return path_join(pool, path_join(pool, directory, POINTS_DIRECTORY), id);
}

const char *results_scratch_directory(struct pool *pool, const char *directory,
				      const struct results *results,
				      const struct enclosure_record *record)
{
	return path_join(pool, record->directory ? record->directory : directory,
			 pool_printf(pool, "rigfit-scratch-%s-%td", results->id,
				     record - results->enclosures.items));
}

json_t *results_point_to_json(const struct point *point)
{
	return fields_write(json_object(), point_fields, point);
}

static json_t *write_point(const void *points, size_t index)
{
	return results_point_to_json((const struct point *)points + index);
}

struct document results_document(struct pool *pool, const struct results *results)
{
	struct document document = document_start(pool, &results_kind);
	struct results rest = *results;

	rest.points.count = 0;
	json_object_set_new(document.root, "basis", json_string("measured"));
	fields_write(document.root, results_fields, &rest);
	document.count = results->points.count;
	document.item = write_point;
	document.context = results->points.items;
	return document;
}

bool results_save(const char *directory, const struct results *results, struct error *err)
{
	struct pool pool = { 0 };
	const struct document document = results_document(&pool, results);
	const bool ok = document_save(path_join(&pool, directory, RESULTS_FILE), &document, err);

	pool_free(&pool);
	return ok;
}

bool load_check(const struct load *load, struct error *err)
{
	if (load->arrays > MOST_ARRAYS)
		return FAIL_INPUT(err, "arrays: over the limit of %u", MOST_ARRAYS);
	if (load->position + load->enclosures > MOST_ENCLOSURES)
		return FAIL_INPUT(err, "enclosures: over the limit of %u in a chain",
				  MOST_ENCLOSURES);

	unsigned long left = load->enclosures;

	for (const char *next = load->chains; next;) {
		char *end;
		const unsigned long length = strtoul(next, &end, 10);

		if (!length || length > left || (*end ? *end != ',' : length != left))
			return FAIL_INPUT(err, "chains: expected lengths such as 3,3 that add up "
					       "to the enclosures");
		left -= length;
		next = *end ? end + 1 : NULL;
	}
	return true;
}

static bool check_histogram(const struct histogram *histogram, struct error *err)
{
	bool is_sound = histogram->us.count == histogram->counts.count;

	for (size_t i = 0; is_sound && i < histogram->us.count; i++)
		is_sound = histogram->us.items[i] > (i ? histogram->us.items[i - 1] : 0) &&
			   histogram->counts.items[i] >= 0;
	return is_sound ||
	       FAIL_INPUT(err, "histogram_us: expected rising times above 0, and a count for each");
}

static bool check_probes(const char *key, const struct probes *probes, struct error *err)
{
	EACH(probe, *probes)
		if (!load_check(&probe->load, err) || !check_histogram(&probe->histogram, err))
			return FAIL_WITHIN(err, "%s[%td]", key, probe - probes->items);
	return true;
}

static bool check(const struct results *results, struct error *err)
{
	/* The id becomes part of the names of things that rigfit removes. */
	if (!*results->id || results->id[strspn(results->id, "0123456789abcdef")])
		return FAIL_INPUT(err, "id: expected hexadecimal digits");
	EACH(enclosure, results->enclosures) {
		EACH(array, enclosure->arrays) {
			if (enclosure->storage > STORAGE_REMOTE)
				return FAIL_INPUT(err, "enclosures: storage: expected files, "
						       "targets, disks or remote");
			if (array->name[strspn(array->name, "ary-0123456789")])
				return FAIL_INPUT(err,
						  "enclosures: \"%s\" is not the name of an array",
						  array->name);
			if (array->uuid && (strlen(array->uuid) != 36 ||
					    array->uuid[strspn(array->uuid, "-0123456789abcdef")]))
				return FAIL_INPUT(err, "enclosures: \"%s\" is not a UUID",
						  array->uuid);
			if (enclosure->storage != STORAGE_FILES && !array->disks.count)
				return FAIL_INPUT(err, "enclosures: %s has no disks", array->name);
		}
	}
	EACH(point, results->points) {
		const ptrdiff_t index = point - results->points.items;

		if (!load_check(&point->load, err))
			return FAIL_WITHIN(err, "points[%td]", index);
		if (!(index && words_equal(point->workload, point[-1].workload)) &&
		    !workloads_find(&results->workloads, point->workload))
			return FAIL_INPUT(err, "points[%td]: \"%s\" is not among the workloads",
					  index, point->workload);
	}
	return check_probes("probes", &results->probes, err) &&
	       check_probes("latency_probes", &results->latency_probes, err);
}

static bool read_point(struct pool *pool, struct document_reader *document, struct points *points,
		       struct error *err)
{
	json_t *item;

	if (points->count == RESULTS_MOST_POINTS)
		return FAIL_AT(err, document->path, 0, "points: expected at most %s items",
			       units_whole(pool, RESULTS_MOST_POINTS));
	if (!document_read_item(document, &item, err))
		return false;

	const bool ok = fields_read_item(pool, item, point_fields, APPEND(pool, *points), err) ||
			fields_fail_under(err, pool_printf(pool, "%s: points[%zu]", document->path,
							   points->count - 1));

	json_decref(item);
	return ok;
}

static bool read_document(struct pool *pool, struct document_reader *document,
			  struct results *results, struct error *err)
{
	if (!fields_read(pool, document->root, results_fields, results, err))
		return FAIL_WITHIN(err, "%s", document->path);
	while (document->next)
		if (!read_point(pool, document, &results->points, err))
			return false;
	return check(results, err) || FAIL_WITHIN(err, "%s", document->path);
}

bool results_load(struct pool *pool, const char *directory, struct results *results,
		  struct error *err)
{
	const char *path = path_join(pool, directory, RESULTS_FILE);
	struct pool scratch = { 0 };
	struct document_reader document;

	*results = (struct results){ 0 };
	if (!file_exists(path))
		return FAIL_AT(err, directory, 0,
			       "not a results folder: it has no " RESULTS_FILE
			       "; \"rigfit run\" makes one");

	const bool ok = document_load(&scratch, path, &results_kind, &document, err) &&
			read_document(pool, &document, results, err);

	pool_free(&scratch);
	return ok;
}

bool results_draw_id(struct pool *pool, struct results *results, struct error *err)
{
	uint32_t id;

	if (getrandom(&id, sizeof(id), 0) != sizeof(id))
		return FAIL_ERRNO(err, "cannot draw an id for the results");
	results->id = pool_printf(pool, "%08" PRIx32, id);
	return true;
}
