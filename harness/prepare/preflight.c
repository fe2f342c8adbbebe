/* What would go wrong with a recipe on this machine. */
#include "harness/prepare/preflight.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/remote.h"
#include "harness/fio/check.h"
#include "harness/fio/fio.h"

#define TIMED_IOLOG_FIO 31
#define IO_SIZE_SHARE_FIO 23
#define PRECONDITION_DEPTH 32U

void preflight_sizes(const struct recipe *recipe, const struct replays *replays,
		     const struct arrays *arrays, struct faults *faults)
{
	const uint64_t array_bytes = arrays_smallest_bytes(arrays);

	replays_check(replays, recipe, array_bytes, faults);
	if (arrays->count && arrays->items[0].bytes)
		check_extents(recipe, array_bytes, faults);
}

/* The line of an option or, for one that is left at its default, the workload's first. */
static unsigned line_of(const struct workload *workload, const char *key)
{
	const struct setting *option = settings_find(&workload->options, key);

	return option ? option->line : workload->options.items[0].line;
}

static void check_sectors(const struct recipe *recipe, const struct workload *workload,
			  const struct replays *replays, const struct array *array,
			  struct faults *faults)
{
	const struct grains grains = workload_grains(faults->pool, workload);
	const char *rule =
		pool_printf(faults->pool, "direct I/O on %s takes whole sectors of %u bytes",
			    array->devices.count ? array->devices.items[0]->listed : array->name,
			    array->sector_bytes);

	EACH(grain, grains)
		if (grain->option && fmod(grain->bytes, array->sector_bytes) > 0)
			faults_add(faults, recipe->path, grain->option->line,
				   "fio reads \"%s = %s\" as %.0f bytes, but %s",
				   grain->option->key, grain->option->value, grain->bytes, rule);
	EACH(replay, *replays)
		if (replay->workload == workload && replay->low_bits % array->sector_bytes &&
		    !settings_find(&workload->options, "replay_align"))
			faults_add(faults, recipe->path, replay->trace->line,
				   "read_iolog: the trace has requests that lie between sectors, "
				   "but %s",
				   rule);
}

static void check_polling(const struct recipe *recipe, const struct workload *workload,
			  const struct array *array, struct faults *faults,
			  struct progress *progress)
{
	const char *engine = workload_option(workload, "ioengine", "");
	const char *why = pool_printf(
		faults->pool,
		"%s cannot be polled; that takes bare NVMe drives, and nvme.poll_queues above 0",
		array->name);

	if (words_equal(engine, "io_uring"))
		faults_add(faults, recipe->path, line_of(workload, "hipri"), "hipri: %s", why);
	else if (words_equal(engine, "pvsync2"))
		progress_caveat(progress, "\"%s\" waits for interrupts despite hipri: %s",
				workload->name, why);
}

/* Each libaio job reserves its depth, out of one allowance for the whole machine. */
static void check_aio(const struct recipe *recipe, const char *name, unsigned line, double requests,
		      struct faults *faults)
{
	const double most = sysroot_number(faults->pool, &this_machine, "/proc/sys/fs/aio-max-nr");
	const double needed =
		requests +
		fmax(sysroot_number(faults->pool, &this_machine, "/proc/sys/fs/aio-nr"), 0);

	if (needed > most)
		faults_add(faults, recipe->path, line,
			   "%s keeps %s requests in flight, and fs.aio-max-nr is %s; run \"sysctl "
			   "fs.aio-max-nr=%.0f\"",
			   name, units_whole(faults->pool, requests),
			   units_whole(faults->pool, most), exp2(ceil(log2(needed))));
}

static void check_workload(const struct plan *plan, const struct workload *workload,
			   const struct arrays *arrays, const struct replays *replays,
			   struct faults *faults, struct progress *progress)
{
	const struct recipe *recipe = plan->recipe;
	const char *name = pool_printf(faults->pool, "\"%s\"", workload->name);
	const double jobs = workload_count(workload, "numjobs");
	const unsigned depth = workload_count(workload, "iodepth");
	const struct array *coarsest = arrays->items;
	const struct array *unpolled = NULL;

	EACH(array, *arrays) {
		coarsest = array->sector_bytes > coarsest->sector_bytes ? array : coarsest;
		unpolled = !unpolled && array->cannot_poll ? array : unpolled;
	}
	if (coarsest && coarsest->sector_bytes && workload_is_direct(workload))
		check_sectors(recipe, workload, replays, coarsest, faults);
	if (unpolled && workload_has(workload, "hipri"))
		check_polling(recipe, workload, unpolled, faults, progress);
	if (recipe_ages(recipe, workload))
		check_aio(recipe, name, line_of(workload, "iodepth"),
			  jobs * MAX_OF(depth, PRECONDITION_DEPTH) * (double)arrays->count, faults);
	else if (check_uses_kernel_aio(workload))
		check_aio(recipe, name, line_of(workload, "iodepth"),
			  jobs * depth * plan_largest_load(plan, workload).arrays, faults);
}

