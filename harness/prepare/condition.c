/* Brings SSDs to the state in which they spend their life. */
#include "harness/prepare/condition.h"

#include <math.h>
#include <string.h>

#include "base/os/clock.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/remote.h"
#include "formats/results_file.h"
#include "harness/disks/health.h"
#include "harness/fio/fresh.h"
#include "harness/fio/replay.h"

#define TICK_S 0.5
#define SLICE_S 60.0
#define MOST_GROWTH 32.0
/* The specification's choice for the fill: sequential 128 KiB writes of data that does not
 * compress. */
#define FILL_BLOCK_BYTES (128.0 * KIB)
#define LEAST_DEPTH 32U
/* Progress counts in whole parts of a pass, which come back from results.json as they went in. */
#define PARTS 1e6
#define PERCENT (PARTS / 100)

struct spell {
	const struct progress *progress;
	const struct stint *stint; /* NULL while a point settles */
};

static void show(void *context, double live_iops)
{
	const struct spell *spell = context;

	if (spell->stint)
		progress_show_stint(spell->progress, spell->stint, live_iops);
	else
		progress_show(spell->progress, "waiting for a steady state", live_iops, 0);
}

static bool run_job(struct pool *pool, struct spell spell, const struct job *job,
		    struct fio_call call, struct fio_output *output, struct error *err)
{
	call.context = &spell;
	call.tick = show;
	call.tick_s = TICK_S;
	return fio_run_job(pool, job, call, output, err);
}

/* One long write to all arrays. */
struct campaign {
	const struct task *task;
	const struct arrays *arrays;
	struct workload workload;
	bool is_fill;
	double goal;	    /* in parts */
	double first_bytes; /* of the first slice, which shows the rate */
	struct stint stint;
};

static double *passes_of(const struct campaign *c, const struct array *array)
{
	return c->is_fill ? &array->record->filled_passes : &array->record->aged_passes;
}

static double parts_done(const struct campaign *c, const struct array *array)
{
	return round(fmax(*passes_of(c, array), 0) * PARTS);
}

static double least_done(const struct campaign *c)
{
	double least = c->goal;

	EACH(array, *c->arrays)
		least = fmin(least, parts_done(c, array));
	return least;
}

/* `from` and `to` lie in one pass. False if there is no whole block between them. */
static bool aim_fill(struct pool *pool, const struct array *array, double from, double to,
		     struct settings *own)
{
	const double pass = floor(from / PARTS) * PARTS;
	const double blocks = floor((double)array->bytes / FILL_BLOCK_BYTES);
	const double first = floor((from - pass) * blocks / PARTS);
	const double count = floor((to - pass) * blocks / PARTS) - first;

	/* On a host, whose arrays' sizes are not known. */
	if (!array->bytes) {
		settings_set(pool, own, "offset",
			     pool_printf(pool, "%.0f%%", (from - pass) / PERCENT));
		settings_set(pool, own, "size", pool_printf(pool, "%.0f%%", (to - from) / PERCENT));
		return true;
	}
	settings_set(pool, own, "offset", pool_printf(pool, "%.0f", first * FILL_BLOCK_BYTES));
	settings_set(pool, own, "size", pool_printf(pool, "%.0f", count * FILL_BLOCK_BYTES));
	return count > 0;
}

/* The threads that share the workload's range, and so its passes. */
static double sharers_of(const struct workload *workload)
{
	return workload_has(workload, "offset_increment") ? 1 : workload_count(workload, "numjobs");
}

static bool aim_writes(struct pool *pool, const struct workload *workload,
		       const struct array *array, double parts, struct settings *own)
{
	const struct grains sizes = workload_block_sizes(pool, workload);
	const double range_bytes = workload_extent(pool, workload, (double)array->bytes).size_bytes;
	double bytes = (isnan(range_bytes) ? (double)array->bytes : range_bytes) * parts / PARTS /
		       sharers_of(workload);

	EACH(size, sizes)
		bytes = fmax(bytes, size->bytes);
	settings_set(pool, own, "io_size",
		     array->bytes ? pool_printf(pool, "%.0f", ceil(bytes))
				  : pool_printf(pool, "%.0f%%",
						ceil(parts / PERCENT / sharers_of(workload))));
	return true;
}

