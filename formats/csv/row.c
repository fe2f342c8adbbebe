/* One row of a table of points. */
#include "formats/csv/row.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "model/data/family.h"

/* A GiB is 7.4% over a GB, and tables mix them up. */
#define SIZE_SLACK 0.08
/* In points of percent: a measured mix is rounded, and a stated one is only asked for. */
#define SHOWN_MIX_SLACK 0.5
#define STATED_MIX_SLACK 5.0
#define CHANCE_SIGMAS 4

struct reading {
	struct csv_table *table;
	struct pool *scratch;
	struct csv_row *row;
	json_t *point;
	json_t *rig;
	bool is_ambiguous; /* the cell that failed could mean two things */
	double rounding;   /* of its IOPS and its bandwidth together */
};

/* Without the apostrophe that keeps a spreadsheet from running it. */
static const char *unguarded(const char *text)
{
	return text + (text[0] == '\'' && text[1] && strchr(CSV_FORMULA_STARTS, text[1]));
}

static bool check_whole(double value, unsigned least, unsigned most, const char *cell,
			struct error *err)
{
	return (value == floor(value) && value >= least && value <= most) ||
	       FAIL_INPUT(err, "\"%.40s\" is not a whole number from %u to %u", cell, least, most);
}

/* In the column's stored unit. `number->unit` stays 0 if nothing names one. */
static bool read_number(const struct reading *reading, const struct csv_column *column,
			const char *cell, struct csv_number *number, struct error *err)
{
	if (!csv_number_read(reading->scratch, unguarded(cell), reading->table->decimal_mark,
			     column->measure, number, err))
		return false;
	if (number->unit == 0)
		number->unit = column->unit;
	if (number->unit != 0 && number->unit != column->stored_unit)
		number->value *= number->unit / column->stored_unit;
	return number->value >= 0 || (column->field && column->field->type == FIELD_REAL) ||
	       FAIL_INPUT(err, "\"%.40s\" is not a number from 0 up", cell);
}

/* "4k,64k" or "4k-1m" */
static bool has_several_sizes(struct pool *pool, const char *cell)
{
	const struct strings sizes = strings_split(pool, cell, ",-");

	EACH(size, sizes)
		if (csv_unit_in(*size) == *size ||
		    isnan(csv_unit(pool, MEASURE_SIZE, csv_unit_in(*size))))
			return false;
	return sizes.count > 1;
}

static bool read_size(struct reading *reading, const struct csv_column *column, const char *cell,
		      struct error *err)
{
	struct csv_number bytes;

	if (has_several_sizes(reading->scratch, cell)) {
		reading->row->sizes = words_lower(pool_strdup(
			reading->table->pool, words_replace(reading->scratch, cell, " ", "")));
		return true;
	}
	if (!read_number(reading, column, cell, &bytes, err))
		return false;
	reading->is_ambiguous =
		bytes.unit == 0 && bytes.value > 0 && bytes.value < FAMILY_SECTOR_BYTES;
	if (reading->is_ambiguous)
		return FAIL_INPUT(err,
				  "\"%.40s\" could be bytes or KiB; write it as 4k, or head "
				  "the column \"bs (KiB)\"",
				  cell);
	reading->row->stated[ROLE_SIZE] = bytes.value;
	return (bytes.value == floor(bytes.value) && bytes.value >= 1 && bytes.value <= GIB) ||
	       FAIL_INPUT(err, "\"%.40s\" is not a whole number of bytes, up to 1 GiB", cell);
}

/* "70", "70%" or "70/30" */
static bool read_mix(struct reading *reading, const struct csv_column *column, const char *cell,
		     struct error *err)
{
	const struct strings parts = strings_split(reading->scratch, cell, "/:");
	struct csv_number reads;
	struct csv_number writes;