void preflight_machine(const struct plan *plan, const struct claim *claim,
		       const struct replays *replays, const char *fio_version,
		       struct faults *faults, struct progress *progress)
{
	const struct recipe *recipe = plan->recipe;
	const struct arrays arrays = claim_arrays(faults->pool, claim);

	EACH(replay, *replays)
		if (!workload_has(replay->workload, "replay_no_stall") &&
		    !fio_is_at_least(fio_version, TIMED_IOLOG_FIO))
			faults_add(faults, recipe->path, replay->trace->line,
				   "read_iolog: to keep a trace's pace takes fio 3.%d, and this is "
				   "%s; replay_no_stall = 1 replays it at full speed",
				   TIMED_IOLOG_FIO, fio_version);
	if (!remote_allows(recipe, LOCAL_INSPECT)) {
		if (recipe->prepare.workload_passes > 0 &&
		    !fio_is_at_least(fio_version, IO_SIZE_SHARE_FIO))
			faults_add(faults, recipe->path,
				   recipe_line(recipe, "[prepare] workload_precondition"),
				   "workload_precondition: on hosts this takes fio 3.%d, and this "
				   "is %s",
				   IO_SIZE_SHARE_FIO, fio_version);
		return;
	}
	if (recipe->prepare.precondition)
		check_aio(recipe, "preconditioning", recipe_line(recipe, "[prepare] precondition"),
			  PRECONDITION_DEPTH * (double)arrays.count, faults);
	EACH(workload, recipe->workloads)
		check_workload(plan, workload, &arrays, replays, faults, progress);
}

struct habits {
	const char *reader; /* the name of a workload that does so, or NULL */
	const char *trimmer;
};

static struct habits habits_of(const struct recipe *recipe, const struct replays *replays)
{
	struct habits habits = { 0 };

	EACH(workload, recipe->workloads) {
		bool reads = workload_does(workload, DIRECTION_READ);
		bool trims = workload_does(workload, DIRECTION_TRIM) &&
			     !workload_does(workload, DIRECTION_WRITE);

		EACH(replay, *replays) {
			if (replay->workload == workload) {
				reads = replay->facts.count[OP_READ] != 0;
				trims = replay->facts.trims != 0;
			}
		}
		habits.reader = reads && !habits.reader ? workload->name : habits.reader;
		habits.trimmer =
			(trims || workload_has(workload, "trim_percentage")) && !habits.trimmer
				? workload->name
				: habits.trimmer;
	}
	return habits;
}

void preflight_caveats(const struct task *task, const struct replays *replays,
		       const struct arrays *arrays, struct progress *progress)
{
	const struct recipe *recipe = task->recipe;
	const struct habits habits = habits_of(recipe, replays);
	bool has_own = false;
	bool has_devices = false;

	EACH(array, *arrays) {
		has_own = has_own || !array->is_scratch;
		has_devices =
			has_devices || (!array->is_scratch &&
					(!array->devices.count || array->devices.items[0]->block));
	}
	if (habits.reader && habits.trimmer)
		progress_caveat(progress,
				"\"%s\" may read blocks that \"%s\" has trimmed, which an SSD "
				"answers without touching flash",
				habits.reader, habits.trimmer);
	if (!has_own)
		return;
	if (!recipe->prepare.precondition && task->writes)
		progress_caveat(progress, "the arrays were not preconditioned, and fresh SSDs "
					  "flatter; set [prepare] precondition = 2");
	if (!recipe->prepare.precondition && habits.reader && has_devices)
		progress_caveat(progress,
				"reads %s blank blocks, which an SSD answers without touching "
				"flash; [prepare] precondition fills the arrays",
				recipe_purges(recipe) ? "meet" : "may meet");
	EACH(workload, recipe->workloads)
		if (workload_writes_randomly(workload) && !recipe_ages(recipe, workload))
			progress_caveat(
				progress,
				"the arrays had no random writes before \"%s\" was measured, so "
				"its IOPS may be too high; set [prepare] workload_precondition = 1",
				workload->name);
	EACH(replay, *replays)
		if (replay->facts.count[OP_WRITE] != 0)
			progress_caveat(
				progress,
				"the trace of \"%s\" writes the same blocks in the same order at "
				"every point, which spares an SSD its garbage collection",
				replay->workload->name);
}
