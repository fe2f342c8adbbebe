/* Reads a row of any trace whose columns are fixed. */
#include <ctype.h>
#include <string.h>

#include "formats/trace/dialect.h"

/* The codes are those of SCSI Block Commands, in their 6, 10, 12 and 16-byte forms. */
static bool scsi_op(unsigned code, enum request_op *op)
{
	switch (code) {
	case 0x08:
	case 0x28:
	case 0xa8:
	case 0x88:
		*op = OP_READ;
		return true;
	case 0x0a:
	case 0x2a:
	case 0xaa:
	case 0x8a:
	case 0x2e:
	case 0xae:
	case 0x8e:
		*op = OP_WRITE;
		return true;
	case 0x2f:
	case 0xaf:
	case 0x8f:
		*op = OP_VERIFY;
		return true;
	case 0x35:
	case 0x91:
		*op = OP_SYNC;
		return true;
	case 0x42:
		*op = OP_TRIM;
		return true;
	default:
		return false;
	}
}

/* Above 0xff for what is no digit. */
static unsigned hex_digit(char c)
{
	const unsigned letter = (unsigned)(c | ' ') - 'a';

	if (c >= '0' && c <= '9')
		return (unsigned)(c - '0');
	return letter < 6 ? letter + 10 : 0x100;
}

bool columns_name_op(const struct cell *cell, enum request_op *op)
{
	static const struct {
		const char *word;
		enum request_op op;
	} words[] = { { "read", OP_READ },     { "write", OP_WRITE },	 { "rs", OP_READ },
		      { "ws", OP_WRITE },      { "trim", OP_TRIM },	 { "discard", OP_TRIM },
		      { "unmap", OP_TRIM },    { "d", OP_TRIM },	 { "flush", OP_SYNC },
		      { "sync", OP_SYNC },     { "f", OP_SYNC },	 { "verify", OP_VERIFY },
		      { "diskread", OP_READ }, { "diskwrite", OP_WRITE } };
	const char *text = cell->text;
	unsigned length = cell->length;

	if (length == 1 && ((*text | ' ') == 'r' || (*text | ' ') == 'w')) {
		*op = (*text | ' ') == 'r' ? OP_READ : OP_WRITE;
		return true;
	}
	if (length > 2 && text[0] == '0' && (text[1] | ' ') == 'x') {
		text += 2;
		length -= 2;
	}
	if ((length == 1 && scsi_op(hex_digit(*text), op)) ||
	    (length == 2 && scsi_op(hex_digit(text[0]) << 4 | hex_digit(text[1]), op)))
		return true;
	for (size_t i = 0; length && i < COUNT_OF(words); i++) {
		*op = words[i].op;
		if ((*text | ' ') == *words[i].word && cell_is(cell, words[i].word))
			return true;
	}
	return false;
}

static bool read_op(const struct dialect *dialect, const struct cell *cell, enum request_op *op,
		    struct error *err)
{
	/* DiskSim has flags in hexadecimal, of which the lowest marks a read. */
	if (dialect->format == TRACE_DISKSIM) {
		unsigned last = 0x100;

		for (unsigned i = 0; i < cell->length; i++)
			if ((last = hex_digit(cell->text[i])) > 0xf)
				break;
		*op = (last & 1) == (dialect->read_code == READS_ARE_1) ? OP_READ : OP_WRITE;
		return last <= 0xf || cell_refuse(cell, "the flags", "are not a number", err);
	}
	if (cell->whole && cell->number <= 1) {
		*op = cell->number == (dialect->read_code == READS_ARE_1) ? OP_READ : OP_WRITE;
		return dialect->read_code ||
		       cell_refuse(cell, "the operation",
				   "could be a read or a write; give --read-code 0 or 1", err);
	}
	return (dialect->format != TRACE_TENCENT && columns_name_op(cell, op)) ||
	       cell_refuse(cell, "unknown operation", "", err);
}

static bool read_flag(const struct cell *cell, enum request_flag flag, struct row *row,
		      struct error *err)
{
	if (!cell || !cell->length || cell_is(cell, "0") || cell_is(cell, "false"))
		return true;
	row->flags |= (uint8_t)flag;
	return cell_is(cell, "1") || cell_is(cell, "true") ||
	       cell_refuse(cell, flag == REQUEST_FUA ? "fua" : "dpo", "is not 0 or 1", err);
}

bool row_read_time(struct row *row, const struct cell *cell, struct error *err)
{
	return cell_stamp(cell, &row->time) ||
	       cell_refuse(cell, "the time", "is not a number", err);
}

