/* What the reader knows of a trace's format, and what each format's parser gives it. */
#ifndef RIGFIT_FORMATS_TRACE_DIALECT_H
#define RIGFIT_FORMATS_TRACE_DIALECT_H

#include "formats/trace/lines.h"
#include "formats/trace/options.h"
#include "model/trace/request.h"

enum column {
	COLUMN_TIME,
	COLUMN_HOST,
	COLUMN_VOLUME,
	COLUMN_OP,
	COLUMN_OFFSET,
	COLUMN_SIZE,
	COLUMN_FUA,
	COLUMN_DPO,
	COLUMNS,
};

/* In the trace's own units. */
struct row {
	bool is_request; /* false for a line that is sound, and has none */
	struct stamp time;
	const struct cell *host; /* each may be NULL */
	const struct cell *volume;
	uint64_t offset;
	uint64_t size;
	enum request_op op;
	uint8_t flags;
};

struct dialect {
	enum trace_format format;
	bool (*parse)(struct dialect *dialect, const struct cells *cells, struct row *row,
		      struct error *err);
	char delimiter;
	uint64_t first_line; /* what stands before it is titles and the header */
	double time_unit_ns; /* 0 if unknown */
	uint64_t offset_unit;
	uint64_t size_unit;
	bool ends_in_number; /* so a cut last line can look whole */
	const char *doubt;

	/* Tables */
	int at[COLUMNS]; /* -1 if absent */
	unsigned width;
	enum read_code read_code;
	const char *op_heading;

	/* blkparse */
	char action;
	bool in_summary;

	/* fio */
	bool stamped;
	uint64_t waited_us;
};

/* The start of a trace. */
struct head {
	struct pool *pool;
	const char *name;
	const struct trace_options *options;
	struct {
		struct line *items;
		size_t count;
	} lines;
};

/* Each fills in the dialect if the head is of its format. */
bool iolog_detect(const struct head *head, struct dialect *dialect);
bool blkparse_detect(const struct head *head, struct dialect *dialect);

/* The formats with fixed columns. Says why, if the head is none of them or is ambiguous. */
bool columns_detect(const struct head *head, struct dialect *dialect, struct error *err);
bool columns_parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		   struct error *err);

/* A word such as "Read" or "W", or a SCSI operation code. */
bool columns_name_op(const struct cell *cell, enum request_op *op);

/* Fills in a row's time, or says that the cell is none. */
bool row_read_time(struct row *row, const struct cell *cell, struct error *err);

#endif
