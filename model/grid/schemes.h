/* The grid and its rivals: other ways to spend the same cells on parity. */
#ifndef RIGFIT_MODEL_GRID_SCHEMES_H
#define RIGFIT_MODEL_GRID_SCHEMES_H

#include "model/grid/solver.h"

enum scheme_kind {
	SCHEME_GRID,
	SCHEME_LAYERED,	  /* a line that fails is lost whole to the next dimension */
	SCHEME_ONE_TRY,	  /* a cell is lost if each of its lines fails at the first try */
	SCHEME_NO_CORNER, /* no parity of parity */
	SCHEME_GROUPS,	  /* plain arrays side by side, as even in width as can be */
};

/* The smallest patterns that lose data. */
struct weak_spots {
	unsigned cells;
	double count;
	double last_cells; /* that would each complete one, when all its other cells have failed */
};

struct scheme {
	const char *key;
	const char *name;
	enum scheme_kind kind;
	const struct shape *shape;
	unsigned cells;
	unsigned parity_cells;
	unsigned groups;
	unsigned group_parity;
	unsigned write_cells; /* that one small write changes */
	unsigned repair_reads;
	struct weak_spots weak;
};

struct schemes {
	struct scheme *items;
	size_t count;
};

/* The grid comes first. Rivals that would be the grid itself are left out. */
struct schemes schemes_like(struct pool *pool, const struct shape *shape);

/* So many arrays, each of `width` cells. */
struct scheme scheme_of_groups(struct pool *pool, unsigned groups, unsigned width, unsigned parity);

double scheme_overhead(const struct scheme *scheme);

/* Tries patterns on a scheme that has a shape. */
struct scheme_trial {
	const struct scheme *scheme;
	struct solver *solver;
	struct counts cells;   /* the scheme's, by their numbers in its shape */
	struct system *system; /* only the grid solves its lines together */
	unsigned *stalled;     /* room for a list of cells */
};

struct scheme_trial scheme_trial_start(struct pool *pool, const struct scheme *scheme);

/* How many of these cells must fail, in this order, to lose data; `count` + 1 if all are too few.
 */
unsigned scheme_first_loss(const struct scheme_trial *trial, const unsigned *order, unsigned count);

#endif
