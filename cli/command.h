/* What a command is, and how it reads its arguments. */
#ifndef RIGFIT_CLI_COMMAND_H
#define RIGFIT_CLI_COMMAND_H

#include <stdint.h>

#include "base/error.h"
#include "base/lists.h"

enum exit_code {
	EXIT_DONE = 0,
	EXIT_FAILED = 1,
	EXIT_BAD_INPUT = 2,
	EXIT_ANSWER_IS_NO = 3,
};

/* A table ends with a row whose name is NULL. */
struct flag {
	const char *name;
	char letter;
	const char *value; /* its name in the help; NULL if the flag takes none */
	const char *help;
	bool required;
	bool repeats;
	const char *also; /* how other commands spell it */
};

struct command;

struct call {
	struct pool *pool;
	const struct command *command;
	struct settings flags; /* by long name, in order; a flag without a value has "" */
	struct strings operands;
	bool json;
	bool answer_is_no; /* set by a command that did its work */
};

struct command {
	const char *name;
	const char *summary;
	const char *usage; /* what follows the name */
	const char *about;
	const char *example;
	const char *less_memory;      /* what to try when it runs out; may be NULL */
	const struct flag *flags[10]; /* its own table, and those that it shares */
	const char *operand;	      /* its name in messages */
	size_t least_operands;
	size_t most_operands;
	bool (*run)(struct call *call, struct error *err);
};

extern const struct command command_profile;
extern const struct command command_run;
extern const struct command command_clean;
extern const struct command command_fit;
extern const struct command command_predict;
extern const struct command command_report;
extern const struct command command_discover;
extern const struct command command_init;
extern const struct command command_check;
extern const struct command command_diff;
extern const struct command command_explore;
extern const struct command command_validate;
extern const struct command command_import;
extern const struct command command_export;
extern const struct command command_raid;
extern const struct command command_grid;
extern const struct command command_protect;
extern const struct command command_trace;
extern const struct command command_cache;
extern const struct command command_hotspots;

/* `arguments` ends with NULL. With --help among them, nothing else is required. */
bool call_parse(struct call *call, char *const *arguments, struct error *err);

/* NULL if the flag was not given. */
const char *call_flag(const struct call *call, const char *name);

/* Each leaves the value alone if the flag was not given. */
bool call_count(const struct call *call, const char *name, unsigned least, unsigned most,
		unsigned *value, struct error *err);
bool call_choice(const struct call *call, const char *name, const char *const *choices,
		 unsigned *index, struct error *err);
bool call_percent(const struct call *call, const char *name, double *percent, struct error *err);

/* The same, for values that must be above 0. A size or a rate is read as on a data sheet, and a
 * block as by fio. */
bool call_amount(const struct call *call, const char *name, double *amount, struct error *err);
bool call_bytes(const struct call *call, const char *name, uint64_t *bytes, struct error *err);
bool call_block(const struct call *call, const char *name, uint64_t *bytes, struct error *err);
bool call_rate(const struct call *call, const char *name, double *bytes_per_s, struct error *err);
bool call_seconds(const struct call *call, const char *name, double *seconds, struct error *err);

/* Notes on stderr what a size or a rate was taken for, if its unit leaves any doubt. */
void call_say_bytes(const struct call *call, const char *name, const char *text, double bytes,
		    bool is_rate);

/* A time that must have its unit, since a bare 2 would be seconds. */
bool call_latency(const struct call *call, const char *name, double *us, struct error *err);

void command_print_help(const struct command *command);

#endif
