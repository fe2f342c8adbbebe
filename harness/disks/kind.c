/* What the kinds of storage share. */
#include "harness/disks/kind.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <unistd.h>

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
	array->has_holes = fd >= 0 && lseek(fd, 0, SEEK_HOLE) >= 0 &&
			   (uint64_t)lseek(fd, 0, SEEK_HOLE) < array->bytes;
	if (array->has_holes && !b->recipe->prepare.precondition)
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

struct array_refs storage_unbuilt(struct pool *pool, const struct enclosure *enclosure)
{
	struct array_refs arrays = { 0 };

	for (size_t i = 0; i < MIN_OF(enclosure->used, enclosure->arrays.count); i++)
		if (enclosure->arrays.items[i].record->state == ARRAY_PLANNED)
			*APPEND(pool, arrays) = &enclosure->arrays.items[i];
	return arrays;
}
