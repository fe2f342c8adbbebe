/* A machine's cabling as a diagram. */
#include "plots/cabling.h"

#include <math.h>

#include "base/words.h"

static const char *lines(struct pool *pool, const char *a, const char *b, const char *c)
{
	const char *const all[] = { a, b, c };
	struct strings known = { 0 };

	for (size_t i = 0; i < COUNT_OF(all); i++)
		if (all[i])
			strings_add(pool, &known, all[i]);
	return strings_join(pool, &known, "\n");
}

/* Those in the enclosure or, if that is NULL, those of the card that are in none. */
static size_t count_disks(struct pool *pool, const struct machine *machine, const struct card *card,
			  const char *enclosure, struct page_box *box)
{
	struct strings models = { 0 };
	size_t count = 0;

	EACH(disk, machine->disks) {
		if (!words_equal(disk->enclosure, enclosure) ||
		    (!enclosure && !words_equal(disk->card, card->address)))
			continue;
		count++;
		box->marked = box->marked || disk->measured;
		if (disk->model)
			strings_add_once(pool, &models, disk->model);
	}
	box->detail = lines(pool, box->detail, words_count(pool, count, "disk"),
			    models.count ? strings_join(pool, &models, ", ") : NULL);
	return count;
}

static void add_card(struct page *page, const struct card *card)
{
	struct pool *pool = page->pool;

	page_chain(page);
	page_box(page,
		 &(struct page_box){
			 .title = card->model ? card->model
					      : pool_printf(pool, "Card %s",
							    card->driver ? card->driver : ""),
			 .detail = lines(pool, card->address, pcie_describe(pool, &card->link),
					 isnan(card->numa_node) ? NULL
								: pool_printf(pool, "NUMA node %g",
									      card->numa_node)),
		 });
}

static const char *uplink_of(struct pool *pool, const struct machine *machine,
			     const struct shelf *shelf)
{
	EACH(expander, machine->expanders)
		if (words_equal(expander->enclosure, shelf->id) &&
		    words_equal(expander->card, shelf->card))
			return sas_describe(pool, &expander->uplink);
	return NULL;
}

/* Draws the enclosures before this one first. */
static void add_chain_to(struct page *page, const struct machine *machine, const struct card *card,
			 const struct shelf *shelf)
{
	struct pool *pool = page->pool;
	const struct shelf *upstream = machine_shelf(machine, shelf->upstream);
	struct page_box box = {
		.link = uplink_of(pool, machine, shelf),
		.title = isnan(shelf->position) ? "Position unknown"
						: pool_printf(pool, "Position %g", shelf->position),
		.detail = shelf->model ? shelf->model : shelf->id,
	};

	if (upstream && upstream->position < shelf->position)
		add_chain_to(page, machine, card, upstream);
	count_disks(pool, machine, card, shelf->id, &box);
	page_box(page, &box);
}

static bool ends_a_chain(const struct machine *machine, const struct shelf *shelf)
{
	EACH(other, machine->shelves)
		if (words_equal(other->upstream, shelf->id))
			return false;
	return true;
}

void cabling_draw(struct page *page, const struct machine *machine)
{
	EACH(card, machine->cards) {
		struct page_box loose = { .title = "No enclosure seen" };

		EACH(shelf, machine->shelves) {
			if (words_equal(shelf->card, card->address) &&
			    ends_a_chain(machine, shelf)) {
				add_card(page, card);
				add_chain_to(page, machine, card, shelf);
			}
		}
		if (count_disks(page->pool, machine, card, NULL, &loose)) {
			add_card(page, card);
			page_box(page, &loose);
		}
	}
}
