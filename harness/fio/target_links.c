/* The links through which fio reaches a target, for as long as it runs. */
#include "harness/fio/target_links.h"

#include <string.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/fio_output.h"
#include "formats/results_file.h"

#define LARGEST_JOB (64 * MIB)

bool target_links_make(struct pool *pool, const char *directory, const struct array *array,
		       struct error *err)
{
	const char *link = path_join(pool, directory, array->name);

	unlink(link);
	return symlink(array->path, link) == 0 || FAIL_ERRNO(err, "cannot make the link %s", link);
}

/* By name, and where each leads. */
static struct settings links_in(struct pool *pool, const char *directory)
{
	const struct strings names = file_list(pool, directory);
	struct settings links = { 0 };

	EACH(name, names) {
		if (!words_start_with(*name, "array-"))
			continue;

		const char *target = path_read_link(pool, path_join(pool, directory, *name));

		if (target)
			*APPEND(pool, links) = (struct setting){ *name, target, 0 };
	}
	return links;
}

/* NULL unless the line has that key, and names a link. */
static const struct setting *link_of(const struct settings *links, const char *line,
				     const char *key)
{
	return words_start_with(line, key) ? settings_find(links, line + strlen(key)) : NULL;
}

static void add_line(struct buffer *job, const struct settings *links, const char *line)
{
	struct pool *pool = job->pool;
	const struct setting *file = link_of(links, line, "filename=");
	const struct setting *redirect = link_of(links, line, "replay_redirect=");

	if (file && !fio_takes_as_text(file->value))
		buffer_printf(job, "; First make %s a link to %s\n%s\n", file->key,
			      words_replace(pool, text_printable(pool, file->value), "\n", "?"),
			      line);
	else if (file)
		buffer_printf(job, "filename=%s\n", words_replace(pool, file->value, ":", "\\:"));
	else if (redirect && fio_takes_as_text(redirect->value))
		buffer_printf(job, "replay_redirect=%s\n", redirect->value);
	else
		buffer_printf(job, "%s\n", line);
}

void target_links_remove(const char *directory)
{
	struct pool pool = { 0 };
	const struct settings links = links_in(&pool, directory);
	const char *path = path_join(&pool, directory, JOB_FILE);
	struct buffer job = { .pool = &pool };
	struct buffer before;
	struct error ignored;

	/* On a full disk the links go all the same. */
	if (links.count && file_read(&pool, path, LARGEST_JOB, &before, &ignored)) {
		for (char *rest = before.data; rest && *rest;)
			add_line(&job, &links, strsep(&rest, "\n"));
		file_write(path, buffer_text(&job), &ignored);
	}
	EACH(link, links)
		unlink(path_join(&pool, directory, link->key));
	pool_free(&pool);
}

static void clear_from(const char *directory)
{
	struct pool pool = { 0 };

	if (!path_read_link(&pool, directory) && file_is_directory(directory)) {
		const struct strings names = file_list(&pool, directory);

		target_links_remove(directory);
		EACH(name, names)
			clear_from(path_join(&pool, directory, *name));
	}
	pool_free(&pool);
}

void target_links_clear(const char *results_directory)
{
	static const char *const ours[] = { POINTS_DIRECTORY, PROBES_DIRECTORY,
					    PRECONDITION_DIRECTORY, TRIAL_DIRECTORY };
	struct pool pool = { 0 };

	for (size_t i = 0; i < COUNT_OF(ours); i++)
		clear_from(path_join(&pool, results_directory, ours[i]));
	pool_free(&pool);
}
