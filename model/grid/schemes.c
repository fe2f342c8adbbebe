/* The grid and its rivals. */
#include "model/grid/schemes.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "base/words.h"

static double choose(unsigned n, unsigned k)
{
	return k > n ? 0 : round(gsl_sf_choose(n, k));
}

static struct scheme on_shape(const struct shape *shape, enum scheme_kind kind, const char *key,
			      const char *name)
{
	return (struct scheme){
		.key = key,
		.name = name,
		.kind = kind,
		.shape = shape,
		.cells = shape->cells,
		.parity_cells = shape->cells - shape->data_cells,
		.write_cells = shape_smallest_unsolvable(shape),
		.repair_reads = shape_repair_reads(shape),
		.weak = { shape_smallest_unsolvable(shape), 1, 1 },
	};
}

static struct scheme spread(struct pool *pool, unsigned cells, unsigned groups, unsigned parity)
{
	const unsigned width = cells / groups;
	const unsigned wider = cells % groups;
	const char *level = parity == 1	  ? "RAID-5"
			    : parity == 2 ? "RAID-6"
					  : pool_printf(pool, "%u parities", parity);
	const double count = (groups - wider) * choose(width, parity + 1) +
			     wider * choose(width + 1, parity + 1);

	return (struct scheme){
		.key = parity == 1   ? "raid5"
		       : parity == 2 ? "raid6"
				     : "linear",
		.name = pool_printf(pool, "%s, %u x %s%u+%u", level, groups, wider ? "about " : "",
				    width + (2 * wider > groups) - parity, parity),
		.kind = SCHEME_GROUPS,
		.cells = cells,
		.parity_cells = groups * parity,
		.groups = groups,
		.group_parity = parity,
		.write_cells = parity + 1,
		.repair_reads = width + (2 * wider > groups) - parity,
		.weak = { parity + 1, count, (double)cells / groups - parity },
	};
}

struct scheme scheme_of_groups(struct pool *pool, unsigned groups, unsigned width, unsigned parity)
{
	return spread(pool, groups * width, groups, parity);
}

static void add_rivals_in_shape(struct pool *pool, const struct shape *shape, unsigned parities,
				struct schemes *schemes)
{
	struct scheme layered = on_shape(shape, SCHEME_LAYERED, "layered", "RAID of RAID");
	struct scheme one_try = on_shape(shape, SCHEME_ONE_TRY, "one_try", "One try each way");
	struct scheme no_corner =
		on_shape(shape, SCHEME_NO_CORNER, "no_parity_of_parity", "No parity of parity");

	one_try.weak = no_corner.weak = (struct weak_spots){ parities + 1, shape->data_cells, 1 };
	no_corner.write_cells = parities + 1;
	no_corner.parity_cells = 0;
	EACH(along, *shape) {
		layered.weak.count = choose(along->length, along->parity + 1) *
				     pow(layered.weak.count, along->parity + 1);
		one_try.weak.count *= choose(along->length - 1, along->parity);
		no_corner.parity_cells += shape->data_cells / along->data * along->parity;
	}
	layered.weak.last_cells = one_try.weak.last_cells = shape->items[0].data;
	no_corner.cells = shape->data_cells + no_corner.parity_cells;
	*APPEND(pool, *schemes) = layered;
	*APPEND(pool, *schemes) = one_try;
	*APPEND(pool, *schemes) = no_corner;
}

struct schemes schemes_like(struct pool *pool, const struct shape *shape)
{
	struct scheme grid = on_shape(shape, SCHEME_GRID, "grid",
				      pool_printf(pool, "Grid, %s", shape_name(pool, shape)));
	struct schemes schemes = { 0 };
	unsigned parities = 0;
	unsigned protected = 0;