/* An F before the operation is a flush, and one after it is FUA (the kernel's blk_fill_rwbs). */
bool row_read_rwbs(struct row *row, const struct cell *cell, struct error *err)
{
	const bool flush = cell_starts_with(cell, "F");
	const char *at = cell->text + (flush && cell->length > 1);

	if (!cell->length || !strchr("RWDFNEZ", *cell->text) ||
	    strspn(cell->text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") < cell->length)
		return cell_refuse(cell, "unknown operation", "", err);
	row->op = *at == 'R' ? OP_READ : *at == 'W' ? OP_WRITE : *at == 'D' ? OP_TRIM : OP_SYNC;
	/* Without a range it is a flush, or a command that was passed through. */
	if (!row->size)
		row->op = OP_SYNC;
	row->is_request = row->op != OP_SYNC || flush;
	if (row->op != OP_SYNC && at + 1 < cell->text + cell->length && at[1] == 'F')
		row->flags = REQUEST_FUA;
	return true;
}

/* Returns where the digits end, or NULL if there are none or too many. */
static const char *read_number(const char *at, unsigned bits, uint32_t *number)
{
	const char *start = at;

	for (*number = 0; *at >= '0' && *at <= '9' && !(*number >> bits); at++)
		*number = 10 * *number + (uint32_t)(*at - '0');
	return at == start || *number >> bits ? NULL : at;
}

bool row_read_device(const struct cell *cell, uint32_t *device)
{
	const bool bracketed = *cell->text == '(' && cell_ends_with(cell, ')');
	uint32_t major;
	uint32_t minor;
	const char *at = read_number(cell->text + bracketed, 32 - MINOR_BITS, &major);

	if (!at || *at != ',' ||
	    read_number(at + 1, MINOR_BITS, &minor) != cell->text + cell->length - bracketed)
		return false;
	*device = major << MINOR_BITS | minor;
	return true;
}

bool row_read_remap(struct passage *passage, const struct cells *cells, unsigned arrow,
		    struct error *err)
{
	const struct cell *items = cells->items;
	struct block_address *from = &passage->from;

	if (arrow + 2 >= cells->filled || !cell_is(&items[arrow], "<-") ||
	    !row_read_device(&items[arrow + 1], &from->device))
		return FAIL_INPUT(err, "the remap does not end with \"<- (MAJOR,MINOR) SECTOR\"");
	return cell_number(&items[arrow + 2], "the sector", &from->sector, err);
}

/* md's threads are called "md0_raid5", "md0_resync" and the like. */
void row_read_process(struct passage *passage, const struct cells *cells)
{
	const struct cell *name = &cells->items[cells->filled - 1];
	uint32_t minor;
	const char *end = cell_starts_with(name, "[md")
				  ? read_number(name->text + strlen("[md"), MINOR_BITS, &minor)
				  : NULL;

	passage->array = end && *end == '_' ? MD_MAJOR << MINOR_BITS | minor : 0;
}

/* What pdsh, grep or a container's log puts before a line, to say whose it is: "NAME:", "NAME |".
 */
static bool find_label(const struct cells *cells, struct cell *label)
{
	*label = cells->items[0];
	return isalpha((unsigned char)*label->text) && !cell_starts_with(label, "block") &&
	       (cell_ends_with(label, ':') ||
		(cells->filled > 1 && cell_is(&cells->items[1], "|")));
}

const char *row_label(struct pool *pool, const struct cells *cells)
{
	struct cell label;

	return find_label(cells, &label) ? pool_strndup(pool, label.text, label.length) : NULL;
}

bool row_check_label(const struct dialect *dialect, const struct cells *cells, struct error *err)
{
	struct cell label;

	return !dialect->label || !find_label(cells, &label) || cell_is(&label, dialect->label) ||
	       cell_refuse(&label, "the prefix",
			   "differs from the first line's; keep the lines of one trace", err);
}

const struct cell *columns_cell(const struct dialect *dialect, const struct cells *cells,
				enum column column)
{
	const unsigned at = (unsigned)dialect->at[column];

	if (dialect->at[column] < 0)
		return NULL;
	return &cells->items[dialect->past_name && at >= dialect->past_name
				     ? at + cells->count - dialect->width
				     : at];
}

bool columns_parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		   struct error *err)
{
	if (cells->count < dialect->width ||
	    (cells->filled > dialect->width && dialect->format != TRACE_SPC && !dialect->past_name))
		return FAIL_INPUT(err, "expected %u cells, and found %u", dialect->width,
				  cells->count);

	const struct cell *time = columns_cell(dialect, cells, COLUMN_TIME);
	const struct cell *op = columns_cell(dialect, cells, COLUMN_OP);

	row->is_gap = dialect->gap && !op->length;
	if (row->is_gap)
		return true;
	/* Files that were joined repeat their header, and a spreadsheet may add totals. */
	if (!read_op(dialect, op, &row->op, err))
		return cell_is(cells->items, "total") ||
		       (dialect->op_heading && cell_is(op, dialect->op_heading));
	row->is_request = true;
	row->host = columns_cell(dialect, cells, COLUMN_HOST);
	row->volume = columns_cell(dialect, cells, COLUMN_VOLUME);
	return (!time || row_read_time(row, time, err)) &&
	       cell_number(columns_cell(dialect, cells, COLUMN_OFFSET), "the offset", &row->offset,
			   err) &&
	       cell_number(columns_cell(dialect, cells, COLUMN_SIZE), "the size", &row->size,
			   err) &&
	       read_flag(columns_cell(dialect, cells, COLUMN_FUA), REQUEST_FUA, row, err) &&
	       read_flag(columns_cell(dialect, cells, COLUMN_DPO), REQUEST_DPO, row, err);
}