	if (!read_number(reading, column, parts.count == 2 ? parts.items[0] : cell, &reads, err) ||
	    (parts.count == 2 && !read_number(reading, column, parts.items[1], &writes, err)))
		return false;
	if (reads.value > 100 ||
	    (parts.count == 2 && fabs(reads.value + writes.value - 100) > 1e-9))
		return FAIL_INPUT(err, "\"%.40s\" is not a percentage such as 70 or 70/30", cell);
	reading->is_ambiguous = parts.count != 2 && reads.unit == 0 && reads.value > 0 &&
				reads.value <= 1 &&
				(!reading->table->shows_percent || reads.value < 1);
	if (reading->is_ambiguous)
		return FAIL_INPUT(err,
				  "\"%.40s\" could be a fraction or a percentage; write it "
				  "with a %% sign",
				  cell);
	reading->row->stated[ROLE_READ_PERCENT] = reads.value;
	return true;
}

static bool read_axis(struct reading *reading, const struct csv_column *column, const char *cell,
		      struct error *err)
{
	struct csv_number count;

	if (column->role == ROLE_SIZE)
		return read_size(reading, column, cell, err);
	if (column->role == ROLE_READ_PERCENT)
		return read_mix(reading, column, cell, err);
	if (!read_number(reading, column, cell, &count, err))
		return false;
	reading->row->stated[column->role] = count.value;
	return check_whole(count.value, 1, FAMILY_MOST_DEPTH, cell, err);
}

/* A reason, or a yes or no. */
static json_t *invalid_value(const char *cell)
{
	struct error neither;
	bool is_invalid;

	if (units_parse_bool(cell, &is_invalid, &neither))
		return json_from_text(is_invalid ? "its file marks it as invalid" : NULL);
	return json_from_text(csv_is_blank(cell) ? NULL : unguarded(cell));
}

static bool read_value(struct reading *reading, const struct csv_column *column, const char *cell,
		       json_t **value, struct error *err)
{
	const struct field *field = column->field;
	const bool is_iops = words_equal(column->name, "iops");
	struct csv_number number;
	bool truth;

	*value = NULL;
	if (field->type == FIELD_TEXT || field->type == FIELD_STRINGS) {
		*value = words_equal(column->name, "invalid") ? invalid_value(cell)
							      : json_from_text(unguarded(cell));
	} else if (csv_is_blank(cell)) {
		return true;
	} else if (field->type == FIELD_BOOL) {
		if (!units_parse_bool(cell, &truth, err))
			return false;
		*value = json_boolean(truth);
	} else if (csv_column_is_number(column)) {
		if (!read_number(reading, column, cell, &number, err) ||
		    (field->type == FIELD_COUNT &&
		     !check_whole(number.value, field->required,
				  field->required ? MOST_ARRAYS : RESULTS_MOST_POINTS * 100, cell,
				  err)))
			return false;
		if (is_iops || words_equal(column->name, "bytes_per_s"))
			reading->rounding += number.rounding;
		*value = json_real(number.value);
	} else if (field->type == FIELD_ENUM && words_index(field->names, cell) >= 0) {
		*value = json_string(cell);
	} else {
		return FAIL_INPUT(err, "\"%.40s\" is not a value that rigfit writes there", cell);
	}
	return true;
}

static void put_value(json_t *object, const struct csv_column *column, json_t *value)
{
	if (column->parent && column->index) {
		json_t *items = json_member(object, column->parent->key, json_array);

		while (json_array_size(items) < column->index)
			json_array_append_new(items, json_object());
		object = json_array_get(items, column->index - 1);
	} else if (column->parent) {
		object = json_member(object, column->parent->key, json_object);
	}
	if (column->field->type == FIELD_STRINGS)
		json_array_append_new(json_member(object, column->field->key, json_array), value);
	else
		json_object_set_new(object, column->field->key, value);
}

static bool read_cell(struct reading *reading, const struct csv_column *column, const char *cell,
		      struct error *err)
{
	struct pool *pool = reading->table->pool;
	struct workload *workload = &reading->row->workload;
	json_t *value;

