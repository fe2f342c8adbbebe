/* Repairs a grid on paper. */
#include "model/grid/solver.h"

struct solver *solver_start(struct pool *pool, const struct shape *shape, bool data_lines_only)
{
	struct solver *solver = pool_alloc(pool, 1, sizeof(*solver));

	solver->shape = shape;
	solver->data_lines_only = data_lines_only;
	solver->is_failed = pool_alloc(pool, shape->cells, sizeof(bool));
	solver->line_failures = pool_alloc(pool, shape->lines, sizeof(uint16_t));
	solver->is_listed = pool_alloc(pool, shape->lines, sizeof(bool));
	for (size_t d = 0; d < shape->count; d++) {
		size_t at = d;

		solver->ready[d] =
			pool_alloc(pool, shape->cells / shape->items[d].length, sizeof(unsigned));
		for (; at && shape->items[solver->by_length[at - 1]].data > shape->items[d].data;
		     at--)
			solver->by_length[at] = solver->by_length[at - 1];
		solver->by_length[at] = d;
	}
	return solver;
}

static bool is_ready(const struct solver *solver, const struct dimension *along, unsigned line)
{
	return solver->line_failures[line] && solver->line_failures[line] <= along->parity;
}

static void set_failed(struct solver *solver, unsigned cell, bool failed)
{
	const struct shape *shape = solver->shape;

	if (solver->is_failed[cell] == failed)
		return;
	solver->is_failed[cell] = failed;
	solver->failed = failed ? solver->failed + 1 : solver->failed - 1;
	for (size_t d = 0; d < shape->count; d++) {
		const struct dimension *along = &shape->items[d];
		const unsigned line = shape_line(along, cell);

		if (failed)
			solver->line_failures[line]++;
		else
			solver->line_failures[line]--;
		if (!solver->is_listed[line] && is_ready(solver, along, line)) {
			solver->is_listed[line] = true;
			solver->ready[d][solver->ready_count[d]++] = cell;
		}
	}
}

void solver_fail(struct solver *solver, unsigned cell)
{
	set_failed(solver, cell, true);
}

void solver_restore(struct solver *solver, unsigned cell)
{
	set_failed(solver, cell, false);
}

/* Takes the next repairable line off the lists; NULL if there is none. */
static const struct dimension *next_line(struct solver *solver, unsigned *start)
{
	const struct shape *shape = solver->shape;

	for (size_t i = 0; i < shape->count; i++) {
		const size_t d = solver->by_length[i];
		const struct dimension *along = &shape->items[d];

		while (solver->ready_count[d]) {
			const unsigned cell = solver->ready[d][--solver->ready_count[d]];
			const unsigned line = shape_line(along, cell);

			solver->is_listed[line] = false;
			*start = shape_line_start(along, cell);
			if (is_ready(solver, along, line) &&
			    !(solver->data_lines_only && shape_parity_depth(shape, *start)))
				return along;
		}
	}
	return NULL;
}

void solver_run(struct solver *solver)
{
	unsigned start;

	for (const struct dimension *along; (along = next_line(solver, &start));)
		for (unsigned i = 0; i < along->length; i++)
			solver_restore(solver, start + i * along->stride);
}

static void plan_lines(struct pool *pool, struct solver *solver, bool *in_memory,
		       struct repair_plan *plan)
{
	struct repair_step step = { 0 };

	for (; (step.along = next_line(solver, &step.start)); step = (struct repair_step){ 0 }) {
		for (unsigned i = 0, sources = 0; i < step.along->length; i++) {
			const unsigned cell = repair_step_cell(&step, i);

			if (solver->is_failed[cell])
				*APPEND(pool, step.positions) = i;
			else if (sources++ < step.along->data)
				step.reads += !in_memory[cell];
			else
				continue;
			in_memory[cell] = true;
			solver_restore(solver, cell);
		}
		*APPEND(pool, *plan) = step;
	}
}

static struct counts failed_cells(struct pool *pool, const struct solver *solver)
{
	struct counts cells = { 0 };

	for (unsigned cell = 0; cell < solver->shape->cells; cell++)
		if (solver->is_failed[cell])
			*APPEND(pool, cells) = cell;
	return cells;
}

/* A cell from the whole system reads far more than one from a line, so lines go on when they can.
 */
static void plan_together(struct pool *pool, struct solver *solver, bool *in_memory,
			  struct repair_plan *plan)
{
	const struct counts stalled = failed_cells(pool, solver);
	struct system *system = system_start(pool, solver->shape);

	plan->too_many = system && stalled.count > SYSTEM_MOST_CELLS;
	if (!system || plan->too_many)
		return;
	system_eliminate(pool, system, &stalled);
	for (size_t i = 0; i < stalled.count; i++) {
		struct repair_step step = { .start = stalled.items[i] };

		if (!solver->is_failed[step.start] || !system_express(pool, system, i, &step.sum))
			continue;
		*APPEND(pool, step.positions) = 0;
		EACH(source, step.sum.cells) {
			step.reads += !in_memory[*source];
			in_memory[*source] = true;
		}
		in_memory[step.start] = true;
		solver_restore(solver, step.start);
		*APPEND(pool, *plan) = step;
		plan_lines(pool, solver, in_memory, plan);
	}
}

struct repair_plan solver_plan(struct pool *pool, const struct shape *shape, const bool *failed)
{
	struct solver *solver = solver_start(pool, shape, false);
	bool *in_memory = pool_alloc(pool, shape->cells, sizeof(bool));
	struct repair_plan plan = { 0 };

	/* The lists are stacks, so this has the lowest lines come first. */
	for (unsigned cell = shape->cells; cell--;)
		set_failed(solver, cell, failed[cell]);
	plan.failed = solver->failed;
	plan_lines(pool, solver, in_memory, &plan);
	if (solver->failed)
		plan_together(pool, solver, in_memory, &plan);
	EACH(step, plan)
		plan.reads += step->reads;
	plan.lost = failed_cells(pool, solver);
	return plan;
}
