/* Whole files, folders and paths. */
#ifndef RIGFIT_BASE_OS_FILE_H
#define RIGFIT_BASE_OS_FILE_H

#include <stdint.h>
#include <sys/types.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/lists.h"

const char *path_join(struct pool *pool, const char *directory, const char *name);
const char *path_directory(struct pool *pool, const char *path);
const char *path_name(const char *path);

/* `path` as it is if absolute, or else under `directory`. */
const char *path_from(struct pool *pool, const char *directory, const char *path);

/* Absolute and free of links; NULL if it does not exist. */
const char *path_resolve(struct pool *pool, const char *path);

/* What a link says; NULL if it is none. */
const char *path_read_link(struct pool *pool, const char *path);

bool file_exists(const char *path);
bool file_is_directory(const char *path);

/* Refuses a file of more than `limit` bytes without reading it to its end. */
bool file_read(struct pool *pool, const char *path, uint64_t limit, struct buffer *content,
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
