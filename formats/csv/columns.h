/* What each column of a table of points holds, by its heading and its unit. */
#ifndef RIGFIT_FORMATS_CSV_COLUMNS_H
#define RIGFIT_FORMATS_CSV_COLUMNS_H

#include "formats/csv/number.h"
#include "formats/fields.h"

/* How `export --all` names what is not a point's own. */
#define CSV_OPTIONS "options"
#define CSV_FAMILY "workload.family"
#define CSV_ALIASES "workload.aliases"
#define CSV_RIG "rig"

/* The keys of a rig that a fit uses, and that a cell can hold. Ends with NULL. */
extern const char *const csv_rig_keys[];

/* The columns that every table has, and every row fills. */
enum csv_needed {
	NEEDED_WORKLOAD,
	NEEDED_ARRAYS,
	NEEDED_IOPS,
	CSV_NEEDED,
};

extern const char *const csv_needed_names[CSV_NEEDED];

enum csv_role {
	ROLE_READ_PERCENT,
	ROLE_SIZE,
	ROLE_DEPTH,
	ROLE_JOBS, /* on each array */
	ROLE_ALL_JOBS,
	ROLE_PATTERN,
	ROLE_OPTION,
	ROLE_FAMILY,
	ROLE_ALIAS,
	ROLE_POINT,
	ROLE_RIG,
	ROLE_NONE,
};

/* The roles before it are numbers that describe a workload. */
#define CSV_AXES ROLE_PATTERN

struct csv_column {
	const char *heading;
	const char *name; /* as rigfit spells it; for an option, its key */
	enum csv_role role;
	const struct field *field;  /* of a point or a rig */
	const struct field *parent; /* the object or the list that it lies in, or NULL */
	size_t index;		    /* in a list, from 1 */
	enum csv_measure measure;
	double stored_unit;
	double unit;	   /* of its bare numbers; 0 if nothing says */
	bool states_unit;  /* so another one contradicts it */
	bool is_alias;	   /* the heading is not rigfit's own */
	const char *fault; /* why its cells are passed over, or NULL */
};

struct csv_columns {
	struct csv_column *items;
	size_t count;
};

/* A heading that means nothing here, or repeats another in other words, gets ROLE_NONE. */
bool csv_columns_read(struct pool *pool, const struct strings *header, struct csv_columns *columns,
		      struct error *err);

/* Takes a cell of a row of units. */
bool csv_column_set_unit(struct pool *pool, struct csv_column *column, const char *cell,
			 struct error *err);

/* The place of the column with this name of rigfit's, or -1. */
int csv_columns_find(const struct csv_columns *columns, const char *name);

bool csv_column_is_number(const struct csv_column *column);

#endif
