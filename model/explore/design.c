/* A level and a width, and how such arrays lie in enclosures. */
#include "model/explore/design.h"

#include <math.h>

/* Wider is always cheaper, and rebuilds ever longer. These are the customary ends: 8+1 and 16+2. */
#define WIDEST_RAID_5 9U
#define WIDEST_RAID_6 18U
#define USUAL_RAID_10 4U

static const unsigned grid_sides[] = { 3, 4, 6, 8, 12, 16 };

struct chooser {
	struct pool *pool;
	const struct question *q;
	struct raid_array measured;
	unsigned bays;
	struct designs *designs;
};

static enum raid_level raid_level_of(unsigned level)
{
	return level == LEVEL_60 ? RAID_6 : level >= LEVEL_50 ? RAID_5 : (enum raid_level)level;
}

static void add(const struct chooser *c, unsigned level, unsigned width, unsigned rows)
{
	const struct raid_array array = { raid_level_of(level), width, 0, rows };
	const unsigned spare =
		array.level == RAID_10 ? 1 : width - (unsigned)raid_data_disks(&array);
	struct design design = {
		level, array,
		true,  array.level == c->measured.level && width == c->measured.disks && !rows,
		width, 1,
		1,     0,
		spare
	};

	if (rows) {
		design = (struct design){ level, array, true, false, width / rows, 1, rows, 1, 3 };
	} else if (c->q->survive && spare && (array.level != RAID_10 || width % 2 == 0)) {
		design.unit_drives = 1;
		design.groups = array.level == RAID_10 ? width / 2 : 1;
		design.group_units = width / design.groups;
		design.spare_units = spare;
	}
	if (design.unit_drives <= c->bays)
		*APPEND(c->pool, *c->designs) = design;
}

/* With a width, that is the length of a row. */
static void add_grids(const struct chooser *c)
{
	for (size_t i = 0; i < (c->q->width ? 1 : COUNT_OF(grid_sides)); i++)
		for (size_t j = 0; j < COUNT_OF(grid_sides); j++)
			add(c, LEVEL_GRID,
			    (c->q->width ? c->q->width : grid_sides[i]) * grid_sides[j],
			    grid_sides[j]);
}

static bool add_level(const struct chooser *c, unsigned level, struct error *err)
{
	const enum raid_level raid = raid_level_of(level);
	const unsigned least = raid == RAID_10 ? USUAL_RAID_10 : raid_least_disks(raid);
	const unsigned most = raid == RAID_5   ? WIDEST_RAID_5
			      : raid == RAID_6 ? WIDEST_RAID_6
					       : least;
	const bool is_fixed = raid == RAID_NONE || (raid == RAID_1 && raid != c->measured.level);
	const unsigned width = c->q->width ? c->q->width : is_fixed ? least : c->measured.disks;

	if (c->q->tries_widths && !c->q->width && level != LEVEL_GRID) {
		for (unsigned each = least; each <= most; each++)
			add(c, level, each, 0);
		if (raid == c->measured.level && (width < least || width > most))
			add(c, level, width, 0);
		return true;
	}
	if ((c->q->width || level != LEVEL_GRID) &&
	    !raid_check(&(struct raid_array){ raid, .disks = width }, err))
		return false;
	if (level == LEVEL_GRID)
		add_grids(c);
	else
		add(c, level, width, 0);
	return true;
}

bool designs_for(struct pool *pool, const struct question *q, struct designs *designs,
		 struct error *err)
{
	const struct rig *rig = &q->cards.items[0].profile->rig;
	struct chooser c = { pool, q, .bays = rig->arrays_per_enclosure * rig->disks_per_array,
			     .designs = designs };

	*designs = (struct designs){ 0 };
	if (!rig_array(pool, rig, &c.measured, err)) {
		*APPEND(pool, *designs) = (struct design){ .array.disks = rig->disks_per_array,
							   .is_measured = true,
							   .unit_drives = rig->disks_per_array,
							   .groups = 1,
							   .group_units = 1 };
		return !(q->levels.count || q->width || q->survive || q->survive_drives ||
			 q->is_degraded || q->usable_bytes > 0);
	}
	if (!q->levels.count && !add_level(&c, c.measured.level, err))
		return false;
	EACH(level, q->levels)
		if (!add_level(&c, *level, err))
			return false;
	return designs->count ||
	       FAIL_INPUT(err, "an array of %u disks does not fit an enclosure of %u",
			  q->width ? q->width : c.measured.disks, c.bays);
}

const char *design_name(struct pool *pool, const struct design *design)
{
	const struct raid_array *array = &design->array;
	const char *level = level_choice_names[design->level];

	if (!design->is_known)
		return pool_printf(pool, "arrays of %u", array->disks);
	if (array->rows)
		return pool_printf(pool, "grid of %u+1x%u+1", design->unit_drives - 1,
				   array->rows - 1);
	if (array->level >= RAID_5)
		return pool_printf(pool, "RAID-%s of %u+%u", level,
				   array->disks - design->spare_drives, design->spare_drives);
	return array->level == RAID_NONE ? "bare drives"
					 : pool_printf(pool, "RAID-%s of %u", level, array->disks);
}

const char *design_group_noun(const struct design *design)
{
	return design->groups > 1	   ? "mirror"
	       : design_is_striped(design) ? "group"
	       : design->array.rows	   ? "grid"
					   : "array";
}

double design_data_drives(const struct design *design)
{
	return design->is_known ? raid_data_disks(&design->array) : NAN;
}

unsigned design_rebuild_reads(const struct design *design, bool is_spread)
{
	const struct raid_array *array = &design->array;

	if (array->level == RAID_1 || array->level == RAID_10)
		return 1;
	/* A grid's cell comes from its row or its column, whichever is less to read. */
	if (array->rows)
		return MIN_OF(design->unit_drives - 1,
			      is_spread ? design->spare_units : array->rows - 1);
	return design->group_units > 1 ? design->spare_units : array->disks - 1;
}
