/* Paths: their parts, and where they lead. */
#ifndef RIGFIT_BASE_OS_PATH_H
#define RIGFIT_BASE_OS_PATH_H

#include "base/pool.h"

const char *path_join(struct pool *pool, const char *directory, const char *name);
const char *path_directory(struct pool *pool, const char *path);
const char *path_name(const char *path);

/* `path` as it is if absolute, or else under `directory`. */
const char *path_from(struct pool *pool, const char *directory, const char *path);

/* Absolute and free of links; NULL if it does not exist. */
const char *path_resolve(struct pool *pool, const char *path);

/* What a link says; NULL if it is none. */
const char *path_read_link(struct pool *pool, const char *path);

#endif
