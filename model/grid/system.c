/* Gaussian elimination over the equations of all lines. */
#include "model/grid/system.h"

#include <string.h>

#include "model/grid/field.h"

/* Parity `parity` of the line through a cell: its weighted data cells and itself add up to 0. */
struct equation {
	const struct dimension *along;
	unsigned cell;
	unsigned parity;
};

/* Independent vectors. Each is 1 at its pivot, and 0 at the pivots of those before it. */
struct echelon {
	unsigned char *rows; /* after the last comes the one that is being worked on */
	size_t *pivots;
	size_t count;
	size_t keys; /* the columns in which a pivot may lie; the others go along */
	size_t width;
};

struct system {
	const struct shape *shape;
	const unsigned char *matrices[GRID_MOST_DIMENSIONS];
	unsigned char tables[FIELD_SIZE][FIELD_TABLE_BYTES];
	unsigned char inverses[FIELD_SIZE];
	unsigned *first_equation; /* by line, from 1; 0 between uses */
	const struct counts *unknowns;
	struct echelon solved; /* each row: its unknowns, and what it took of each equation kept */
	struct equation *kept;
	unsigned char *sum; /* by cell */
};

struct system *system_start(struct pool *pool, const struct shape *shape)
{
	struct error beyond;

	if (shape->count < 2 || !field_check(shape, &beyond))
		return NULL;

	struct system *system = pool_alloc(pool, 1, sizeof(*system));

	system->shape = shape;
	system->first_equation = pool_alloc(pool, shape->lines, sizeof(unsigned));
	for (size_t d = 0; d < shape->count; d++)
		system->matrices[d] = field_line_matrix(pool, &shape->items[d]);
	for (unsigned factor = 0; factor < FIELD_SIZE; factor++) {
		field_table((unsigned char)factor, system->tables[factor]);
		system->inverses[factor] = field_inverse((unsigned char)factor);
	}
	return system;
}

static unsigned char weight(const struct system *system, const struct dimension *along,
			    unsigned parity, unsigned cell)
{
	const unsigned at = shape_coordinate(along, cell);

	return at < along->data ? system->matrices[along - system->shape->items]
						  [(along->data + parity) * along->data + at]
				: at - along->data == parity;
}

/* Numbers the equations of the cells' lines, and returns how many there are. */
static unsigned number_equations(struct system *system, const struct counts *cells)
{
	unsigned count = 0;

	EACH(cell, *cells) {
		EACH(along, *system->shape) {
			unsigned *first = &system->first_equation[shape_line(along, *cell)];

			if (*first)
				continue;
			*first = count + 1;
			count += along->parity;
		}
	}
	return count;
}

static void forget_equations(struct system *system, const struct counts *cells)
{
	EACH(cell, *cells)
		EACH(along, *system->shape)
			system->first_equation[shape_line(along, *cell)] = 0;
}

bool system_may_solve(struct system *system, const struct counts *cells)
{
	const unsigned equations = number_equations(system, cells);

	forget_equations(system, cells);
	return cells->count <= MIN_OF(equations, SYSTEM_MOST_CELLS);
}

static struct echelon echelon_start(struct pool *pool, size_t most_rows, size_t keys,
				    size_t columns)
{
	const size_t width = (columns / FIELD_STEP + 1) * FIELD_STEP;

	return (struct echelon){ pool_alloc(pool, most_rows + 2, width),
				 pool_alloc(pool, most_rows + 1, sizeof(size_t)), 0, keys, width };
}

static unsigned char *echelon_blank(const struct echelon *echelon)
{
	return memset(echelon->rows + echelon->count * echelon->width, 0, echelon->width);
}

/* Takes the rows out of the working one. Returns its first key that is left, or `keys`. */
static size_t echelon_reduce(const struct system *system, const struct echelon *echelon)
{
	unsigned char *row = echelon->rows + echelon->count * echelon->width;
	size_t pivot = 0;

	for (size_t i = 0; i < echelon->count; i++)
		if (row[echelon->pivots[i]])
			field_add_multiple(row, echelon->rows + i * echelon->width,
					   system->tables[row[echelon->pivots[i]]], echelon->width);
	while (pivot < echelon->keys && !row[pivot])
		pivot++;
	return pivot;
}