	EACH(along, *shape) {
		grid.weak.count *= choose(along->length, along->parity + 1);
		if (along->parity)
			grid.weak.last_cells = ++protected == 1 ? along->data : 1;
		parities += along->parity;
	}
	*APPEND(pool, schemes) = grid;
	if (protected > 1)
		add_rivals_in_shape(pool, shape, parities, &schemes);
	for (unsigned parity = parities; parity; parity = MIN_OF(parity - 1, 2)) {
		const unsigned groups = MIN_OF((grid.parity_cells + parity / 2) / parity,
					       shape->cells / (parity + 1));

		if (protected > 1 || parity < parities)
			*APPEND(pool, schemes) = spread(pool, shape->cells, groups, parity);
	}
	return schemes;
}

double scheme_overhead(const struct scheme *scheme)
{
	return (double)scheme->parity_cells / scheme->cells;
}

struct scheme_trial scheme_trial_start(struct pool *pool, const struct scheme *scheme)
{
	const bool no_corner = scheme->kind == SCHEME_NO_CORNER;
	struct scheme_trial trial = {
		.scheme = scheme,
		.solver = solver_start(pool, scheme->shape, no_corner),
		.system = scheme->kind == SCHEME_GRID ? system_start(pool, scheme->shape) : NULL,
		.stalled = pool_alloc(pool, scheme->shape->cells, sizeof(unsigned))
	};

	for (unsigned cell = 0; cell < scheme->shape->cells; cell++)
		if (!no_corner || shape_parity_depth(scheme->shape, cell) < 2)
			*APPEND(pool, trial.cells) = cell;
	return trial;
}

static bool line_fails(const struct solver *solver, const struct dimension *along, unsigned cell)
{
	return solver->line_failures[shape_line(along, cell)] > along->parity;
}

static bool is_cornered(const struct solver *solver, unsigned cell)
{
	EACH(along, *solver->shape)
		if (!line_fails(solver, along, cell))
			return false;
	return !shape_parity_depth(solver->shape, cell);
}

static bool corners_a_cell(const struct solver *solver, unsigned newest)
{
	EACH(along, *solver->shape) {
		const unsigned start = shape_line_start(along, newest);

		for (unsigned i = 0; line_fails(solver, along, newest) && i < along->length; i++)
			if (solver->is_failed[start + i * along->stride] &&
			    is_cornered(solver, start + i * along->stride))
				return true;
	}
	return false;
}

/* For the stalled cells among the first `taken`; 0 if they are surely too many. */
static unsigned first_loss_together(const struct scheme_trial *trial, const unsigned *order,
				    unsigned taken)
{
	struct counts stalled = { trial->stalled, 0 };
	unsigned at = 0;

	for (unsigned i = 0; i < taken; i++)
		if (trial->solver->is_failed[order[i]])
			stalled.items[stalled.count++] = order[i];
	if (!system_may_solve(trial->system, &stalled))
		return 0;

	const size_t solvable = system_solvable_prefix(trial->system, &stalled);

	while (at < taken && (solvable == stalled.count || order[at] != stalled.items[solvable]))
		at++;
	EACH(cell, stalled)
		solver_restore(trial->solver, *cell);
	return at + 1;
}

unsigned scheme_first_loss(const struct scheme_trial *trial, const unsigned *order, unsigned count)
{
	struct solver *solver = trial->solver;
	unsigned taken = 0;
	bool lost = false;

	while (taken < count && !lost) {
		solver_fail(solver, order[taken++]);
		lost = trial->scheme->kind == SCHEME_ONE_TRY &&
		       corners_a_cell(solver, order[taken - 1]);
	}
	if (trial->scheme->kind == SCHEME_ONE_TRY) {
		for (unsigned i = 0; i < taken; i++)
			solver_restore(solver, order[i]);
		return taken + !lost;
	}
	/* What could be repaired still can with fewer failures, so the search goes backwards. */
	for (solver_run(solver); solver->failed; solver_run(solver)) {
		const unsigned loss = trial->system ? first_loss_together(trial, order, taken) : 0;

		if (loss)
			return loss;
		solver_restore(solver, order[--taken]);
	}
	return taken + 1;
}
