/* The results folder of a run: claiming it, and taking up what an earlier run left there. */
#ifndef RIGFIT_HARNESS_FOLDER_H
#define RIGFIT_HARNESS_FOLDER_H

#include "harness/run.h"

/*
 * Fills run->results from the folder, or starts new ones. Refuses a recipe that differs in what
 * the stored points depend on. Writes nothing.
 */
bool folder_read(struct run *run, struct error *err);

/* Makes the folder and locks it against other runs, for as long as the run's pool lives. */
bool folder_lock(struct run *run, struct error *err);

/* Stores the recipe and the results so far. */
bool folder_write(struct run *run, struct error *err);

#endif
