/* The layout of a shard file: a header, then one block and its checksum for each stripe. */
#ifndef RIGFIT_FORMATS_SHARD_H
#define RIGFIT_FORMATS_SHARD_H

#include "model/grid/codec.h"
#include "model/grid/shape.h"

#define SHARD_HEADER_BYTES 88U
#define SHARD_CHECKSUM_BYTES 8U
#define SHARD_SUFFIX ".shard"
#define SHARD_MOST_CELLS CODEC_MOST_CELLS
#define SHARD_LARGEST_STRIPE (UINT64_C(256) << 20)

/* What all the shards of one file agree on. */
struct shard_layout {
	uint64_t id;
	uint64_t file_bytes;
	uint64_t content_checksum; /* the sum of the data blocks' checksums */
	unsigned block_bytes;
	struct shape shape;
};

/* Refuses what is beyond the field, or the limits above. */
bool shard_check_layout(const struct shard_layout *layout, struct error *err);

void shard_write_header(const struct shard_layout *layout, unsigned cell,
			unsigned char bytes[SHARD_HEADER_BYTES]);

enum header_state {
	HEADER_GOOD,
	HEADER_DAMAGED,
	HEADER_NEWER, /* whole, but of a format that this release does not know */
};

enum header_state shard_read_header(const unsigned char bytes[SHARD_HEADER_BYTES],
				    struct shard_layout *layout, unsigned *cell);

/* "02-05.shard" */
const char *shard_name(struct pool *pool, const struct shape *shape, unsigned cell);

/* The bytes of the file that a whole stripe holds. */
uint64_t shard_stripe_data(const struct shard_layout *layout);
uint64_t shard_stripes(const struct shard_layout *layout);

/* For a stripe that holds so many bytes of the file: the last has smaller blocks. */
size_t shard_block_bytes(const struct shard_layout *layout, uint64_t data_bytes);
uint64_t shard_offset(const struct shard_layout *layout, uint64_t stripe);
uint64_t shard_file_bytes(const struct shard_layout *layout);

/* The checksum depends on the set, the cell and the stripe, so a block passes only in its place. */
uint64_t shard_checksum(const struct shard_layout *layout, unsigned cell, uint64_t stripe,
			const unsigned char *block, size_t bytes);

void shard_put_number(unsigned char *bytes, uint64_t number);
uint64_t shard_get_number(const unsigned char *bytes);

#endif
