/* A file that takes its name only when it is whole and on the disk. */
#include "base/os/draft.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/lists.h"
#include "base/os/path.h"
#include "base/words.h"

#define MARK ".rigfit-"
#define SUFFIX ".tmp"

struct draft {
	int fd;
	const char *path;
	const char *own_path;
	bool keep;
};

static void release(void *thing)
{
	const struct draft *draft = thing;

	close(draft->fd);
	if (!draft->keep)
		unlink(draft->own_path);
}

/* The lock goes with the writer, however it ends. Where nothing can be locked, nothing is removed.
 */
void draft_remove_stale(const char *path)
{
	const int fd = open(path, O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);

	if (fd < 0)
		return;
	if (flock(fd, LOCK_EX | LOCK_NB) == 0)
		unlink(path);
	close(fd);
}

void draft_clear(const char *path)
{
	struct pool pool = { 0 };
	const char *linked = path_resolve(&pool, path);
	const char *directory = path_directory(&pool, linked ? linked : path);
	const char *start = pool_printf(&pool, "%s" MARK, path_name(linked ? linked : path));
	DIR *folder = opendir(directory);

	for (const struct dirent *entry; folder && (entry = readdir(folder));)
		if (words_start_with(entry->d_name, start) && words_end_with(entry->d_name, SUFFIX))
			draft_remove_stale(path_join(&pool, directory, entry->d_name));
	if (folder)
		closedir(folder);
	pool_free(&pool);
}

bool draft_open(struct pool *pool, const char *path, struct draft **draft, struct error *err)
{
	const char *linked = path_resolve(pool, path);
	struct draft *made = pool_alloc(pool, 1, sizeof(*made));
	unsigned number = (unsigned)getpid();
	struct stat status;

	made->path = linked ? linked : path;
	/* A rename over /dev/null or a disk's node would replace the node itself. */
	if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
		return FAIL_INPUT(err, "cannot write %s: it is not a regular file", made->path);
	do {
		made->own_path = pool_printf(pool, "%s" MARK "%u" SUFFIX, made->path, number++);
		made->fd = open(made->own_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	} while (made->fd < 0 && errno == EEXIST);
	if (made->fd < 0)
		return FAIL_ERRNO(err, "cannot write %s", made->path);
	flock(made->fd, LOCK_EX);
	pool_defer(pool, release, made);
	*draft = made;
	return true;
}

bool draft_write(const struct draft *draft, uint64_t offset, const void *bytes, size_t length,
		 struct error *err)
{
	for (size_t done = 0; done < length;) {
		const ssize_t written = pwrite(draft->fd, (const char *)bytes + done, length - done,
					       (off_t)(offset + done));

		if (written < 0 && errno != EINTR)
			return FAIL_ERRNO(err, "cannot write %s", draft->path);
		done += written > 0 ? (size_t)written : 0;
	}
	return true;
}

static void sync_directory(const char *path)
{
	const int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

bool drafts_commit(struct pool *pool, struct draft *const *drafts, size_t count, struct error *err)
{
	struct strings directories = { 0 };
	bool begun = false;

	/* With all writes under way first, each fsync has little left to wait for. */
	for (size_t i = 0; count > 1 && i < count; i++)
		if (drafts[i])
			sync_file_range(drafts[i]->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
	for (size_t i = 0; i < count; i++)
		if (drafts[i] && fsync(drafts[i]->fd) != 0)
			return FAIL_ERRNO(err, "cannot write %s", drafts[i]->path);
	for (size_t i = 0; i < count; i++) {
		if (!drafts[i])
			continue;
		if (rename(drafts[i]->own_path, drafts[i]->path) != 0)
			return FAIL_ERRNO(err, "cannot write %s", drafts[i]->path);
		/* Once a file is replaced, another's draft may be all that is left of its content.
		 */
		for (size_t later = i; !begun && later < count; later++)
			if (drafts[later])
				drafts[later]->keep = true;
		begun = true;
		strings_add_once(pool, &directories, path_directory(pool, drafts[i]->path));
	}
	EACH(directory, directories)
		sync_directory(*directory);
	return true;
}