static bool write_slice(struct pool *pool, struct campaign *c, double to,
			const struct progress *progress, struct error *err)
{
	const struct recipe *recipe = c->task->recipe;
	const struct fio_call call = {
		.directory = path_join(pool, c->task->directory, PRECONDITION_DIRECTORY),
		.timeout_s = INFINITY,
		.stall_s = remote_allows(recipe, LOCAL_WATCH) ? recipe->sweep.grace_s + 10 : 0,
	};
	struct job job = { .workload = &c->workload,
			   .own = pool_alloc(pool, c->arrays->count, sizeof(struct settings)) };
	struct fio_output output;

	EACH(array, *c->arrays) {
		const double from = parts_done(c, array);
		struct settings own = { 0 };

		if (from < to &&
		    (c->is_fill ? aim_fill(pool, array, from, to, &own)
				: aim_writes(pool, &c->workload, array, to - from, &own))) {
			job.own[job.arrays.count] = own;
			*APPEND(pool, job.arrays) = *array;
		}
	}
	if (job.arrays.count &&
	    (!fresh_seed(pool, &job, err) ||
	     !run_job(pool, (struct spell){ progress, &c->stint }, &job, call, &output, err)))
		return FAIL_WITHIN(err, "%s", c->stint.doing);
	EACH(array, *c->arrays) {
		*passes_of(c, array) = fmax(*passes_of(c, array), to / PARTS);
		if (c->is_fill && to == c->goal)
			array->record->state = ARRAY_PRECONDITIONED;
	}
	return true;
}

static bool write_slices(struct campaign *c, const char *how, const struct store *store,
			 struct progress *progress, struct error *err)
{
	const double unit = c->arrays->items[0].bytes ? 1 : PERCENT * sharers_of(&c->workload);
	double parts = PARTS * c->first_bytes / (double)arrays_smallest_bytes(c->arrays);
	double from = least_done(c);

	if (from >= c->goal)
		return true;
	if (!health_wait(c->arrays, progress, err))
		return false;
	progress_note(progress, "%s: writing %s %s%s", c->stint.doing,
		      words_count(store->pool, c->arrays->count, "array"), how,
		      from > 0 ? pool_printf(store->pool, ", from %s on",
					     units_percent(store->pool, 100 * from / c->goal))
			       : "");
	for (progress_advance(progress, &c->stint, from / c->goal); from < c->goal;) {
		const double end_of_pass = (floor(from / PARTS) + 1) * PARTS;
		const double to =
			fmin(from + ceil(parts / unit) * unit, fmin(c->goal, end_of_pass));
		const double began_s = clock_steady_s();
		struct pool pool = { 0 };
		const bool ok = write_slice(&pool, c, to, progress, err) && store_save(store, err);

		pool_free(&pool);
		/* A hundredth of a small file on a host may be less than a block. */
		if (!ok && unit > 1 && to < fmin(c->goal, end_of_pass) &&
		    strstr(err->message, "larger than data set range")) {
			parts = (to - from) * MOST_GROWTH;
			continue;
		}
		if (!ok)
			return false;
		progress_advance(progress, &c->stint, to / c->goal);
		parts = fmin(fmax(parts, to - from) * MOST_GROWTH,
			     (to - from) * SLICE_S / (clock_steady_s() - began_s));
		from = to;
	}
	return true;
}

bool condition_fill(const struct task *task, const struct arrays *arrays, const struct store *store,
		    struct progress *progress, struct error *err)
{
	const unsigned passes = task->recipe->prepare.precondition;
	struct campaign c = { task,	      arrays,	   { .name = "precondition" },	  true,
			      passes * PARTS, 256.0 * MIB, { .doing = "preconditioning" } };
	struct pool *pool = store->pool;

