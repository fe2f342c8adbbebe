/* Decides whether rigfit may touch a device, and keeps others off it from then on. */
#include "harness/disks/guard.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/words.h"
#include "collectors/signature.h"
#include "collectors/usage.h"

struct guard {
	struct pool *pool;
	const struct block_devices *blocks;
	const struct usage *usage;
	bool dry;
	bool writes;
	bool discards;
	bool writes_md;		  /* fio writes to arrays that the run makes */
	struct strings unchecked; /* what a dry run had no right to open */
};

static bool may_skip(struct guard *guard, const char *path)
{
	if (!guard->dry || access(path, R_OK) == 0 || errno != EACCES)
		return false;
	strings_add_once(guard->pool, &guard->unchecked, path);
	return true;
}

/* Returns whether the device carries the superblock of our array `our_uuid`. */
static bool add_signatures(struct guard *guard, const char *path, const char *our_uuid,
			   struct strings *reasons)
{
	struct signatures signatures;
	struct error err;
	bool ours = false;

	if (may_skip(guard, path))
		return false;
	if (!signatures_read(guard->pool, path, &signatures, &err))
		strings_add(guard->pool, reasons, err.message);
	EACH(signature, signatures) {
		if (our_uuid && words_equal(signature->type, "linux_raid_member") &&
		    words_equal(signature->uuid, our_uuid))
			ours = true;
		else
			strings_addf(guard->pool, reasons, "carries %s",
				     signature_describe(guard->pool, signature));
	}
	return ours;
}

static bool has_partition_table(struct guard *guard, const struct block_device *disk,
				bool counts_atari)
{
	struct signatures signatures;
	struct error unreadable;

	if (!signatures_read(guard->pool, disk->node, &signatures, &unreadable))
		return true;
	EACH(signature, signatures)
		if (signature->is_partition_table &&
		    (counts_atari || !words_equal(signature->type, "atari")))
			return true;
	return false;
}

/*
 * A partition is a reason in itself; what is on it says more. But on a device that this run has
 * written, the kernel may find an Atari table in random data, where libblkid sees none.
 */
static void add_partitions(struct guard *guard, const struct block_device *disk, bool is_ours,
			   struct strings *reasons)
{
	bool unexplained = false;

	EACH(partition, *guard->blocks) {
		struct strings uses = { 0 };

		if (!words_equal(partition->parent, disk->name))
			continue;
		usage_of_device(guard->pool, guard->usage, partition, NULL, &uses);
		add_signatures(guard, partition->node, NULL, &uses);

		const bool is_chance = !uses.count && !has_partition_table(guard, disk, !is_ours);

		if (!is_chance || !is_ours)
			strings_add(guard->pool, reasons,
				    usage_of_partition(guard->pool, partition, &uses));
		unexplained = unexplained || (is_chance && !is_ours);
	}
	if (unexplained)
		strings_add(guard->pool, reasons,
			    "wipefs sees no table for that, so if it comes from random data, zero "
			    "the first sector and run blockdev --rereadpt");
}

/* A partition table may show through from inside an array that the whole disk belongs to. */
static void add_whole_disk(struct guard *guard, const struct block_device *partition,
			   struct strings *reasons)
{
	const struct block_device *disk = block_by_name(guard->blocks, partition->parent);
	struct signatures signatures = { 0 };
	struct strings uses = { 0 };
	struct error err;

	if (!disk)
		return;
	usage_of_device(guard->pool, guard->usage, disk, NULL, &uses);
	if (!may_skip(guard, disk->node) &&
	    !signatures_read(guard->pool, disk->node, &signatures, &err))
		strings_add(guard->pool, &uses, err.message);
	EACH(signature, signatures)
		if (!signature->is_partition_table)
			strings_addf(guard->pool, &uses, "carries %s",
				     signature_describe(guard->pool, signature));
	if (uses.count)
		strings_addf(guard->pool, reasons, "is on %s, which %s", disk->node,
			     strings_join(guard->pool, &uses, " and "));
}

/* Whether fio has had the device itself, in this run. */
static bool is_written(const struct device *device)
{
	return device->array && !device->array->uuid && device->array->state != ARRAY_PLANNED;
}

