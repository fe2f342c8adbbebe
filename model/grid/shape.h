/* A grid of cells with parity along each dimension, and what it costs (Bonwick's talk). */
#ifndef RIGFIT_MODEL_GRID_SHAPE_H
#define RIGFIT_MODEL_GRID_SHAPE_H

#include <stdint.h>

#include "base/error.h"
#include "base/lists.h"

#define GRID_MOST_DIMENSIONS 16U
#define GRID_MOST_CELLS 1000000U

/* GF(2^8) has 255 powers of its generator to weigh a line's data cells with. */
#define GRID_MOST_DATA 255U
#define GRID_MOST_PARITY 255U

struct dimension {
	unsigned data;
	unsigned parity; /* its cells come after the data's */
	unsigned length;
	unsigned stride; /* between neighbouring cells */
	unsigned first_line;
};

/* Cells are numbered from 0, the first coordinate running fastest. Lines are numbered too. */
struct shape {
	struct dimension items[GRID_MOST_DIMENSIONS];
	size_t count;
	unsigned cells;
	unsigned data_cells;
	unsigned lines;
};

/* "16+2x30+2" */
bool shape_parse(struct pool *pool, const char *text, struct shape *shape, struct error *err);
const char *shape_name(struct pool *pool, const struct shape *shape);

/* Adds a dimension to a shape that starts as { 0 }. The caller keeps within the limits. */
void shape_extend(struct shape *shape, unsigned data, unsigned parity);

/* Parity cells over all cells. */
double shape_overhead(const struct shape *shape);

/* The product of parity + 1. One small write also reads and rewrites this many cells. */
unsigned shape_smallest_unsolvable(const struct shape *shape);

/* To repair one cell along the shortest line; 0 if there is no parity. */
unsigned shape_repair_reads(const struct shape *shape);

static inline unsigned shape_coordinate(const struct dimension *along, unsigned cell)
{
	return cell / along->stride % along->length;
}

static inline unsigned shape_line(const struct dimension *along, unsigned cell)
{
	return along->first_line + cell / along->stride / along->length * along->stride +
	       cell % along->stride;
}

/* The first cell of the line through this one. */
static inline unsigned shape_line_start(const struct dimension *along, unsigned cell)
{
	return cell - shape_coordinate(along, cell) * along->stride;
}

/* In how many dimensions the cell is parity: 0 for data, 2 or more for parity of parity. */
unsigned shape_parity_depth(const struct shape *shape, unsigned cell);
struct counts shape_data_cells(struct pool *pool, const struct shape *shape);

/* "2,5"; with `along`, its line: "2,*". */
const char *shape_cell_name(struct pool *pool, const struct shape *shape, unsigned cell,
			    const struct dimension *along);

/* "3", "3-5" or "*", below `length`. */
bool shape_parse_span(struct pool *pool, const char *text, unsigned length, unsigned span[2],
		      struct error *err);

/* Marks the cells of a pattern such as "2,5", "2,*" or "0-2,3-5". */
bool shape_mark(struct pool *pool, const struct shape *shape, const char *pattern, bool *marks,
		struct error *err);

#endif
