/* The flags about drives and RAID levels that several commands share. */
#ifndef RIGFIT_CLI_PROTECT_ARRAY_FLAGS_H
#define RIGFIT_CLI_PROTECT_ARRAY_FLAGS_H

#include "cli/command.h"
#include "model/predict/restate.h"

/* One drive's figures. */
extern const struct flag drive_flags[];

/* What the measured arrays were, for a profile that does not say. */
extern const struct flag measured_flags[];

/* Other arrays than were measured. */
extern const struct flag restate_flags[];

/* `write_mix` is the read share that a --mixed-iops with no percentage is taken at. */
bool array_flags_read_drive(const struct call *call, double write_mix, struct drive_source *source,
			    struct error *err);

/* For a command that has no workload: the drive at --block-size, or at the profile's only one. */
bool array_flags_choose_drive(const struct call *call, const struct drive_source *source,
			      bool sequential, struct drive *drive, uint64_t *block_bytes,
			      struct error *err);

/* Applies measured_flags, and reads drive_flags. */
bool array_flags_read_measured(const struct call *call, struct rig *rig,
			       struct drive_source *source, struct error *err);

/* Loads a profile, and applies all three tables to it. */
bool array_flags_load_profile(const struct call *call, const char *path, struct profile *profile,
			      struct error *err);

#endif
