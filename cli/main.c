/* The table of commands, and the only place where the program ends. */
#include <gsl/gsl_errno.h>
#include <langinfo.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/os/interrupt.h"
#include "base/suggest.h"
#include "base/version.h"
#include "base/words.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/printable.h"

#define EXIT_BY_SIGNAL 128

static const struct command *const commands[] = {
	&command_profile, &command_run,	     &command_clean,  &command_fit,    &command_predict,
	&command_report,  &command_discover, &command_init,   &command_check,  &command_diff,
	&command_explore, &command_validate, &command_import, &command_export, &command_raid,
	&command_grid,	  &command_protect,  &command_trace,  &command_cache,  &command_hotspots,
};

/* For pool_exhausted(), which can be given nothing. */
static const struct command *running;

void pool_exhausted(void)
{
	const char *hint = running ? running->less_memory : NULL;

	flockfile(stderr);
	fputs("rigfit: out of memory", stderr);
	fputs(hint ? "; " : "", stderr);
	fputs(hint ? hint : "", stderr);
	fputs("\n", stderr);
	_exit(EXIT_FAILED);
}

/* Jansson would leave out of a document whatever it has no memory for. */
static void *allocate_json(size_t bytes)
{
	return pool_or_end(malloc(bytes));
}

/* Callers check GSL's other errors. */
static void on_gsl_error(const char *reason, const char *file, int line, int code)
{
	(void)reason;
	(void)file;
	(void)line;
	if (code == GSL_ENOMEM)
		pool_exhausted();
}

static void print_help(FILE *stream)
{
	fputs("Usage: rigfit COMMAND [ARGUMENTS]\n\n"
	      "Profile a small storage rig, and predict a large one.\n\nCommands:\n",
	      stream);
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
	fputs("\nEach takes --help and --json. \"rigfit --version\" prints the release.\n"
	      "Exit codes: 0 done, 1 failed, 2 bad usage or input, 3 the answer is no.\n\n"
	      "Example:\n  rigfit profile demo -o out\n"
	      "  rigfit predict -p out/profile.json --workload randwrite --chains 4,3,3\n",
	      stream);
}

static bool find_command(struct call *call, const char *name, struct error *err)
{
	struct strings valid = { 0 };

	for (size_t i = 0; i < COUNT_OF(commands); i++) {
		call->command = commands[i];
		if (words_equal(commands[i]->name, name))
			return true;
		strings_add(call->pool, &valid, commands[i]->name);
	}
	return FAIL_INPUT(err, "unknown command \"%s\"; %s", name,
			  suggest_word(call->pool, name, &valid));
}

static bool dispatch(struct call *call, char *const *arguments, struct error *err)
{
	const char *first = arguments[0];
	const bool help = words_equal(first, "--help") || words_equal(first, "-h") ||
			  words_equal(first, "help");

	if (words_equal(first, "--version") || words_equal(first, "-V")) {
		puts("rigfit " RIGFIT_VERSION);
		return true;
	}
	if (help && !arguments[1]) {
		print_help(stdout);
		return true;
	}
	if (!find_command(call, arguments[help], err) ||
	    (!help && !call_parse(call, arguments + 1, err)))
		return false;
	running = call->command;
	printable_take_stdout(call->json);
	if (!help && !call_flag(call, "help"))
		return call->command->run(call, err);
	command_print_help(call->command);
	return true;
}

/* Tables need to know whether the terminal takes UTF-8. Numbers and letter case stay as in C. */
static void choose_locale(void)
{
	const bool utf8 = setlocale(LC_CTYPE, "") && words_equal(nl_langinfo(CODESET), "UTF-8");

	if (!utf8 || !setlocale(LC_CTYPE, "C.UTF-8"))
		setlocale(LC_CTYPE, "C");
}

int main(int argc, char **argv)
{
	struct pool pool = { 0 };
	struct call call = { .pool = &pool };
	struct error err;

	if (argc < 2) {
		print_help(stderr);
		return EXIT_BAD_INPUT;
	}
	choose_locale();
	gsl_set_error_handler(on_gsl_error);
	json_set_alloc_funcs(allocate_json, free);

	const bool ok =
		dispatch(&call, argv + 1, &err) && ((fflush(stdout) == 0 && !ferror(stdout)) ||
						    FAIL_ERRNO(&err, "cannot write the output"));

	if (!ok)
		output_error(err.message);
	pool_free(&pool);
	if (ok)
		return call.answer_is_no ? EXIT_ANSWER_IS_NO : EXIT_DONE;
	if (err.kind == ERROR_INTERRUPTED)
		return EXIT_BY_SIGNAL + interrupt_signal();
	return err.kind == ERROR_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}
