/* Prints every table, JSON document and warning, so that all commands look alike. */
#ifndef RIGFIT_CLI_OUTPUT_H
#define RIGFIT_CLI_OUTPUT_H

#include "formats/json.h"
#include "plots/sheet.h"

struct table;
struct table_line;

/* `columns` has "l", "r" or, for a tree, "t" for each column; the headings, and each row's cells,
 * follow. */
struct table *table_start(struct pool *pool, const char *columns, ...);
void table_row(struct table *table, ...);
struct table_line *table_branch(struct table *table, struct table_line *parent, ...);
void table_print(const struct table *table);

/* Nothing, if it has only headings. */
void output_sheet(struct pool *pool, const struct sheet *sheet);

void output_json(struct pool *pool, const json_t *document);

/* Whether stderr is a terminal that takes escape codes. */
bool output_is_terminal(void);

void output_error(const char *text);
void output_note(const char *text);
void output_warning(const char *text);
void output_warnings(const struct strings *texts);

/* On stdout, since they belong to the answer. */
void output_assumptions(const struct strings *texts);

#endif
