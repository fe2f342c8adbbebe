/* Makes, finds and removes md arrays through mdadm. */
#include "harness/disks/md.h"

#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/os/process.h"
#include "base/units.h"
#include "base/words.h"
#include "collectors/signature.h"
#include "harness/disks/devices.h"
#include "harness/disks/guard.h"

#define MDADM_TIMEOUT_S 300.0
/* udev opens an array to probe it, and may assemble one again just after it was stopped. */
#define TRIES 10
#define PAUSE_US 300000

static bool mdadm(struct pool *pool, const char *const *first, const struct strings *rest,
		  struct error *err)
{
	struct strings argv = { 0 };

	strings_add(pool, &argv, "mdadm");
	for (; *first; first++)
		strings_add(pool, &argv, *first);
	if (rest)
		EACH(word, *rest)
			strings_add(pool, &argv, *word);
	*APPEND(pool, argv) = NULL;

	struct process process = { .argv = argv.items,
				   .timeout_s = MDADM_TIMEOUT_S,
				   .finish_anyway = true };

	return process_run(pool, &process, err);
}

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static bool is_member(struct pool *pool, const struct array_record *record,
		      const struct block_device *block)
{
	struct signatures signatures;
	struct error unreadable;

	return signatures_read(pool, block->node, &signatures, &unreadable) &&
	       words_equal(signatures_md_uuid(&signatures), record->uuid);
}

/* Where the disks were last seen, if they are all still there; that saves a look at hundreds. */
static struct block_devices candidates(struct pool *pool, const struct array_record *record)
{
	struct strings names = { 0 };

	EACH(disk, record->disks)
		strings_add(pool, &names, path_name(disk->path));

	const struct block_devices blocks = block_read_named(pool, &this_machine, &names);

	EACH(disk, record->disks) {
		const struct block_device *block = block_by_name(&blocks, path_name(disk->path));

		if (!block || !words_equal(block->id, disk->id))
			return block_read(pool, &this_machine);
	}
	return blocks;
}

/* The array itself says whose it is, even when its members no longer answer. */
static void find_by_uuid(struct pool *pool, struct pool *scratch, const struct array_record *record,
			 struct strings *holders)
{
	const struct strings names = sysroot_list(scratch, &this_machine, "/sys/block");

	EACH(name, names)
		if (words_start_with(*name, "md") &&
		    words_equal(
			    sysroot_text(scratch, &this_machine, "/sys/block/%s/md/uuid", *name),
			    record->uuid) &&
		    sysroot_list(scratch, &this_machine, "/sys/block/%s/slaves", *name).count)
			strings_add_once(pool, holders, *name);
}

struct md_traces md_find(struct pool *pool, const struct array_record *record)
{
	struct md_traces traces = { 0 };

	if (!record->uuid)
		return traces;

	struct pool scratch = { 0 };
	const struct block_devices blocks = candidates(&scratch, record);
	struct strings seen = { 0 };

	find_by_uuid(pool, &scratch, record, &traces.holders);

	EACH(block, blocks) {
		const char *id = devices_id(&scratch, block);
		bool listed = false;

		/* A disk without an id of its own may be any of the nameless ones by now. */
		EACH(disk, record->disks)
			listed = listed || words_equal(disk->id, id) ||
				 (!block->id && block->bytes == disk->bytes &&
				  words_start_with(disk->id, "unnamed."));
		if (!listed || !is_member(&scratch, record, block))
			continue;
		if (strings_add_once(&scratch, &seen, id))
			strings_add(pool, &traces.members, block->node);
		EACH(holder, block->holders)
			if (words_start_with(*holder, "md"))
				strings_add_once(pool, &traces.holders, *holder);
	}
	pool_free(&scratch);
	return traces;
}

static const char *link_path(struct pool *pool, const struct array_record *record)
{
	return pool_printf(pool, "/dev/md/rigfit-%.8s", record->uuid);
}