	settings_set(pool, &c.workload.options, "rw", "write");
	settings_set(pool, &c.workload.options, "bs", pool_printf(pool, "%.0f", FILL_BLOCK_BYTES));
	settings_set(pool, &c.workload.options, "iodepth", pool_printf(pool, "%u", LEAST_DEPTH));
	settings_set(pool, &c.workload.options, "refill_buffers", "1");
	/* A sequential pass undoes what random writes have done. */
	EACH(array, *arrays)
		if (parts_done(&c, array) < c.goal)
			array->record->aged_by = NULL;
	return write_slices(
		&c, pool_printf(pool, "from end to end, %s", words_count(pool, passes, "time")),
		store, progress, err);
}

/* Where, in what sizes and with what data it writes; without its reads, its pace and its syncs. */
static struct workload writes_of(struct pool *pool, const struct workload *workload)
{
	static const char *const shape_keys[] = { "kb_base",
						  "bs",
						  "bsrange",
						  "bssplit",
						  "ba",
						  "bs_is_seq_rand",
						  "offset",
						  "offset_align",
						  "offset_increment",
						  "size",
						  "numjobs",
						  "random_distribution",
						  "percentage_random",
						  "zero_buffers",
						  "refill_buffers",
						  "buffer_pattern",
						  "buffer_compress_percentage",
						  "buffer_compress_chunk",
						  "dedupe_percentage",
						  NULL };
	struct workload writes = { .name = workload->name };

	settings_set(pool, &writes.options, "rw", "randwrite");
	settings_set(
		pool, &writes.options, "iodepth",
		pool_printf(pool, "%u", MAX_OF(workload_count(workload, "iodepth"), LEAST_DEPTH)));
	if (!workload_is_direct(workload)) {
		settings_set(pool, &writes.options, "direct", "0");
		settings_set(pool, &writes.options, "end_fsync", "1");
	}
	EACH(option, workload->options)
		if (words_index(shape_keys, option->key) >= 0)
			*APPEND(pool, writes.options) = *option;
	return writes;
}

bool condition_age(const struct task *task, const struct workload *workload,
		   const struct arrays *arrays, const struct store *store,
		   struct progress *progress, struct error *err)
{
	const double passes = task->recipe->prepare.workload_passes;
	struct pool *pool = store->pool;
	struct campaign c = { task,
			      arrays,
			      writes_of(pool, workload),
			      false,
			      round(passes * PARTS),
			      16.0 * MIB,
			      { .doing = pool_printf(pool, "preconditioning for %s",
						     workload->name) } };

	EACH(array, *arrays) {
		if (!words_equal(array->record->aged_by, workload->name))
			array->record->aged_passes = 0;
		array->record->aged_by = workload->name;
	}
	return write_slices(&c, pool_printf(pool, "at random, %g%% of each", 100 * passes), store,
			    progress, err);
}

bool condition_settle(struct pool *pool, const struct task *task, const struct progress *progress,
		      const struct workload *workload, const struct arrays *arrays,
		      const char *directory, struct steady_state *steady, struct fio_output *output,
		      struct error *err)
{
	const struct recipe_sweep *sweep = &task->recipe->sweep;
	const struct workload replayed = replay_workload(pool, workload, "../../..");
	struct job job = { .workload = &replayed, .arrays = *arrays };
	const struct fio_call call = {
		.directory = directory,
		.timeout_s = sweep->steady_limit_s + sweep->grace_s,
		.read_only = !task_workload_writes(task, workload),
	};

	*output = (struct fio_output){ 0 };
	settings_set(pool, &job.control, "time_based", "1");
	settings_set(pool, &job.control, "runtime",
		     pool_printf(pool, "%.0fms", sweep->steady_limit_s * 1000));
	settings_set(pool, &job.control, "steadystate", sweep->steady_state);
	settings_set(pool, &job.control, "steadystate_duration",
		     pool_printf(pool, "%.0fs", sweep->steady_window_s));
	if (!fresh_offsets(pool, &job, err) ||
	    !run_job(pool, (struct spell){ progress, NULL }, &job, call, output, err))
		return false;
	steady->criterion = sweep->steady_state;
	fio_output_steady_state(output->jobs, steady);
	return true;
}
