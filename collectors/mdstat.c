/* md arrays, from /proc/mdstat, as md_seq_show() in the kernel's drivers/md/md.c prints it. */
#include "collectors/mdstat.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"

static const char *const sync_actions[] = {
	"resync", "recovery", "check", "repair", "reshape", NULL
};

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
			*APPEND(pool, array->members) = (struct md_member){
				.name = pool_strndup(pool, word, (size_t)(bracket - word)),
				.faulty = strstr(bracket, "(F)"),
				.spare = strstr(bracket, "(S)"),
			};
		else if (*word != '(' && !array->level)
			array->level = word;
	}
	/* Levels without redundancy print no count of disks; they say "broken" instead. */
	array->degraded = words_equal(words->items[2], "broken");
}

/* "8385664 blocks super 1.2 ... [3/2] [U_U]", "[=>...] resync = 9.9% (...)" or "resync=DELAYED" */
static void read_detail(const struct strings *words, struct md_array *array)
{
	for (size_t i = 0; i < words->count; i++) {
		const char *word = words->items[i];
		const char *next = i + 1 < words->count ? words->items[i + 1] : "";
		char *end;

		if (words_equal(word, "super") && *next)
			array->metadata = next;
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
			read_detail(&words, &arrays.items[arrays.count - 1]);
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

const struct md_member *mdstat_faulty_member(const struct md_array *array)
{
	EACH(member, array->members)
		if (member->faulty)
			return member;
	return NULL;
}
