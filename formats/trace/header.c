/* Works out a trace's columns and their units, from its header or from the look of its rows. */
#include <ctype.h>
#include <string.h>

#include "base/words.h"
#include "formats/trace/dialect.h"
#include "formats/trace/scale.h"

#define DELIMITERS ",;\t| "
#define MOST_TITLE_LINES 50
#define LONGEST_HEADING 40
#define MD5_DIGITS 32

static const char *const column_words[COLUMNS] = { "time",   "host", "volume", "op",
						   "offset", "size", "fua",    "dpo" };

/* Headings are compared as their letters and digits alone. A unit of 0 is not told by the name. */
static const struct {
	const char *names;
	enum column column;
	unsigned unit; /* for an operation, its enum read_code */
} headings[] = {
	{ "time timestamp ts arrival arrivaltime starttime issuetime", COLUMN_TIME, 0 },
	{ "host hostname server", COLUMN_HOST, 0 },
	{ "volume volumeid vol device deviceid dev disk diskid disknumber lun asu", COLUMN_VOLUME,
	  0 },
	{ "op opcode optype type iotype rw readwrite operation action direction cmd", COLUMN_OP,
	  0 },
	{ "isread", COLUMN_OP, READS_ARE_1 },
	{ "iswrite", COLUMN_OP, READS_ARE_0 },
	{ "offset iooffset address addr", COLUMN_OFFSET, 0 },
	{ "lba lbn sector startsector blkno", COLUMN_OFFSET, SECTOR_BYTES },
	{ "size iosize length len", COLUMN_SIZE, 0 },
	{ "bytes nbytes", COLUMN_SIZE, 1 },
	{ "sectors nsectors nrsector blocks nblocks", COLUMN_SIZE, SECTOR_BYTES },
	{ "fua", COLUMN_FUA, 0 },
	{ "dpo", COLUMN_DPO, 0 },
};

/* What may follow a name, as in "time_us" or "Size (KiB)". */
static const struct {
	const char *names;
	bool of_time;
	unsigned unit;
} suffixes[] = {
	{ "s sec secs seconds", true, 1000000000 },
	{ "ms msec", true, 1000000 },
	{ "us usec", true, 1000 },
	{ "100ns", true, 100 },
	{ "ns nsec", true, 1 },
	{ "b byte bytes", false, 1 },
	{ "sector sectors", false, SECTOR_BYTES },
	{ "k kb kib", false, 1024 },
};

/* A letter for each cell: a number, an operation, a hash, or anything. */
static const struct {
	enum trace_format format;
	const char *look;
	const char *implied; /* its header */
	const char *own;     /* the letters of the header that such a file may have */
} layouts[] = {
	{ TRACE_MSR, "n..onn.", "time_100ns,host,disk,op,offset_bytes,size_bytes,response",
	  "timestamphostnamedisknumbertypeoffsetsizeresponsetime" },
	{ TRACE_ALIBABA, "nonnn", "device,op,offset_bytes,size_bytes,time_us",
	  "deviceidopcodeoffsetlengthtimestamp" },
	{ TRACE_FIU, "nn.nnonnh", "time_ns,pid,process,sector,sectors,op,host,volume,md5", NULL },
	{ TRACE_SPC, "nnnon", "asu,lba,size_bytes,op,time_s", "asulbasizeopcodetimestamp" },
	{ TRACE_TENCENT, "nnnnn", "time_s,sector,sectors,iswrite,volume", NULL },
	{ TRACE_DISKSIM, "nnnnn", "time_ns,device,sector,sectors,isread", NULL },
};

static const char *letters_of(struct pool *pool, const char *text, size_t length)
{
	char *letters = pool_alloc(pool, length + 1, 1);
	char *out = letters;

	for (size_t i = 0; i < length; i++) {
		if (isalnum((unsigned char)text[i]))
			*out++ = (char)tolower((unsigned char)text[i]);
		else if (text[i] == '\xb5' || text[i] == '\xbc') /* the end of a micro sign */
			*out++ = 'u';
	}
	return letters;
}

