/* What the jobs of a run worked on, however their engine names it. */
#include "formats/fio_import/fio_targets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/words.h"
#include "model/data/fio_value.h"

#define DEFAULT_PORT 8765
#define DEFAULT_FORMAT "$jobname.$jobnum.$filenum"
/* fio runs no more jobs than this. */
#define MOST_NAMES 4096

enum file_kind {
	FILE_IN_FOLDER,
	FILE_IS_DEVICE,
	FILE_UNUSED,
};

/* The options that say where an engine goes, and what a file name means to it. */
static const struct engine {
	const char *name; /* a part of `ioengine`, which may be a path */
	enum file_kind kind;
	const char *keys[5];
} engines[] = {
	{ "rbd", FILE_UNUSED, { "clustername", "pool", "rbdname" } },
	{ "rados", FILE_IN_FOLDER, { "conf", "clustername", "pool" } },
	{ "http", FILE_IN_FOLDER, { "http_host", "http_s3_region", "http_s3_storage_class" } },
	{ "nfs", FILE_IN_FOLDER, { "nfs_url" } },
	{ "gfapi", FILE_IN_FOLDER, { "brick", "volume" } },
	{ "hdfs", FILE_IN_FOLDER, { "namenode", "hostname", "port", "hdfsdirectory" } },
	{ "dfs", FILE_IN_FOLDER, { "pool", "cont" } },
	{ "nbd", FILE_UNUSED, { "uri" } },
	{ "blkio",
	  FILE_UNUSED,
	  { "libblkio_driver", "libblkio_path", "libblkio_pre_connect_props" } },
	{ "xnvme", FILE_IS_DEVICE, { "xnvme_dev_subnqn", "xnvme_dev_nsid" } },
	{ "iscsi", FILE_IS_DEVICE, { NULL } },
	{ "spdk", FILE_IS_DEVICE, { NULL } },
	{ "rdma", FILE_UNUSED, { "hostname", "port" } },
	{ "net", FILE_IS_DEVICE, { "hostname", "port" } },
	{ "", FILE_IN_FOLDER, { NULL } },
};

struct search {
	struct pool *pool;
	json_t *names;
	json_t *storage;
	const struct fio_row *row;
	const struct engine *engine;
	const char *scope; /* the host, and the values of the engine's keys */
};

static bool names_target(const char *pair)
{
	static const char *const keys[] = { "socket=",	"path=",   "trtype=", "traddr=",
					    "trsvcid=", "subnqn=", "ns=" };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (words_start_with(pair, keys[i]))
			return true;
	return !strchr(pair, '=');
}

/* Drops the "user:password@" of an address, and every KEY=VALUE but those that name a target. */
static const char *without_secrets(struct pool *pool, const char *address)
{
	const char *at = strrchr(address, '@');
	const char *slashes = strstr(address, "//");
	struct strings kept = { 0 };

	if (at && slashes && slashes < at)
		address =
			pool_printf(pool, "%.*s%s", (int)(slashes + 2 - address), address, at + 1);
	else if (at)
		address = at + 1;

	const struct strings parts = strings_split(pool, address, " ?&,");

	EACH(part, parts)
		if (names_target(*part))
			*APPEND(pool, kept) = *part;
	return strings_join(pool, &kept, " ");
}

static const struct engine *engine_of(const struct fio_row *row)
{
	const char *name = fio_row_option(row, "ioengine", NULL, "");
	const struct engine *engine = engines;

	name = strrchr(name, '/') ? strrchr(name, '/') : name;
	while (!strstr(name, engine->name))
		engine++;
	return engine;
}

static const char *scope_of(struct pool *pool, const struct fio_row *row,
			    const struct engine *engine)
{
	const char *host = json_string_value(json_object_get(row->job, "hostname"));
	const double port = fio_row_figure(row, NULL, "port");
	struct strings parts = { 0 };

	if (row->report->origin)
		strings_add(pool, &parts, row->report->origin);
	if (host && port != 0 && port != DEFAULT_PORT)
		strings_addf(pool, &parts, "%s,%.0f", host, port);
	else if (host)
		strings_add(pool, &parts, host);
	for (const char *const *key = engine->keys; *key; key++) {
		const char *value = fio_row_option(row, *key, NULL, "");
		/* libblkio's properties stand between colons. */
		const char *parted = words_end_with(*key, "props")
					     ? words_replace(pool, value, ":", " ")
					     : value;
		const char *plain =
			words_equal(*key, "rbdname") ? value : without_secrets(pool, parted);

		if (*plain)
			strings_add(pool, &parts, plain);
	}
	return strings_join(pool, &parts, ":");
}

