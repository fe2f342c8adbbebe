/* Reads a command's arguments, and prints its help, from one table of flags. */
#include "cli/command.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/shipped.h"

static const struct flag common_flags[] = {
	{ "json", 0, NULL, .help = "print one JSON document" },
	{ "help", 'h', NULL, .help = "print this help" },
	{ 0 },
};

struct flags {
	struct flag *items;
	size_t count;
};

static struct flags all_flags(struct pool *pool, const struct command *command)
{
	struct flags flags = { 0 };

	for (size_t i = 0; i < COUNT_OF(command->flags); i++)
		for (const struct flag *flag = command->flags[i]; flag && flag->name; flag++)
			*APPEND(pool, flags) = *flag;
	for (const struct flag *flag = common_flags; flag->name; flag++)
		*APPEND(pool, flags) = *flag;
	return flags;
}

/* Takes "--name", "--name=value", "-n" and "-nvalue". Abbreviations would become promises. */
static const struct flag *find_flag(const struct flags *flags, const char *argument,
				    const char **value)
{
	EACH(flag, *flags) {
		const size_t length = strcspn(argument + 2, "=");
		const char *name =
			flag->also && strlen(flag->also) == length ? flag->also : flag->name;

		if (flag->letter && argument[1] == flag->letter) {
			*value = argument[2] ? argument + 2 : NULL;
			return flag;
		}
		if (argument[1] == '-' && strlen(name) == length &&
		    words_start_with(argument + 2, name)) {
			*value = argument[2 + length] ? argument + 3 + length : NULL;
			return flag;
		}
	}
	return NULL;
}

static bool refuse_unknown(struct pool *pool, const struct flags *flags, const char *argument,
			   struct error *err)
{
	const char *name = pool_strndup(pool, argument, strcspn(argument, "="));
	struct strings valid = { 0 };

	EACH(flag, *flags)
		strings_addf(pool, &valid, "--%s", flag->name);
	return FAIL_INPUT(err, "unknown flag \"%s\"; %s", name, suggest_word(pool, name, &valid));
}

/* Moves `next` past the flag's value, if that is an argument of its own. */
static bool read_flag(struct call *call, const struct flags *flags, char *const **next,
		      struct error *err)
{
	const char *value = NULL;
	const struct flag *flag = find_flag(flags, **next, &value);

	if (!flag)
		return refuse_unknown(call->pool, flags, **next, err);
	if (!flag->value && value)
		return FAIL_INPUT(err, "--%s takes no value", flag->name);
	if (flag->value && !value && (*next)[1] && !words_start_with((*next)[1], "--"))
		value = *++*next;
	if (flag->value && (!value || !*value))
		return FAIL_INPUT(err, "--%s needs a value: --%s %s", flag->name, flag->name,
				  flag->value);
	if (flag->value && !flag->repeats && call_flag(call, flag->name))
		return FAIL_INPUT(err, "--%s is given twice", flag->name);
	if (value && words_equal(flag->value, "PROFILE") && !words_equal(flag->name, "output"))
		value = shipped_find(call->pool, SHIPPED_PROFILE, value);
	*APPEND(call->pool, call->flags) = (struct setting){ flag->name, value ? value : "", 0 };
	return true;
}

static bool check_complete(const struct call *call, const struct flags *flags, struct error *err)
{
	const struct command *command = call->command;

	if (call->operands.count < command->least_operands)
		return FAIL_INPUT(err, "%s is missing", command->operand);
	if (call->operands.count > command->most_operands)
		return FAIL_INPUT(err, "unexpected argument \"%s\"",
				  call->operands.items[command->most_operands]);
	EACH(flag, *flags)
		if (flag->required && !call_flag(call, flag->name))
			return FAIL_INPUT(err, "--%s %s is missing", flag->name, flag->value);
	return true;
}

bool call_parse(struct call *call, char *const *arguments, struct error *err)
{
	const struct flags flags = all_flags(call->pool, call->command);
	bool flags_ended = false;
	bool ok = true;

	for (char *const *next = arguments; ok && *next; next++) {
		if (flags_ended || (*next)[0] != '-' || !(*next)[1])
			strings_add(call->pool, &call->operands, *next);
		else if (words_equal(*next, "--"))
			flags_ended = true;
		else
			ok = read_flag(call, &flags, &next, err);
	}
	call->json = call_flag(call, "json");
	if (ok && (call_flag(call, "help") || check_complete(call, &flags, err)))
		return true;
	error_append(err, "\nUsage: rigfit %s %s", call->command->name, call->command->usage);
	return false;
}

