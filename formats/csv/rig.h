/* What the columns of an export say of their rig. */
#ifndef RIGFIT_FORMATS_CSV_RIG_H
#define RIGFIT_FORMATS_CSV_RIG_H

#include "formats/json.h"
#include "model/data/results.h"

/* Fills in what the rig lacks. Where the cells differ from it, it stays, and there is a warning. */
void csv_rig_merge(struct pool *pool, json_t *cells, struct rig *rig, struct strings *warnings);

#endif
