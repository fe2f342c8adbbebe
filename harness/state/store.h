/* What a run has stored so far: its folder, and the results in it. */
#ifndef RIGFIT_HARNESS_STATE_STORE_H
#define RIGFIT_HARNESS_STATE_STORE_H

#include "harness/state/task.h"

struct store {
	struct pool *pool;
	const char *directory;
	struct results results;
	bool is_locked;
};

/*
 * Takes up the results in the folder, which it locks, or starts afresh. Refuses a recipe that
 * differs in what the stored points depend on. Writes nothing.
 */
bool store_read(struct store *store, const struct task *task, struct error *err);

/* Locks the folder against other runs, for as long as the pool lives. */
bool store_lock(struct store *store, struct error *err);

/* Makes the folder if need be, and stores the recipe and the results so far. */
bool store_begin(struct store *store, const struct recipe *recipe, struct error *err);

bool store_save(const struct store *store, struct error *err);

#endif