const char *call_flag(const struct call *call, const char *name)
{
	return settings_get(&call->flags, name, NULL);
}

bool call_count(const struct call *call, const char *name, unsigned least, unsigned most,
		unsigned *value, struct error *err)
{
	const char *text = call_flag(call, name);

	return !text || units_parse_count(text, least, most, value, err) ||
	       FAIL_WITHIN(err, "--%s", name);
}

bool call_choice(const struct call *call, const char *name, const char *const *choices,
		 unsigned *index, struct error *err)
{
	const char *text = call_flag(call, name);
	const struct strings valid = strings_from_table(call->pool, choices);

	if (!text)
		return true;
	if (words_index(choices, text) < 0)
		return FAIL_INPUT(err, "--%s: unknown value \"%s\"; %s", name, text,
				  suggest_word(call->pool, text, &valid));
	*index = (unsigned)words_index(choices, text);
	return true;
}

bool call_percent(const struct call *call, const char *name, double *percent, struct error *err)
{
	const char *text = call_flag(call, name);

	return !text || units_parse_percent(text, percent, err) || FAIL_WITHIN(err, "--%s", name);
}

static bool read_positive(const struct call *call, const char *name,
			  bool (*parse)(const char *text, double *value, struct error *err),
			  double *value, struct error *err)
{
	const char *text = call_flag(call, name);

	if (text && !parse(text, value, err))
		return FAIL_WITHIN(err, "--%s", name);
	return !text || *value > 0 || FAIL_INPUT(err, "--%s must be above 0", name);
}

bool call_amount(const struct call *call, const char *name, double *amount, struct error *err)
{
	return read_positive(call, name, units_parse_amount, amount, err);
}

bool call_block(const struct call *call, const char *name, uint64_t *bytes, struct error *err)
{
	const char *text = call_flag(call, name);

	if (text && !units_parse_bytes(text, bytes, err))
		return FAIL_WITHIN(err, "--%s", name);
	return !text || *bytes || FAIL_INPUT(err, "--%s must be above 0", name);
}

/* TB and TiB differ by a tenth, and Gb and GB eightfold. */
void call_say_bytes(const struct call *call, const char *name, const char *text, double bytes,
		    bool is_rate)
{
	if (strpbrk(text, "bBtTpP") && !strpbrk(text, "iI"))
		output_note(pool_printf(call->pool, "--%s %s is %s bytes%s, or %s", name, text,
					units_whole(call->pool, bytes), is_rate ? " a second" : "",
					(is_rate ? units_rate : units_bytes)(call->pool, bytes)));
}

bool call_bytes(const struct call *call, const char *name, uint64_t *bytes, struct error *err)
{
	const char *text = call_flag(call, name);

	if (!text)
		return true;
	if (!units_parse_capacity(text, bytes, err))
		return FAIL_WITHIN(err, "--%s", name);
	call_say_bytes(call, name, text, (double)*bytes, false);
	return *bytes || FAIL_INPUT(err, "--%s must be above 0", name);
}

bool call_rate(const struct call *call, const char *name, double *bytes_per_s, struct error *err)
{
	if (!read_positive(call, name, units_parse_bandwidth, bytes_per_s, err))
		return false;
	if (call_flag(call, name))
		call_say_bytes(call, name, call_flag(call, name), *bytes_per_s, true);
	return true;
}

bool call_seconds(const struct call *call, const char *name, double *seconds, struct error *err)
{
	return read_positive(call, name, units_parse_seconds, seconds, err);
}

void command_print_help(const struct command *command)
{
	struct pool pool = { 0 };
	const struct flags flags = all_flags(&pool, command);

	printf("Usage: rigfit %s %s\n\n%s\n\nFlags:\n", command->name, command->usage,
	       command->about);
	EACH(flag, flags)
		printf("  %s --%-22s %s\n",
		       flag->letter ? pool_printf(&pool, "-%c,", flag->letter) : "   ",
		       pool_printf(&pool, "%s %s", flag->name, flag->value ? flag->value : ""),
		       flag->help);
	printf("\nExample:\n  %s\n", command->example);
	pool_free(&pool);
}

bool call_latency(const struct call *call, const char *name, double *us, struct error *err)
{
	const char *text = call_flag(call, name);
	double seconds = 0;

	if (text && strcspn(text, "sS") == strlen(text))
		return FAIL_INPUT(err,
				  "--%s: \"%s\" is not a time with its unit, such as 2ms or 500us",
				  name, text);
	if (!call_seconds(call, name, &seconds, err))
		return false;
	*us = text ? 1e6 * seconds : *us;
	return true;
}
