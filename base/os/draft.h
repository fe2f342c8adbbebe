/* A file that takes its name only when it is whole and on the disk. */
#ifndef RIGFIT_BASE_OS_DRAFT_H
#define RIGFIT_BASE_OS_DRAFT_H

#include <stdint.h>

#include "base/error.h"
#include "base/pool.h"

struct draft;

/* A link is followed. A draft that is not committed is removed with the pool. */
bool draft_open(struct pool *pool, const char *path, struct draft **draft, struct error *err);

/* Threads may write different parts at once. */
bool draft_write(const struct draft *draft, uint64_t offset, const void *bytes, size_t length,
		 struct error *err);

/* None replaces its file until all are on the disk. NULLs are skipped. */
bool drafts_commit(struct pool *pool, struct draft *const *drafts, size_t count, struct error *err);

/* Removes the drafts of this file that killed runs have left. */
void draft_clear(const char *path);

/* The same for one draft, by its own name. It stays if its writer is still at work. */
void draft_remove_stale(const char *path);

#endif
