/* What time does: the yearly chance of losing data, and the years until the flash wears out. */
#ifndef RIGFIT_MODEL_GRID_LIFETIME_H
#define RIGFIT_MODEL_GRID_LIFETIME_H

#include "model/grid/schemes.h"

#define YEAR_S (365.25 * 86400)

/* Each cell is a drive that fails on its own. */
struct hazards {
	double failures_per_year;
	double unreadable_per_bit; /* read; it spoils one sector */
	double rebuild_s;
	double drive_bytes;
};

/* A data sheet's figures for a data-centre SSD. */
extern const struct hazards hazards_usual;

struct yearly_loss {
	double chance;
	double sector_share; /* of losses, in which the last straw is an unreadable sector */
};

/* Counts the smallest patterns alone, which are nearly all while failures are rare. */
struct yearly_loss lifetime_yearly_loss(const struct weak_spots *weak,
					const struct hazards *hazards);

/* Whether they are rare enough for that, among so many neighbours. */
bool lifetime_failures_are_rare(const struct hazards *hazards, unsigned neighbours);

/* The unreadable rate that is left, when each drive has such a grid inside it. */
double lifetime_unreadable_after(const struct weak_spots *inside, unsigned cells,
				 double unreadable_per_bit);

struct wear {
	double flash_bytes;
	double cycles;		  /* of program and erase */
	double write_bytes_per_s; /* the host's */
	double amplification;
};

double lifetime_years(const struct wear *wear);

/* "0.44% of drives fail a year, ..." */
const char *hazards_describe(struct pool *pool, const struct hazards *hazards);

#endif
