/* Whether the arrays are fit to be measured. */
#include "harness/disks/health.h"

#include <math.h>

#include "base/os/interrupt.h"
#include "base/words.h"
#include "collectors/block.h"
#include "collectors/mdstat.h"

#define POLL_S 0.5
/* A new RAID-5 looks degraded for a moment before and after its first recovery. */
#define DEGRADED_GRACE_S 5.0

enum fitness {
	WELL,
	SYNCING,
	DEGRADED,
	BROKEN,
};

struct health {
	enum fitness verdict;
	const char *reason;
	double synced; /* the share, of the array that lags most */
};

static struct health judge_md(struct pool *pool, const struct md_array *md)
{
	if (!md || !md->active)
		return (struct health){ BROKEN, "has stopped", 0 };
	if (md->faulty.count && (!md->syncing || md->sync_wait) &&
	    (md->degraded || words_equal(md->level, "raid0")))
		return (struct health){ BROKEN,
					pool_printf(pool, "is degraded: its member %s failed",
						    md->faulty.items[0]),
					0 };
	if (words_equal(md->sync_wait, "PENDING"))
		return (struct health){
			DEGRADED, "is not in sync, and is read-only; run mdadm --readwrite on it", 0
		};
	if (md->syncing)
		return (struct health){ SYNCING,
					pool_printf(pool, "is syncing (%s, %s)", md->sync_action,
						    md->sync_wait ? "waiting"
								  : pool_printf(pool, "%.1f%%",
										md->sync_percent)),
					fmax(md->sync_percent, 0) / 100 };
	return md->degraded ? (struct health){ DEGRADED, "is degraded", 1 }
			    : (struct health){ WELL, NULL, 1 };
}

static void keep_worst(struct pool *pool, struct health *worst, struct health health,
		       const struct array *array, const char *device)
{
	worst->synced = fmin(worst->synced, health.synced);
	if (health.verdict > worst->verdict) {
		worst->verdict = health.verdict;
		worst->reason =
			pool_printf(pool, "%s of %s %s", device, array->name, health.reason);
	}
}

/* Idle arrays count too: their sync would take its share of the card. */
static struct health examine(struct pool *pool, const struct arrays *arrays,
			     const struct md_arrays *seen, bool quick)
{
	struct health worst = { WELL, NULL, 1 };
	struct md_arrays running = seen ? *seen : (struct md_arrays){ 0 };

	EACH(array, *arrays) {
		if (array->md_names.count && !running.count)
			running = mdstat_read(pool, &this_machine);
		EACH(name, array->md_names)
			keep_worst(pool, &worst, judge_md(pool, mdstat_find(&running, *name)),
				   array, *name);
		EACH(name, array->disk_names)
			if (!quick && !block_is_online(pool, &this_machine, *name))
				keep_worst(pool, &worst,
					   (struct health){ BROKEN, "has dropped out", 0 }, array,
					   *name);
	}
	return worst;
}

const char *health_fault(struct pool *pool, const struct arrays *arrays)
{
	return examine(pool, arrays, NULL, false).reason;
}

const char *health_md_fault(struct pool *pool, const struct arrays *arrays,
			    const struct md_arrays *seen)
{
	return examine(pool, arrays, seen, true).reason;
}

bool health_wait(const struct arrays *arrays, const struct progress *progress, struct error *err)
{
	struct stint stint = { .doing = "syncing" };
	double degraded_s = 0;

	for (;;) {
		struct pool pool = { 0 };
		const struct health health = examine(&pool, arrays, NULL, false);

		degraded_s = health.verdict == DEGRADED ? degraded_s + POLL_S : 0;

		const bool fit = (health.verdict != BROKEN && degraded_s <= DEGRADED_GRACE_S) ||
				 FAIL(err, "%s, so no further point can be taken", health.reason);

		if (health.verdict == SYNCING) {
			if (stint.began_s == 0)
				progress_note(progress, "waiting: %s", health.reason);
			progress_advance(progress, &stint, health.synced);
			progress_show_stint(progress, &stint, NAN);
		}
		pool_free(&pool);
		if (!fit || health.verdict == WELL)
			return fit;
		if (!interrupt_sleep(POLL_S, err))
			return false;
	}
}
