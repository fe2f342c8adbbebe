/* The talk's code in memory, on ISA-L's kernels where the build has them. */
#include "model/grid/codec.h"

#ifdef HAVE_ISAL
#include <isa-l/erasure_code.h>
#include <isa-l/raid.h>
#endif
#include <string.h>

#include "model/grid/field.h"

#define GENERATOR 2

enum kernel {
	KERNEL_XOR,
	KERNEL_PQ, /* RAID-6's, which needs no tables and is twice as fast */
	KERNEL_TABLES,
};

struct line_work {
	unsigned *cells; /* the sources, then the targets */
	unsigned sources;
	unsigned targets;
	enum kernel kernel;
	unsigned char *tables;
};

struct codec {
	struct line_work *items;
	size_t count;
};

struct stripe stripe_make(struct pool *pool, const struct shape *shape, size_t block_bytes)
{
	/* The gap also keeps a line's blocks from all falling into the same sets of the cache. */
	const size_t pitch = block_bytes + CODEC_ALIGNMENT;
	unsigned char *memory = pool_alloc(pool, shape->cells * pitch + CODEC_ALIGNMENT, 1);

	return (struct stripe){ memory + (-(uintptr_t)memory & (CODEC_ALIGNMENT - 1)), pitch,
				block_bytes };
}

/* `rows` has a weight for each source, for each target. */
static void choose_kernel(struct pool *pool, struct line_work *work, unsigned char *rows)
{
	bool is_raid = work->sources >= 2 && work->targets <= 2;
	unsigned char power = 1;

	for (unsigned x = 0; is_raid && x < work->sources;
	     x++, power = field_times(power, GENERATOR))
		is_raid = rows[x] == 1 && (work->targets == 1 || rows[work->sources + x] == power);
	work->kernel = !is_raid ? KERNEL_TABLES : work->targets == 1 ? KERNEL_XOR : KERNEL_PQ;
#ifdef HAVE_ISAL
	if (is_raid)
		return;
#endif
	work->tables = pool_alloc(pool, (size_t)work->sources * work->targets, FIELD_TABLE_BYTES);
	for (size_t i = 0; i < (size_t)work->sources * work->targets; i++)
		field_table(rows[i], work->tables + i * FIELD_TABLE_BYTES);
}

/* Whether the line's data is known, once the dimensions in `done` are encoded. */
static bool has_data(const struct shape *shape, unsigned start, const bool *done)
{
	for (size_t d = 0; d < shape->count; d++)
		if (!done[d] && shape_coordinate(&shape->items[d], start) >= shape->items[d].data)
			return false;
	return true;
}

const struct codec *codec_for_encoding(struct pool *pool, const struct shape *shape,
				       size_t first_dimension)
{
	struct codec *codec = pool_alloc(pool, 1, sizeof(*codec));
	bool done[GRID_MOST_DIMENSIONS] = { false };

	for (size_t turn = 0; turn < shape->count; turn++) {
		const size_t d = (first_dimension + turn) % shape->count;
		const struct dimension *along = &shape->items[d];
		struct line_work work = { .sources = along->data, .targets = along->parity };

		if (along->parity)
			choose_kernel(pool, &work,
				      field_line_matrix(pool, along) +
					      (size_t)along->data * along->data);
		for (unsigned start = 0; along->parity && start < shape->cells; start++) {
			if (shape_coordinate(along, start) || !has_data(shape, start, done))
				continue;
			work.cells = pool_alloc(pool, along->length, sizeof(*work.cells));
			for (unsigned i = 0; i < along->length; i++)
				work.cells[i] = start + i * along->stride;
			*APPEND(pool, *codec) = work;
		}
		done[d] = true;
	}
	return codec;
}

static void add_multiple(unsigned char *row, const unsigned char *other, unsigned char factor,
			 size_t length)
{
	for (size_t i = 0; factor && i < length; i++)
		row[i] ^= field_times(factor, other[i]);
}

/* No square part of the weights is singular, so no pivot is 0. `inverse` starts as zeros. */
static void invert(unsigned char *square, unsigned char *inverse, size_t size)
{
	for (size_t i = 0; i < size; i++)
		inverse[i * size + i] = 1;
	for (size_t pivot = 0; pivot < size; pivot++) {
		const unsigned char scale = field_inverse(square[pivot * size + pivot]);

		for (size_t i = pivot * size; i < (pivot + 1) * size; i++) {
			square[i] = field_times(square[i], scale);
			inverse[i] = field_times(inverse[i], scale);
		}
		for (size_t row = 0; row < size; row++) {
			const unsigned char factor = row == pivot ? 0 : square[row * size + pivot];

			add_multiple(square + row * size, square + pivot * size, factor, size);
			add_multiple(inverse + row * size, inverse + pivot * size, factor, size);
		}
	}
}

