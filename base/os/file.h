/* Whole files and folders. */
#ifndef RIGFIT_BASE_OS_FILE_H
#define RIGFIT_BASE_OS_FILE_H

#include <stdint.h>
#include <sys/types.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/lists.h"

bool file_exists(const char *path);
bool file_is_directory(const char *path);

/* Refuses a file of more than `limit` bytes without reading it to its end. */
bool file_read(struct pool *pool, const char *path, uint64_t limit, struct buffer *content,
	       struct error *err);

/* As UTF-8 with "\n" line ends, however it was saved. */
bool file_read_text(struct pool *pool, const char *path, uint64_t limit, char **text,
		    struct error *err);

/* Less than `length` only at the end of the file; -1, with errno set, on failure. */
ssize_t file_read_all(int fd, void *bytes, size_t length);

/* On failure errno is set. */
bool file_write_all(int fd, const void *bytes, size_t length);

/* Replaces the file in one step that survives power loss. A failure leaves the old content. */
bool file_write(const char *path, const char *text, struct error *err);
bool file_write_bytes(const char *path, const void *bytes, size_t length, struct error *err);

/* Makes the parents too. */
bool file_make_directory(const char *path, struct error *err);

/* Names without "." and "..", in natural order (sd2 before sd10). Empty if unreadable. */
struct strings file_list(struct pool *pool, const char *directory);

/* Removes a folder and all in it, without following links. One that is absent is no failure. */
bool file_remove_directory(const char *path, struct error *err);

/* Bytes that an ordinary user may still write there; UINT64_MAX if unknown. */
uint64_t file_free_bytes(const char *path);

/* Closes the descriptor when the pool is freed. */
void file_close_with(struct pool *pool, int fd);

#endif
