/* The grid's code, against arithmetic done here bit by bit. */
#include "unit.h"

#include "base/random.h"
#include "model/grid/crc64.h"
#include "model/grid/field.h"
#include "model/grid/schemes.h"
#include "protect/bench.h"

#define BYTES 64

static struct shape parsed(struct pool *pool, const char *text)
{
	struct shape shape;
	struct error err;

	assert_true(shape_parse(pool, text, &shape, &err));
	return shape;
}

static unsigned times(unsigned a, unsigned b)
{
	unsigned product = 0;

	for (; b; b >>= 1, a = a << 1 ^ (a & 0x80 ? 0x11d : 0))
		product ^= b & 1 ? a : 0;
	return product;
}

static unsigned inverse_of(unsigned a)
{
	unsigned b = 1;

	while (times(a, b) != 1)
		b++;
	return b;
}

/* Of rows of 48 bytes, which it spoils. */
static unsigned rank_of(unsigned char (*rows)[48], unsigned count, unsigned columns)
{
	unsigned rank = 0;

	for (unsigned column = 0; column < columns; column++) {
		unsigned char pivot[48];
		unsigned at = rank;

		while (at < count && !rows[at][column])
			at++;
		if (at == count)
			continue;
		memcpy(pivot, rows[at], sizeof(pivot));
		memmove(rows[at], rows[rank++], sizeof(pivot));
		for (at = rank; at < count; at++) {
			const unsigned factor = rows[at][column] ? times(rows[at][column],
									 inverse_of(pivot[column]))
								 : 0;

			for (unsigned i = column; factor && i < columns; i++)
				rows[at][i] ^= (unsigned char)times(factor, pivot[i]);
		}
	}
	return rank;
}

static unsigned power_of_g(unsigned exponent)
{
	unsigned power = 1;

	for (exponent %= 255; exponent; exponent--)
		power = times(power, 2);
	return power;
}

static struct stripe encoded(struct pool *pool, const struct shape *shape, size_t first_dimension)
{
	const struct stripe stripe = protect_noise(pool, shape, BYTES, 7);

	codec_run(codec_for_encoding(pool, shape, first_dimension), &stripe);
	return stripe;
}

/* The talk's equation, in any number of dimensions: P(d,e) is the sum of D(x,y)·g^(dx+ey). */
static unsigned weight_of(const struct shape *shape, unsigned cell, unsigned data)
{
	unsigned weight = !shape_parity_depth(shape, data);

	EACH(along, *shape) {
		const unsigned at = shape_coordinate(along, cell);
		const unsigned x = shape_coordinate(along, data);

		weight = times(weight,
			       at < along->data ? at == x : power_of_g((at - along->data) * x));
	}
	return weight;
}

static unsigned by_the_equation(const struct shape *shape, const struct stripe *stripe,
				unsigned cell)
{
	unsigned sum = 0;

	for (unsigned data = 0; data < shape->cells; data++)
		sum ^= times(weight_of(shape, cell, data),
			     stripe_block(stripe, data)[cell % BYTES]);
	return sum;
}

static void parity_is_the_talks_in_any_order(void **state)
{
	static const char *const shapes[] = { "3+2x4+2", "16+2x30+2", "5+3x1+2x4+1", "21+4",
					      "2+0x3+1" };

	for (size_t i = 0; i < COUNT_OF(shapes); i++) {
		const struct shape shape = parsed(*state, shapes[i]);
		const struct stripe rows_first = encoded(*state, &shape, 0);

		for (unsigned cell = 0; cell < shape.cells; cell++)
			assert_int_equal(stripe_block(&rows_first, cell)[cell % BYTES],
					 by_the_equation(&shape, &rows_first, cell));
		for (size_t first = 1; first < shape.count; first++) {
			const struct stripe other = encoded(*state, &shape, first);

			assert_memory_equal(other.memory, rows_first.memory,
					    shape.cells * other.pitch);
		}
	}
}

struct bench {
	struct shape shape;
	struct stripe truth;
	struct stripe work;
	bool *failed;
	unsigned tried;
};

static struct bench bench_for(struct pool *pool, const char *text)
{
	struct bench bench = { .shape = parsed(pool, text) };

	bench.truth = encoded(pool, &bench.shape, 0);
	bench.work = encoded(pool, &bench.shape, 0);
	bench.failed = pool_alloc(pool, bench.shape.cells, sizeof(bool));
	return bench;
}

