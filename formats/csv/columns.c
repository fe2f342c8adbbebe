/* What each column of a table of points holds, by its heading and its unit. */
#include "formats/csv/columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/results_file.h"

#define DIGITS "0123456789"
#define LONGEST_HEADING 200
#define LAST_INDEX 1000

const char *const csv_needed_names[CSV_NEEDED] = { "workload", "arrays", "iops" };

const char *const csv_rig_keys[] = {
	"level", "disks_per_array", "disk_bytes", "arrays_per_enclosure", "limits", "caveats", NULL
};

/* Headings are compared as their letters and digits alone, with "%" spelled out. */
static const struct {
	const char *name;
	enum csv_role role;
	enum csv_measure measure;
	const char *aliases[12];
} headings[] = {
	{ "read_percent",
	  ROLE_READ_PERCENT,
	  MEASURE_PERCENT,
	  { "rwmixread", "readpct", "readspercent", "percentread", "percentreads", "readmix",
	    "mix" } },
	{ "bs", ROLE_SIZE, MEASURE_SIZE, { "blocksize", "block", "iosize", "requestsize" } },
	{ "iodepth", ROLE_DEPTH, MEASURE_PLAIN, { "depth", "queuedepth", "qd", "qdepth" } },
	{ "numjobs", ROLE_JOBS, MEASURE_PLAIN, { "jobsperarray" } },
	{ "jobs_in_all", ROLE_ALL_JOBS, MEASURE_PLAIN, { "totaljobs", "jobstotal" } },
	{ "rw", ROLE_PATTERN, MEASURE_PLAIN, { "readwrite", "pattern" } },
	{ CSV_FAMILY, ROLE_FAMILY, MEASURE_PLAIN, { 0 } },
	{ "jobs", ROLE_POINT, MEASURE_PLAIN, { "threads" } },
	{ "bytes_per_s", ROLE_POINT, MEASURE_RATE, { "bandwidth", "bw", "throughput" } },
	{ "latency_us",
	  ROLE_POINT,
	  MEASURE_TIME,
	  { "latency", "lat", "meanlatency", "latencymean", "avglatency", "averagelatency" } },
	{ "latency_p99_us",
	  ROLE_POINT,
	  MEASURE_TIME,
	  { "latencyp99", "p99latency", "latp99", "p99" } },
	{ "seconds", ROLE_POINT, MEASURE_TIME, { "runtime", "duration" } },
};

/* A stored key ends in its unit. */
static const struct {
	const char *ending;
	double unit;
	enum csv_measure measure;
	bool is_firm; /* "bytes_per_s" is also what people call a column of MB/s */
} endings[] = {
	{ "bytes_per_s", 1, MEASURE_RATE, false },
	{ "_us", 1e-6, MEASURE_TIME, true },
	{ "seconds", 1, MEASURE_TIME, true },
	{ "iops", 1, MEASURE_IOPS, false },
};

static const char *letters_of(struct pool *pool, const char *text)
{
	char *letters = words_lower(pool_strdup(pool, words_replace(pool, text, "%", "percent")));
	char *out = letters;

	for (const char *c = letters; *c; c++)
		if (strchr("abcdefghijklmnopqrstuvwxyz" DIGITS, *c) || (unsigned char)*c >= 0x80)
			*out++ = *c;
	*out = '\0';
	return letters;
}

/* What is left of the letters after the key's; NULL if they do not start with it. */
static const char *after_key(const char *letters, const char *key)
{
	for (; *key; key++)
		if (*key != '_' && *key != '.' && *letters++ != *key)
			return NULL;
	return letters;
}

static const char *after_index(const char *letters, size_t *index)
{
	*index = strspn(letters, DIGITS) ? strtoul(letters, NULL, 10) : 1;
	return *index && *index <= LAST_INDEX ? letters + strspn(letters, DIGITS) : NULL;
}

