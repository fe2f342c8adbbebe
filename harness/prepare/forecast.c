/* How long the preparation that is left will take, at assumed rates. */
#include "harness/prepare/forecast.h"

#include <math.h>

#include "base/words.h"

#define SAS_DRIVE_BYTES_PER_S 400e6
#define NVME_DRIVE_BYTES_PER_S 1500e6
#define CARD_BYTES_PER_S 4e9
#define DEFAULT_SYNC_BYTES_PER_S 200e6
#define RANDOM_DRIVE_SHARE 0.25
#define RANDOM_CARD_SHARE 0.5
#define DISCARD_SPEEDUP 100.0

const char forecast_assumption[] = "a drive writes 400 MB/s (NVMe: 1.5 GB/s) and a SAS card 4 "
				   "GB/s; at random, a quarter and a half of that";

/* Arrays work side by side, and share their card. */
struct work {
	double slowest_s;
	double card_s;
	const char *card;
	bool is_due;
	bool is_unknown;
};

struct rates {
	double drive_share;
	double card_share;
	double most_bytes_per_s; /* of one drive */
};

static double drives_of(const struct recipe *recipe, const struct array *array)
{
	return (double)MAX_OF(MAX_OF(array->devices.count, array->disk_names.count),
			      MAX_OF(recipe->array.disks, 1));
}

/* With parity or mirrors, an array's drives hold more than it does. */
static double raw_bytes(const struct recipe *recipe, const struct array *array)
{
	const struct rig rig = { .level = recipe->array.level,
				 .disks_per_array = recipe->array.disks };

	return (double)array->bytes * fmax(recipe->array.disks / rig_data_disks(&rig), 1);
}

static void add_work(struct work *work, const struct recipe *recipe,
		     const struct enclosure *enclosure, const struct array *array, double bytes,
		     struct rates rates)
{
	const bool nvme =
		array->disk_names.count && words_start_with(array->disk_names.items[0], "nvme");
	const double drive_bytes_per_s =
		fmin(rates.drive_share * (nvme ? NVME_DRIVE_BYTES_PER_S : SAS_DRIVE_BYTES_PER_S),
		     rates.most_bytes_per_s);

	if (!words_equal(work->card, enclosure->spec->card))
		work->card_s = 0;
	work->card = enclosure->spec->card;
	work->card_s += nvme ? 0 : bytes / (rates.card_share * CARD_BYTES_PER_S);
	work->slowest_s = fmax(fmax(work->slowest_s, work->card_s),
			       bytes / drives_of(recipe, array) / drive_bytes_per_s);
	work->is_due = true;
	work->is_unknown = work->is_unknown || !array->bytes;
}

/* What one small write makes the drives write. */
static double copies_of(const struct recipe *recipe)
{
	const char *level = recipe->array.level;

	if (words_equal(level, "1"))
		return MAX_OF(recipe->array.disks, 2);
	return words_equal(level, "6")				     ? 3
	       : words_equal(level, "5") || words_equal(level, "10") ? 2
								     : 1;
}

enum chore_kind {
	CHORE_PURGE,
	CHORE_SYNC,
	CHORE_FILL,
	CHORE_AGE,
};

static void add_array(struct pool *pool, struct work *work, enum chore_kind kind,
		      const struct recipe *recipe, const struct workload *workload,
		      const struct enclosure *enclosure, const struct array *array)
{
	const struct array_record *record = array->record;
	const double raw = raw_bytes(recipe, array);
	const bool is_planned = record->state == ARRAY_PLANNED && !array->is_scratch;
	const double speed = words_equal(recipe->prepare.purge, "zero") ? 1 : DISCARD_SPEEDUP;
	const double unfilled = recipe->prepare.precondition - fmax(record->filled_passes, 0);

	if (kind == CHORE_PURGE && is_planned && recipe_purges(recipe))
		add_work(work, recipe, enclosure, array,
			 fmax(raw - (double)record->purged_bytes * drives_of(recipe, array), 0),
			 (struct rates){ speed, speed, NAN });
	if (kind == CHORE_SYNC && is_planned && enclosure->spec->storage == STORAGE_DISKS &&
	    !words_equal(recipe->array.level, "none") && !recipe_reason_to_skip_sync(recipe)) {
		const double limit = 1024 * sysroot_number(pool, &this_machine,
							   "/proc/sys/dev/raid/speed_limit_max");

		add_work(work, recipe, enclosure, array, raw,
			 (struct rates){ 1, 1, limit > 0 ? limit : DEFAULT_SYNC_BYTES_PER_S });
	}
	if (kind == CHORE_FILL && unfilled > 0)
		add_work(work, recipe, enclosure, array, unfilled * raw,
			 (struct rates){ 1, 1, NAN });
	if (kind != CHORE_AGE)
		return;

	const double unaged =
		recipe->prepare.workload_passes -
		(words_equal(record->aged_by, workload->name) ? fmax(record->aged_passes, 0) : 0);

	if (unaged > 0)
		add_work(work, recipe, enclosure, array,
			 unaged * copies_of(recipe) *
				 workload_extent(pool, workload, (double)array->bytes).size_bytes,
			 (struct rates){ RANDOM_DRIVE_SHARE, RANDOM_CARD_SHARE, NAN });
}

static void add_chore(struct pool *pool, struct chores *chores, const char *name,
		      enum chore_kind kind, const struct recipe *recipe,
		      const struct workload *workload, const struct claim *claim)
{
	struct work work = { 0 };

	EACH(enclosure, claim->enclosures)
		for (size_t i = 0; i < MIN_OF(enclosure->used, enclosure->arrays.count); i++)
			add_array(pool, &work, kind, recipe, workload, enclosure,
				  &enclosure->arrays.items[i]);
	if (work.is_due)
		*APPEND(pool, *chores) =
			(struct chore){ name, work.is_unknown ? NAN : work.slowest_s };
}

struct chores forecast_chores(struct pool *pool, const struct plan *plan, const struct claim *claim)
{
	const struct recipe *recipe = plan->recipe;
	struct chores chores = { 0 };
	struct strings aged = { 0 };

	add_chore(pool, &chores, "purge", CHORE_PURGE, recipe, NULL, claim);
	add_chore(pool, &chores, "first sync", CHORE_SYNC, recipe, NULL, claim);
	add_chore(pool, &chores, "preconditioning", CHORE_FILL, recipe, NULL, claim);
	EACH(workload, recipe->workloads) {
		if (!plan_largest_load(plan, workload).arrays || !plan_role(plan, workload)->turn)
			continue;

		const struct workload *deepest = plan_role(plan, workload)->deepest;

		if (strings_add_once(pool, &aged, deepest->name))
			add_chore(pool, &chores,
				  pool_printf(pool, "preconditioning for %s", deepest->name),
				  CHORE_AGE, recipe, deepest, claim);
	}
	return chores;
}

double forecast_total_s(const struct chores *chores)
{
	double total_s = 0;

	EACH(chore, *chores)
		total_s += chore->seconds;
	return total_s;
}