/* Keeps the working row, unless the others make it up. */
static bool echelon_keep(const struct system *system, struct echelon *echelon)
{
	const size_t pivot = echelon_reduce(system, echelon);
	unsigned char *row = echelon->rows + echelon->count * echelon->width;

	if (pivot == echelon->keys)
		return false;

	const unsigned char *table = system->tables[system->inverses[row[pivot]]];
	const unsigned char *copy = memcpy(row + echelon->width, row, echelon->width);

	field_add_multiple(echelon_blank(echelon), copy, table, echelon->width);
	echelon->pivots[echelon->count++] = pivot;
	return true;
}

/* Cells can be solved exactly when their columns of the equations are independent. */
size_t system_solvable_prefix(struct system *system, const struct counts *cells)
{
	struct pool pool = { 0 };
	const unsigned equations = number_equations(system, cells);
	struct echelon columns = echelon_start(&pool, cells->count, equations, equations);

	EACH(cell, *cells) {
		unsigned char *column = echelon_blank(&columns);

		EACH(along, *system->shape)
			for (unsigned p = 0; p < along->parity; p++)
				column[system->first_equation[shape_line(along, *cell)] - 1 + p] =
					weight(system, along, p, *cell);
		if (!echelon_keep(system, &columns))
			break;
	}
	forget_equations(system, cells);
	pool_free(&pool);
	return columns.count;
}

static void add_equation(struct system *system, struct equation equation)
{
	const struct counts *cells = system->unknowns;
	const unsigned line = shape_line(equation.along, equation.cell);
	struct echelon *solved = &system->solved;
	unsigned char *row = echelon_blank(solved);

	for (size_t i = 0; i < cells->count; i++)
		if (shape_line(equation.along, cells->items[i]) == line)
			row[i] = weight(system, equation.along, equation.parity, cells->items[i]);
	row[cells->count + solved->count] = 1;
	system->kept[solved->count] = equation;
	echelon_keep(system, solved);
}

void system_eliminate(struct pool *pool, struct system *system, const struct counts *cells)
{
	system->unknowns = cells;
	system->solved = echelon_start(pool, cells->count, cells->count, 2 * cells->count + 1);
	system->kept = pool_alloc(pool, cells->count + 1, sizeof(*system->kept));
	system->sum = pool_alloc(pool, system->shape->cells, 1);
	EACH(cell, *cells) {
		EACH(along, *system->shape) {
			unsigned *seen = &system->first_equation[shape_line(along, *cell)];

			for (unsigned p = 0; !*seen && p < along->parity; p++)
				add_equation(system, (struct equation){ along, *cell, p });
			*seen = 1;
		}
	}
	forget_equations(system, cells);
}

/* In the sum of equations that names this unknown, the other unknowns cancel. */
bool system_express(struct pool *pool, struct system *system, size_t index, struct combination *sum)
{
	const struct echelon *solved = &system->solved;
	unsigned char *row = echelon_blank(solved);

	row[index] = 1;
	if (echelon_reduce(system, solved) < solved->keys)
		return false;
	for (size_t k = 0; k < solved->count; k++) {
		const struct equation *equation = &system->kept[k];
		const struct dimension *along = equation->along;
		unsigned cell = shape_line_start(along, equation->cell);

		for (unsigned i = 0; row[solved->keys + k] && i < along->length;
		     i++, cell += along->stride)
			system->sum[cell] ^=
				field_times(row[solved->keys + k],
					    weight(system, along, equation->parity, cell));
	}
	system->sum[system->unknowns->items[index]] = 0;
	*sum = (struct combination){ 0 };
	for (unsigned cell = 0; cell < system->shape->cells; cell++)
		if (system->sum[cell])
			*APPEND(pool, sum->cells) = cell;
	sum->weights = pool_alloc(pool, sum->cells.count, 1);
	for (size_t i = 0; i < sum->cells.count; i++)
		sum->weights[i] = system->sum[sum->cells.items[i]];
	memset(system->sum, 0, system->shape->cells);
	return true;
}