bool md_create(struct pool *pool, const struct recipe_array *spec, const struct array *array,
	       bool assume_clean, struct error *err)
{
	const struct array_record *record = array->record;
	struct strings rest = { 0 };

	strings_addf(pool, &rest, "--uuid=%s", record->uuid);
	strings_addf(pool, &rest, "--level=%s", spec->level);
	strings_addf(pool, &rest, "--raid-devices=%zu", array->devices.count);
	if (spec->chunk_bytes && !words_equal(spec->level, "1"))
		strings_addf(pool, &rest, "--chunk=%" PRIu64, spec->chunk_bytes / KIB);
	if (!words_equal(spec->level, "0"))
		strings_addf(pool, &rest, "--bitmap=%s", spec->bitmap);
	if (assume_clean)
		strings_add(pool, &rest, "--assume-clean");
	/* mdadm claims each disk itself, and refuses one that was taken in the meantime. */
	EACH(device, array->devices) {
		claim_close(&(*device)->claim);
		strings_add(pool, &rest, (*device)->record.path);
	}
	return mdadm(pool,
		     WORDS("--create", link_path(pool, record), "--run", "--metadata=1.2",
			   "--config=none"),
		     &rest, err);
}

bool md_assemble(struct pool *pool, const struct array_record *record,
		 const struct md_traces *traces, struct error *err)
{
	return mdadm(pool,
		     WORDS("--assemble", link_path(pool, record), "--run", "--config=none",
			   "--uuid", record->uuid),
		     &traces->members, err);
}

static bool set_attribute(struct pool *pool, const char *md_name, const char *name,
			  const char *value, struct error *err)
{
	const char *path = pool_printf(pool, "/sys/block/%s/md/%s", md_name, name);
	const int fd = open(path, O_WRONLY | O_CLOEXEC);
	const bool ok = (fd >= 0 && file_write_all(fd, value, strlen(value))) ||
			FAIL_ERRNO(err, "cannot set %s to %s", path, value);

	if (fd >= 0)
		close(fd);
	return ok;
}

bool md_tune(struct pool *pool, const struct recipe_array *spec, struct array_record *record,
	     const char *md_name, struct error *err)
{
	static const char *const recorded[] = { "level",
						"raid_disks",
						"chunk_size",
						"consistency_policy",
						"group_thread_cnt",
						"stripe_cache_size" };
	const char *state =
		sysroot_text(pool, &this_machine, "/sys/block/%s/md/array_state", md_name);

	/* An array that was assembled at boot waits for a first write before it syncs. */
	if (words_equal(state, "read-auto") &&
	    !mdadm(pool, WORDS("--readwrite", pool_printf(pool, "/dev/%s", md_name)), NULL, err))
		return false;
	if (spec->group_thread_cnt &&
	    !set_attribute(pool, md_name, "group_thread_cnt",
			   pool_printf(pool, "%u", spec->group_thread_cnt), err))
		return false;
	if (spec->stripe_cache_size &&
	    !set_attribute(pool, md_name, "stripe_cache_size",
			   pool_printf(pool, "%u", spec->stripe_cache_size), err))
		return false;
	for (size_t i = 0; i < COUNT_OF(recorded); i++) {
		const char *value = sysroot_text(pool, &this_machine, "/sys/block/%s/md/%s",
						 md_name, recorded[i]);

		if (value)
			settings_set(pool, &record->settings, recorded[i], value);
	}
	return true;
}

static bool stop_holders(struct pool *pool, const struct md_traces *traces, struct error *err)
{
	EACH(holder, traces->holders)
		if (!mdadm(pool, WORDS("--stop", pool_printf(pool, "/dev/%s", *holder)), NULL, err))
			return false;
	return true;
}

static bool take_down(struct pool *pool, const struct array_record *record, bool wipe,
		      struct error *err)
{
	for (int tries = 1;; tries++) {
		const struct md_traces traces = md_find(pool, record);

		if (stop_holders(pool, &traces, err) &&
		    (!wipe || !traces.members.count ||
		     mdadm(pool, WORDS("--zero-superblock"), &traces.members, err)))
			return true;
		if (tries == TRIES)
			return FAIL_WITHIN(err, "cannot take %s down", record->name);
		usleep(PAUSE_US);
	}
}

bool md_stop(struct pool *pool, const struct array_record *record, struct error *err)
{
	return take_down(pool, record, false, err);
}

bool md_remove(struct pool *pool, const struct array_record *record, struct error *err)
{
	struct md_traces traces = md_find(pool, record);
	struct error broken;

	if (!traces.members.count && !traces.holders.count)
		return true;
	/* Only a running array shows what is on it. One that will not start serves nobody. */
	if (!traces.holders.count && md_assemble(pool, record, &traces, &broken))
		traces = md_find(pool, record);
	EACH(holder, traces.holders)
		if (!guard_own_array(pool, *holder, err))
			return false;
	return take_down(pool, record, true, err);
}