/* "./a//b/" is "a/b". */
static const char *tidy_path(struct pool *pool, const char *path)
{
	const struct strings parts = fio_value_pieces(pool, path, "/");
	struct buffer tidy = { .pool = pool };

	EACH(part, parts)
		if (**part && !words_equal(*part, "."))
			buffer_printf(&tidy, "%s%s", tidy.length || *path == '/' ? "/" : "", *part);
	return tidy.length ? buffer_text(&tidy) : *path == '/' ? "/" : ".";
}

static const char *folder_of(struct pool *pool, const char *path)
{
	size_t length = strlen(path);

	while (length && !strchr("/\\", path[length - 1]))
		length--;
	return tidy_path(pool, pool_strndup(pool, path, length));
}

static bool is_device(const char *path)
{
	return (words_start_with(path, "/dev/") && !words_start_with(path, "/dev/shm/")) ||
	       words_start_with(path, "\\\\.\\");
}

static void add_name(const struct search *s, json_t *set, const char *name)
{
	const bool is_bare = *s->scope && words_equal(name, ".");

	json_object_set_new_nocheck(set,
				    pool_printf(s->pool, "%s%s%s", s->scope,
						*s->scope && !is_bare ? ":" : "",
						is_bare ? "" : name),
				    json_null());
}

/* The files that fio makes for its jobs in one folder are one target. */
static void add_path(const struct search *s, const char *folder, const char *file, bool is_made)
{
	const char *path =
		tidy_path(s->pool, *folder ? pool_printf(s->pool, "%s/%s", folder, file) : file);
	const char *storage = is_device(path) ? path : folder_of(s->pool, path);

	if (s->engine->kind == FILE_IS_DEVICE)
		path = storage = is_made ? "." : without_secrets(s->pool, file);
	add_name(s, s->names, is_made ? storage : path);
	add_name(s, s->storage, storage);
	/* A file may be a link, or a mount, that leads out of its folder. */
	if (!is_made && !*s->engine->name && strchr(path, '/'))
		add_name(s, s->storage, path);
}

/* A colon parts names, unless a backslash stands before it. */
static struct strings split_names(struct pool *pool, const char *list)
{
	const struct strings names =
		strings_split(pool, words_replace(pool, list, "\\:", "\n"), ":");

	EACH(name, names)
		*name = words_replace(pool, *name, "\n", ":");
	return names;
}

static void add_made_files(const struct search *s, const char *folder, unsigned job)
{
	const struct fio_row *row = s->row;
	const char *format = fio_row_option(row, "filename_format", NULL, DEFAULT_FORMAT);
	const char *named = words_replace(
		s->pool, words_replace(s->pool, format, "$jobnum", pool_printf(s->pool, "%u", job)),
		"$jobname", row->name);
	const char *number = strstr(named, "$filenum");
	const double files = number && (is_device(named) || strchr(number, '/'))
				     ? strtod(fio_row_option(row, "nrfiles", "nr_files", "1"), NULL)
				     : 1;

	/* A job that is named after a device works on it. */
	if (is_device(row->name) && !*folder) {
		add_path(s, "", row->name, false);
		return;
	}
	for (unsigned i = 0;
	     i == 0 || (i < files && json_object_size(s->names) < MOST_NAMES && i < MOST_NAMES);
	     i++)
		add_path(s, folder,
			 words_replace(s->pool, named, "$filenum", pool_printf(s->pool, "%u", i)),
			 true);
}