	if (column->role < CSV_AXES)
		return csv_is_blank(cell) || read_axis(reading, column, cell, err);
	if (column->role == ROLE_PATTERN && !csv_is_blank(cell))
		reading->row->pattern = words_lower(pool_strdup(pool, cell));
	else if (column->role == ROLE_OPTION)
		*APPEND(pool, workload->options) =
			(struct setting){ column->name, pool_strdup(pool, unguarded(cell)), 0 };
	else if (column->role == ROLE_FAMILY)
		workload->family = pool_strdup(pool, unguarded(cell));
	else if (column->role == ROLE_ALIAS)
		strings_add(pool, &workload->aliases, unguarded(cell));
	if (column->role != ROLE_POINT && column->role != ROLE_RIG)
		return true;
	if (!read_value(reading, column, cell, &value, err))
		return false;
	if (value)
		put_value(column->role == ROLE_RIG ? reading->rig : reading->point, column, value);
	return true;
}

static bool read_cells(struct reading *reading, const struct strings *cells, struct error *err)
{
	struct csv_table *table = reading->table;

	for (size_t i = 0; i < cells->count; i++) {
		if (!*cells->items[i])
			continue;
		if (i >= table->columns.count)
			return FAIL_INPUT(err, "has more cells than the header; a number with a "
					       "comma needs quotes");
		if (!read_cell(reading, &table->columns.items[i], cells->items[i], err))
			return FAIL_WITHIN(err, "%s", table->columns.items[i].name);
	}
	return true;
}

enum csv_verdict csv_row_try_cell(const struct csv_table *table, const struct csv_column *column,
				  const char *cell, struct error *err)
{
	struct pool scratch = { 0 };
	struct csv_table trial = *table;
	json_t *object = json_owned(&scratch, json_object());
	struct reading reading = { &trial, &scratch, &(struct csv_row){ 0 }, object,
				   .rig = object };

	trial.pool = &scratch;

	const bool ok = !*cell || read_cell(&reading, column, cell, err);

	pool_free(&scratch);
	return ok ? CELL_SOUND : reading.is_ambiguous ? CELL_AMBIGUOUS : CELL_BAD;
}

static bool share_rig(const struct reading *reading, struct error *err)
{
	const char *key;
	json_t *value;

	json_object_foreach(reading->rig, key, value) {
		const json_t *earlier = json_object_get(reading->table->rig, key);

		if (earlier && !json_equal(earlier, value))
			return FAIL_INPUT(err,
					  CSV_RIG ".%s differs from an earlier row's; import each "
						  "rig into a folder of its own",
					  key);
		json_object_set(reading->table->rig, key, value);
	}
	return true;
}

static bool read_point(struct reading *reading, struct error *err)
{
	struct point *point = &reading->row->point;
	const bool has_id = json_object_get(reading->point, "id");

	for (size_t i = 0; i < CSV_NEEDED; i++)
		if (!json_object_get(reading->point, csv_needed_names[i]))
			return FAIL_INPUT(err, "%s is missing", csv_needed_names[i]);
	reading->row->has_repeat = json_object_get(reading->point, "repeat");
	json_object_update_missing(
		reading->point,
		json_owned(reading->scratch, json_pack("{s:s, s:i}", "id", "", "enclosures", 1)));
	if (!fields_read(reading->table->pool, reading->point, point_fields, point, err))
		return false;
	point->id = has_id ? point->id : NULL;
	if (!point->invalid && point->iops == 0)
		point->invalid = "it did no I/O";
	return load_check(&point->load, err);
}

/* A mean over few requests strays by chance, if their sizes differ. */
static struct csv_range size_shown(const struct point *point, double rounding)
{
	const double bytes = point->bytes_per_s > 0 ? point->bytes_per_s / point->iops : NAN;
	const double chance = point->seconds > 0 ? 1 / sqrt(point->iops * point->seconds) : 0;
	const double slack = 1 + SIZE_SLACK + CHANCE_SIGMAS * chance;

