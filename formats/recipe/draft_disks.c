/* The disks that a first recipe takes, and why it leaves the others. */
#include "formats/recipe/draft_disks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"

/* A kind of disk, its groups, and the chain that they make from one of them. */
struct chain {
	const struct disk_kind *kind;
	struct draft_groups groups;
	struct counts order; /* of the groups on it */
	size_t disks;
};

bool draft_is_nvme(const struct disk *disk)
{
	return words_equal(disk->transport, "nvme");
}

static bool belong_together(const struct disk *a, const struct disk *b)
{
	if (draft_is_nvme(a) || draft_is_nvme(b))
		return draft_is_nvme(a) && draft_is_nvme(b);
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

/* NULL for a disk that may be offered. Of one drive's parts, that is the largest that can be. */
static const char *reason_to_leave_out(struct pool *pool, const struct machine *machine,
				       const struct disk *disk)
{
	const char *objection = disk_objection(pool, disk);
	const char *uses = disk_is_free(disk) ? NULL : strings_join(pool, &disk->uses, "; ");

	if (objection && uses)
		return pool_printf(pool, "%s; %s", objection, uses);
	if (objection || uses)
		return objection ? objection : uses;
	if (disk->bytes < MIB)
		return "has no size";
	EACH(other, machine->disks)
		if (disk->drive && words_equal(other->drive, disk->drive) &&
		    (other->bytes > disk->bytes || (other->bytes == disk->bytes && other < disk)) &&
		    !disk_objection(pool, other))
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

static struct draft_group *group_of(const struct draft_groups *groups, const struct disk *disk)
{
	EACH(group, *groups)
		if (belong_together(group->first, disk))
			return group;
	return NULL;
}

static void add_to_groups(struct pool *pool, struct draft_groups *groups, const struct disk *disk)
{
	struct draft_group *home = group_of(groups, disk);

	if (!home) {
		home = APPEND(pool, *groups);
		home->first = disk;
	}
	*APPEND(pool, home->disks) = disk;
}

static void sort_groups(const struct draft_groups *groups)
{
	EACH(group, *groups)
		qsort(group->disks.items, group->disks.count, sizeof(*group->disks.items),
		      compare_disks);
}

/* Whether the next disk's cable comes straight from the last one's enclosure. */
static bool follows(const struct machine *machine, const struct disk *next, const struct disk *last)
{
	const struct expander *hop = machine_expander(machine, next->expander);

	if (isnan(next->position))
		return words_equal(next->card, last->card) && !draft_is_nvme(last);
	while (hop && words_equal(hop->enclosure, next->enclosure))
		hop = machine_expander(machine, hop->parent);
	return hop && last->enclosure && words_equal(hop->enclosure, last->enclosure) &&
	       words_equal(next->card, last->card);
}

/* From this group outwards, for as long as each next enclosure can hold an array. */
static void extend(struct pool *pool, const struct machine *machine, struct chain *chain,
		   const struct draft_group *start)
{
	bool *taken = pool_alloc(pool, chain->groups.count, sizeof(*taken));

	for (const struct draft_group *next = start; next;) {
		const struct draft_group *last = next;

		taken[next - chain->groups.items] = true;
		chain->disks += next->disks.count;
		*APPEND(pool, chain->order) = (unsigned)(next - chain->groups.items);
		next = NULL;
		EACH(group, chain->groups)
			if (!next && !taken[group - chain->groups.items] &&
			    group->disks.count >= MIN_OF(DRAFT_RAID5_DISKS, start->disks.count) &&
			    follows(machine, group->first, last->first))
				next = group;
	}
}

static bool holds_disk(const struct chain *chain, const struct disk *wanted)
{
	EACH(index, chain->order)
		EACH(disk, chain->groups.items[*index].disks)
			if (strings_contain(&wanted->paths, (*disk)->name))
				return true;
	return false;
}

/* More disks; then SSDs; then the larger, since the small ones are usually meant to boot from. */
static bool is_better(const struct chain *a, const struct chain *b)
{
	if (a->disks != b->disks)
		return a->disks > b->disks;

	const bool a_spins = words_equal(a->kind->medium, "hdd");

	if (a_spins != words_equal(b->kind->medium, "hdd"))
		return !a_spins;
	return a->kind->least_bytes > b->kind->least_bytes;
}

/* A profile describes one kind of disk, on one card and its chain. */
static struct chain best_chain(struct pool *pool, const struct machine *machine,
			       const struct disk_kinds *kinds, const struct disk *wanted)
{
	struct chain best = { 0 };

	EACH(kind, *kinds) {
		struct draft_groups groups = { 0 };

		EACH(disk, kind->disks)
			add_to_groups(pool, &groups, *disk);
		sort_groups(&groups);
		EACH(group, groups) {
			struct chain chain = { .kind = kind, .groups = groups };

			extend(pool, machine, &chain, group);
			if ((!wanted || holds_disk(&chain, wanted)) &&
			    (!best.kind || is_better(&chain, &best)))
				best = chain;
		}
	}
	return best;
}

static void leave_out_unlike(struct pool *pool, const struct disk_kind *kept,
			     const struct disk_kind *other, struct draft_disks *chosen)
{
	const char *difference = disk_kind_difference(pool, kept, other);

	EACH(disk, other->disks) {
		struct draft_group *beside = group_of(&chosen->chain, *disk);

		strings_addf(pool, &chosen->left_out, "%s is unlike the rest: %s", (*disk)->name,
			     difference);
		if (beside)
			*APPEND(pool, beside->unlike) = *disk;
		else
			add_to_groups(pool, &chosen->unlike, *disk);
	}
}

/* By the kernel's name, or by the one that the recipe would give it. */
static bool find_wanted(struct pool *pool, const struct machine *machine, const char *like,
			const struct disk **wanted, struct error *err)
{
	*wanted = machine_disk(machine, path_name(like));
	EACH(disk, machine->disks)
		if (words_equal(disk->stable_path, like) || words_equal(disk->free_map, like))
			*wanted = disk;
	if (!*wanted)
		return FAIL_INPUT(err, "there is no disk %s; \"rigfit discover\" lists them", like);

	const char *reason = reason_to_leave_out(pool, machine, *wanted);

	return !reason || FAIL_INPUT(err, "%s %s; name another", like, reason);
}

bool draft_disks_choose(struct pool *pool, const struct machine *machine, const char *like,
			struct draft_disks *chosen, struct error *err)
{
	const struct disk *wanted = NULL;
	struct disk_kinds kinds = { 0 };

	*chosen = (struct draft_disks){ 0 };
	if (like && !find_wanted(pool, machine, like, &wanted, err))
		return false;
	EACH(disk, machine->disks) {
		const char *reason = reason_to_leave_out(pool, machine, disk);

		if (reason)
			strings_addf(pool, &chosen->left_out, "%s %s", disk->name, reason);
		else
			disk_kinds_add(pool, &kinds, as_listed(pool, disk));
	}

	const struct chain best = best_chain(pool, machine, &kinds, wanted);

	if (!best.kind)
		return true;
	EACH(index, best.order)
		*APPEND(pool, chosen->chain) = best.groups.items[*index];
	EACH(group, best.groups)
		if (!counts_contain(&best.order, (unsigned)(group - best.groups.items)))
			*APPEND(pool, chosen->elsewhere) = *group;
	EACH(kind, kinds)
		if (kind != best.kind)
			leave_out_unlike(pool, best.kind, kind, chosen);
	sort_groups(&chosen->unlike);
	return true;
}
