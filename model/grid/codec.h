/* The grid's code in memory: each parity of a line is a weighted sum of its data cells. */
#ifndef RIGFIT_MODEL_GRID_CODEC_H
#define RIGFIT_MODEL_GRID_CODEC_H

#include "model/grid/solver.h"

#define CODEC_ALIGNMENT 64U
#define CODEC_MOST_CELLS 16384U

/* One block for each cell. */
struct stripe {
	unsigned char *memory;
	size_t pitch; /* from one cell's block to the next */
	size_t bytes; /* in use in each: a multiple of CODEC_ALIGNMENT, and may be lowered */
};

/* Each block is followed by CODEC_ALIGNMENT bytes that are the caller's. */
struct stripe stripe_make(struct pool *pool, const struct shape *shape, size_t block_bytes);

static inline unsigned char *stripe_block(const struct stripe *stripe, unsigned cell)
{
	return stripe->memory + cell * stripe->pitch;
}

/* A list of lines to work out. It never changes, so threads may share it. */
struct codec;

/*
 * Fills every parity cell from the data cells. The result is the same whichever dimension comes
 * first. The shape must have passed field_check().
 */
const struct codec *codec_for_encoding(struct pool *pool, const struct shape *shape,
				       size_t first_dimension);

/* Rebuilds the cells that the plan's steps reach, and touches no other. */
const struct codec *codec_for_repair(struct pool *pool, const struct repair_plan *plan);

void codec_run(const struct codec *codec, const struct stripe *stripe);

#endif