static bool is_among(const char *names, const char *word, size_t length)
{
	for (size_t size; *names; names += size + (names[size] == ' ')) {
		size = strcspn(names, " ");
		if (size == length && !strncmp(names, word, length))
			return true;
	}
	return false;
}

/* COLUMNS for a heading that means nothing here. */
static enum column read_heading(const char *letters, unsigned *unit)
{
	for (size_t length = strlen(letters); length; length--) {
		const char *rest = letters + length;

		for (size_t i = 0; i < COUNT_OF(headings); i++) {
			const enum column column = headings[i].column;

			if (!is_among(headings[i].names, letters, length))
				continue;
			*unit = headings[i].unit;
			if (!*rest)
				return column;
			for (size_t k = 0; k < COUNT_OF(suffixes); k++) {
				*unit = suffixes[k].unit;
				if (is_among(suffixes[k].names, rest, strlen(rest)) &&
				    (suffixes[k].of_time
					     ? column == COLUMN_TIME
					     : column == COLUMN_OFFSET || column == COLUMN_SIZE))
					return column;
			}
		}
	}
	return COLUMNS;
}

/* Returns how many kinds of column it found. `twice` gets one that has two headings. */
static unsigned map_columns(struct pool *pool, const struct cells *cells, struct dialect *dialect,
			    const char **twice)
{
	unsigned units[COLUMNS] = { 0 };
	unsigned found = 0;

	memset(dialect->at, -1, sizeof(dialect->at));
	dialect->past_name = 0;
	*twice = NULL;
	for (unsigned i = 0; i < cells->filled; i++) {
		const struct cell *cell = &cells->items[i];
		unsigned unit;
		const char *letters = letters_of(pool, cell->text, cell->length);
		const enum column column = read_heading(letters, &unit);

		if (is_among("comm process", letters, strlen(letters)))
			dialect->past_name = i + 1;
		if (column == COLUMNS)
			continue;
		if (dialect->at[column] >= 0)
			*twice = column_words[column];
		else
			found++;
		dialect->at[column] = (int)i;
		units[column] = unit;
	}
	dialect->width = cells->filled;
	dialect->time_unit_ns = units[COLUMN_TIME];
	dialect->offset_unit = units[COLUMN_OFFSET];
	dialect->size_unit = units[COLUMN_SIZE];
	dialect->read_code = (enum read_code)units[COLUMN_OP];
	return found;
}

static bool take_header(struct pool *pool, const struct cells *cells, struct dialect *dialect,
			struct error *err)
{
	const char *twice;

	map_columns(pool, cells, dialect, &twice);
	if (twice)
		return FAIL_INPUT(err, "two columns could be the %s; name them with --columns",
				  twice);
	for (enum column column = COLUMN_OP; column <= COLUMN_SIZE; column++)
		if (dialect->at[column] < 0)
			return FAIL_INPUT(err,
					  "no column is called \"%s\" or the like; name them, as "
					  "in --columns time_us,volume,op,offset,size",
					  column_words[column]);
	return true;
}

static bool take_names(struct pool *pool, const char *names, struct dialect *dialect,
		       struct error *err)
{
	struct cells cells;

	cells_split(&(struct line){ names, strlen(names), true }, ',', &cells);
	return take_header(pool, &cells, dialect, err);
}

static unsigned count_numbers(const struct cells *cells)
{
	unsigned numbers = 0;
	struct stamp stamp;

	for (unsigned i = 0; i < cells->filled; i++)
		numbers += cell_stamp(&cells->items[i], &stamp);
	return numbers;
}

/* Unix seconds come first, and 0 or 1 fourth. Between blanks, it must be no DiskSim row. */
static bool looks_like_tencent(const struct cell *cells, char delimiter)
{
	return cells[0].whole && scale_of_date((double)cells[0].number) == 1e9 && cells[3].whole &&
	       cells[3].number <= 1 &&
	       (!isblank(delimiter) || !cells[3].number || cells[1].number > MOST_VOLUMES);
}

