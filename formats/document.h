/* A stored JSON file: its header, its size, and the one list in it that may be very long. */
#ifndef RIGFIT_FORMATS_DOCUMENT_H
#define RIGFIT_FORMATS_DOCUMENT_H

#include "formats/json.h"

/*
 * A kind of file, such as "profile", and the newest format of it that this release knows. As JSON
 * values, a list takes ten times the memory of its text, so that under `long_key` is read and
 * written one item at a time.
 */
struct document_kind {
	const char *kind;
	int format;
	const char *long_key; /* may be NULL */
};

/* A document to write. `root` has an empty list under the long key, in its place. */
struct document {
	const struct document_kind *kind;
	json_t *root;
	size_t count;					    /* of the long list */
	json_t *(*item)(const void *context, size_t index); /* a new reference */
	const void *context;
};

/* With only the header that every stored file starts with. The pool owns the root. */
struct document document_start(struct pool *pool, const struct document_kind *kind);

/* Indented, with a final newline. Stops, and returns false, when `sink` returns other than 0. */
bool document_emit(const struct document *document, json_dump_callback_t sink, void *context);

/* Atomic. Refuses what would be too large to load again. */
bool document_save(const char *path, const struct document *document, struct error *err);

/* A document that was loaded. Its long list is empty in `root`, and still text. */
struct document_reader {
	const char *path;
	json_t *root;
	const char *text;
	const char *next; /* the long list's next item; NULL after the last */
};

/* Refuses another kind of file, and a format newer than this release knows. */
bool document_load(struct pool *pool, const char *path, const struct document_kind *kind,
		   struct document_reader *reader, struct error *err);

/* While `reader->next`: gives a new reference to that item. */
bool document_read_item(struct document_reader *reader, json_t **item, struct error *err);

#endif
