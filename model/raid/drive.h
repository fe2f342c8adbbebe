/* One drive's IOPS at each mix of reads and writes, and the array's IOPS that follow. */
#ifndef RIGFIT_MODEL_RAID_DRIVE_H
#define RIGFIT_MODEL_RAID_DRIVE_H

#include "model/basis.h"
#include "model/raid/array.h"

struct drive_mix {
	double read_share;
	double iops;
};

/* At one block size. The same formulas take bytes a second in place of IOPS. */
struct drive {
	struct drive_mix *items; /* by rising read share */
	size_t count;
	enum basis basis;
};

/* The paper's two ways to price a mix. */
enum raid_method {
	RAID_BUDGET = 1, /* from pure reads and pure writes */
	RAID_MIXED = 2,	 /* from the drive under that very mix */
};

/* Of a mix that it has already, the drive keeps the higher figure. */
void drive_add(struct pool *pool, struct drive *drive, double read_share, double iops);

/* NaN if the drive's figures do not say. */
double drive_iops(const struct drive *drive, double read_share, enum raid_method method);

/* The most that the drives can serve; NaN likewise. */
double drive_array_iops(const struct drive *drive, const struct raid_cost *cost,
			enum raid_method method);

/* The mix that the drives see. */
double raid_cost_read_share(const struct raid_cost *cost);

/* What a RAID engine can do at most; INFINITY for no limit. */
struct raid_engine {
	double volume_iops;
	double total_iops;
};

/* Intel VROC on Windows, as the paper prints it. */
extern const struct raid_engine raid_engine_vroc;

double raid_engine_iops(const struct raid_engine *engine, unsigned volumes, double array_iops);

#endif