static bool looks_like(const struct cells *cells, size_t layout, char delimiter, bool named)
{
	const enum trace_format format = layouts[layout].format;
	const char *look = layouts[layout].look;

	if (cells->filled < strlen(look) || (cells->filled > strlen(look) && format != TRACE_SPC) ||
	    (format == TRACE_DISKSIM && !named && !isblank(delimiter)) ||
	    (format == TRACE_TENCENT && !named && !looks_like_tencent(cells->items, delimiter)))
		return false;
	for (const struct cell *cell = cells->items; *look; look++, cell++) {
		enum request_op op;
		struct stamp stamp;

		if ((*look == 'n' && !cell_stamp(cell, &stamp)) ||
		    (*look == 'h' && strspn(cell->text, "0123456789abcdefABCDEF") < MD5_DIGITS) ||
		    (*look == 'o' && (cell->whole || !columns_name_op(cell, &op))))
			return false;
	}
	return true;
}

/* A prefix on every line would hide the first column, which may be one that a trace can lack. */
static bool check_prefix(struct pool *pool, const struct cells *cells,
			 const struct dialect *dialect, struct error *err)
{
	for (const struct cell *cell = cells->items; cell < cells->items + cells->filled; cell++) {
		for (unsigned at = 0, unit; at < cell->length; at++) {
			if (at && !cell_has_prefix(cell, at))
				continue;

			const enum column column =
				read_heading(letters_of(pool, cell->text + at,
							MIN_OF(cell->length - at, LONGEST_HEADING)),
					     &unit);

			if (column != COLUMNS && !at)
				return true;
			if (column != COLUMNS && dialect->at[column] < 0)
				return cell_refuse(cell, "the heading",
						   "seems to start with a log's prefix; take that "
						   "off every line",
						   err);
		}
	}
	return true;
}

enum finding {
	NOTHING,
	FOUND,
	FAULTY,
};

static enum finding try_header(const struct head *head, const struct line *line,
			       const struct cells *cells, struct dialect *dialect,
			       struct error *err)
{
	const char *twice;

	if (count_numbers(cells) || cells->filled < 3 ||
	    map_columns(head->pool, cells, dialect, &twice) <
		    (dialect->delimiter == ' ' ? MAX_OF(3, cells->filled - 2) : 3))
		return NOTHING;

	const char *letters = letters_of(head->pool, line->text, line->length);
	const char *names = NULL;

	for (size_t i = 0; i < COUNT_OF(layouts); i++)
		if (words_equal(layouts[i].own, letters)) {
			dialect->format = layouts[i].format;
			names = layouts[i].implied;
		}
	if (!check_prefix(head->pool, cells, dialect, err) ||
	    !(names ? take_names(head->pool, names, dialect, err)
		    : take_header(head->pool, cells, dialect, err)))
		return FAULTY;

	/* SYSTOR'17's */
	if (strstr(letters, "response") && strstr(letters, "iotype") && strstr(letters, "lun"))
		dialect->gap = "with a blank IOType, which means no response";
	/* CloudPhysics's */
	if (strstr(letters, "version") && strstr(letters, "lbn")) {
		dialect->time_unit_ns = dialect->time_unit_ns > 0 ? dialect->time_unit_ns : 1e9;
		dialect->size_unit += !dialect->size_unit;
	}

	const struct cell *op =
		&cells->items[MIN_OF((unsigned)dialect->at[COLUMN_OP], cells->filled - 1)];

	dialect->op_heading = pool_strndup(head->pool, op->text, op->length);
	return FOUND;
}

static enum finding try_row(const struct head *head, const struct cells *cells,
			    struct dialect *dialect, struct error *err)
{
	const struct trace_options *options = head->options;

	if (options->columns)
		return cells->filled >= dialect->width && count_numbers(cells) >= 2 ? FOUND
										    : NOTHING;
	for (size_t i = 0; i < COUNT_OF(layouts); i++) {
		if ((options->format > TRACE_CSV && options->format != layouts[i].format) ||
		    !looks_like(cells, i, dialect->delimiter, options->format > TRACE_CSV))
			continue;
		dialect->format = layouts[i].format;
		if (!take_names(head->pool, layouts[i].implied, dialect, err))
			return FAULTY;
		/* DiskSim itself has milliseconds, with decimals; its heirs have nanoseconds. */
		if (dialect->format == TRACE_DISKSIM && !cells->items[0].whole)
			dialect->time_unit_ns = 1e6;
		return FOUND;
	}
	return NOTHING;
}

