/* rigfit discover */
#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "cli/measure/machine_input.h"
#include "cli/output.h"
#include "collectors/inventory/capture.h"
#include "formats/machine_file.h"
#include "model/data/disk_kind.h"
#include "model/data/links.h"

#define USUAL_SECTOR_BYTES 512

struct tree {
	struct pool *pool;
	const struct machine *machine;
	struct table *table;
};

/* Joins those of the texts that are known. */
#define FACTS(pool, ...) \
	facts(pool, (const char *[]){ __VA_ARGS__ }, COUNT_OF(((const char *[]){ __VA_ARGS__ })))

static const char *facts(struct pool *pool, const char *const *texts, size_t count)
{
	struct strings known = { 0 };

	for (size_t i = 0; i < count; i++)
		if (texts[i])
			strings_add(pool, &known, texts[i]);
	return strings_join(pool, &known, ", ");
}

static const char *text_fact(struct pool *pool, const char *label, const char *text)
{
	return text ? pool_printf(pool, "%s %s", label, text) : NULL;
}

static const char *figure_fact(struct pool *pool, const char *label, double figure)
{
	return isnan(figure) ? NULL : pool_printf(pool, "%s %g", label, figure);
}

static const char *use_of(struct pool *pool, const struct disk *disk)
{
	const char *through = disk->free_map ? pool_printf(pool, " as %s", disk->free_map) : "";

	if (!disk_is_free(disk))
		return disk->uses.items[0];
	if (disk->is_remote)
		return pool_printf(pool, "use unknown%s (not seen: other hosts)", through);
	if (disk->unchecked.count)
		return pool_printf(pool, "use unknown%s (not seen: %s)", through,
				   strings_join(pool, &disk->unchecked, ", "));
	return pool_printf(pool, "free%s", through);
}

static const char *other_routes(struct pool *pool, const struct disk *disk)
{
	struct strings others = { 0 };

	EACH(route, disk->routes)
		if (!words_equal(route->name, disk->name) && route->card)
			strings_addf(pool, &others, "%s at position %s on %s", route->name,
				     units_whole(pool, route->position), route->card);
	return others.count ? strings_join(pool, &others, ", ") : NULL;
}

/* The first other part of its drive; an array may have hundreds. */
static const char *other_part(const struct machine *machine, const struct disk *disk)
{
	EACH(other, machine->disks)
		if (other != disk && disk->drive && words_equal(other->drive, disk->drive))
			return other->name;
	return NULL;
}

/* One row for the disks behind each expander, or on each card. */
static void print_narrowest_links(struct pool *pool, const struct machine *machine)
{
	struct table *table =
		table_start(pool, "lllr", "DISKS BEHIND", "NARROWEST LINK", "RUNS AT", "LINE RATE");
	struct strings done = { 0 };

	EACH(disk, machine->disks) {
		EACH(route, disk->routes) {
			const char *place = route->expander ? route->expander : route->card;
			const struct links links = links_of_route(pool, machine, route);
			const struct link *link = links_narrowest(&links);

			if (link && strings_add_once(pool, &done, place))
				table_row(table, place, pool_printf(pool, "to %s", link->name),
					  link->description,
					  pool_printf(pool, "%s MB/s",
						      units_whole(pool, link->bytes_per_s / 1e6)));
		}
	}
	if (done.count) {
		putchar('\n');
		table_print(table);
	}
}

static void add_disks(const struct tree *tree, struct table_line *parent, const char *card,
		      const char *expander)
{
	struct pool *pool = tree->pool;

	EACH(disk, tree->machine->disks) {
		if (!words_equal(disk->card, card) || !words_equal(disk->expander, expander))
			continue;
		table_branch(
			tree->table, parent, strings_join(pool, &disk->paths, "="), disk->model,
			units_whole(pool, disk->position),
			FACTS(pool, disk->bytes ? units_bytes(pool, (double)disk->bytes) : NULL,
			      disk_medium_label(disk->medium), disk->transport,
			      disk->is_remote ? "remote" : NULL,
			      text_fact(pool, "zoned", disk->zoned),
			      disk->sector_bytes > USUAL_SECTOR_BYTES
				      ? figure_fact(pool, "sectors of", disk->sector_bytes)
				      : NULL,
			      text_fact(pool, "one drive with", other_part(tree->machine, disk)),
			      figure_fact(pool, "bay", disk->bay),
			      text_fact(pool, "firmware", disk->firmware), other_routes(pool, disk),
			      use_of(pool, disk)));
	}
}