static bool match_field(const struct field *field, const char *letters, struct csv_column *column)
{
	const char *rest = after_key(letters, field->key);

	column->index = 0;
	column->parent = NULL;
	column->field = field;
	if (rest && (field->type == FIELD_STRINGS || field->type == FIELD_LIST))
		rest = after_index(rest, &column->index);
	if (!rest || !field->fields)
		return rest && !*rest;
	for (const struct field *inner = field->fields; inner->key; inner++) {
		if (words_equal(after_key(rest, inner->key), "")) {
			column->parent = field;
			column->field = inner;
			return true;
		}
	}
	/* An object that is null has one empty column. */
	return !*rest && field->null_without_first;
}

static void describe_field(struct pool *pool, struct csv_column *column)
{
	const char *outer = column->parent ? column->parent->key : column->field->key;

	column->name =
		pool_printf(pool, "%s%s%s%s%s", column->role == ROLE_RIG ? CSV_RIG "." : "", outer,
			    column->index ? pool_printf(pool, ".%zu", column->index) : "",
			    column->parent ? "." : "", column->parent ? column->field->key : "");
	for (size_t i = 0; i < COUNT_OF(endings); i++) {
		if (!words_end_with(column->field->key, endings[i].ending) &&
		    !words_end_with(outer, endings[i].ending))
			continue;
		column->measure = endings[i].measure;
		column->unit = column->stored_unit = endings[i].unit;
		column->states_unit = endings[i].is_firm;
	}
}

static bool match_stored(struct pool *pool, const char *letters, struct csv_column *column)
{
	const char *of_rig = after_key(letters, CSV_RIG);

	for (const struct field *field = of_rig ? rig_fields : point_fields; field->key; field++) {
		if ((of_rig && words_index(csv_rig_keys, field->key) < 0) ||
		    !match_field(field, of_rig ? of_rig : letters, column))
			continue;
		column->role = of_rig ? ROLE_RIG : ROLE_POINT;
		describe_field(pool, column);
		return true;
	}
	return false;
}

static struct csv_column match_name(struct pool *pool, const char *name)
{
	const struct csv_column none = { .role = ROLE_NONE, .stored_unit = 1, .unit = 1 };
	const char *letters = letters_of(pool, name);
	const char *of_aliases = after_key(letters, CSV_ALIASES);
	struct csv_column column = none;

	if (match_stored(pool, letters, &column))
		return column;
	column = none;
	if (of_aliases && words_equal(after_index(of_aliases, &column.index), "")) {
		column.role = ROLE_ALIAS;
		column.name = pool_printf(pool, CSV_ALIASES ".%zu", column.index);
		return column;
	}
	for (size_t i = 0; i < COUNT_OF(headings); i++) {
		const bool is_alias = words_index(headings[i].aliases, letters) >= 0;

		if (!is_alias && !words_equal(after_key(letters, headings[i].name), ""))
			continue;
		column = none;
		if (headings[i].role == ROLE_POINT)
			match_stored(pool, letters_of(pool, headings[i].name), &column);
		column.name = headings[i].name;
		column.role = headings[i].role;
		column.measure = headings[i].measure;
		column.is_alias = is_alias;
		column.states_unit = false;
		column.unit = column.measure == MEASURE_PLAIN;
		return column;
	}
	return none;
}

/* East Asian keyboards type wide ones. */
static const char *with_plain_signs(struct pool *pool, const char *text)
{
	static const char *const signs[][2] = { { "（", "(" }, { "）", ")" }, { "［", "[" },
						{ "］", "]" }, { "％", "%" }, { "／", "/" } };

	for (size_t i = 0; i < COUNT_OF(signs); i++)
		text = words_replace(pool, text, signs[i][0], signs[i][1]);
	return text;
}

/* Without the brackets, or the "in", around it. */
static const char *bare_unit(struct pool *pool, const char *text)
{
	char *unit = pool_strdup(pool, with_plain_signs(pool, text));

	unit += strspn(unit, " _,/([");

	unit[strcspn(unit, ")]")] = '\0';
	return words_trim(unit + (strncasecmp(unit, "in ", 3) ? 0 : 3));
}

