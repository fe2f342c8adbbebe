/* Writes a first recipe for a machine's free disks. */
#include "formats/recipe/draft.h"

#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/recipe/draft_disks.h"

static const char *known(const char *text)
{
	return text ? text : "unknown";
}

/* A model string or a mount point must not be able to end its comment. */
static const char *one_line(struct pool *pool, const char *text)
{
	return pool_strndup(pool, words_replace(pool, text, "\n", " "), 1000);
}

/* Returns the name that it is listed under. `off` is "# " for a line that is a comment. */
static const char *add_disk(struct buffer *text, const struct disk *disk, const char *off)
{
	struct pool *pool = text->pool;
	const bool plain = disk->stable_path && !strpbrk(disk->stable_path, " \t\n\",;{");
	const char *path = plain ? disk->stable_path : pool_printf(pool, "/dev/%s", disk->name);
	const char *bay = isnan(disk->bay) ? "" : pool_printf(pool, ", bay %g", disk->bay);

	buffer_printf(
		text, "%s\n",
		one_line(pool, pool_printf(pool, "%sdisks = %s  # %s%s, %s, %s%s", off, path,
					   disk->name, bay, known(disk->model),
					   units_bytes(pool, (double)disk->bytes),
					   plain ? "" : "; this name may change at a reboot")));
	return path;
}

/* `listed` is NULL for an enclosure that is only a comment. */
static void add_enclosure(struct buffer *text, const struct machine *machine,
			  const struct draft_group *group, size_t position, struct strings *listed)
{
	struct pool *pool = text->pool;
	const struct shelf *shelf = machine_shelf(machine, group->first->enclosure);
	const struct card *card = machine_card(machine, group->first->card);
	const char *off = listed ? "" : "# ";

	if (draft_is_nvme(group->first))
		buffer_add(text, "\n# The NVMe drives.\n");
	else
		buffer_printf(text, "\n# %s\n",
			      one_line(pool, pool_printf(pool, "%s%s on card %s (%s).",
							 shelf ? "Enclosure " : "The disks",
							 shelf ? shelf->id : "",
							 known(group->first->card),
							 known(card ? card->model : NULL))));
	if (!listed)
		buffer_printf(text, "# [enclosure other%zu]\n", position);
	else if (position)
		buffer_printf(text, "[enclosure dae%zu]\n", position);
	else
		buffer_add(text, "[enclosure chassis]\n");
	if (listed && isnan(group->first->position))
		buffer_add(text,
			   "# The machine does not show this position. Correct it, and split the "
			   "disks\n# over more sections if they sit in several enclosures.\n");
	else if (listed && group->first->position != (double)position)
		buffer_printf(
			text,
			"# It is cabled at position %g, behind an enclosure with no free disks.\n",
			group->first->position);
	if (listed)
		buffer_printf(text, "position = %zu\n", position);
	if (shelf && shelf->bays >= (double)group->disks.count)
		buffer_printf(text, "%sbays = %g\n", off, shelf->bays);
	EACH(disk, group->disks) {
		const char *path = add_disk(text, *disk, off);

		if (listed)
			strings_add(pool, listed, path);
	}
	if (group->unlike.count)
		buffer_add(text, "# Of another kind. To mix one in, take away its \"#\".\n");
	EACH(disk, group->unlike)
		add_disk(text, *disk, "# ");
}

/* What lies behind these, the machine cannot see. */
static void add_hidden_backing(struct buffer *text, const struct disk *disk)
{
	static const char *const hypervisors[] = { "virtio", "xen", "hyperv", "vmware", NULL };

	if (disk->transport && words_index(hypervisors, disk->transport) >= 0)
		buffer_add(text,
			   "# They are virtual disks. Make sure that no other guest has them.\n");
	if (words_equal(disk->transport, "raid"))
		buffer_add(text,
			   "# They are a RAID card's volumes. If each is an array already, list\n"
			   "# them under \"targets =\", and remove [array].\n");
}

static void add_doubts(struct buffer *text, const struct draft_groups *chain)
{
	struct strings unchecked = { 0 };

	EACH(group, *chain)
		EACH(disk, group->disks)
			EACH(kind, (*disk)->unchecked)
				strings_add_once(text->pool, &unchecked, *kind);
	if (unchecked.count)
		buffer_printf(text,
			      "# They are not known to be free, since this could not be seen: "
			      "%s.\n# A run checks that, and refuses a disk in use.\n",
			      strings_join(text->pool, &unchecked, ", "));
}