/* A job's files are added to the global ones, and its clones take the folders in turn. */
static void add_files(const struct search *s)
{
	const struct fio_row *row = s->row;
	const char *global = json_string_value(
		json_object_get(fio_json_globals(row->report->json, row->job), "filename"));
	const char *format = fio_row_option(row, "filename_format", NULL, "");
	const struct strings files =
		split_names(s->pool, pool_printf(s->pool, "%s:%s", global ? global : "",
						 fio_row_option(row, "filename", NULL, "")));
	const struct strings folders =
		split_names(s->pool, fio_row_option(row, "directory", NULL, ""));
	const double clones =
		fmax(row->jobs, strtod(fio_row_option(row, "numjobs", NULL, "1"), NULL));
	const double turns = !files.count && strstr(format, "$jobnum")
				     ? clones
				     : fmin(clones, (double)MAX_OF(folders.count, 1));

	for (unsigned job = 0; job < fmin(turns, MOST_NAMES); job++) {
		const char *folder = folders.count ? folders.items[job % folders.count] : "";

		if (job && json_object_size(s->names) >= MOST_NAMES)
			break;
		EACH(file, files)
			add_path(s, folder, *file, false);
		if (!files.count)
			add_made_files(s, folder, job);
	}
}

/* False if the row hides them. */
static bool add_row(struct search *s, const struct fio_row *row)
{
	const char *redirect = fio_row_option(row, "replay_redirect", NULL, NULL);
	const char *opened = fio_row_option(row, "opendir", NULL, NULL);

	s->row = row;
	s->engine = engine_of(row);
	s->scope = scope_of(s->pool, row, s->engine);
	if (fio_row_option(row, "read_iolog", NULL, NULL)) {
		if (redirect)
			add_path(s, "", redirect, false);
		return redirect != NULL;
	}
	if (opened)
		add_path(s, opened, "$file", true);
	else if (s->engine->kind == FILE_UNUSED)
		add_path(s, "", ".", true);
	else
		add_files(s);
	return !row->hides_sections;
}

static struct strings sorted_keys(struct pool *pool, json_t *set)
{
	struct strings keys = { 0 };
	const char *key;
	json_t *value;

	json_object_foreach(set, key, value)
		*APPEND(pool, keys) = text_printable(pool, key);
	strings_sort(&keys);
	return keys;
}

/* "md0+sdb+sdc": the disks that fio saw under all of a report's files. */
static struct strings disks_of(struct pool *pool, const struct fio_report *report)
{
	struct strings names = { 0 };
	struct strings storage = { 0 };
	json_t *disk;
	size_t i;

	json_array_foreach(json_object_get(report->json, "disk_util"), i, disk)
		if (json_is_string(json_object_get(disk, "name")))
			*APPEND(pool, names) = json_string_value(json_object_get(disk, "name"));
	strings_sort(&names);
	if (names.count || report->origin)
		strings_addf(pool, &storage, "%s%s%s", report->origin ? report->origin : "",
			     report->origin && names.count ? ":" : "",
			     text_printable(pool, strings_join(pool, &names, "+")));
	return storage;
}

struct fio_targets fio_targets_find(struct pool *pool, const struct fio_rows *rows)
{
	const struct fio_report *report = rows->items[0].report;
	struct pool scratch = { 0 };
	struct search s = { &scratch, json_owned(&scratch, json_object()),
			    .storage = json_owned(&scratch, json_object()) };
	json_t *hosts = json_owned(&scratch, json_object());
	struct fio_targets targets = { .are_hidden = report->form == FIO_TERSE };
	double jobs = 0;

	EACH(row, *rows) {
		const bool is_clone = row > rows->items && words_equal(row->name, row[-1].name) &&
				      words_equal(row->host, row[-1].host) &&
				      json_equal(json_object_get(row->job, "job options"),
						 json_object_get(row[-1].job, "job options"));

		jobs += row->jobs;
		json_object_set_new_nocheck(hosts, row->host, json_null());
		if (!is_clone && !add_row(&s, row))
			targets.are_hidden = true;
	}
	targets.are_hidden = targets.are_hidden || (report->form == FIO_TEXT && jobs > 1);
	targets.count = (unsigned)MAX_OF(json_object_size(s.names), json_object_size(hosts));
	targets.storage = sorted_keys(pool, s.storage);

	/* The working folder could be anywhere. */
	if (targets.storage.count == 1 && (words_equal(targets.storage.items[0], ".") ||
					   words_equal(targets.storage.items[0], report->origin))) {
		const struct strings disks = disks_of(pool, report);

		if (disks.count || report->form != FIO_JSON)
			targets.storage = disks;
	}
	pool_free(&scratch);
	return targets;
}
