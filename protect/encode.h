/* Splits a file into the checksummed shards of a grid, a stripe at a time. */
#ifndef RIGFIT_PROTECT_ENCODE_H
#define RIGFIT_PROTECT_ENCODE_H

#include "formats/shard.h"

/* The largest power of two that keeps a stripe within 16 MiB, and at most 1 MiB. */
unsigned protect_usual_block(const struct shape *shape);

/*
 * `layout` comes with its shape and block size, and leaves whole. `input` may be "-". The folder
 * must hold no shards yet, and a failure leaves none.
 */
bool protect_encode(struct pool *pool, const char *input, const char *directory, unsigned threads,
		    struct shard_layout *layout, struct error *err);

#endif
