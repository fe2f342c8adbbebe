/* A machine's inventory as JSON. */
#include "formats/machine_file.h"

#include "model/data/machine.h"

#define OWNER struct cpu_info
static const struct field cpu_fields[] = {
	{ FIELD("model", TEXT, model) },
	{ FIELD("codename", TEXT, codename) },
	{ FIELD("governor", TEXT, governor) },
	{ FIELD("smt", TEXT, smt) },
	{ FIELD("sockets", WHOLE, sockets) },
	{ FIELD("cores", WHOLE, cores) },
	{ FIELD("threads", WHOLE, threads) },
	{ FIELD("numa_nodes", WHOLE, numa_nodes) },
	{ 0 },
};
#undef OWNER

#define OWNER struct pcie_link
static const struct field link_fields[] = {
	{ FIELD("speed_gts", REAL, speed_gts) },
	{ FIELD("width", WHOLE, width) },
	{ FIELD("max_speed_gts", REAL, max_speed_gts) },
	{ FIELD("max_width", WHOLE, max_width) },
	{ 0 },
};
#undef OWNER

#define OWNER struct sas_port
static const struct field port_fields[] = {
	{ FIELD("name", TEXT, name) },
	{ FIELD("attached", TEXT, attached) },
	{ FIELD("width", WHOLE, width) },
	{ FIELD("lane_gbit", REAL, lane_gbit) },
	{ FIELD("bytes_per_s", AMOUNT, bytes_per_s) },
	{ FIELD("dead_lanes", COUNT, dead_lanes) },
	{ 0 },
};
#undef OWNER

#define OWNER struct bridge
static const struct field bridge_fields[] = {
	{ FIELD("address", TEXT, address), .required = true },
	{ FIELD("link", OBJECT, link), .fields = link_fields },
	{ 0 },
};
#undef OWNER

#define OWNER struct card
static const struct field card_fields[] = {
	{ FIELD("address", TEXT, address), .required = true },
	{ FIELD("kind", ENUM, kind), .names = card_kind_names },
	{ FIELD("model", TEXT, model) },
	{ FIELD("pci_id", TEXT, pci_id) },
	{ FIELD("driver", TEXT, driver) },
	{ FIELD("firmware", TEXT, firmware) },
	{ FIELD("host", TEXT, host) },
	{ FIELD("queue_depth", WHOLE, queue_depth) },
	{ FIELD("numa_node", WHOLE, numa_node) },
	{ FIELD("local_cpus", TEXT, local_cpus) },
	{ FIELD("link", OBJECT, link), .fields = link_fields },
	{ FIELD("bridges", LIST, bridges), FIELD_ITEMS(bridge_fields, struct bridge) },
	{ FIELD("phys", COUNT, phys) },
	{ FIELD("ports", LIST, ports), FIELD_ITEMS(port_fields, struct sas_port) },
	{ 0 },
};
#undef OWNER

#define OWNER struct expander
static const struct field expander_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("card", TEXT, card) },
	{ FIELD("parent", TEXT, parent) },
	{ FIELD("depth", COUNT, depth) },
	{ FIELD("sas_address", TEXT, sas_address) },
	{ FIELD("model", TEXT, model) },
	{ FIELD("firmware", TEXT, firmware) },
	{ FIELD("enclosure", TEXT, enclosure) },
	{ FIELD("uplink", OBJECT, uplink), .fields = port_fields },
	{ 0 },
};
#undef OWNER

#define OWNER struct shelf
static const struct field shelf_fields[] = {
	{ FIELD("id", TEXT, id), .required = true },
	{ FIELD("card", TEXT, card) },
	{ FIELD("upstream", TEXT, upstream) },
	{ FIELD("model", TEXT, model) },
	{ FIELD("firmware", TEXT, firmware) },
	{ FIELD("position", WHOLE, position) },
	{ FIELD("bays", WHOLE, bays) },
	{ 0 },
};
#undef OWNER

