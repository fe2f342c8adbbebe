/* Everything that rigfit says about one grid. */
#ifndef RIGFIT_MODEL_GRID_STUDY_H
#define RIGFIT_MODEL_GRID_STUDY_H

#include "model/basis.h"
#include "model/grid/lifetime.h"
#include "model/grid/odds.h"

struct rival {
	struct scheme scheme;
	struct odds odds;
	struct yearly_loss yearly;
};

struct study {
	struct shape shape;
	size_t inside;	     /* so many leading dimensions lie within one drive */
	struct shape drives; /* the others */
	struct hazards hazards;
	const bool *failed; /* by cell; NULL if none is */
	struct repair_plan plan;
	struct {
		struct rival *items;
		size_t count;
	} rivals;
	struct wear wear;
	struct figure years;
	struct figure small_write_years;
	struct figure iops;
	struct figure encode_cores;
	struct figure repair_cores;
	struct strings assumptions;
	struct strings caveats;
};

/* Fills in `drives`. */
void study_place_drives(struct study *study);

/* Fills in the plan, the rivals and the years. The study must not move afterwards. */
void study_work_out(struct pool *pool, struct study *study, const struct odds_effort *effort);

/* An enclosure is one line of the first dimension. */
struct survival {
	unsigned enclosures;	   /* in all */
	unsigned spare_enclosures; /* any so many may fail; a daisy chain may be no longer */
	unsigned least_cards; /* with which it survives a card, or an enclosure in a chain; 0 if it
				 cannot */
};

struct survival study_survival(const struct study *study);

/* The counts of failures that a table shows. */
struct counts study_rows_shown(struct pool *pool, const struct study *study);

/* "0", "2.3e-13", "0.41+-0.007" or "<1.8e-04" */
const char *study_chance(struct pool *pool, const struct odds *odds, unsigned failures);

/* Whether the failed cells can be repaired, in a sentence. */
const char *study_verdict(struct pool *pool, const struct study *study);

/* By cell: the step that rebuilds it, from 1; 0 if none does. */
const unsigned *study_steps_by_cell(struct pool *pool, const struct study *study);

/* "2,5 2,6" */
struct strings study_step_cells(struct pool *pool, const struct study *study,
				const struct repair_step *step);

/* "2,*", or "all" for a step that takes the lines together. */
const char *study_step_line(struct pool *pool, const struct study *study,
			    const struct repair_step *step);

#endif
