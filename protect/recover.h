/* Reads a set of shards back: to check it, to mend it, or for the file that it holds. */
#ifndef RIGFIT_PROTECT_RECOVER_H
#define RIGFIT_PROTECT_RECOVER_H

#include "protect/shard_set.h"

/* Bytes of the file that are lost. */
struct hole {
	uint64_t offset;
	uint64_t bytes;
};

struct recovery {
	struct shard_set set;
	unsigned threads;
	bool salvage; /* decode writes the file even if data is lost, with zeros in the holes */
	uint64_t lost_stripes;
	bool content_differs; /* every block passed, and yet the whole is not what was encoded */
	bool *is_lost;	      /* by cell: in some stripe it cannot be rebuilt */
	struct {
		struct hole *items;
		size_t count;
	} holes; /* in order; only of a salvage */
};

bool recovery_is_whole(const struct recovery *recovery);

/*
 * Each reads every block, and succeeds if it got to the end. Whether the data is all there is in
 * `recovery`; if it is not, only a salvage has written anything.
 */
bool protect_verify(struct pool *pool, struct recovery *recovery, struct error *err);
bool protect_repair(struct pool *pool, struct recovery *recovery, struct error *err);

/* `output` may be "-". */
bool protect_decode(struct pool *pool, struct recovery *recovery, const char *output,
		    struct error *err);

#endif
