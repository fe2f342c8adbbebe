/* What the reader knows of a trace's format, and what each format's parser gives it. */
#ifndef RIGFIT_FORMATS_TRACE_DIALECT_H
#define RIGFIT_FORMATS_TRACE_DIALECT_H

#include "formats/lines/lines.h"
#include "formats/trace/options.h"
#include "model/trace/layers.h"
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
	bool is_gap;	 /* it stands for requests that cannot be known */
	bool is_note;	 /* it is no event, so it may tell of lost ones */
	struct stamp time;
	const struct cell *host; /* each may be NULL */
	const struct cell *volume;
	uint64_t offset;
	uint64_t size;
	enum request_op op;
	uint8_t flags;
};

/* Where the cells of one kind of ETW event are; 0 if absent, since its name comes first. */
struct etw_event {
	unsigned at[COLUMNS];
	unsigned process_at;
	unsigned width;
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
	const char *label;   /* that a wrapper puts before each line, or NULL */
	const char *doubt;
	const char *gap; /* what a gap is, after "passed over 2 rows" */

	/* Tables */
	int at[COLUMNS]; /* -1 if absent */
	unsigned width;
	enum read_code read_code;
	const char *op_heading;
	unsigned past_name; /* the column after a process name that may hold blanks; else 0 */
	bool guessed;	    /* the units are those of a layout that it looks like */

	/* The kernel's events. The reader adds the range and the time. */
	struct passage passage;

	/* blkparse */
	char action;
	bool in_summary;

	/* ftrace and perf */
	const char *event;
	bool at_driver; /* so is that event */

	/* biosnoop */
	bool has_clock;	  /* the times are of the day */
	uint64_t clock_s; /* the latest, from the day before the first */

	/* ETW */
	struct etw_event disk_events[2]; /* by OP_READ and OP_WRITE */
	bool in_header;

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
bool events_detect(const struct head *head, struct dialect *dialect);
bool snoop_detect(const struct head *head, struct dialect *dialect);
bool etw_detect(const struct head *head, struct dialect *dialect);

/* The formats with fixed columns. Says why, if the head is none of them or is ambiguous. */
bool columns_detect(const struct head *head, struct dialect *dialect, struct error *err);
bool columns_parse(struct dialect *dialect, const struct cells *cells, struct row *row,
		   struct error *err);

/* NULL if the table has no such column. The row must have enough cells. */
const struct cell *columns_cell(const struct dialect *dialect, const struct cells *cells,
				enum column column);

/* A word such as "Read" or "W", or a SCSI operation code. */
bool columns_name_op(const struct cell *cell, enum request_op *op);

/* Fills in a row's time, or says that the cell is none. */
bool row_read_time(struct row *row, const struct cell *cell, struct error *err);

/* Fills in the operation from the kernel's letters, such as "WS", once the size is known. */
bool row_read_rwbs(struct row *row, const struct cell *cell, struct error *err);

/* "MAJOR,MINOR", which may stand in brackets. */
bool row_read_device(const struct cell *cell, uint32_t *device);

/* Takes the cells "<- (MAJOR,MINOR) SECTOR" that start at `arrow`. */
bool row_read_remap(struct passage *passage, const struct cells *cells, unsigned arrow,
		    struct error *err);

/* Takes the last cell, "[NAME]". */
void row_read_process(struct passage *passage, const struct cells *cells);

/* Whose line a wrapper says that it is, or NULL. */
const char *row_label(struct pool *pool, const struct cells *cells);

/* Refuses another machine's line: it has its own clock, and its own devices of the same names. */
bool row_check_label(const struct dialect *dialect, const struct cells *cells, struct error *err);

#endif