static void add_array(struct buffer *text, const struct draft_groups *chain, bool quick)
{
	const struct draft_group *chassis = chain->items;
	bool discards = true;

	EACH(group, *chain)
		EACH(disk, group->disks)
			discards = discards && (*disk)->can_discard;
	if (draft_is_nvme(chassis->first) || chassis->disks.count < DRAFT_RAID5_DISKS)
		buffer_add(text, "\n# Each disk is an array of its own.\n[array]\nlevel = none\n");
	else
		buffer_printf(text, "\n[array]\nlevel = 5\ndisks = %d\nchunk = 64k\n%s",
			      DRAFT_RAID5_DISKS,
			      quick ? "# A rehearsal needs no sound parity.\nsync = skip\n" : "");
	if (!quick)
		buffer_printf(text,
			      "\n# A known state, then twice the capacity written, so that the "
			      "SSDs are not fresh.\n"
			      "[prepare]\npurge = %s\nprecondition = 2\n"
			      "# Then each workload's own random writes, once over each array. "
			      "This takes longest.\nworkload_precondition = 1\n",
			      discards ? "discard" : "none");
}

static void add_sweep(struct buffer *text, bool quick, bool has_disks)
{
	static const char *const patterns[] = { "randwrite", "randread" };

	buffer_add(text, quick ? "\n# A rehearsal: too short to trust.\n[sweep]\nrepeats = "
				 "1\nruntime = 3s\nramp = 1s\nidle = 1s\n"
			       : "\n[sweep]\nrepeats = 3\nruntime = 60s\n# To stop once the curve "
				 "is known well enough:\n# precision = 3%\n");
	if (!quick && has_disks)
		buffer_add(text, "# Before each point, wait until IOPS drift by under 0.1% a "
				 "second over a minute.\nsteady_state = iops_slope:0.1%\n");
	for (size_t i = 0; i < COUNT_OF(patterns); i++)
		buffer_printf(text, "\n[workload %s]\nrw = %s\nbs = 8k\niodepth = 32\n",
			      patterns[i], patterns[i]);
}

static void add_others(struct buffer *text, const struct machine *machine,
		       const struct draft_disks *chosen)
{
	size_t others = 0;

	if (chosen->elsewhere.count)
		buffer_add(text, "\n# These are free too, but off this chain. Give them a "
				 "recipe of their own.\n");
	EACH(group, chosen->elsewhere)
		add_enclosure(text, machine, group, ++others, NULL);
	if (chosen->unlike.count)
		buffer_add(text, "\n# These are free too, but of another kind.\n");
	EACH(group, chosen->unlike)
		add_enclosure(text, machine, group, ++others, NULL);

	bool has_choice = others;

	EACH(group, chosen->chain)
		has_choice = has_choice || group->unlike.count;
	if (has_choice)
		buffer_add(text, "\n# For a recipe of other free disks, name one: rigfit init "
				 "--like DISK\n");
	EACH(reason, chosen->left_out)
		buffer_printf(text, "%s# Left out: %s\n",
			      reason == chosen->left_out.items ? "\n" : "",
			      one_line(text->pool, *reason));
}

bool recipe_draft(struct pool *pool, const struct machine *machine,
		  const struct draft_options *options, struct recipe_draft *draft,
		  struct error *err)
{
	struct buffer text = { .pool = pool };
	struct draft_disks chosen;

	if (!draft_disks_choose(pool, machine, options->like, &chosen, err))
		return false;
	*draft = (struct recipe_draft){ .left_out = chosen.left_out };
	if (chosen.chain.count) {
		buffer_add(&text,
			   "# Written by rigfit init. Running it DESTROYS THE DATA on the disks "
			   "below.\n# Read the list, then: rigfit run RECIPE --dry-run\n");
		add_doubts(&text, &chosen.chain);
		add_hidden_backing(&text, chosen.chain.items[0].first);
		add_array(&text, &chosen.chain, options->quick);
	} else {
		buffer_add(&text,
			   "# Written by rigfit init. No disk is free and fit, so this measures "
			   "scratch files.\n\n[enclosure chassis]\nfiles = 4 x 256M\n");
	}
	for (size_t i = 0; i < chosen.chain.count; i++)
		add_enclosure(&text, machine, &chosen.chain.items[i], i, &draft->disks);
	add_others(&text, machine, &chosen);
	add_sweep(&text, options->quick, chosen.chain.count);
	draft->text = buffer_text(&text);
	return true;
}
