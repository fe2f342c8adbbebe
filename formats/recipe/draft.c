/* Writes a first recipe for a machine's free disks. */
#include "formats/recipe/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/units.h"
#include "base/words.h"

#define RAID5_DISKS 3

/* The free disks of one enclosure or, where there is none to be seen, of one card. */
struct group {
	const struct disk *first;
	bool active;
	struct {
		const struct disk **items;
		size_t count;
	} disks;
};

struct groups {
	struct group *items;
	size_t count;
};

static const char *known(const char *text)
{
	return text ? text : "unknown";
}

/* A model string or a mount point must not be able to end its comment. */
static const char *one_line(struct pool *pool, const char *text)
{
	return pool_strndup(pool, words_replace(pool, text, "\n", " "), 1000);
}

static bool is_nvme(const struct disk *disk)
{
	return words_equal(disk->transport, "nvme");
}

static bool belong_together(const struct disk *a, const struct disk *b)
{
	if (is_nvme(a) || is_nvme(b))
		return is_nvme(a) && is_nvme(b);
	if (a->enclosure || b->enclosure)
		return words_equal(a->enclosure, b->enclosure) && words_equal(a->card, b->card);
	return words_equal(a->card, b->card) && words_equal(a->expander, b->expander);
}

static int compare_disks(const void *x, const void *y)
{
	const struct disk *a = *(const struct disk *const *)x;
	const struct disk *b = *(const struct disk *const *)y;

	if (a->bay < b->bay || a->bay > b->bay)
		return a->bay < b->bay ? -1 : 1;
	return strverscmp(a->stable_path ? a->stable_path : a->name,
			  b->stable_path ? b->stable_path : b->name);
}

/* NULL for a disk to offer. Of one drive's namespaces, that is the largest. */
static const char *reason_to_leave_out(struct pool *pool, const struct machine *machine,
				       const struct disk *disk)
{
	if (disk->in_use && !disk->free_map)
		return strings_join(pool, &disk->uses, "; ");
	if (disk->bytes < MIB)
		return "has no size";
	EACH(other, machine->disks)
		if (disk->drive && words_equal(other->drive, disk->drive) &&
		    (other->bytes > disk->bytes || (other->bytes == disk->bytes && other < disk)))
			return pool_printf(pool,
					   "is on one drive with %s, and would count as a second",
					   other->name);
	return NULL;
}

/* The disk as it is reached under the name that the recipe gives it. */
static const struct disk *as_listed(struct pool *pool, const struct disk *disk)
{
	const struct route route = disk_route(disk, disk->free_map ? NULL : disk->stable_route);
	struct disk *listed = pool_alloc(pool, 1, sizeof(*listed));

	*listed = *disk;
	listed->name = route.name;
	listed->card = route.card;
	listed->expander = route.expander;
	listed->position = route.position;
	listed->stable_path = disk->free_map ? disk->free_map : disk->stable_path;
	return listed;
}

static struct groups group_free_disks(struct pool *pool, const struct machine *machine,
				      struct strings *left_out)
{
	struct groups groups = { 0 };

	EACH(found, machine->disks) {
		const char *reason = reason_to_leave_out(pool, machine, found);
		struct group *home = NULL;

		if (reason) {
			strings_addf(pool, left_out, "%s %s", found->name, reason);
			continue;
		}

		const struct disk *disk = as_listed(pool, found);

		EACH(group, groups)
			if (belong_together(group->first, disk))
				home = group;
		if (!home) {
			home = APPEND(pool, groups);
			home->first = disk;
		}
		*APPEND(pool, home->disks) = disk;
	}
	EACH(group, groups)
		qsort(group->disks.items, group->disks.count, sizeof(*group->disks.items),
		      compare_disks);
	return groups;
}

struct chain {
	struct group **items;
	size_t count;
	size_t disks;
};

/* Whether the next disk's cable comes straight from the last one's enclosure. */
static bool follows(const struct machine *machine, const struct disk *next, const struct disk *last)
{
	const struct expander *hop = machine_expander(machine, next->expander);

	if (isnan(next->position))
		return words_equal(next->card, last->card) && !is_nvme(last);
	while (hop && words_equal(hop->enclosure, next->enclosure))
		hop = machine_expander(machine, hop->parent);
	return hop && last->enclosure && words_equal(hop->enclosure, last->enclosure) &&
	       words_equal(next->card, last->card);
}

/* From this group outwards, for as long as each next enclosure can hold an array. */
static struct chain chain_from(struct pool *pool, const struct machine *machine,
			       const struct groups *groups, struct group *start)
{
	bool *taken = pool_alloc(pool, groups->count, sizeof(*taken));
	struct chain chain = { 0 };

	for (struct group *next = start; next;) {
		const struct group *last = next;

		taken[next - groups->items] = true;
		chain.disks += next->disks.count;
		*APPEND(pool, chain) = next;
		next = NULL;
		EACH(group, *groups)
			if (!next && !taken[group - groups->items] &&
			    group->disks.count >= MIN_OF(RAID5_DISKS, start->disks.count) &&
			    follows(machine, group->first, last->first))
				next = group;
	}
	return chain;
}

