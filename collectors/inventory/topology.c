/* Sockets, NUMA nodes and which card is near which, from hwloc. */
#include <hwloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/file.h"
#include "base/units.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define PCI_STORAGE 0x01
#define LARGEST_XML (64 * MIB)

static void destroy(void *topology)
{
	hwloc_topology_destroy(topology);
}

/* `xml` is NULL for this machine. */
static hwloc_topology_t load(struct pool *pool, const char *xml)
{
	hwloc_topology_t topology;

	if (hwloc_topology_init(&topology) != 0)
		return NULL;
	pool_defer(pool, destroy, topology);
	hwloc_topology_set_io_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_IMPORTANT);
	hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED);
	if (xml) {
		/* hwloc 2 refuses hwloc 3's files by their number alone; what we read is the same
		 * in both. */
		if (HWLOC_API_VERSION < 0x30000)
			xml = words_replace(pool, xml, "<topology version=\"3.0\"",
					    "<topology version=\"2.0\"");
		if (hwloc_topology_set_xmlbuffer(topology, xml, (int)strlen(xml) + 1) != 0)
			return NULL;
	}
	return hwloc_topology_load(topology) == 0 ? topology : NULL;
}

static void place_card(struct collection *c, hwloc_topology_t topology, hwloc_obj_t device)
{
	const struct hwloc_pcidev_attr_s *pci = &device->attr->pcidev;
	const char *address = pool_printf(c->pool, "%04x:%02x:%02x.%x", pci->domain, pci->bus,
					  pci->dev, pci->func);
	const char *name = hwloc_obj_get_info_by_name(device, "PCIDevice");
	const struct hwloc_obj *near = hwloc_get_non_io_ancestor_obj(topology, device);
	const struct card *known = machine_card(c->machine, address);
	char *cpus = NULL;

	/* A file may give two devices one address, so the class must agree too. */
	if (pci->class_id >> 8 != PCI_STORAGE && !(known && known->kind == CARD_OTHER))
		return;

	struct card *card = collection_card(c, address, pci->class_id);

	if (!card->model && name)
		card->model = pool_strdup(c->pool, name);
	if (!card->pci_id)
		card->pci_id = pool_printf(c->pool, "%04x:%04x %04x:%04x", pci->vendor_id,
					   pci->device_id, pci->subvendor_id, pci->subdevice_id);
	if (near && hwloc_bitmap_weight(near->nodeset) == 1)
		card->numa_node = hwloc_bitmap_first(near->nodeset);
	if (near && hwloc_bitmap_list_asprintf(&cpus, near->cpuset) > 0)
		card->local_cpus = pool_strdup(c->pool, cpus);
	free(cpus);
}

static double count_of(hwloc_topology_t topology, hwloc_obj_type_t type)
{
	const int count = hwloc_get_nbobjs_by_type(topology, type);

	return count > 0 ? (double)count : NAN;
}

static hwloc_topology_t choose_topology(struct collection *c, struct pool *scratch)
{
	const char *named = getenv("HWLOC_XMLFILE");
	const char *path =
		named && *named ? named : pool_printf(scratch, "%s" TOPOLOGY_FILE, c->root->prefix);
	struct buffer xml;
	struct error err;

	if (path != named && sysroot_is_live(c->root))
		return load(scratch, NULL);
	if (path != named && !file_exists(path))
		return NULL;

	hwloc_topology_t topology = file_read(scratch, path, LARGEST_XML, &xml, &err)
					    ? load(scratch, buffer_text(&xml))
					    : NULL;

	if (!topology)
		strings_addf(
			c->pool, c->warnings,
			"%s is not a topology that hwloc can read, so NUMA comes from sysfs alone",
			path);
	return topology;
}

void collect_topology(struct collection *c)
{
	struct pool scratch = { 0 };
	hwloc_topology_t topology = choose_topology(c, &scratch);
	struct cpu_info *cpu = &c->machine->cpu;

	if (topology) {
		cpu->sockets = count_of(topology, HWLOC_OBJ_PACKAGE);
		cpu->cores = count_of(topology, HWLOC_OBJ_CORE);
		cpu->threads = count_of(topology, HWLOC_OBJ_PU);
		cpu->numa_nodes = count_of(topology, HWLOC_OBJ_NUMANODE);
		for (hwloc_obj_t device = NULL; (device = hwloc_get_next_pcidev(topology, device));)
			place_card(c, topology, device);
	}
	pool_free(&scratch);
}

const char *topology_export(struct pool *pool)
{
	hwloc_topology_t topology = load(pool, NULL);
	char *xml;
	int length;

	if (!topology || hwloc_topology_export_xmlbuffer(topology, &xml, &length, 0) != 0)
		return NULL;

	const char *kept = pool_strdup(pool, xml);

	hwloc_free_xmlbuffer(topology, xml);
	return kept;
}
