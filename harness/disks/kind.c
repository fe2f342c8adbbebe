/* What the kinds of storage share. */
#include "harness/disks/kind.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <unistd.h>

#include "harness/disks/purge.h"

#define DIRECT_BLOCK 4096

void storage_judge_file(const struct build *b, const struct enclosure *enclosure,
			struct array *array)
{
	_Alignas(DIRECT_BLOCK) char block[DIRECT_BLOCK];
	const char *name = enclosure->spec->name;
	int fd = open(array->path, O_RDONLY | O_DIRECT | O_CLOEXEC);
	struct statfs status;

	array->is_buffered = fd < 0 || read(fd, block, sizeof(block)) != DIRECT_BLOCK;
	if (array->is_buffered)
		progress_caveat(
			b->progress,
			"the file system under \"%s\" cannot do direct I/O, so its figures are "
			"the page cache's",
			name);
	if (statfs(array->path, &status) == 0 &&
	    (status.f_type == TMPFS_MAGIC || status.f_type == RAMFS_MAGIC))
		progress_caveat(b->progress,
				"the files of \"%s\" are in memory, so its figures are no disk's",
				name);
	if (fd >= 0 && lseek(fd, 0, SEEK_HOLE) >= 0 &&
	    (uint64_t)lseek(fd, 0, SEEK_HOLE) < array->bytes && !b->recipe->prepare.precondition)
		progress_caveat(
			b->progress,
			"a file of \"%s\" has holes, which are read without I/O; set [prepare] "
			"precondition = 1",
			name);
	if (enclosure->spec->position)
		progress_caveat(b->progress,
				"files have no cabling, so positions are the recipe's word alone");
	claim_close(&fd);
}

bool storage_use_devices(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	struct array_refs fresh = { 0 };

	for (unsigned i = 0; i < enclosure->used; i++) {
		struct array *array = &enclosure->arrays.items[i];
		const struct device *device = array->devices.items[0];

		array->path = device->record.path;
		array->bytes = device->record.bytes;
		if (!device->block)
			storage_judge_file(b, enclosure, array);
		if (array->record->state == ARRAY_PLANNED)
			*APPEND(b->pool, fresh) = array;
	}
	if (!purge_arrays(b->pool, b->recipe->prepare.purge, b->progress, &fresh, err))
		return false;
	EACH(array, fresh)
		(*array)->record->state = ARRAY_BUILT;
	return store_save(b->store, err);
}
