/* Saves what the collectors read of this machine. */
#include "collectors/inventory/capture.h"

#include <archive.h>
#include <archive_entry.h>
#include <search.h>
#include <string.h>
#include <sys/stat.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define LARGEST_FILE (16 * MIB)
#define MOST_LINKS 16

struct capture {
	struct pool *pool;
	const struct sysroot *root;
	struct archive *archive;
	void *added; /* a tree of paths */
	struct buffer bytes;
};

static void add_entry(struct capture *capture, const char *path, mode_t type,
		      const struct buffer *content)
{
	struct archive_entry *entry = archive_entry_new();

	archive_entry_set_pathname(entry, path + 1);
	archive_entry_set_mode(entry, type | (type == S_IFREG ? 0644 : 0755));
	if (type == S_IFLNK)
		archive_entry_set_symlink(entry, buffer_text(content));
	if (type == S_IFREG)
		archive_entry_set_size(entry, (la_int64_t)content->length);
	archive_write_header(capture->archive, entry);
	if (type == S_IFREG)
		archive_write_data(capture->archive, content->data, content->length);
	archive_entry_free(entry);
}

static int compare(const void *a, const void *b)
{
	return strcmp(a, b);
}

static bool is_new(struct capture *capture, const char *path)
{
	return !tfind(path, &capture->added, compare) && tsearch(path, &capture->added, compare);
}

/* Follows the path a name at a time, as the kernel does, and adds what it passes. */
static void add_path(struct capture *capture, const char *path, unsigned links)
{
	struct pool *pool = capture->pool;
	const struct strings names = strings_split(pool, path, "/");
	const char *at = "/";

	EACH(name, names) {
		const char *parent = at;
		struct buffer content = { .pool = pool };
		struct error unreadable;
		struct stat status;

		at = words_equal(*name, "..") ? path_directory(pool, at)
					      : path_join(pool, at, *name);

		const char *real = pool_printf(pool, "%s%s", capture->root->prefix, at);

		if (words_equal(at, "/"))
			continue;
		if (lstat(real, &status) != 0)
			return;
		/* /proc/self would name a process that is gone. */
		if (S_ISLNK(status.st_mode) && !words_equal(at, "/proc/self")) {
			const struct strings rest = {
				name + 1, names.count - (size_t)(name + 1 - names.items)
			};
			const char *target = path_read_link(pool, real);

			if (!target)
				return;
			buffer_add(&content, target);
			if (is_new(capture, at))
				add_entry(capture, at, S_IFLNK, &content);
			if (links < MOST_LINKS)
				add_path(capture,
					 path_join(pool, path_from(pool, parent, target),
						   strings_join(pool, &rest, "/")),
					 links + 1);
			return;
		}
		if (file_is_directory(real) && is_new(capture, at))
			add_entry(capture, at, S_IFDIR, NULL);
		else if (S_ISREG(status.st_mode) && is_new(capture, at) &&
			 file_read(pool, real, LARGEST_FILE, &content, &unreadable))
			add_entry(capture, at, S_IFREG, &content);
	}
}

static la_ssize_t collect_bytes(struct archive *archive, void *buffer, const void *bytes,
				size_t length)
{
	(void)archive;
	buffer_add_bytes(buffer, bytes, length);
	return (la_ssize_t)length;
}

static void keep(void *node)
{
	(void)node;
}

bool capture_write(struct pool *pool, const struct sysroot *root, const char *path,
		   struct error *err)
{
	struct capture capture = {
		.pool = pool, .root = root, .archive = archive_write_new(), .bytes.pool = pool
	};
	const char *xml = sysroot_is_live(root) ? topology_export(pool) : NULL;
	struct buffer topology = { .pool = pool };

	archive_write_add_filter_gzip(capture.archive);
	archive_write_set_format_gnutar(capture.archive);
	archive_write_set_bytes_in_last_block(capture.archive, 1);
	archive_write_open(capture.archive, &capture.bytes, NULL, collect_bytes, NULL);
	EACH(touched, *root->touched)
		add_path(&capture, *touched, 0);
	if (xml) {
		buffer_add(&topology, xml);
		add_entry(&capture, TOPOLOGY_FILE, S_IFREG, &topology);
	} else {
		add_path(&capture, TOPOLOGY_FILE, 0);
	}

	const bool packed =
		archive_write_close(capture.archive) == ARCHIVE_OK ||
		FAIL(err, "cannot pack %s: %s", path, archive_error_string(capture.archive));

	archive_write_free(capture.archive);
	tdestroy(capture.added, keep);
	return packed && file_write_bytes(path, capture.bytes.data, capture.bytes.length, err);
}
