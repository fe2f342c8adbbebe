/* What is written on a device or in a file, by libblkid. */
#ifndef RIGFIT_COLLECTORS_SIGNATURE_H
#define RIGFIT_COLLECTORS_SIGNATURE_H

#include "base/error.h"
#include "base/lists.h"

struct signature {
	const char *type; /* "ext4", "linux_raid_member", "gpt" */
	const char *uuid;
	bool is_partition_table;
};

struct signatures {
	struct signature *items;
	size_t count;
};

/* Every signature, damaged ones too. Fails if the device cannot be read. */
bool signatures_read(struct pool *pool, const char *path, struct signatures *signatures,
		     struct error *err);

/* "a gpt partition table", "an LVM2_member signature" */
const char *signature_describe(struct pool *pool, const struct signature *signature);

/* The UUID of the md array that the device is a member of; NULL if there is none. */
const char *signatures_md_uuid(const struct signatures *signatures);

#endif