static void add_enclosure(struct buffer *text, const struct machine *machine,
			  const struct group *group, size_t position, struct strings *listed)
{
	struct pool *pool = text->pool;
	const struct shelf *shelf = machine_shelf(machine, group->first->enclosure);
	const struct card *card = machine_card(machine, group->first->card);
	const char *off = group->active ? "" : "# ";

	if (is_nvme(group->first))
		buffer_add(text, "\n# The NVMe drives.\n");
	else
		buffer_printf(text, "\n# %s\n",
			      one_line(pool, pool_printf(pool, "%s%s on card %s (%s).",
							 shelf ? "Enclosure " : "The disks",
							 shelf ? shelf->id : "",
							 known(group->first->card),
							 known(card ? card->model : NULL))));
	if (!group->active)
		buffer_printf(text, "# [enclosure other%zu]\n", position);
	else if (position)
		buffer_printf(text, "[enclosure dae%zu]\n", position);
	else
		buffer_add(text, "[enclosure chassis]\n");
	if (group->active && isnan(group->first->position))
		buffer_add(text,
			   "# The machine does not show this position. Correct it, and split the "
			   "disks\n# over more sections if they sit in several enclosures.\n");
	else if (group->active && group->first->position != (double)position)
		buffer_printf(
			text,
			"# It is cabled at position %g, behind an enclosure with no free disks.\n",
			group->first->position);
	if (group->active)
		buffer_printf(text, "position = %zu\n", position);
	if (shelf && shelf->bays >= (double)group->disks.count)
		buffer_printf(text, "%sbays = %g\n", off, shelf->bays);
	EACH(each, group->disks) {
		const struct disk *disk = *each;
		const bool plain = disk->stable_path && !strpbrk(disk->stable_path, " \t\n\",;{");
		const char *path =
			plain ? disk->stable_path : pool_printf(pool, "/dev/%s", disk->name);

		buffer_printf(
			text, "%s\n",
			one_line(pool,
				 pool_printf(pool, "%sdisks = %s  # %s%s, %s, %s%s", off, path,
					     disk->name,
					     isnan(disk->bay)
						     ? ""
						     : pool_printf(pool, ", bay %g", disk->bay),
					     known(disk->model),
					     units_bytes(pool, (double)disk->bytes),
					     plain ? "" : "; this name may change at a reboot")));
		if (group->active)
			strings_add(pool, listed, path);
	}
}

static void add_doubts(struct buffer *text, const struct chain *chain)
{
	struct strings unchecked = { 0 };

	EACH(group, *chain)
		EACH(disk, (*group)->disks)
			EACH(kind, (*disk)->unchecked)
				strings_add_once(text->pool, &unchecked, *kind);
	if (unchecked.count)
		buffer_printf(text,
			      "# They are not known to be free, since this could not be seen: "
			      "%s.\n# A run checks that, and refuses a disk in use.\n",
			      strings_join(text->pool, &unchecked, ", "));
}

static void add_array(struct buffer *text, const struct chain *chain, bool quick)
{
	const struct group *chassis = chain->items[0];
	bool discards = true;

	EACH(group, *chain)
		EACH(disk, (*group)->disks)
			discards = discards && (*disk)->can_discard;
	if (is_nvme(chassis->first) || chassis->disks.count < RAID5_DISKS)
		buffer_add(text, "\n# Each disk is an array of its own.\n[array]\nlevel = none\n");
	else
		buffer_printf(text, "\n[array]\nlevel = 5\ndisks = %d\nchunk = 64k\n%s",
			      RAID5_DISKS,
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

struct recipe_draft recipe_draft(struct pool *pool, const struct machine *machine, bool quick)
{
	struct recipe_draft draft = { 0 };
	const struct groups groups = group_free_disks(pool, machine, &draft.left_out);
	struct buffer text = { .pool = pool };
	struct chain best = { 0 };
	size_t others = 0;

	/* A profile describes one card and its chain, so the chain with the most disks is taken. */
	EACH(group, groups) {
		const struct chain chain = chain_from(pool, machine, &groups, group);

		if (chain.disks > best.disks)
			best = chain;
	}
	if (best.count) {
		buffer_add(&text,
			   "# Written by rigfit init. Running it DESTROYS THE DATA on the disks "
			   "below.\n# Read the list, then: rigfit run RECIPE --dry-run\n");
		add_doubts(&text, &best);
		add_array(&text, &best, quick);
	} else {
		buffer_add(&text, "# Written by rigfit init. No disk is free, so this measures "
				  "scratch files.\n\n[enclosure chassis]\nfiles = 4 x 256M\n");
	}
	for (size_t i = 0; i < best.count; i++) {
		best.items[i]->active = true;
		add_enclosure(&text, machine, best.items[i], i, &draft.disks);
	}
	EACH(group, groups) {
		if (group->active)
			continue;
		if (!others)
			buffer_add(&text, "\n# These are free too, but off this chain. Give them a "
					  "recipe of their own.\n");
		add_enclosure(&text, machine, group, ++others, &draft.disks);
	}
	EACH(reason, draft.left_out)
		buffer_printf(&text, "%s# Left out: %s\n",
			      reason == draft.left_out.items ? "\n" : "", one_line(pool, *reason));
	add_sweep(&text, quick, best.count);
	draft.text = buffer_text(&text);
	return draft;
}
