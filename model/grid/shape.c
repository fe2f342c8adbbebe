/* A grid of cells with parity along each dimension. */
#include "model/grid/shape.h"

#include <string.h>

#include "base/units.h"
#include "base/words.h"

void shape_extend(struct shape *shape, unsigned data, unsigned parity)
{
	const unsigned stride = shape->count ? shape->cells : 1;

	shape->data_cells = (shape->count ? shape->data_cells : 1) * data;
	shape->cells = stride * (data + parity);
	shape->items[shape->count++] = (struct dimension){ data, parity, data + parity, stride, 0 };
	shape->lines = 0;
	EACH(along, *shape) {
		along->first_line = shape->lines;
		shape->lines += shape->cells / along->length;
	}
}

static bool parse_dimension(char *text, struct shape *shape, struct error *err)
{
	const char *data_text = words_trim(strsep(&text, "+"));
	unsigned data;
	unsigned parity;

	if (!text || !units_parse_count(data_text, 1, UINT32_MAX, &data, err) ||
	    !units_parse_count(words_trim(text), 0, UINT32_MAX, &parity, err))
		return FAIL_INPUT(err, "expected DATA+PARITY for each dimension, as in 16+2x30+2");
	if (data > GRID_MOST_DATA || parity > GRID_MOST_PARITY)
		return FAIL_INPUT(err,
				  "in GF(2^8) a line has at most %u data cells and %u parities",
				  GRID_MOST_DATA, GRID_MOST_PARITY);
	if (shape->count == GRID_MOST_DIMENSIONS ||
	    shape->cells * (data + parity) > GRID_MOST_CELLS)
		return FAIL_INPUT(err, "over the limit of %u dimensions or %u cells",
				  GRID_MOST_DIMENSIONS, GRID_MOST_CELLS);
	shape_extend(shape, data, parity);
	return true;
}

bool shape_parse(struct pool *pool, const char *text, struct shape *shape, struct error *err)
{
	char *rest = pool_strdup(pool, words_replace(pool, text, "×", "x"));

	*shape = (struct shape){ 0 };
	while (rest)
		if (!parse_dimension(strsep(&rest, "xX"), shape, err))
			return FAIL_WITHIN(err, "\"%.200s\"", text);
	return true;
}

const char *shape_name(struct pool *pool, const struct shape *shape)
{
	struct strings parts = { 0 };

	EACH(along, *shape)
		strings_addf(pool, &parts, "%u+%u", along->data, along->parity);
	return strings_join(pool, &parts, "x");
}

double shape_overhead(const struct shape *shape)
{
	return (double)(shape->cells - shape->data_cells) / shape->cells;
}

unsigned shape_smallest_unsolvable(const struct shape *shape)
{
	unsigned cells = 1;

	EACH(along, *shape)
		cells *= along->parity + 1;
	return cells;
}

unsigned shape_repair_reads(const struct shape *shape)
{
	unsigned reads = 0;

	EACH(along, *shape)
		if (along->parity && (!reads || along->data < reads))
			reads = along->data;
	return reads;
}

unsigned shape_parity_depth(const struct shape *shape, unsigned cell)
{
	unsigned depth = 0;

	EACH(along, *shape)
		depth += shape_coordinate(along, cell) >= along->data;
	return depth;
}

struct counts shape_data_cells(struct pool *pool, const struct shape *shape)
{
	struct counts cells = { 0 };

	for (unsigned cell = 0; cell < shape->cells; cell++)
		if (!shape_parity_depth(shape, cell))
			*APPEND(pool, cells) = cell;
	return cells;
}

const char *shape_cell_name(struct pool *pool, const struct shape *shape, unsigned cell,
			    const struct dimension *along)
{
	struct strings parts = { 0 };

	EACH(each, *shape)
		strings_add(pool, &parts,
			    each == along ? "*"
					  : pool_printf(pool, "%u", shape_coordinate(each, cell)));
	return strings_join(pool, &parts, ",");
}

bool shape_parse_span(struct pool *pool, const char *text, unsigned length, unsigned span[2],
		      struct error *err)
{
	char *last = pool_strdup(pool, text);
	const char *first = strsep(&last, "-");

	span[0] = 0;
	span[1] = length - 1;
	if (words_equal(text, "*"))
		return true;
	return units_parse_count(first, 0, length - 1, &span[0], err) &&
	       units_parse_count(last ? last : first, span[0], length - 1, &span[1], err);
}

bool shape_mark(struct pool *pool, const struct shape *shape, const char *pattern, bool *marks,
		struct error *err)
{
	const struct strings parts = strings_split(pool, pattern, ",");
	unsigned spans[GRID_MOST_DIMENSIONS][2] = { 0 };
	unsigned cell = 0;

	if (parts.count != shape->count)
		return FAIL_INPUT(err, "\"%s\" must have %s, such as %s", pattern,
				  words_count(pool, shape->count, "coordinate"),
				  shape_cell_name(pool, shape, 0, NULL));
	for (size_t d = 0; d < shape->count; d++) {
		if (!shape_parse_span(pool, parts.items[d], shape->items[d].length, spans[d], err))
			return FAIL_WITHIN(err, "\"%s\"", pattern);
		cell += spans[d][0] * shape->items[d].stride;
	}
	/* Counts through the box as an odometer does. */
	for (size_t d = 0; d < shape->count;) {
		marks[cell] = true;
		for (d = 0;
		     d < shape->count && shape_coordinate(&shape->items[d], cell) == spans[d][1];
		     d++)
			cell -= (spans[d][1] - spans[d][0]) * shape->items[d].stride;
		if (d < shape->count)
			cell += shape->items[d].stride;
	}
	return true;
}
