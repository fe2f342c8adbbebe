/* The codec beside bare ISA-L on the same stripes, in turns. Prints a line for each shape. */
#include <isa-l/erasure_code.h>
#include <isa-l/raid.h>
#include <math.h>
#include <stdio.h>

#include "base/os/clock.h"
#include "base/units.h"
#include "protect/bench.h"
#include "protect/encode.h"

#define STRIPES 8
#define TURNS 40

enum way {
	WAY_OURS,
	WAY_TABLES,
	WAY_RAID,
	WAYS
};

struct bare {
	struct shape shape;
	unsigned char tables[2][32 * 255 * 4];
};

/* Rows of data, then every column. */
static void encode_bare(struct bare *bare, const struct stripe *stripe, enum way way)
{
	const struct shape *shape = &bare->shape;
	unsigned char *blocks[260];

	for (size_t d = 0; d < shape->count; d++) {
		const struct dimension *along = &shape->items[d];
		const unsigned lines = shape->count == 1 ? 1
				       : d		 ? shape->items[0].length
							 : shape->items[1].data;

		for (unsigned line = 0; line < lines; line++) {
			for (unsigned i = 0; i < along->length; i++)
				blocks[i] = stripe_block(stripe, line * (d ? 1 : along->length) +
									 i * along->stride);
			if (way == WAY_RAID && along->parity <= 2)
				(along->parity == 1 ? xor_gen : pq_gen)(
					(int)along->length, (int)stripe->bytes, (void **)blocks);
			else
				ec_encode_data((int)stripe->bytes, (int)along->data,
					       (int)along->parity, bare->tables[d], blocks,
					       blocks + along->data);
		}
	}
}

static void compare(struct pool *pool, struct bare *bare)
{
	const struct shape *shape = &bare->shape;
	const struct codec *codec = codec_for_encoding(pool, shape, 0);
	const size_t block = protect_usual_block(shape);
	double best_s[WAYS] = { INFINITY, INFINITY, INFINITY };
	struct stripe stripes[STRIPES];
	unsigned char matrix[260 * 255];

	EACH(along, *shape) {
		gf_gen_rs_matrix(matrix, (int)along->length, (int)along->data);
		ec_init_tables((int)along->data, (int)along->parity,
			       matrix + (size_t)along->data * along->data,
			       bare->tables[along - shape->items]);
	}
	for (size_t i = 0; i < STRIPES; i++)
		stripes[i] = protect_noise(pool, shape, block, i);
	for (unsigned turn = 0; turn < TURNS * WAYS; turn++) {
		const enum way way = (enum way)(turn % WAYS);
		const double start_s = clock_steady_s();

		for (size_t i = 0; i < STRIPES; i++)
			if (way == WAY_OURS)
				codec_run(codec, &stripes[i]);
			else
				encode_bare(bare, &stripes[i], way);
		best_s[way] = fmin(best_s[way], clock_steady_s() - start_s);
	}

	const double gib = (double)(STRIPES * block * shape->data_cells) / (double)GIB;

	printf("%s %.2f %.2f\n", shape_name(pool, shape), gib / best_s[WAY_OURS],
	       gib / fmin(best_s[WAY_TABLES], best_s[WAY_RAID]));
}

int main(int argc, char **argv)
{
	static struct bare bare;
	struct error err;

	for (int i = 1; i < argc; i++) {
		struct pool pool = { 0 };

		if (shape_parse(&pool, argv[i], &bare.shape, &err))
			compare(&pool, &bare);
		pool_free(&pool);
	}
	return 0;
}
