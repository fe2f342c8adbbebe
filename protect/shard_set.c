/* Finds the shards in a folder. */
#include "protect/shard_set.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/draft.h"
#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"

#define MOST_FILES (3 * (size_t)SHARD_MOST_CELLS)

const char *const shard_state_names[] = { "good",    "missing", "cut", "corrupt",
					  "swapped", "foreign", NULL };

struct found {
	const char *name;
	int fd;
	uint64_t bytes;
	enum header_state state;
	unsigned cell;
	unsigned char set[SHARD_HEADER_BYTES]; /* the header of its set's cell 0 */
};

struct founds {
	struct found *items;
	size_t count;
};

static bool look_at(struct pool *pool, const char *path, struct founds *files, struct error *err)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct shard_layout layout;
	struct stat status;

	/* A shard that we may not read is not lost, and must not be replaced as if it were. */
	if (fd < 0)
		return errno == ENOENT || errno == EIO || FAIL_ERRNO(err, "cannot read %s", path);
	file_close_with(pool, fd);
	if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode))
		return true;

	struct found *file = APPEND(pool, *files);

	*file = (struct found){ path_name(path), fd, (uint64_t)status.st_size,
				HEADER_DAMAGED,	 0,  { 0 } };
	if (pread(fd, file->set, sizeof(file->set), 0) == sizeof(file->set))
		file->state = shard_read_header(file->set, &layout, &file->cell);
	if (file->state == HEADER_GOOD)
		shard_write_header(&layout, 0, file->set);
	else
		memset(file->set, 0, sizeof(file->set));
	return true;
}

static int by_set(const void *a, const void *b)
{
	return memcmp(((const struct found *)a)->set, ((const struct found *)b)->set,
		      SHARD_HEADER_BYTES);
}

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct found *)a)->name, ((const struct found *)b)->name);
}

static bool elect(const char *directory, const struct founds *files, struct found *chosen,
		  struct error *err)
{
	size_t most = 0;
	size_t votes = 0;
	bool tied = false;

	if (files->count)
		qsort(files->items, files->count, sizeof(*files->items), by_set);
	EACH(file, *files) {
		if (file->state == HEADER_NEWER)
			return FAIL_INPUT(err, "%s/%s is of a newer format; use a newer rigfit",
					  directory, file->name);
		if (file->state != HEADER_GOOD)
			continue;
		votes = votes && !by_set(file, file - 1) ? votes + 1 : 1;
		tied = votes == most || (tied && votes < most);
		if (votes > most) {
			most = votes;
			*chosen = *file;
		}
	}
	if (!most)
		return FAIL_INPUT(err, "%s holds no shard with a readable header", directory);
	return !tied || FAIL_INPUT(err,
				   "%s holds as many shards of one file as of another; move "
				   "one set away",
				   directory);
}

static enum shard_state state_of(const struct found *file, const struct found *chosen,
				 unsigned cell, uint64_t bytes)
{
	if (!file)
		return SHARD_MISSING;
	if (file->state == HEADER_GOOD && by_set(file, chosen))
		return SHARD_FOREIGN;
	if (file->state == HEADER_GOOD && file->cell != cell)
		return SHARD_SWAPPED;
	if (file->bytes < bytes)
		return SHARD_CUT;
	return file->state == HEADER_GOOD && file->bytes == bytes ? SHARD_GOOD : SHARD_CORRUPT;
}

static void assign(struct pool *pool, const char *directory, const struct founds *files,
		   const struct found *chosen, struct shard_set *set)
{
	const uint64_t bytes = shard_file_bytes(&set->layout);

	set->count = set->layout.shape.cells;
	set->items = pool_alloc(pool, set->count, sizeof(*set->items));
	qsort(files->items, files->count, sizeof(*files->items), by_name);
	for (unsigned cell = 0; cell < set->count; cell++) {
		const struct found key = { .name = shard_name(pool, &set->layout.shape, cell) };
		const struct found *file =
			bsearch(&key, files->items, files->count, sizeof(key), by_name);
		struct shard *shard = &set->items[cell];

		shard->path = path_join(pool, directory, key.name);
		shard->state = state_of(file, chosen, cell, bytes);
		/* Behind a damaged header, the blocks still vouch for themselves. */
		shard->fd = file && shard->state <= SHARD_CORRUPT ? file->fd : -1;
		shard->bytes = file && shard->state <= SHARD_CORRUPT ? file->bytes : 0;
	}
	EACH(file, *files) {
		struct shard *shard = by_set(file, chosen) ? NULL : &set->items[file->cell];

		if (shard && shard->state != SHARD_GOOD &&
		    file->bytes >= MIN_OF(shard->bytes, bytes)) {
			shard->fd = file->fd;
			shard->bytes = file->bytes;
		}
	}
}

bool shard_set_open(struct pool *pool, const char *directory, struct shard_set *set,
		    struct error *err)
{
	const struct strings names = file_list(pool, directory);
	struct founds files = { 0 };
	struct found chosen;
	unsigned cell;

	if (!file_is_directory(directory))
		return FAIL_INPUT(err, "%s is not a folder of shards", directory);
	/* Drafts count too: a repair that was cut short may have left a cell's only copy in one. */
	EACH(name, names) {
		if (files.count == MOST_FILES)
			return FAIL_INPUT(err, "%s is over the limit of %zu shards", directory,
					  MOST_FILES);
		if (strstr(*name, SHARD_SUFFIX) && !words_end_with(*name, ".foreign") &&
		    !look_at(pool, path_join(pool, directory, *name), &files, err))
			return false;
	}
	if (!elect(directory, &files, &chosen, err))
		return false;
	shard_read_header(chosen.set, &set->layout, &cell);
	set->directory = directory;
	assign(pool, directory, &files, &chosen, set);
	return true;
}

size_t shard_set_damaged(const struct shard_set *set)
{
	size_t damaged = 0;

	EACH(shard, *set)
		damaged += shard->state != SHARD_GOOD;
	return damaged;
}

void shard_set_clear_drafts(struct pool *pool, const char *directory)
{
	const struct strings names = file_list(pool, directory);
	struct stat status;

	EACH(name, names) {
		const char *path = path_join(pool, directory, *name);

		if (strstr(*name, SHARD_SUFFIX ".") && words_end_with(*name, ".tmp"))
			draft_remove_stale(path);
		else if (words_end_with(*name, SHARD_SUFFIX) && lstat(path, &status) == 0 &&
			 S_ISLNK(status.st_mode))
			draft_clear(path);
	}
}
