/* A file that takes its name only when it is whole and on the disk. */
#include "base/os/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/lists.h"
#include "base/os/path.h"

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

bool draft_open(struct pool *pool, const char *path, struct draft **draft, struct error *err)
{
	const char *linked = path_resolve(pool, path);
	struct draft *made = pool_alloc(pool, 1, sizeof(*made));
	struct stat status;

	made->path = linked ? linked : path;
	made->own_path = pool_printf(pool, "%s.%d.tmp", made->path, (int)getpid());
	/* A rename over /dev/null or a disk's node would replace the node itself. */
	if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
		return FAIL_INPUT(err, "cannot write %s: it is not a regular file", made->path);
	unlink(made->own_path);
	made->fd = open(made->own_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (made->fd < 0)
		return FAIL_ERRNO(err, "cannot write %s", made->path);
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