static void add_block_reasons(struct guard *guard, const struct device *device,
			      const char *our_uuid, struct strings *reasons)
{
	const struct block_device *block = device->block;
	const char *path = device->record.path;
	struct strings carried = { 0 };
	struct strings our_holders = { 0 };

	/* An md array that holds a member of ours is ours, whatever it is called after a reboot. */
	if (add_signatures(guard, path, our_uuid, &carried))
		EACH(holder, block->holders)
			if (words_start_with(*holder, "md"))
				strings_add(guard->pool, &our_holders, *holder);
	usage_of_device(guard->pool, guard->usage, block, &our_holders, reasons);
	EACH(reason, carried)
		strings_add_once(guard->pool, reasons, *reason);
	add_partitions(guard, block, is_written(device), reasons);
	add_whole_disk(guard, block, reasons);
	if (block->read_only)
		strings_add(guard->pool, reasons, "is read-only");
	EACH(holder, our_holders) {
		struct error err;

		if (!guard_own_array(guard->pool, *holder, &err))
			strings_addf(guard->pool, reasons, "is in use: %s", err.message);
	}
}

static struct guard start_guard(struct pool *pool, const struct block_devices *blocks)
{
	return (struct guard){ .pool = pool,
			       .blocks = blocks,
			       .usage = usage_read(pool, &this_machine) };
}

bool guard_own_array(struct pool *pool, const char *md_name, struct error *err)
{
	struct pool scratch = { 0 };
	const struct block_devices blocks =
		block_read_named(&scratch, &this_machine, &(struct strings){ &md_name, 1 });
	const struct block_device *array = block_by_name(&blocks, md_name);
	struct guard guard = start_guard(&scratch, &blocks);
	struct strings reasons = { 0 };
	struct signatures signatures;
	struct error unreadable;

	/* An array that is inactive or has failed cannot be read, and so serves nobody. */
	if (array && array->bytes) {
		usage_of_device(&scratch, guard.usage, array, NULL, &reasons);
		add_partitions(&guard, array, true, &reasons);
		signatures_read(&scratch, array->node, &signatures, &unreadable);
		EACH(signature, signatures)
			if (!words_equal(signature->type, "atari"))
				strings_addf(&scratch, &reasons, "carries %s",
					     signature_describe(&scratch, signature));
	}

	const bool ok = !reasons.count || FAIL_INPUT(err, "rigfit made %s, but it now %s", md_name,
						     strings_join(pool, &reasons, " and "));

	pool_free(&scratch);
	return ok;
}

static bool is_busy(const char *path)
{
	int claim = claim_open(path);
	const bool busy = claim < 0 && errno == EBUSY;

	claim_close(&claim);
	return busy;
}

/* Being free under one name says nothing of a disk's other paths. */
static void add_other_paths(struct guard *guard, const struct device *device, bool ours,
			    struct strings *reasons)
{
	EACH(other, *guard->blocks) {
		struct strings uses = { 0 };

		if (other == device->block || !other->id ||
		    !words_equal(other->id, device->block->id))
			continue;
		usage_of_device(guard->pool, guard->usage, other, ours ? &other->holders : NULL,
				&uses);
		add_partitions(guard, other, is_written(device), &uses);
		if (!uses.count && !other->holders.count && is_busy(other->node))
			strings_add(guard->pool, &uses, "is open exclusively");
		if (uses.count)
			strings_addf(guard->pool, reasons, "is also %s, which %s", other->node,
				     strings_join(guard->pool, &uses, " and "));
	}
}

static void add_write_reasons(struct guard *guard, struct device *device, struct strings *reasons)
{
	const char *path = device->record.path;
	const char *our_uuid = device->array ? device->array->uuid : NULL;
	struct strings ignored = { 0 };

	if (!device->block) {
		usage_of_file(guard->pool, guard->usage, path, reasons);
		add_signatures(guard, path, NULL, reasons);
	} else {
		add_block_reasons(guard, device, our_uuid, reasons);
		add_other_paths(guard, device,
				our_uuid && add_signatures(guard, path, our_uuid, &ignored),
				reasons);
	}
	if (reasons->count || may_skip(guard, path))
		return;
	if (access(path, W_OK) != 0) {
		strings_addf(guard->pool, reasons, "cannot be written: %s", strerror(errno));
	} else if (device->block && !device->block->holders.count) {
		/* This finds what no table shows: ZFS, and mounts in other namespaces. */
		device->claim = claim_open(path);
		if (device->claim < 0)
			strings_addf(guard->pool, reasons,
				     errno == EBUSY ? "is open exclusively%.0s"
						    : "cannot be opened: %s",
				     strerror(errno));
	}
}

static void check_readable(struct guard *guard, const struct device *device,
			   struct progress *progress, struct strings *reasons)
{
	struct strings uses = { 0 };

	if (!may_skip(guard, device->record.path) && access(device->record.path, R_OK) != 0)
		strings_addf(guard->pool, reasons, "cannot be read: %s", strerror(errno));
	if (device->block)
		usage_of_device(guard->pool, guard->usage, device->block, NULL, &uses);
	if (uses.count)
		progress_caveat(progress, "%s %s, so other I/O may have disturbed its figures",
				device->listed, uses.items[0]);
}

