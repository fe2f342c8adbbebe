/* What is written on a device or in a file, by libblkid. */
#include "collectors/signature.h"

#include <blkid/blkid.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/words.h"

static const char *value_of(struct pool *pool, blkid_probe probe, const char *name)
{
	const char *value;

	return blkid_probe_lookup_value(probe, name, &value, NULL) == 0 ? pool_strdup(pool, value)
									: NULL;
}

static bool probe_all(struct pool *pool, int fd, struct signatures *signatures)
{
	blkid_probe probe = blkid_new_probe();
	int status = probe ? blkid_probe_set_device(probe, fd, 0, 0) : -1;

	if (status == 0) {
		blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_UUID |
								 BLKID_SUBLKS_BADCSUM);
		blkid_probe_enable_partitions(probe, 1);
		/* A GPT whose first sector was wiped can still be brought back. */
		blkid_probe_set_partitions_flags(probe, BLKID_PARTS_FORCE_GPT);
	}
	while (status == 0 && (status = blkid_do_probe(probe)) == 0) {
		const char *table = value_of(pool, probe, "PTTYPE");
		const char *type = table ? table : value_of(pool, probe, "TYPE");

		if (type && !(signatures->count && words_equal(type, "PMBR")))
			*APPEND(pool, *signatures) =
				(struct signature){ type, value_of(pool, probe, "UUID"), table };
	}
	blkid_free_probe(probe);
	return status > 0;
}

bool signatures_read(struct pool *pool, const char *path, struct signatures *signatures,
		     struct error *err)
{
	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char first[512];

	*signatures = (struct signatures){ 0 };
	if (fd < 0)
		return FAIL_ERRNO(err, "cannot be opened");
	/* md and direct I/O write past the page cache, which may hold an older picture. */
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);

	const bool ok =
		(pread(fd, first, sizeof(first), 0) >= 0 && probe_all(pool, fd, signatures)) ||
		FAIL_ERRNO(err, "cannot be read");

	close(fd);
	return ok;
}

const char *signature_describe(struct pool *pool, const struct signature *signature)
{
	return pool_printf(
		pool, signature->is_partition_table ? "a partition table (%s)" : "a signature (%s)",
		signature->type);
}

const char *signatures_md_uuid(const struct signatures *signatures)
{
	EACH(signature, *signatures)
		if (words_equal(signature->type, "linux_raid_member"))
			return signature->uuid;
	return NULL;
}
