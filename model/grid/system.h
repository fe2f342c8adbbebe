/* The equations of all lines taken together, for cells that no one line can repair. */
#ifndef RIGFIT_MODEL_GRID_SYSTEM_H
#define RIGFIT_MODEL_GRID_SYSTEM_H

#include "model/grid/shape.h"

/* The work grows with the cube of this. */
#define SYSTEM_MOST_CELLS 1024U

struct system;

/* NULL for a shape of one line, which has nothing to gain, or one that is beyond the field. */
struct system *system_start(struct pool *pool, const struct shape *shape);

/* False if there are more cells than the limit, or than their lines have parities. */
bool system_may_solve(struct system *system, const struct counts *cells);

/* How many of the cells may fail, in this order, and all be solved. */
size_t system_solvable_prefix(struct system *system, const struct counts *cells);

/* A cell as the sum of others, each times its weight. */
struct combination {
	struct counts cells;
	unsigned char *weights;
};

/* Takes these cells as the unknowns, for system_express(). They must outlive it. */
void system_eliminate(struct pool *pool, struct system *system, const struct counts *cells);

/* The unknown of this index from cells that are known; false if the equations leave it open. */
bool system_express(struct pool *pool, struct system *system, size_t index,
		    struct combination *sum);

#endif