static const struct device *earlier_twin(const struct claim *claim, const struct device *device)
{
	EACH(enclosure, claim->enclosures) {
		EACH(other, enclosure->devices) {
			if (other == device)
				return NULL;
			if (words_equal(other->key, device->key))
				return other;
		}
	}
	return NULL;
}

/* The locks reach down to whole disks, since two volumes on one disk would spoil each other's
 * figures. */
static bool lock_device(struct claim *claim, const struct device *device)
{
	if (!device->block)
		return claim_lock(claim, device->key);

	const struct strings stack = block_stack(claim->pool, &claim->blocks, device->block);
	bool locked = true;

	EACH(name, stack) {
		const struct block_device *layer = block_by_name(&claim->blocks, *name);

		if (layer)
			locked = claim_lock(claim, layer->id ? layer->id : layer->name) && locked;
	}
	return locked;
}

/* md knows nothing of zones, and sends a member writes that are not at a write pointer. */
static bool rejects_md(const struct guard *guard, const struct enclosure *enclosure,
		       const struct device *device)
{
	return guard->writes_md && enclosure->spec->storage == STORAGE_DISKS && device->array &&
	       words_equal(
		       block_zoned(guard->pool, &this_machine,
				   pool_printf(guard->pool, "/sys/block/%s", device->block->name)),
		       ZONED_HOST_MANAGED);
}

static void check_device(struct claim *claim, struct guard *guard,
			 const struct enclosure *enclosure, struct device *device,
			 struct progress *progress)
{
	const struct device *twin = earlier_twin(claim, device);
	struct strings reasons = { 0 };

	if (twin)
		strings_addf(claim->pool, &reasons,
			     "is the same disk as %s on line %u; list it once", twin->listed,
			     twin->line);
	else if (!lock_device(claim, device))
		strings_add(claim->pool, &reasons, "is being measured by another rigfit");
	else if (guard->writes)
		add_write_reasons(guard, device, &reasons);
	else
		check_readable(guard, device, progress, &reasons);
	if (guard->discards && device->block &&
	    block_queue(claim->pool, &this_machine, device->block, "discard_max_bytes") == 0)
		strings_add(claim->pool, &reasons,
			    "cannot discard; set [prepare] purge to zero or none");
	if (rejects_md(guard, enclosure, device))
		strings_add(claim->pool, &reasons,
			    "is host-managed, and md cannot write to it; list it under "
			    "\"targets =\", with zonemode = zbd");
	if (reasons.count)
		claim_refuse(claim, device, "%s", strings_join(claim->pool, &reasons, "; "));
}

bool guard_devices(struct claim *claim, const struct task *task, struct progress *progress,
		   struct error *err)
{
	struct guard guard = start_guard(claim->pool, &claim->blocks);
	size_t count = 0;

	guard.dry = task->dry;
	guard.writes = task->writes;
	guard.discards = words_equal(task->recipe->prepare.purge, "discard");
	guard.writes_md = !words_equal(task->recipe->array.level, "none") &&
			  (task->writing_workloads.count || task->recipe->prepare.precondition);
	EACH(enclosure, claim->enclosures) {
		count += enclosure->devices.count;
		EACH(device, enclosure->devices)
			check_device(claim, &guard, enclosure, device, progress);
	}
	if (guard.unchecked.count)
		progress_warn(progress, "%s could not be opened, and so not checked in full%s",
			      words_count(claim->pool, guard.unchecked.count, "device"),
			      geteuid() ? "; try as root" : "");
	EACH(refusal, claim->refusals)
		progress_note(progress, "%s", *refusal);
	if (claim->refusals.count)
		return FAIL_INPUT(
			err,
			"%s refused, so no device was touched. If a disk's contents are of no "
			"use, take it out of service and clear it with wipefs -a",
			words_count(claim->pool, claim->refusals.count, "device"));
	if (count && task->writes && !task->destroy_data && !task->dry)
		return FAIL_INPUT(
			err,
			"%s would overwrite %s. List them with --dry-run, then give --destroy-data",
			task->recipe->path, words_count(claim->pool, count, "device"));
	return true;
}

bool guard_hosts(const struct task *task, struct error *err)
{
	return !task->writes || task->dry || task->destroy_remote_data ||
	       FAIL_INPUT(err,
			  "%s would overwrite targets on other hosts, where rigfit cannot check "
			  "that they are free. List them with --dry-run, check each on its host, "
			  "then give --destroy-remote-data",
			  task->recipe->path);
}