/* Rows above the first sound one are bad rows, not titles, if they are mostly numbers. */
static uint64_t first_row(const struct head *head, size_t sound, char delimiter)
{
	struct cells cells;

	for (size_t i = 0; i < sound; i++) {
		cells_split(&head->lines.items[i], delimiter, &cells);
		if (count_numbers(&cells) >= MAX_OF(2, (cells.filled + 1) / 2) &&
		    !cells_are_remark(&cells))
			return i + 1;
	}
	return sound + 1;
}

/* Such as "(s),,(bytes)", under a header. */
static bool is_units_row(const struct head *head, size_t index, char delimiter)
{
	struct cells cells;
	enum request_op op;

	if (index >= head->lines.count)
		return false;
	cells_split(&head->lines.items[index], delimiter, &cells);
	for (unsigned i = 0; i < cells.filled; i++)
		if (columns_name_op(&cells.items[i], &op))
			return false;
	return !count_numbers(&cells);
}

static bool find_columns(const struct head *head, struct dialect *dialect, struct error *err)
{
	const char *names = head->options->columns;
	struct cells cells;

	if (names && !take_names(head->pool, names, dialect, err))
		return FAIL_WITHIN(err, "--columns");
	for (size_t i = 0; i < MIN_OF(head->lines.count, MOST_TITLE_LINES); i++) {
		const struct line *line = &head->lines.items[i];

		for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
			dialect->delimiter = *delimiter;
			cells_split(line, *delimiter, &cells);

			enum finding finding =
				names ? NOTHING : try_header(head, line, &cells, dialect, err);

			dialect->first_line = i + 2;
			if (finding == NOTHING && (finding = try_row(head, &cells, dialect, err)))
				dialect->first_line = first_row(head, i, *delimiter);
			if (finding == FOUND && dialect->op_heading)
				dialect->first_line += is_units_row(head, i + 1, *delimiter);
			if (finding)
				return finding == FOUND ||
				       FAIL_WITHIN(err, "%s:%zu", head->name, i + 1);
		}
	}
	if (names)
		return FAIL_AT(err, head->name, 1, "no row has the %u cells that --columns names",
			       dialect->width);
	return FAIL_AT(err, head->name, 1,
		       "this is not %s; if it is a table, name its columns, as in --columns "
		       "time_us,volume,op,offset,size",
		       head->options->format
			       ? pool_printf(head->pool, "a trace in the %s format",
					     trace_format_names[head->options->format])
			       : "a trace in a known format");
}

bool columns_detect(const struct head *head, struct dialect *dialect, struct error *err)
{
	const struct trace_options *options = head->options;

	*dialect = (struct dialect){ .format = TRACE_CSV, .parse = columns_parse };
	if (!find_columns(head, dialect, err))
		return false;
	/* A hash on each row leaves no doubt of the layout. */
	dialect->guessed = dialect->format != TRACE_CSV && dialect->format != TRACE_FIU &&
			   options->format == TRACE_AUTO;
	if (dialect->delimiter != ' ')
		dialect->past_name = 0;
	if (options->read_code)
		dialect->read_code = options->read_code;
	if (options->offset_unit)
		dialect->offset_unit = options->offset_unit;
	if (options->size_unit)
		dialect->size_unit = options->size_unit;
	dialect->ends_in_number = MAX_OF(dialect->at[COLUMN_OFFSET], dialect->at[COLUMN_SIZE]) ==
				  (int)dialect->width - 1;
	if (!scale_settle(head, dialect, err))
		return false;
	if (dialect->at[COLUMN_TIME] < 0)
		dialect->time_unit_ns = 0;
	else if (dialect->time_unit_ns == 0 && options->time_unit_ns == 0)
		dialect->doubt = "the unit of the times is not stated, so they are left out; give "
				 "--time-unit s, ms, us or ns";
	return true;
}
