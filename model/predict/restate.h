/* Joins the RAID arithmetic to a profile: its drives, its ceiling, and other levels and widths. */
#ifndef RIGFIT_MODEL_PREDICT_RESTATE_H
#define RIGFIT_MODEL_PREDICT_RESTATE_H

#include "model/fit/profile.h"
#include "model/raid/drive.h"

/* Where the drive's figures come from. */
struct drive_source {
	struct drive given;	       /* if it is not empty */
	const struct profile *profile; /* or else this one's, if it is not NULL */
	enum raid_method method;
};

/* Fails if the rig does not say what its arrays are. */
bool rig_array(struct pool *pool, const struct rig *rig, struct raid_array *array,
	       struct error *err);

/* The most that one array gave; NaN if the profile keeps no measurements. */
double workload_array_iops(const struct workload_model *model);

/* fio's block size for the workload; 0 if it has several. */
uint64_t workload_block_bytes(const struct workload_model *model);

/*
 * The drive behind the workloads of this block size that are sequential, or random. A bare drive's
 * figures are measured; an array's are worked backwards. Empty if there is no such workload.
 */
struct drive drive_of_profile(struct pool *pool, const struct profile *profile,
			      uint64_t block_bytes, bool sequential);

struct ceiling {
	double array_iops; /* NaN if it cannot be worked out */
	enum basis basis;
	bool is_own; /* with no figures for a drive, it is the rig's own best array */
};

struct ceiling restate_ceiling(struct pool *pool, const struct profile *profile,
			       const struct workload_model *model,
			       const struct drive_source *source);

/*
 * The profile as it would be with other arrays. What it then calls an array is `unit_drives` of
 * such an array's drives, with their share of its requests. Workloads of an unknown mix are left
 * out.
 */
bool restate_profile(struct pool *pool, struct profile *profile, const struct raid_array *wanted,
		     unsigned unit_drives, const struct drive_source *source, struct error *err);

#endif
