/* Finds the shards in a folder, by what their headers say rather than by their names. */
#ifndef RIGFIT_PROTECT_SHARD_SET_H
#define RIGFIT_PROTECT_SHARD_SET_H

#include "formats/shard.h"

enum shard_state {
	SHARD_GOOD,
	SHARD_MISSING,
	SHARD_CUT,
	SHARD_CORRUPT,
	SHARD_SWAPPED, /* the file holds another cell */
	SHARD_FOREIGN, /* it belongs to another set */
};

/* Indexed by state; ends with NULL. */
extern const char *const shard_state_names[];

struct shard {
	const char *path;	/* where it belongs */
	enum shard_state state; /* of the file there */
	int fd;		/* the best source of its blocks, wherever that is; -1 if there is none */
	uint64_t bytes; /* of that source */
	_Atomic uint64_t bad_blocks;
};

struct shard_set {
	struct shard *items; /* by cell */
	size_t count;
	struct shard_layout layout;
	const char *directory;
};

/* The set is the one that most headers name. Blocks are not read yet. */
bool shard_set_open(struct pool *pool, const char *directory, struct shard_set *set,
		    struct error *err);

size_t shard_set_damaged(const struct shard_set *set);

/* Removes what killed runs left in the folder. A draft may be a cell's only copy until a repair
 * ends. */
void shard_set_clear_drafts(struct pool *pool, const char *directory);

#endif