/* Exactly the cells that the solver calls lost must stay wrong. Returns how many those are. */
static size_t erase_and_repair(struct bench *bench)
{
	struct pool pool = { 0 };
	const struct repair_plan plan = solver_plan(&pool, &bench->shape, bench->failed);

	for (unsigned cell = 0; cell < bench->shape.cells; cell++)
		if (bench->failed[cell])
			memset(stripe_block(&bench->work, cell), 0xa5, BYTES);
	codec_run(codec_for_repair(&pool, &plan), &bench->work);
	for (unsigned cell = 0, next = 0; cell < bench->shape.cells; cell++) {
		const bool lost = next < plan.lost.count && plan.lost.items[next] == cell;
		unsigned char *block = stripe_block(&bench->work, cell);

		if (lost != !!memcmp(block, stripe_block(&bench->truth, cell), BYTES))
			fail_msg("the solver and the codec differ on cell %u", cell);
		next += lost;
		memcpy(block, stripe_block(&bench->truth, cell), BYTES);
	}
	bench->tried++;
	pool_free(&pool);
	return plan.lost.count;
}

/* Returns how many of the patterns were unsolvable. */
static unsigned try_all(struct bench *bench, unsigned from, unsigned left)
{
	unsigned unsolvable = 0;

	if (!left)
		return erase_and_repair(bench) > 0;
	for (unsigned cell = from; cell + left <= bench->shape.cells; cell++) {
		bench->failed[cell] = true;
		unsolvable += try_all(bench, cell + 1, left - 1);
		bench->failed[cell] = false;
	}
	return unsolvable;
}

static void every_pattern_under_the_bound_is_repaired(void **state)
{
	/* At the bound, only boxes fail: the product of C(length, parity + 1). */
	static const struct {
		const char *shape;
		unsigned bound;
		unsigned boxes;
	} cases[] = { { "2+2x2+2", 9, 16 }, { "3+1x4+1", 4, 60 }, { "1+1x1+1x2+1", 8, 3 },
		      { "2+1x3+2", 6, 30 }, { "5+5", 6, 210 },	  { "7+5", 6, 924 } };

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct bench bench = bench_for(*state, cases[i].shape);

		for (unsigned size = 1; size < cases[i].bound; size++)
			assert_int_equal(try_all(&bench, 0, size), 0);
		assert_int_equal(try_all(&bench, 0, cases[i].bound), cases[i].boxes);
		assert_int_equal(shape_smallest_unsolvable(&bench.shape), cases[i].bound);
	}
}

static void seeded_patterns_on_large_grids(void **state)
{
	static const char *const shapes[] = { "16+2x30+2", "4+2x4+2x4+2", "255+3",  "8+3x21+4",
					      "3+40",	   "10+6",	  "200+56", "10+6x22+4" };
	struct random random = { 11 };

	for (size_t i = 0; i < COUNT_OF(shapes); i++) {
		struct bench bench = bench_for(*state, shapes[i]);
		const struct shape *shape = &bench.shape;
		const unsigned bound = shape_smallest_unsolvable(shape);
		unsigned *order = pool_alloc(*state, shape->cells, sizeof(*order));
		unsigned lost = 0;

		for (unsigned cell = 0; cell < shape->cells; cell++)
			order[cell] = cell;
		for (unsigned trial = 0; trial < 100; trial++) {
			const unsigned size =
				trial % 2 ? bound - 1
					  : shape->cells - shape->data_cells + 1 - trial % bound;

			random_choose(&random, order, shape->cells, size);
			memset(bench.failed, 0, shape->cells);
			for (unsigned n = 0; n < size; n++)
				bench.failed[order[n]] = true;
			if (erase_and_repair(&bench)) {
				assert_true(size >= bound);
				lost++;
			}
		}
		assert_true(lost > 0);
	}
}

/* Whether the parities that are left can be solved for the data that is not. */
static bool is_always_invertible(unsigned data, unsigned parity, unsigned *kept, unsigned taken)
{
	unsigned char square[22][48] = { 0 };

	if (taken == data) {
		for (unsigned i = 0; i < data * data; i++) {
			const unsigned row = kept[i / data];

			if (row < data)
				square[i / data][i % data] = row == i % data;
			else
				square[i / data][i % data] =
					(unsigned char)power_of_g((row - data) * (i % data));
		}
		return rank_of(square, data, data) == data;
	}
	for (kept[taken] = taken ? kept[taken - 1] + 1 : 0; kept[taken] <= parity + taken;
	     kept[taken]++)
		if (!is_always_invertible(data, parity, kept, taken + 1))
			return false;
	return true;
}

