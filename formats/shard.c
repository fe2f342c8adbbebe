/* The layout of a shard file. */
#include "formats/shard.h"

#include <endian.h>
#include <string.h>

#include "base/random.h"
#include "base/units.h"
#include "model/grid/codec.h"
#include "model/grid/crc64.h"
#include "model/grid/field.h"

#define FORMAT 1
#define LARGEST_FILE (UINT64_C(1) << 56)

static const unsigned char magic[8] = "RIGFITSH";

/* Offsets in the header. Numbers have 64 bits, the least byte first. */
enum {
	AT_FORMAT = 8, /* and the cell, in its upper half */
	AT_ID = 16,
	AT_FILE_BYTES = 24,
	AT_CONTENT = 32,
	AT_BLOCK_BYTES = 40,
	AT_SHAPE = 48, /* a byte each for data and parity, for each dimension; then zeros */
	AT_CHECKSUM = 80,
};

void shard_put_number(unsigned char *bytes, uint64_t number)
{
	number = htole64(number);
	memcpy(bytes, &number, sizeof(number));
}

uint64_t shard_get_number(const unsigned char *bytes)
{
	uint64_t number;

	memcpy(&number, bytes, sizeof(number));
	return le64toh(number);
}

bool shard_check_layout(const struct shard_layout *layout, struct error *err)
{
	if (layout->shape.cells > SHARD_MOST_CELLS)
		return FAIL_INPUT(err, "%u cells are over the limit of %u shards",
				  layout->shape.cells, SHARD_MOST_CELLS);
	if (!layout->block_bytes || layout->block_bytes % CODEC_ALIGNMENT ||
	    (uint64_t)layout->block_bytes * layout->shape.cells > SHARD_LARGEST_STRIPE)
		return FAIL_INPUT(
			err,
			"a block must be a multiple of %u bytes, and the blocks of all %u "
			"cells at most 256 MiB",
			CODEC_ALIGNMENT, layout->shape.cells);
	return field_check(&layout->shape, err);
}

void shard_write_header(const struct shard_layout *layout, unsigned cell,
			unsigned char bytes[SHARD_HEADER_BYTES])
{
	memset(bytes, 0, SHARD_HEADER_BYTES);
	memcpy(bytes, magic, sizeof(magic));
	shard_put_number(bytes + AT_FORMAT, (uint64_t)cell << 32 | FORMAT);
	shard_put_number(bytes + AT_ID, layout->id);
	shard_put_number(bytes + AT_FILE_BYTES, layout->file_bytes);
	shard_put_number(bytes + AT_CONTENT, layout->content_checksum);
	shard_put_number(bytes + AT_BLOCK_BYTES, layout->block_bytes);
	for (size_t d = 0; d < layout->shape.count; d++) {
		bytes[AT_SHAPE + 2 * d] = (unsigned char)layout->shape.items[d].data;
		bytes[AT_SHAPE + 2 * d + 1] = (unsigned char)layout->shape.items[d].parity;
	}
	shard_put_number(bytes + AT_CHECKSUM, crc64(0, bytes, AT_CHECKSUM));
}

enum header_state shard_read_header(const unsigned char bytes[SHARD_HEADER_BYTES],
				    struct shard_layout *layout, unsigned *cell)
{
	const uint64_t format = shard_get_number(bytes + AT_FORMAT);
	struct error beyond;

	if (memcmp(bytes, magic, sizeof(magic)) != 0 ||
	    shard_get_number(bytes + AT_CHECKSUM) != crc64(0, bytes, AT_CHECKSUM))
		return HEADER_DAMAGED;
	if ((uint32_t)format != FORMAT)
		return HEADER_NEWER;
	*cell = (unsigned)(format >> 32);
	*layout = (struct shard_layout){
		.id = shard_get_number(bytes + AT_ID),
		.file_bytes = shard_get_number(bytes + AT_FILE_BYTES),
		.content_checksum = shard_get_number(bytes + AT_CONTENT),
		.block_bytes =
			(unsigned)MIN_OF(shard_get_number(bytes + AT_BLOCK_BYTES), UINT32_MAX),
	};
	for (size_t at = AT_SHAPE;
	     at < AT_CHECKSUM && bytes[at] && layout->shape.cells <= SHARD_MOST_CELLS; at += 2)
		shape_extend(&layout->shape, bytes[at], bytes[at + 1]);
	return *cell < layout->shape.cells && layout->file_bytes <= LARGEST_FILE &&
			       shard_check_layout(layout, &beyond)
		       ? HEADER_GOOD
		       : HEADER_DAMAGED;
}

const char *shard_name(struct pool *pool, const struct shape *shape, unsigned cell)
{
	struct strings parts = { 0 };

	EACH(along, *shape)
		strings_addf(pool, &parts, "%0*u", 1 + (along->length > 10) + (along->length > 100),
			     shape_coordinate(along, cell));
	return pool_printf(pool, "%s" SHARD_SUFFIX, strings_join(pool, &parts, "-"));
}

uint64_t shard_stripe_data(const struct shard_layout *layout)
{
	return (uint64_t)layout->block_bytes * layout->shape.data_cells;
}

uint64_t shard_stripes(const struct shard_layout *layout)
{
	return (layout->file_bytes + shard_stripe_data(layout) - 1) / shard_stripe_data(layout);
}

size_t shard_block_bytes(const struct shard_layout *layout, uint64_t data_bytes)
{
	const uint64_t row = (uint64_t)CODEC_ALIGNMENT * layout->shape.data_cells;

	return (size_t)MIN_OF((data_bytes + row - 1) / row * CODEC_ALIGNMENT, layout->block_bytes);
}

uint64_t shard_offset(const struct shard_layout *layout, uint64_t stripe)
{
	return SHARD_HEADER_BYTES + stripe * (layout->block_bytes + SHARD_CHECKSUM_BYTES);
}

uint64_t shard_file_bytes(const struct shard_layout *layout)
{
	const uint64_t rest = layout->file_bytes % shard_stripe_data(layout);

	return shard_offset(layout, layout->file_bytes / shard_stripe_data(layout)) +
	       (rest ? shard_block_bytes(layout, rest) + SHARD_CHECKSUM_BYTES : 0);
}

uint64_t shard_checksum(const struct shard_layout *layout, unsigned cell, uint64_t stripe,
			const unsigned char *block, size_t bytes)
{
	return crc64(random_mix(random_mix(layout->id + cell) + stripe), block, bytes);
}