static void add_below(const struct tree *tree, struct table_line *parent, const char *card,
		      const char *above)
{
	struct pool *pool = tree->pool;

	add_disks(tree, parent, card, above);
	EACH(expander, tree->machine->expanders) {
		const struct shelf *shelf = machine_shelf(tree->machine, expander->enclosure);

		if (words_equal(expander->card, card) && words_equal(expander->parent, above))
			add_below(
				tree,
				table_branch(
					tree->table, parent, expander->name, expander->model,
					units_whole(pool, shelf ? shelf->position : NAN),
					FACTS(pool, sas_describe(pool, &expander->uplink),
					      text_fact(pool, "enclosure", expander->enclosure),
					      figure_fact(pool, "bays", shelf ? shelf->bays : NAN),
					      text_fact(pool, "firmware", expander->firmware))),
				card, expander->name);
	}
}

static void print_arrays(struct pool *pool, const struct md_arrays *arrays)
{
	struct table *table = table_start(pool, "llll", "ARRAY", "LEVEL", "STATE", "MEMBERS");

	EACH(array, *arrays)
		table_row(table, array->name, array->level ? array->level : "unknown",
			  FACTS(pool, array->active ? "active" : "inactive",
				array->degraded ? "degraded" : NULL, array->sync_action,
				text_fact(pool, "in", array->container)),
			  strings_join(pool, &array->members, " "));
	if (arrays->count) {
		putchar('\n');
		table_print(table);
	}
}

static void print_machine(struct pool *pool, const struct machine *machine)
{
	const struct cpu_info *cpu = &machine->cpu;
	const struct tree tree = {
		pool, machine, table_start(pool, "tlrl", "DEVICE", "MODEL", "POSITION", "DETAILS")
	};

	printf("CPU: %s\n",
	       FACTS(pool, cpu->model ? cpu->model : "unknown",
		     figure_fact(pool, "sockets", cpu->sockets),
		     figure_fact(pool, "cores", cpu->cores),
		     figure_fact(pool, "threads", cpu->threads), text_fact(pool, "SMT", cpu->smt),
		     text_fact(pool, "governor", cpu->governor)));
	printf("Software: %s\n\n",
	       FACTS(pool, text_fact(pool, "Linux", machine->kernel ? machine->kernel : "unknown"),
		     text_fact(pool, "fio", machine->fio), text_fact(pool, "mdadm", machine->mdadm),
		     machine->is_virtual ? "in a virtual machine" : NULL));
	EACH(card, machine->cards)
		add_below(&tree,
			  table_branch(
				  tree.table, NULL, card->address, card->model, "",
				  FACTS(pool,
					pool_printf(pool, "%s card", card_kind_names[card->kind]),
					card->driver, card->host,
					text_fact(pool, "firmware", card->firmware),
					pcie_describe(pool, &card->link),
					figure_fact(pool, "NUMA node", card->numa_node),
					figure_fact(pool, "queue", card->queue_depth))),
			  card->address, NULL);
	add_disks(&tree, NULL, NULL, NULL);
	table_print(tree.table);
	print_narrowest_links(pool, machine);
	print_arrays(pool, &machine->arrays);
}

static bool discover_machine(struct call *call, struct error *err)
{
	const char *capture = call_flag(call, "capture");
	struct strings touched = { 0 };
	struct sysroot root = { .touched = capture ? &touched : NULL, .touched_pool = call->pool };
	struct machine machine;

	if (!machine_input_read(call, &root, true, &machine, err) ||
	    (capture && !capture_write(call->pool, &root, capture, err)))
		return false;

	const struct strings degraded = links_degraded(call->pool, &machine, false);

	output_warnings(&degraded);
	if (call->json)
		output_json(call->pool, fields_write(json_owned(call->pool, json_object()),
						     machine_fields, &machine));
	else
		print_machine(call->pool, &machine);
	if (capture)
		fprintf(stderr,
			"Captured in %s. It holds serial numbers, mount points and the host's "
			"name.\n",
			text_printable(call->pool, capture));
	return true;
}

static const struct flag flags[] = {
	{ "capture", 0, "FILE", .help = "also save what was read, as a .tar.gz" },
	{ 0 },
};

const struct command command_discover = {
	.name = "discover",
	.summary = "show the machine's cards, enclosures, disks and arrays",
	.usage = "[--sysroot DIR] [--capture FILE]",
	.about = "Prints the storage hardware as a tree. It needs no root, and changes nothing.",
	.example = "rigfit discover --capture machine.tar.gz",
	.flags = { machine_input_flags, flags },
	.run = discover_machine,
};
