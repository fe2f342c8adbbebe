/* Sets what fio counted beside what the disks did. */
#include "harness/crosscheck.h"

#include "base/units.h"

/* md joins writes to one block that are in flight together. */
#define LEAST_SHARE 0.9
/* Jobs leave their ramps at different moments, and udev reads an array that has been closed. */
#define MOST_SHARE 1.25
#define PROBE_BYTES (4.0 * MIB)

struct crosscheck crosscheck_disks(struct pool *pool, const struct workload *workload, bool writes,
				   const struct arrays *arrays, double fio_bytes,
				   struct disk_bytes disks)
{
	struct crosscheck check = { NULL, true };
	bool reaches_disks =
		workload_is_direct(workload) && !workload_does(workload, DIRECTION_TRIM);
	bool owns_disks = true;

	EACH(array, *arrays) {
		reaches_disks = reaches_disks && !array->is_buffered && !array->has_holes &&
				array->disk_names.count;
		owns_disks = owns_disks && array->owns_disks;
		check.is_certain = check.is_certain && !array->is_opaque;
	}
	/* Some devices keep no statistics, such as the head of an NVMe drive's paths before
	 * Linux 6.2. */
	if (!reaches_disks || !(disks.around > 0))
		return check;
	if (disks.around < LEAST_SHARE * fio_bytes)
		check.fault =
			pool_printf(pool, "fio counted %s, but the disks moved only %s",
				    units_bytes(pool, fio_bytes), units_bytes(pool, disks.around));
	/* Only a read costs the disks no more than it costs fio. */
	else if (owns_disks && !writes &&
		 disks.inside > MOST_SHARE * fio_bytes + PROBE_BYTES * (double)arrays->count)
		check.fault = pool_printf(
			pool, "fio counted %s, but the disks moved %s, so something else used them",
			units_bytes(pool, fio_bytes), units_bytes(pool, disks.inside));
	return check;
}