/*
 * A row for each data cell: what it takes of each source. The sources are the whole data cells,
 * and as many parities as there are lost ones, so only that small square needs inverting.
 */
static unsigned char *data_from_sources(struct pool *pool, const struct repair_step *step,
					const unsigned char *matrix, const unsigned *sources)
{
	const size_t data = step->along->data;
	const unsigned *lost = step->positions.items;
	unsigned char *rows = pool_alloc(pool, data, data);
	unsigned char *parity = pool_alloc(pool, data, 1);
	size_t whole = 0;

	for (; whole < data && sources[whole] < data; whole++)
		rows[sources[whole] * data + whole] = 1;

	const size_t unknown = data - whole;
	unsigned char *square = pool_alloc(pool, unknown * unknown + 1, 1);
	unsigned char *inverse = pool_alloc(pool, unknown * unknown + 1, 1);

	for (size_t i = 0; i < unknown * unknown; i++)
		square[i] = matrix[sources[whole + i / unknown] * data + lost[i % unknown]];
	invert(square, inverse, unknown);
	for (size_t p = 0; p < unknown; p++) {
		/* The parity, less what the whole data cells put into it. */
		for (size_t s = 0; s < data; s++)
			parity[s] = s < whole ? matrix[sources[whole + p] * data + sources[s]]
					      : s == whole + p;
		for (size_t u = 0; u < unknown; u++)
			add_multiple(rows + lost[u] * data, parity, inverse[u * unknown + p], data);
	}
	return rows;
}

static struct line_work repair_work(struct pool *pool, const struct repair_step *step)
{
	const struct dimension *along = step->along;
	const size_t data = along->data;
	struct pool scratch = { 0 };
	struct line_work work = { .cells = pool_alloc(pool, along->length, sizeof(unsigned)),
				  .targets = (unsigned)step->positions.count };
	const unsigned char *matrix = field_line_matrix(&scratch, along);
	unsigned char *rows = pool_alloc(&scratch, work.targets, data);

	for (unsigned i = 0; work.sources < data; i++)
		if (!counts_contain(&step->positions, i))
			work.cells[work.sources++] = i;

	const unsigned char *solved = data_from_sources(&scratch, step, matrix, work.cells);

	for (size_t t = 0; t < work.targets; t++) {
		work.cells[data + t] = step->positions.items[t];
		for (size_t x = 0; x < data; x++)
			add_multiple(rows + t * data, solved + x * data,
				     matrix[step->positions.items[t] * data + x], data);
	}
	for (size_t i = 0; i < data + work.targets; i++)
		work.cells[i] = step->start + work.cells[i] * along->stride;
	choose_kernel(pool, &work, rows);
	pool_free(&scratch);
	return work;
}

static struct line_work sum_work(struct pool *pool, const struct repair_step *step)
{
	const struct counts *sources = &step->sum.cells;
	struct line_work work = { .cells = pool_alloc(pool, sources->count + 1, sizeof(unsigned)),
				  .sources = (unsigned)sources->count,
				  .targets = 1 };

	memcpy(work.cells, sources->items, sources->count * sizeof(unsigned));
	work.cells[work.sources] = step->start;
	choose_kernel(pool, &work, step->sum.weights);
	return work;
}

const struct codec *codec_for_repair(struct pool *pool, const struct repair_plan *plan)
{
	struct codec *codec = pool_alloc(pool, 1, sizeof(*codec));

	EACH(step, *plan)
		*APPEND(pool, *codec) =
			step->along ? repair_work(pool, step) : sum_work(pool, step);
	return codec;
}

static void run_work(const struct line_work *work, unsigned char **blocks, size_t bytes)
{
#ifdef HAVE_ISAL
	const int count = (int)(work->sources + work->targets);

	if (work->kernel == KERNEL_XOR)
		xor_gen(count, (int)bytes, (void **)blocks);
	else if (work->kernel == KERNEL_PQ)
		pq_gen(count, (int)bytes, (void **)blocks);
	else
		ec_encode_data((int)bytes, (int)work->sources, (int)work->targets, work->tables,
			       blocks, blocks + work->sources);
#else
	const unsigned char *table = work->tables;

	for (unsigned target = work->sources; target < work->sources + work->targets; target++) {
		memset(blocks[target], 0, bytes);
		for (unsigned source = 0; source < work->sources;
		     source++, table += FIELD_TABLE_BYTES)
			field_add_multiple(blocks[target], blocks[source], table, bytes);
	}
#endif
}

void codec_run(const struct codec *codec, const struct stripe *stripe)
{
	unsigned char *blocks[CODEC_MOST_CELLS];

	EACH(work, *codec) {
		for (unsigned i = 0; i < work->sources + work->targets; i++)
			blocks[i] = stripe_block(stripe, work->cells[i]);
		run_work(work, blocks, stripe->bytes);
	}
}
