/* md arrays, from /proc/mdstat, as md_seq_show() in the kernel's drivers/md/md.c prints it. */
#include "collectors/mdstat.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"

static const char *const sync_actions[] = {
	"resync", "recovery", "check", "repair", "reshape", NULL
};

static void add_member(struct pool *pool, struct md_array *array, const char *name, bool faulty,
		       bool spare)
{
	strings_add_once(pool, &array->members, name);
	if (faulty)
		strings_add(pool, &array->faulty, name);
	if (spare)
		strings_add(pool, &array->spares, name);
}

/* "external:imsm" is a container, and "external:/md127/0" a volume in one. */
static void set_metadata(struct pool *pool, struct md_array *array, const char *metadata)
{
	const char *external =
		words_start_with(metadata, "external:") ? strchr(metadata, ':') + 1 : "";

	array->metadata = metadata;
	if (*external == '/' || *external == '-')
		array->container = pool_strndup(pool, external + 1, strcspn(external + 1, "/"));
	else if (*external)
		array->level = "container";
}

/* md0 : active (auto-read-only) raid5 sdc1[3](F) sdb1[0] */
static void read_heading(struct pool *pool, const struct strings *words, struct md_array *array)
{
	array->name = words->items[0];
	array->active = !words_equal(words->items[2], "inactive");
	array->sync_percent = NAN;
	for (size_t i = 3; i < words->count; i++) {
		const char *word = words->items[i];
		const char *bracket = strchr(word, '[');

		if (bracket)
			add_member(pool, array, pool_strndup(pool, word, (size_t)(bracket - word)),
				   strstr(bracket, "(F)"), strstr(bracket, "(S)"));
		else if (*word != '(' && !array->level)
			array->level = word;
	}
	/* Levels without redundancy print no count of disks; they say "broken" instead. */
	array->degraded = words_equal(words->items[2], "broken");
}

/* "8385664 blocks super 1.2 ... [3/2] [U_U]", "[=>...] resync = 9.9% (...)" or "resync=DELAYED" */
static void read_detail(struct pool *pool, const struct strings *words, struct md_array *array)
{
	for (size_t i = 0; i < words->count; i++) {
		const char *word = words->items[i];
		const char *next = i + 1 < words->count ? words->items[i + 1] : "";
		char *end;

		if (words_equal(word, "super") && *next)
			set_metadata(pool, array, next);
		if (*word == '[' && strchr(word, '_') && !word[strspn(word, "[U_]")])
			array->degraded = true;
		if (words_index(sync_actions, word) < 0)
			continue;
		array->syncing = true;
		array->sync_action = word;
		array->sync_percent = strtod(next, &end);
		if (*end != '%') {
			array->sync_percent = NAN;
			array->sync_wait = next;
		}
	}
}

struct md_arrays mdstat_parse(struct pool *pool, const char *text)
{
	const struct strings lines = strings_split(pool, text, "\n");
	struct md_arrays arrays = { 0 };

	EACH(line, lines) {
		const struct strings words = strings_split(pool, *line, " \t=");

		if (words.count >= 3 && words_start_with(*line, "md") &&
		    words_equal(words.items[1], ":"))
			read_heading(pool, &words, APPEND(pool, arrays));
		else if (arrays.count && !words_start_with(*line, "bitmap"))
			read_detail(pool, &words, &arrays.items[arrays.count - 1]);
	}
	return arrays;
}

struct md_arrays mdstat_read(struct pool *pool, const struct sysroot *root)
{
	const char *text = sysroot_text(pool, root, "/proc/mdstat");

	return mdstat_parse(pool, text ? text : "");
}

const struct md_array *mdstat_find(const struct md_arrays *arrays, const char *name)
{
	EACH(array, *arrays)
		if (words_equal(array->name, name))
			return array;
	return NULL;
}

/* As Documentation/admin-guide/md.rst has it. Most files are absent while an array is inactive. */
static void read_from_sysfs(struct pool *pool, const struct sysroot *root,
			    const struct strings *entries, struct md_array *array)
{
	const char *folder = pool_printf(pool, "/sys/block/%s/md", array->name);
	const char *state = sysroot_text(pool, root, "%s/array_state", folder);
	const char *action = sysroot_text(pool, root, "%s/sync_action", folder);
	const char *metadata = sysroot_text(pool, root, "%s/metadata_version", folder);

	array->level = sysroot_text(pool, root, "%s/level", folder);
	array->active = state && !words_equal(state, "inactive") && !words_equal(state, "clear");
	array->degraded = sysroot_number(pool, root, "%s/degraded", folder) > 0;
	array->syncing = action && !words_equal(action, "idle") && !words_equal(action, "frozen");
	array->sync_action = words_equal(action, "recover") ? "recovery"
			     : array->syncing		    ? action
							    : NULL;
	array->sync_percent = NAN;
	if (metadata)
		set_metadata(pool, array, metadata);
	EACH(entry, *entries) {
		const char *member =
			words_start_with(*entry, "dev-")
				? sysroot_text(pool, root, "%s/%s/state", folder, *entry)
				: NULL;

		if (words_start_with(*entry, "dev-"))
			add_member(pool, array, *entry + strlen("dev-"),
				   member && strstr(member, "faulty"),
				   member && strstr(member, "spare"));
	}
}

struct md_arrays mdstat_read_all(struct pool *pool, const struct sysroot *root)
{
	const struct strings names = sysroot_list(pool, root, "/sys/block");
	struct md_arrays arrays = mdstat_read(pool, root);

	EACH(name, names) {
		const struct strings entries = sysroot_list(pool, root, "/sys/block/%s/md", *name);
		struct md_array array = { .name = *name };

		if (!entries.count || mdstat_find(&arrays, *name))
			continue;
		read_from_sysfs(pool, root, &entries, &array);
		if (array.members.count || array.level)
			*APPEND(pool, arrays) = array;
	}
	return arrays;
}
