/* Decides whether rigfit may touch a device, and keeps others off it from then on. */
#include "harness/disks/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/words.h"
#include "collectors/signature.h"
#include "collectors/usage.h"

/* A program of a run that was just killed may hold the device a moment longer. */
#define CLAIM_TRIES 5
#define CLAIM_PAUSE_US 100000

struct guard {
	struct pool *pool;
	const struct block_devices *blocks;
	const struct usage *usage;
	bool dry;
	struct strings unchecked; /* what a dry run had no right to open */
};

bool guard_lock(struct run *run, const char *key)
{
	/* An abstract socket's name: it needs no file, and is freed however the process ends. */
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (!strings_add_once(run->pool, &run->locked, key))
		return true;

	const char *name = pool_printf(run->pool, "rigfit/%s", words_slug(run->pool, key));
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	memcpy(address.sun_path + 1, name, strlen(name));
	if (fd >= 0)
		*APPEND(run->pool, run->locks) = fd;
	return fd >= 0 && bind(fd, (const struct sockaddr *)&address, sizeof(address)) == 0;
}

int guard_claim(const char *path)
{
	for (int tries = 1;; tries++) {
		const int fd = open(path, O_RDONLY | O_EXCL | O_CLOEXEC);

		if (fd >= 0 || errno != EBUSY || tries == CLAIM_TRIES)
			return fd;
		usleep(CLAIM_PAUSE_US);
	}
}

void guard_release(int *claim)
{
	if (*claim >= 0)
		close(*claim);
	*claim = -1;
}

void guard_release_all(struct run *run)
{
	EACH(enclosure, run->enclosures)
		EACH(device, enclosure->devices)
			guard_release(&device->claim);
	EACH(lock, run->locks)
		guard_release(lock);
	run->locks.count = 0;
	run->locked.count = 0;
}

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

/* A partition is a reason in itself; what is on it says more. */
static void add_partitions(struct guard *guard, const struct block_device *disk,
			   struct strings *reasons)
{
	EACH(partition, *guard->blocks) {
		struct strings uses = { 0 };

		if (!words_equal(partition->parent, disk->name))
			continue;
		usage_of_device(guard->pool, guard->usage, partition, NULL, &uses);
		add_signatures(guard, partition->node, NULL, &uses);
		strings_add(guard->pool, reasons,
			    usage_of_partition(guard->pool, partition, &uses));
	}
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

static void add_block_reasons(struct guard *guard, const struct block_device *block,
			      const char *path, const char *our_uuid, struct strings *reasons)
{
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
	add_partitions(guard, block, reasons);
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
		add_partitions(&guard, array, &reasons);
		signatures_read(&scratch, array->node, &signatures, &unreadable);
		EACH(signature, signatures)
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
	int claim = guard_claim(path);
	const bool busy = claim < 0 && errno == EBUSY;

	guard_release(&claim);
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
		add_partitions(guard, other, &uses);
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
		add_block_reasons(guard, device->block, path, our_uuid, reasons);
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
		device->claim = guard_claim(path);
		if (device->claim < 0)
			strings_addf(guard->pool, reasons,
				     errno == EBUSY ? "is open exclusively%.0s"
						    : "cannot be opened: %s",
				     strerror(errno));
	}
}

static void check_readable(struct run *run, struct guard *guard, const struct device *device,
			   struct strings *reasons)
{
	struct strings uses = { 0 };

	if (!may_skip(guard, device->record.path) && access(device->record.path, R_OK) != 0)
		strings_addf(guard->pool, reasons, "cannot be read: %s", strerror(errno));
	if (device->block)
		usage_of_device(guard->pool, guard->usage, device->block, NULL, &uses);
	if (uses.count)
		run_caveat(run, "%s %s, so other I/O may have disturbed its figures",
			   device->listed, uses.items[0]);
}

static const struct device *earlier_twin(const struct run *run, const struct device *device)
{
	EACH(enclosure, run->enclosures) {
		EACH(other, enclosure->devices) {
			if (other == device)
				return NULL;
			if (enclosure->spec->stage == run->stage &&
			    words_equal(other->key, device->key))
				return other;
		}
	}
	return NULL;
}

/* The locks reach down to whole disks, since two volumes on one disk would spoil each other's
 * figures. */
static bool lock_device(struct run *run, const struct device *device)
{
	if (!device->block)
		return guard_lock(run, device->key);

	const struct strings stack = block_stack(run->pool, &run->blocks, device->block);
	bool locked = true;

	EACH(name, stack) {
		const struct block_device *layer = block_by_name(&run->blocks, *name);

		if (layer)
			locked = guard_lock(run, layer->id ? layer->id : layer->name) && locked;
	}
	return locked;
}

static void check_device(struct run *run, struct guard *guard, struct device *device)
{
	const struct device *twin = earlier_twin(run, device);
	struct strings reasons = { 0 };

	if (twin)
		strings_addf(run->pool, &reasons, "is the same disk as %s on line %u; list it once",
			     twin->listed, twin->line);
	else if (!lock_device(run, device))
		strings_add(run->pool, &reasons, "is being measured by another rigfit");
	else if (run->writes)
		add_write_reasons(guard, device, &reasons);
	else
		check_readable(run, guard, device, &reasons);
	if (reasons.count)
		run_refuse(run, device, "%s", strings_join(run->pool, &reasons, "; "));
}

bool guard_devices(struct run *run, struct error *err)
{
	struct guard guard = start_guard(run->pool, &run->blocks);
	size_t count = 0;

	guard.dry = run->dry;
	EACH(enclosure, run->enclosures) {
		if (enclosure->spec->stage != run->stage)
			continue;
		count += enclosure->devices.count;
		EACH(device, enclosure->devices)
			check_device(run, &guard, device);
	}
	if (guard.unchecked.count)
		run_warn(run, "%s could not be opened, and so not checked in full; try as root",
			 words_count(run->pool, guard.unchecked.count, "device"));
	EACH(refusal, run->refusals)
		run_note(run, "%s", *refusal);
	if (run->refusals.count)
		return FAIL_INPUT(
			err,
			"%s refused, so no device was touched. If a disk's contents are of no "
			"use, take it out of service and clear it with wipefs -a",
			words_count(run->pool, run->refusals.count, "device"));
	if (count && run->writes && !run->destroy_data && !run->dry)
		return FAIL_INPUT(
			err,
			"%s would overwrite %s. List them with --dry-run, then give --destroy-data",
			run->recipe->path, words_count(run->pool, count, "device"));
	return true;
}
