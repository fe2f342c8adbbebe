/* A level and a width, and how such arrays lie in enclosures. */
#ifndef RIGFIT_MODEL_EXPLORE_DESIGN_H
#define RIGFIT_MODEL_EXPLORE_DESIGN_H

#include "model/explore/question.h"

/*
 * An array is made of groups, each with redundancy of its own; only RAID-10 has several. A group is
 * made of units, whose drives share an enclosure: the whole array, a grid's row, or one drive.
 */
struct design {
	unsigned level; /* of enum raid_level or enum level_choice */
	struct raid_array array;
	bool is_known;	  /* false if the profile does not say what its level is */
	bool is_measured; /* this level and width */
	unsigned unit_drives;
	unsigned groups;
	unsigned group_units;
	unsigned spare_units;  /* that a group may lose */
	unsigned spare_drives; /* that an array may lose, whichever they are */
};

struct designs {
	struct design *items;
	size_t count;
};

/*
 * Those of the question's levels and widths that fit its enclosures, level by level. To survive a
 * chain, an array's drives are spread; otherwise they stay together.
 */
bool designs_for(struct pool *pool, const struct question *question, struct designs *designs,
		 struct error *err);

/* "RAID-6 of 6+2", "grid of 5+1x3+1" */
const char *design_name(struct pool *pool, const struct design *design);

/* "array", "mirror" or "group" */
const char *design_group_noun(const struct design *design);

static inline unsigned design_units(const struct design *design)
{
	return design->array.disks / design->unit_drives;
}

/* RAID-50 and 60 are one volume over all groups. */
static inline bool design_is_striped(const struct design *design)
{
	return design->level == LEVEL_50 || design->level == LEVEL_60;
}

/* NaN if the level is unknown. */
double design_data_drives(const struct design *design);

/* The most drives in one chain that are read to rebuild one drive. `is_spread`: no chain holds more
 * of a group than it may lose. */
unsigned design_rebuild_reads(const struct design *design, bool is_spread);

#endif