	return (struct csv_range){ bytes, bytes * (1 - rounding) / slack,
				   bytes * (1 + rounding) * slack };
}

/* A single write sets a mix apart from reads alone, since reads wait behind writes. */
static struct csv_range mix_shown(const struct point *point)
{
	const double reads =
		isnan(point->read_iops) ? point->iops - point->write_iops : point->read_iops;
	const double writes = isnan(point->write_iops) ? point->iops - reads : point->write_iops;
	const double share = reads / (reads + writes);
	const double requests = point->iops * fmax(point->seconds, 1);
	const double slack =
		SHOWN_MIX_SLACK + 100 * CHANCE_SIGMAS * sqrt(share * (1 - share) / requests);

	if (!(share > 0 && share < 1)) {
		const double percent = isnan(share) ? NAN : 100.0 * (share > 0);

		return (struct csv_range){ percent, percent, percent };
	}
	return (struct csv_range){ 100 * share, fmax(100 * share - slack, 50 * share),
				   fmin(100 * share + slack, 50 + 50 * share) };
}

static bool check_figures(struct pool *pool, const struct csv_row *row, struct error *err)
{
	const struct point *point = &row->point;
	const struct csv_range *size = &row->shown[ROLE_SIZE];
	const struct csv_range *mix = &row->shown[ROLE_READ_PERCENT];
	const double bytes = row->stated[ROLE_SIZE];
	const double percent = row->stated[ROLE_READ_PERCENT];
	const double both = fmax(point->read_iops, 0) + fmax(point->write_iops, 0);
	const double all_jobs = row->stated[ROLE_JOBS] * point->load.arrays;

	if (bytes < size->low || bytes > size->high)
		return FAIL_INPUT(err,
				  "bs is %s, but bytes_per_s over iops is %s; check their units",
				  units_bytes(pool, bytes), units_bytes(pool, size->likely));
	if (both > point->iops * (1 + SIZE_SLACK))
		return FAIL_INPUT(err, "read_iops and write_iops add up to %s, which is over iops",
				  units_whole(pool, both));
	if (percent < mix->low - STATED_MIX_SLACK || percent > mix->high + STATED_MIX_SLACK)
		return FAIL_INPUT(err,
				  "read_percent is %g, but read_iops and write_iops make it %.3g",
				  percent, mix->likely);
	if (islessgreater(all_jobs, row->stated[ROLE_ALL_JOBS]) ||
	    (point->jobs && islessgreater(all_jobs, point->jobs) &&
	     row->stated[ROLE_JOBS] != point->jobs))
		return FAIL_INPUT(err,
				  "numjobs on each array makes %g jobs, which is not what the "
				  "other column of jobs says",
				  all_jobs);
	return true;
}

bool csv_row_read(struct csv_table *table, const struct strings *cells, struct csv_row *row,
		  struct error *err)
{
	struct pool scratch = { 0 };
	struct reading reading = { table, &scratch, row, json_owned(&scratch, json_object()),
				   .rig = json_owned(&scratch, json_object()) };

	for (size_t axis = 0; axis < CSV_AXES; axis++)
		row->stated[axis] = NAN;

	bool ok = read_cells(&reading, cells, err) && share_rig(&reading, err) &&
		  read_point(&reading, err);

	row->shown[ROLE_SIZE] = row->shown[ROLE_READ_PERCENT] = (struct csv_range){ NAN, NAN, NAN };
	if (ok && !row->point.invalid) {
		row->shown[ROLE_SIZE] = size_shown(&row->point, reading.rounding);
		row->shown[ROLE_READ_PERCENT] = mix_shown(&row->point);
		ok = check_figures(&scratch, row, err);
	}
	pool_free(&scratch);
	return ok;
}
