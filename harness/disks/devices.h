/* Turns an enclosure's `disks =` or `targets =` into devices, and groups those into arrays. */
#ifndef RIGFIT_HARNESS_DISKS_DEVICES_H
#define RIGFIT_HARNESS_DISKS_DEVICES_H

#include "harness/disks/kind.h"

/*
 * Fills the enclosure's devices and its arrays of `per_array` each. On resuming, the stored
 * grouping holds, whatever the devices are called now. What is wrong with a device goes to
 * the claim's refusals. Changes nothing on the machine.
 */
bool devices_survey(const struct survey *s, struct enclosure *enclosure, unsigned per_array,
		    struct error *err);

/* The id under which a block device is stored. Without one of its own, it holds until a reboot. */
const char *devices_id(struct pool *pool, const struct block_device *block);

#endif