#define OWNER struct route
static const struct field route_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("card", TEXT, card) },
	{ FIELD("expander", TEXT, expander) },
	{ FIELD("port", OBJECT, port), .fields = port_fields },
	{ FIELD("position", WHOLE, position) },
	{ FIELD("measured", BOOL, measured) },
	{ 0 },
};
#undef OWNER

#define OWNER struct disk
static const struct field disk_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("paths", STRINGS, paths) },
	{ FIELD("stable_path", TEXT, stable_path) },
	{ FIELD("id", TEXT, id) },
	{ FIELD("drive", TEXT, drive) },
	{ FIELD("serial", TEXT, serial) },
	{ FIELD("model", TEXT, model) },
	{ FIELD("firmware", TEXT, firmware) },
	{ FIELD("transport", TEXT, transport) },
	{ FIELD("remote", BOOL, is_remote) },
	{ FIELD("medium", TEXT, medium) },
	{ FIELD("zoned", TEXT, zoned) },
	{ FIELD("sector_bytes", WHOLE, sector_bytes) },
	{ FIELD("scheduler", TEXT, scheduler) },
	{ FIELD("write_cache", TEXT, write_cache) },
	{ FIELD("bytes", BYTES, bytes) },
	{ FIELD("can_discard", BOOL, can_discard) },
	{ FIELD("card", TEXT, card) },
	{ FIELD("expander", TEXT, expander) },
	{ FIELD("expander_depth", WHOLE, expander_depth) },
	{ FIELD("enclosure", TEXT, enclosure) },
	{ FIELD("bay", WHOLE, bay) },
	{ FIELD("position", WHOLE, position) },
	{ FIELD("routes", LIST, routes), FIELD_ITEMS(route_fields, struct route) },
	{ FIELD("in_use", BOOL, in_use) },
	{ FIELD("uses", STRINGS, uses) },
	{ FIELD("unchecked", STRINGS, unchecked) },
	{ FIELD("free_map", TEXT, free_map) },
	{ FIELD("measured", BOOL, measured) },
	{ 0 },
};
#undef OWNER

#define OWNER struct md_array
static const struct field array_fields[] = {
	{ FIELD("name", TEXT, name), .required = true },
	{ FIELD("level", TEXT, level) },
	{ FIELD("metadata", TEXT, metadata) },
	{ FIELD("container", TEXT, container) },
	{ FIELD("active", BOOL, active) },
	{ FIELD("members", STRINGS, members) },
	{ FIELD("faulty", STRINGS, faulty) },
	{ FIELD("spares", STRINGS, spares) },
	{ FIELD("degraded", BOOL, degraded) },
	{ FIELD("syncing", BOOL, syncing) },
	{ FIELD("sync_action", TEXT, sync_action) },
	{ FIELD("sync_percent", REAL, sync_percent) },
	{ 0 },
};
#undef OWNER

#define OWNER struct machine
const struct field machine_fields[] = {
	{ FIELD("kernel", TEXT, kernel) },
	{ FIELD("fio", TEXT, fio) },
	{ FIELD("mdadm", TEXT, mdadm) },
	{ FIELD("virtual", BOOL, is_virtual) },
	{ FIELD("signatures_checked", BOOL, signatures_checked) },
	{ FIELD("cpu", OBJECT, cpu), .fields = cpu_fields },
	{ FIELD("cards", LIST, cards), FIELD_ITEMS(card_fields, struct card) },
	{ FIELD("expanders", LIST, expanders), FIELD_ITEMS(expander_fields, struct expander) },
	{ FIELD("enclosures", LIST, shelves), FIELD_ITEMS(shelf_fields, struct shelf) },
	{ FIELD("disks", LIST, disks), FIELD_ITEMS(disk_fields, struct disk) },
	{ FIELD("arrays", LIST, arrays), FIELD_ITEMS(array_fields, struct md_array) },
	{ 0 },
};
#undef OWNER
