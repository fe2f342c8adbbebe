/* The results folder of a run: claiming it, and taking up what an earlier run left there. */
#ifndef RIGFIT_HARNESS_STATE_STORE_H
#define RIGFIT_HARNESS_STATE_STORE_H

#include "harness/run.h"

/*
 * Fills run->results and run->enclosures from the folder, which it locks, or starts afresh. Refuses
 * a recipe that differs in what the stored points depend on. Writes nothing.
 */
bool folder_read(struct run *run, struct error *err);

/* Locks the folder against other runs, for as long as the run's pool lives. */
bool folder_lock(struct run *run, struct error *err);

/* Makes the folder if need be, and stores the recipe and the results so far. */
bool folder_write(struct run *run, struct error *err);

/* Fails, naming each change, if the recipe differs in what the stored points depend on. */
bool folder_check_recipe(const struct run *run, const struct results *stored, const char *directory,
			 struct error *err);

#endif
