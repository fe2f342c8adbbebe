/* A recipe's load hosts, and the targets that it names on them. */
#include "formats/recipe/hosts.h"

#include <string.h>

#include "base/words.h"
#include "formats/fio_output.h"
#include "formats/recipe/keys.h"

#define MOST_HOSTS 64

bool recipe_host_read(struct pool *pool, struct recipe *recipe, const struct ini_section *section,
		      struct error *err)
{
	struct recipe_host host = { .name = section->name };

	if (recipe->hosts.count == MOST_HOSTS)
		return FAIL_AT(err, recipe->path, section->line, "over the limit of %d hosts",
			       MOST_HOSTS);
	if (strchr(host.name, ':'))
		return FAIL_AT(err, recipe->path, section->line,
			       "a host's name cannot hold a colon");

	const size_t known = recipe->faults.texts.count;

	if (!recipe_keys_read(pool, recipe, section, &host, err))
		return false;
	if (recipe->faults.texts.count > known)
		return true;
	if (!host.address)
		return FAIL_AT(err, recipe->path, section->line, "host \"%s\" needs an \"address\"",
			       host.name);
	EACH(other, recipe->hosts)
		if (words_equal(other->address, host.address))
			return FAIL_AT(err, recipe->path, section->line,
				       "\"%s\" and \"%s\" have the same address", other->name,
				       host.name);
	*APPEND(pool, recipe->hosts) = host;
	return true;
}

static bool check_target(struct pool *pool, const struct recipe *recipe, const char *target,
			 struct strings *seen, struct error *err)
{
	const char *colon = strchr(target, ':');

	if (!colon || colon[1] != '/')
		return FAIL_INPUT(err,
				  "\"%s\" is not a host and a full path, such as alpha:/dev/md0",
				  target);
	if (!recipe_host_of(recipe, target))
		return FAIL_INPUT(err, "there is no [host %.*s]", (int)(colon - target), target);
	if (strstr(colon + 1, ":/"))
		return FAIL_INPUT(
			err, "\"%s\" looks like several targets; give each its own quotes", target);
	if (!fio_takes_as_text(colon + 1) || strpbrk(colon, "*?"))
		return FAIL_INPUT(err,
				  "\"%s\": a remote path takes no pattern, and none of ; # $ \\; "
				  "make a link to it on the host",
				  target);
	if (seen->count == RECIPE_MOST_ARRAYS)
		return FAIL_INPUT(err, "over the limit of %u targets", RECIPE_MOST_ARRAYS);
	return strings_add_once(pool, seen, target) ||
	       FAIL_INPUT(err, "%s is listed twice", target);
}

bool recipe_hosts_check(struct pool *pool, const struct recipe *recipe, struct error *err)
{
	const bool remote = recipe_is_remote(recipe);
	struct strings seen = { 0 };

	EACH(enclosure, recipe->enclosures) {
		if ((enclosure->storage == STORAGE_REMOTE) != remote ||
		    (!remote && recipe->hosts.count))
			return FAIL_AT(
				err, recipe->path, enclosure->line,
				"with hosts, every enclosure has \"remote =\"; run a fio server on "
				"this machine to make it one of them");
		EACH(target, enclosure->paths)
			if (remote && !check_target(pool, recipe, target->value, &seen, err))
				return FAIL_WITHIN(err, "%s:%u: remote", recipe->path,
						   target->line);
	}
	return true;
}