static bool state_unit(struct csv_column *column, double unit, struct error *err)
{
	if (column->states_unit && fabs(unit / column->unit - 1) > 1e-9)
		return FAIL_INPUT(err, "the column \"%s\" is given two different units",
				  column->heading);
	column->unit = unit;
	column->states_unit = true;
	return true;
}

/* "options.rw", in any letter case; the key keeps its underscores. */
static const char *option_in(struct pool *pool, const char *heading)
{
	const size_t length = strlen(CSV_OPTIONS);

	if (strncasecmp(heading, CSV_OPTIONS, length) != 0 || !heading[length] ||
	    !strchr("._ ", heading[length]) || !heading[length + 1])
		return NULL;
	return words_replace(pool, words_lower(pool_strdup(pool, heading + length + 1)), " ", "_");
}

/* A name, a name and its unit, or a unit of bandwidth alone. */
static bool read_heading(struct pool *pool, const char *heading, struct csv_column *column,
			 struct error *err)
{
	const char *text = strlen(heading) > LONGEST_HEADING ? "" : with_plain_signs(pool, heading);
	const char *option = option_in(pool, text);

	*column = option ? (struct csv_column){ .name = option, .role = ROLE_OPTION }
			 : match_name(pool, text);
	column->heading = heading;
	if (column->role == ROLE_READ_PERCENT && strchr(text, '%'))
		return state_unit(column, 1, err);
	for (size_t cut = strlen(text); column->role == ROLE_NONE && cut--;) {
		if (cut && !strchr(" _,/([", text[cut]))
			continue;

		const char *unit = bare_unit(pool, text + cut);
		const bool is_rate = strchr(unit, '/') || strcasestr(unit, "ps");
		struct csv_column named = match_name(pool, cut	     ? pool_strndup(pool, text, cut)
							   : is_rate ? "bandwidth"
								     : "");
		const double factor = csv_unit(pool, named.measure, unit);

		if (!csv_column_is_number(&named) || isnan(factor))
			continue;
		*column = named;
		column->heading = heading;
		column->is_alias = true;
		return state_unit(column, factor, err);
	}
	return true;
}

bool csv_columns_read(struct pool *pool, const struct strings *header, struct csv_columns *columns,
		      struct error *err)
{
	EACH(heading, *header) {
		struct csv_column column;

		if (!read_heading(pool, *heading, &column, err))
			return false;
		EACH(other, *columns) {
			if (column.role == ROLE_NONE || other->role != column.role ||
			    !words_equal(other->name, column.name))
				continue;
			if (!column.is_alias && !other->is_alias)
				return FAIL_INPUT(err, "the column \"%s\" comes twice",
						  column.name);
			(column.is_alias ? &column : other)->role = ROLE_NONE;
		}
		*APPEND(pool, *columns) = column;
	}
	return true;
}

bool csv_column_set_unit(struct pool *pool, struct csv_column *column, const char *cell,
			 struct error *err)
{
	const char *text = bare_unit(pool, cell);
	const double unit = csv_unit(pool, column->measure, text);

	if (!csv_column_is_number(column) || csv_is_blank(text))
		return true;
	if (!isnan(unit))
		return state_unit(column, unit, err);
	/* People have many words for what is only counted. */
	if (column->measure <= MEASURE_IOPS)
		return true;
	if (column->is_alias && column->role == ROLE_POINT) {
		column->role = ROLE_NONE;
		return true;
	}
	return FAIL_INPUT(err, "%s: \"%.40s\" is not a unit that fits it", column->name, cell);
}

int csv_columns_find(const struct csv_columns *columns, const char *name)
{
	EACH(column, *columns)
		if (column->role != ROLE_NONE && column->role != ROLE_OPTION &&
		    words_equal(column->name, name))
			return (int)(column - columns->items);
	return -1;
}

bool csv_column_is_number(const struct csv_column *column)
{
	return column->role < CSV_AXES ||
	       ((column->role == ROLE_POINT || column->role == ROLE_RIG) && column->field &&
		column->field->type >= FIELD_COUNT && column->field->type <= FIELD_WHOLE);
}
