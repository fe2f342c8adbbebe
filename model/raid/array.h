/* What one request costs the drives of a RAID array. */
#ifndef RIGFIT_MODEL_RAID_ARRAY_H
#define RIGFIT_MODEL_RAID_ARRAY_H

#include "base/error.h"
#include "base/lists.h"

#define RAID_MOST_DISKS 100000U

enum raid_level {
	RAID_NONE, /* a bare drive */
	RAID_0,
	RAID_1,
	RAID_10,
	RAID_5,
	RAID_6,
};

/* Indexed by level; ends with NULL. */
extern const char *const raid_level_names[];

struct raid_array {
	enum raid_level level;
	unsigned disks;
	unsigned failed; /* in RAID-10, each in a mirror of its own */
	unsigned rows; /* above 0 for a grid: the disks form so many RAID-5 rows, and each column is
			  a RAID-5 too */
};

enum raid_pattern {
	RAID_RANDOM,	     /* aligned, and no larger than a strip */
	RAID_PARTIAL_STRIPE, /* sequential; the drives see it as random */
	RAID_FULL_STRIPE,
};

/* Indexed by pattern; ends with NULL. */
extern const char *const raid_pattern_names[];

struct raid_load {
	double read_share;
	enum raid_pattern pattern;
};

/* Drive operations for each block that the host reads or writes, and the drives that share them. */
struct raid_cost {
	double reads;
	double writes;
	double drives;
};

/* "5", "raid5" or "RAID-5". */
bool raid_parse_level(struct pool *pool, const char *text, enum raid_level *level,
		      struct error *err);

/* Refuses too few disks for the level, and more failures than it survives. */
bool raid_check(const struct raid_array *array, struct error *err);

unsigned raid_least_disks(enum raid_level level);
double raid_data_disks(const struct raid_array *array);
struct raid_cost raid_cost(const struct raid_array *array, const struct raid_load *load);

/* The operations that all its drives do together. Those of raid_cost() are the busiest drives'. */
struct raid_cost raid_operations(const struct raid_array *array, const struct raid_load *load);

/* Where a small write reads and rewrites so many cells. */
struct raid_cost raid_grid_cost(double changed_cells, double read_share, double drives);

/* Whether Intel's paper has the formula, or it is ours. */
bool raid_is_in_paper(const struct raid_array *array, const struct raid_load *load);

/* "8-drive RAID-6" */
const char *raid_describe(struct pool *pool, const struct raid_array *array);

/* From fio's options. The read share is NaN if they do not say, as with a replayed trace. */
struct raid_load raid_load_of(const struct settings *options, const char *name);

#endif
