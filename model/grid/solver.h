/*
 * Repairs a grid on paper: any line that has lost no more cells than it has parities, and again.
 * When no line is left, all their equations together may give a cell.
 */
#ifndef RIGFIT_MODEL_GRID_SOLVER_H
#define RIGFIT_MODEL_GRID_SOLVER_H

#include <stdint.h>

#include "model/grid/system.h"

/* One line, rebuilt from its first `data` whole cells; or, with no `along`, the cell `start`. */
struct repair_step {
	const struct dimension *along;
	unsigned start;
	struct counts positions; /* of the cells that it rebuilds, rising */
	unsigned reads;		 /* cells that no earlier step has read or rebuilt */
	struct combination sum;	 /* of a step that has no line */
};

static inline unsigned repair_step_cell(const struct repair_step *step, unsigned position)
{
	return step->start + (step->along ? position * step->along->stride : 0);
}

struct repair_plan {
	struct repair_step *items;
	size_t count;
	unsigned failed;
	unsigned reads;
	struct counts lost; /* cells that no step reaches; empty if the pattern is solvable */
	bool too_many;	    /* they are over SYSTEM_MOST_CELLS, and were not tried together */
};

/* `failed` has an entry for each cell. Of the lines that are ready, the shortest go first. */
struct repair_plan solver_plan(struct pool *pool, const struct shape *shape, const bool *failed);

/* The same search, for trying many patterns. It starts with every cell whole. */
struct solver {
	const struct shape *shape;
	bool data_lines_only; /* a grid with no parity of parity */
	unsigned failed;
	bool *is_failed;
	uint16_t *line_failures;
	bool *is_listed;
	unsigned *ready[GRID_MOST_DIMENSIONS]; /* a cell of each line that may be repairable */
	size_t ready_count[GRID_MOST_DIMENSIONS];
	size_t by_length[GRID_MOST_DIMENSIONS];
};

struct solver *solver_start(struct pool *pool, const struct shape *shape, bool data_lines_only);
void solver_fail(struct solver *solver, unsigned cell);

/* As if the cell had never failed. One that is whole stays so. */
void solver_restore(struct solver *solver, unsigned cell);

/* Repairs all that single lines can. */
void solver_run(struct solver *solver);

#endif
