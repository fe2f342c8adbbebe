/* Whole files and folders. */
#include "base/os/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/os/draft.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

bool file_exists(const char *path)
{
	return access(path, F_OK) == 0;
}

bool file_is_directory(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool read_to_end(int fd, const char *path, uint64_t limit, struct buffer *content,
			struct error *err)
{
	struct stat status;
	char chunk[65536];
	const uint64_t known_bytes =
		fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
	bool too_large = known_bytes > limit;

	/* A buffer that grew to that size would take four times the memory. */
	if (known_bytes && !too_large)
		content->data = pool_alloc(content->pool, (size_t)known_bytes + 1, 1);
	while (!too_large) {
		const ssize_t got = read(fd, chunk, sizeof(chunk));

		if (got < 0)
			return FAIL_INPUT_ERRNO(err, "cannot read %s", path);
		buffer_add_bytes(content, chunk, (size_t)got);
		if (got == 0)
			return true;
		too_large = content->length > limit;
	}
	return FAIL_AT(err, path, 0, "over the limit of %s for such a file",
		       units_bytes(content->pool, (double)limit));
}

bool file_read(struct pool *pool, const char *path, uint64_t limit, struct buffer *content,
	       struct error *err)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);

	*content = (struct buffer){ .pool = pool };
	if (fd < 0)
		return FAIL_INPUT_ERRNO(err, "cannot read %s", path);

	const bool ok = read_to_end(fd, path, limit, content, err);

	close(fd);
	return ok;
}

bool file_read_text(struct pool *pool, const char *path, uint64_t limit, char **text,
		    struct error *err)
{
	struct pool scratch = { 0 };
	struct buffer raw;
	const bool ok = file_read(&scratch, path, limit, &raw, err) &&
			text_decode(pool, path, &raw, text, err);

	pool_free(&scratch);
	return ok;
}

ssize_t file_read_all(int fd, void *bytes, size_t length)
{
	size_t done = 0;

	while (done < length) {
		const ssize_t got = read(fd, (char *)bytes + done, length - done);

		if (got < 0 && errno != EINTR)
			return -1;
		if (!got)
			break;
		done += got > 0 ? (size_t)got : 0;
	}
	return (ssize_t)done;
}

bool file_write_all(int fd, const void *bytes, size_t length)
{
	for (const char *next = bytes; length;) {
		const ssize_t written = write(fd, next, length);

		if (written < 0 && errno != EINTR)
			return false;
		if (written > 0) {
			next += written;
			length -= (size_t)written;
		}
	}
	return true;
}

static void close_descriptor(void *fd)
{
	close(*(const int *)fd);
}

void file_close_with(struct pool *pool, int fd)
{
	int *kept = pool_alloc(pool, 1, sizeof(*kept));

	*kept = fd;
	pool_defer(pool, close_descriptor, kept);
}

bool file_write_bytes(const char *path, const void *bytes, size_t length, struct error *err)
{
	struct pool pool = { 0 };
	struct draft *draft;

	draft_clear(path);

	const bool ok = draft_open(&pool, path, &draft, err) &&
			draft_write(draft, 0, bytes, length, err) &&
			drafts_commit(&pool, &draft, 1, err);

	pool_free(&pool);
	return ok;
}

bool file_write(const char *path, const char *text, struct error *err)
{
	return file_write_bytes(path, text, strlen(text), err);
}

bool file_make_directory(const char *path, struct error *err)
{
	if (file_is_directory(path))
		return true;

	struct pool pool = { 0 };
	const char *parent = path_directory(&pool, path);
	const bool parent_made = words_equal(parent, path) || file_make_directory(parent, err);

	pool_free(&pool);
	if (!parent_made)
		return false;
	if (mkdir(path, 0777) == 0 || (errno == EEXIST && file_is_directory(path)))
		return true;
	return FAIL_ERRNO(err, "cannot make the folder %s", path);
}

struct strings file_list(struct pool *pool, const char *directory)
{
	struct strings names = { 0 };
	DIR *stream = opendir(directory);

	if (!stream)
		return names;
	for (const struct dirent *entry; (entry = readdir(stream));)
		if (!words_equal(entry->d_name, ".") && !words_equal(entry->d_name, ".."))
			strings_add(pool, &names, entry->d_name);
	closedir(stream);
	strings_sort(&names);
	return names;
}

bool file_remove_directory(const char *path, struct error *err)
{
	struct stat status;

	if (lstat(path, &status) != 0)
		return true;
	if (!S_ISDIR(status.st_mode))
		return FAIL(err, "cannot remove %s: it is not a folder", path);

	struct pool pool = { 0 };
	const struct strings names = file_list(&pool, path);

	EACH(name, names)
		if (unlink(path_join(&pool, path, *name)) != 0 && errno == EISDIR)
			file_remove_directory(path_join(&pool, path, *name), err);
	pool_free(&pool);
	return rmdir(path) == 0 || FAIL_ERRNO(err, "cannot remove %s", path);
}

uint64_t file_free_bytes(const char *path)
{
	struct statvfs status;

	if (statvfs(path, &status) != 0 || !status.f_blocks)
		return UINT64_MAX;
	return (uint64_t)status.f_bavail * status.f_frsize;
}
