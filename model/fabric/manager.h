/* The autonomic management of the Triple-A paper: what is hot, what lags, and where data goes. */
#ifndef RIGFIT_MODEL_FABRIC_MANAGER_H
#define RIGFIT_MODEL_FABRIC_MANAGER_H

#include "model/fabric/state.h"

/* Sets a piece's place from its home, and may redirect a write. Call it in the host's order. */
void manager_route(struct sim *sim, struct piece *piece);

/* Whether this page, whose bus transfer ends now, shows its cluster to be hot. Counts it. */
bool manager_finds_hot(struct sim *sim, const struct piece *piece, int64_t bus_wait_ns);

/* Counts a piece that has just stalled, if it waits for a laggard. */
void manager_note_stall(struct sim *sim, const struct piece *piece);

/* For a read whose data is at its endpoint: whether to copy it, and where to. */
bool manager_plan_copy(struct sim *sim, const struct piece *read, bool hot, struct place *target);

void manager_start_copy(struct sim *sim, const struct piece *copy);

/* False if a write overtook the copy. */
bool manager_end_copy(struct sim *sim, const struct piece *copy);

#endif
