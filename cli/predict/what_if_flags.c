/* The flags that ask what other hardware would give. */
#include "cli/predict/what_if_flags.h"

#include <math.h>
#include <string.h>

#include "base/words.h"
#include "cli/predict/model_flag.h"

const struct flag what_if_flags[] = {
	{ "limit", 0, "NAME=VALUE",
	  .help = "a ceiling: card=1.5M, drives=90K, or link, pcie or bridge=9.6GB/s",
	  .repeats = true },
	{ "host-cores", 0, "N|any", .help = "the host's cores (default: the profiled host's)" },
	{ 0 },
};

static bool read_limit(struct pool *pool, const char *text, struct stated *limits,
		       struct error *err)
{
	const char *equals = strchr(text, '=');

	if (!equals)
		return FAIL_INPUT(err, "\"%s\" is not such as card=1.5M or link=9.6GB/s", text);
	return stated_set(pool, limits,
			  words_trim(pool_strndup(pool, text, (size_t)(equals - text))),
			  words_trim(pool_strdup(pool, equals + 1)), err);
}

bool what_if_flags_read(const struct call *call, struct what_if *what_if, struct error *err)
{
	const char *cores = call_flag(call, "host-cores");

	*what_if = (struct what_if){ 0 };
	EACH(flag, call->flags)
		if (words_equal(flag->key, "limit") &&
		    !read_limit(call->pool, flag->value, &what_if->limits, err))
			return FAIL_WITHIN(err, "--limit");
	if (cores && strcasecmp(cores, "any") == 0)
		what_if->host_cores = INFINITY;
	else if (!call_amount(call, "host-cores", &what_if->host_cores, err))
		return false;
	return model_flag_read(call, &what_if->family, err);
}

bool what_if_flags_apply(const struct call *call, struct profile *profile, struct error *err)
{
	struct what_if what_if;

	return what_if_flags_read(call, &what_if, err) &&
	       what_if_apply(call->pool, &what_if, profile, err);
}