static void cauchy_takes_over_where_the_powers_break(void **state)
{
	static const unsigned lines[][2] = { { 21, 4 }, { 22, 4 }, { 5, 5 }, { 6, 5 },
					     { 5, 6 },	{ 4, 21 }, { 4, 22 } };
	unsigned kept[22];

	for (size_t i = 0; i < COUNT_OF(lines); i++) {
		const struct shape shape =
			parsed(*state, pool_printf(*state, "%u+%u", lines[i][0], lines[i][1]));
		const unsigned data = lines[i][0];
		const unsigned char *matrix = field_line_matrix(*state, shape.items);
		const bool powers = is_always_invertible(data, lines[i][1], kept, 0);

		for (unsigned at = data * data; at < shape.cells * data; at++)
			assert_int_equal(matrix[at],
					 powers ? power_of_g((at / data - data) * (at % data))
						: inverse_of(at / data ^ at % data));
	}
}

/* Of the generator's rows for the cells that are left, and for one more unless that is `cells`. */
static unsigned rank_of_survivors(const struct shape *shape, const bool *failed, unsigned more)
{
	unsigned char rows[80][48] = { 0 };
	unsigned count = 0;

	for (unsigned cell = 0; cell < shape->cells; cell++) {
		if (failed[cell] && cell != more)
			continue;
		for (unsigned data = 0, column = 0; data < shape->cells; data++)
			if (!shape_parity_depth(shape, data))
				rows[count][column++] = (unsigned char)weight_of(shape, cell, data);
		count++;
	}
	return rank_of(rows, count, shape->data_cells);
}

/* The solver works on the parity checks; this, on what each surviving cell holds of the data. */
static void recovered_exactly_when_the_rank_allows(void **state)
{
	static const char *const shapes[] = { "6+2x3+2", "4+2x4+2", "3+3x4+2", "2+1x2+1x2+2" };
	struct random random = { 19 };
	unsigned together = 0;

	for (size_t i = 0; i < COUNT_OF(shapes); i++) {
		struct bench bench = bench_for(*state, shapes[i]);
		const struct shape *shape = &bench.shape;
		const unsigned parity = shape->cells - shape->data_cells;
		const struct scheme_trial trial =
			scheme_trial_start(*state, schemes_like(*state, shape).items);

		for (unsigned turn = 0; turn < 150; turn++) {
			const unsigned size = parity + 1 - turn % 5;

			random_choose(&random, trial.cells.items, shape->cells, size);
			memset(bench.failed, 0, shape->cells);
			for (unsigned n = 0; n < size; n++)
				bench.failed[trial.cells.items[n]] = true;

			const unsigned rank = rank_of_survivors(shape, bench.failed, shape->cells);
			const struct repair_plan plan = solver_plan(*state, shape, bench.failed);
			const unsigned first = scheme_first_loss(&trial, trial.cells.items, size);

			assert_int_equal(erase_and_repair(&bench) == 0, rank == shape->data_cells);
			EACH(step, plan)
				together += !step->along;
			for (size_t n = 0; n < plan.lost.count; n += 4)
				assert_int_equal(
					rank_of_survivors(shape, bench.failed, plan.lost.items[n]),
					rank + 1);
			for (unsigned n = first; n < size; n++)
				bench.failed[trial.cells.items[n]] = false;
			if (first <= size) {
				assert_true(rank_of_survivors(shape, bench.failed, shape->cells) <
					    shape->data_cells);
				bench.failed[trial.cells.items[first - 1]] = false;
			}
			assert_int_equal(rank_of_survivors(shape, bench.failed, shape->cells),
					 shape->data_cells);
		}
	}
	assert_true(together > 10);
}

/* The check value of the CRC catalogue. */
static void the_checksum_is_crc64_xz(void **state)
{
	(void)state;
	assert_int_equal(crc64(crc64(0, (const unsigned char *)"1234", 4),
			       (const unsigned char *)"56789", 5),
			 0x995dc9bbdf1939fa);
}

RUN_TESTS(TEST(the_checksum_is_crc64_xz), TEST(recovered_exactly_when_the_rank_allows),
	  TEST(parity_is_the_talks_in_any_order), TEST(every_pattern_under_the_bound_is_repaired),
	  TEST(seeded_patterns_on_large_grids), TEST(cauchy_takes_over_where_the_powers_break))
