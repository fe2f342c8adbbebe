/* Who is using a block device or a file, as far as /proc and /sys tell. */
#include "collectors/usage.h"

#include <libmount/libmount.h>
#include <string.h>
#include <sys/stat.h>

#include "base/words.h"

/* A mount, a swap area or a loop device. */
struct user {
	const char *phrase;
	const char *source;
	dev_t number;
	dev_t source_number; /* btrfs mounts under a number of its own */
};

struct usage {
	const struct sysroot *root;
	bool has_mounts;
	struct {
		struct user *items;
		size_t count;
	} users;
};

static void add_user(struct pool *pool, struct usage *usage, struct user user)
{
	struct stat status;

	/* Only under /dev: looking at a dead network mount would hang. */
	if (sysroot_is_live(usage->root) && words_start_with(user.source, "/dev/") &&
	    stat(user.source, &status) == 0 && S_ISBLK(status.st_mode))
		user.source_number = status.st_rdev;
	user.source = pool_strdup(pool, user.source);
	*APPEND(pool, usage->users) = user;
}

static void add_table(struct pool *pool, struct usage *usage, const char *file, bool swaps)
{
	const char *path = sysroot_path(pool, usage->root, file);
	struct libmnt_table *table = mnt_new_table();
	struct libmnt_iter *iterator = mnt_new_iter(MNT_ITER_FORWARD);
	struct libmnt_fs *entry;

	(swaps ? mnt_table_parse_swaps : mnt_table_parse_file)(table, path);
	while (mnt_table_next_fs(table, iterator, &entry) == 0) {
		const char *source = mnt_fs_get_source(entry);

		add_user(pool, usage,
			 (struct user){
				 .phrase = swaps ? "is swap"
						 : pool_printf(pool, "is mounted on %s",
							       mnt_fs_get_target(entry)),
				 .source = source ? source : "",
				 .number = mnt_fs_get_devno(entry),
			 });
	}
	mnt_free_iter(iterator);
	mnt_unref_table(table);
}

const struct usage *usage_read(struct pool *pool, const struct sysroot *root)
{
	struct usage *usage = pool_alloc(pool, 1, sizeof(*usage));
	const struct strings names = sysroot_list(pool, root, "/sys/block");

	usage->root = root;
	add_table(pool, usage, "/proc/self/mountinfo", false);
	usage->has_mounts = usage->users.count;
	add_table(pool, usage, "/proc/swaps", true);
	/* A loop device neither holds nor claims what it is built on. */
	EACH(name, names) {
		const char *file =
			words_start_with(*name, "loop")
				? sysroot_text(pool, root, "/sys/block/%s/loop/backing_file", *name)
				: NULL;

		if (file)
			add_user(pool, usage,
				 (struct user){
					 .phrase = pool_printf(pool, "is behind /dev/%s", *name),
					 .source = file });
	}
	return usage;
}

static const char *holder_kind(struct pool *pool, const struct sysroot *root, const char *holder)
{
	static const struct setting mappers[] = {
		{ .key = "LVM-", .value = "LVM" },
		{ .key = "CRYPT-", .value = "dm-crypt" },
		{ .key = "mpath-", .value = "multipath" },
	};
	const char *uuid = sysroot_text(pool, root, "/sys/block/%s/dm/uuid", holder);

	for (size_t i = 0; uuid && i < COUNT_OF(mappers); i++)
		if (words_start_with(uuid, mappers[i].key))
			return mappers[i].value;
	if (words_start_with(holder, "md"))
		return "md";
	return words_start_with(holder, "dm-") ? "device mapper" : "a stacked device";
}

void usage_of_device(struct pool *pool, const struct usage *usage,
		     const struct block_device *device, const struct strings *ours,
		     struct strings *uses)
{
	EACH(user, usage->users) {
		if (words_equal(user->source, device->node) ||
		    (device->number &&
		     (user->number == device->number || user->source_number == device->number))) {
			/* The first will do: a root disk may be mounted in a hundred places. */
			strings_add(pool, uses, user->phrase);
			break;
		}
	}
	EACH(holder, device->holders)
		if (!ours || !strings_contain(ours, *holder))
			strings_addf(pool, uses, "is held by %s (%s)", *holder,
				     holder_kind(pool, usage->root, *holder));
}

bool usage_is_on(const char *name, const char *disk)
{
	if (!words_start_with(name, disk))
		return false;

	const char *rest = name + strlen(disk);
	const bool ends_in_digit = strchr("0123456789", disk[strlen(disk) - 1]);

	if (ends_in_digit && *rest && *rest++ != 'p')
		return false;
	return !rest[strspn(rest, "0123456789")];
}

bool usage_has_mounts(const struct usage *usage)
{
	return usage->has_mounts;
}

void usage_of_partitions(struct pool *pool, const struct usage *usage, const char *disk,
			 struct strings *uses)
{
	EACH(user, usage->users) {
		const char *name = words_start_with(user->source, "/dev/")
					   ? user->source + strlen("/dev/")
					   : "";

		if (usage_is_on(name, disk) && !words_equal(name, disk))
			strings_add_once(pool, uses,
					 pool_printf(pool, "has the partition %s, which %s", name,
						     user->phrase));
	}
}

void usage_of_file(struct pool *pool, const struct usage *usage, const char *path,
		   struct strings *uses)
{
	EACH(user, usage->users)
		if (words_equal(user->source, path))
			strings_add(pool, uses, user->phrase);
}

const char *usage_of_partition(struct pool *pool, const struct block_device *partition,
			       const struct strings *uses)
{
	return pool_printf(pool, "has the partition %s%s%s", partition->name,
			   uses->count ? ", which " : "", strings_join(pool, uses, " and "));
}
