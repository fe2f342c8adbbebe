/* The kinds of thing that an enclosure can hold. */
#include "harness/disks/storage.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <unistd.h>

#include "harness/disks/guard.h"

#define DIRECT_BLOCK 4096

static const struct storage_ops *const kinds[] = {
	[STORAGE_FILES] = &storage_files,
	[STORAGE_TARGETS] = &storage_targets,
	[STORAGE_DISKS] = &storage_disks,
	[STORAGE_REMOTE] = &storage_remote,
};

void storage_add_arrays(struct run *run, struct enclosure *enclosure, size_t count)
{
	struct enclosure_record *record = enclosure->record;

	while (record->arrays.count < count) {
		const char *name = pool_printf(run->pool, "array-%u-%zu",
					       (unsigned)(enclosure - run->enclosures.items),
					       record->arrays.count + 1);

		APPEND(run->pool, record->arrays)->name = name;
	}
	EACH(array, record->arrays)
		*APPEND(run->pool, enclosure->arrays) =
			(struct array){ .name = array->name, .record = array, .claim = -1 };
}

void storage_judge_file(struct run *run, const struct enclosure *enclosure, struct array *array)
{
	_Alignas(DIRECT_BLOCK) char block[DIRECT_BLOCK];
	const char *name = enclosure->spec->name;
	int fd = open(array->path, O_RDONLY | O_DIRECT | O_CLOEXEC);
	struct statfs status;

	array->is_buffered = fd < 0 || read(fd, block, sizeof(block)) != DIRECT_BLOCK;
	if (array->is_buffered)
		run_caveat(run,
			   "the file system under \"%s\" cannot do direct I/O, so its figures are "
			   "the page cache's",
			   name);
	if (statfs(array->path, &status) == 0 &&
	    (status.f_type == TMPFS_MAGIC || status.f_type == RAMFS_MAGIC))
		run_caveat(run, "the files of \"%s\" are in memory, so its figures are no disk's",
			   name);
	if (fd >= 0 && lseek(fd, 0, SEEK_HOLE) >= 0 &&
	    (uint64_t)lseek(fd, 0, SEEK_HOLE) < array->bytes && !run->recipe->prepare.precondition)
		run_caveat(run,
			   "a file of \"%s\" has holes, which are read without I/O; set [prepare] "
			   "precondition = 1",
			   name);
	if (enclosure->spec->position)
		run_caveat(run, "files have no cabling, so positions are the recipe's word alone");
	guard_release(&fd);
}

bool storage_survey(struct run *run, struct error *err)
{
	run->blocks = block_read(run->pool, &this_machine);
	EACH(enclosure, run->enclosures)
		if (enclosure->spec->stage == run->stage &&
		    !kinds[enclosure->spec->storage]->survey(run, enclosure, err))
			return false;
	return true;
}

bool storage_build(struct run *run, struct error *err)
{
	EACH(enclosure, run->enclosures)
		if (enclosure->spec->stage == run->stage &&
		    !kinds[enclosure->spec->storage]->build(run, enclosure, err))
			return false;
	return true;
}

bool storage_take_down(struct run *run, enum take_down how)
{
	struct error err;
	bool ok = true;

	EACH(enclosure, run->enclosures) {
		EACH(array, enclosure->arrays)
			guard_release(&array->claim);
		EACH(device, enclosure->devices)
			guard_release(&device->claim);
	}
	EACH(record, run->results.enclosures) {
		if (record->arrays.count && kinds[record->storage]->take_down &&
		    !kinds[record->storage]->take_down(run, record, how, &err)) {
			run_warn(run, "%s", err.message);
			ok = false;
		}
	}
	return ok;
}
