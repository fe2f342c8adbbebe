/*
 * An x86 CPU's code name, by its exact signature. libcpuid gives the nearest match in its table
 * however far off that is, and does not tell a match from a guess.
 */
#include <string.h>

#include "base/words.h"
#include "collectors/inventory/collection.h"

#define INTEL "GenuineIntel"
#define AMD "AuthenticAMD"

struct codename {
	const char *vendor;
	unsigned family;
	unsigned model;
	const char *name;
	/* Where a model has several names: what sets this one apart. */
	const char *brand;
	unsigned first_stepping;
	unsigned steppings;
};

/* Intel's models are those of Linux's intel-family.h. */
static const struct codename codenames[] = {
	{ INTEL, 6, 0x1a, .name = "Nehalem" },
	{ INTEL, 6, 0x1e, .name = "Nehalem" },
	{ INTEL, 6, 0x2e, .name = "Nehalem" },
	{ INTEL, 6, 0x25, .name = "Westmere" },
	{ INTEL, 6, 0x2c, .name = "Westmere" },
	{ INTEL, 6, 0x2f, .name = "Westmere" },
	{ INTEL, 6, 0x2a, .name = "Sandy Bridge" },
	{ INTEL, 6, 0x2d, .name = "Sandy Bridge" },
	{ INTEL, 6, 0x3a, .name = "Ivy Bridge" },
	{ INTEL, 6, 0x3e, .name = "Ivy Bridge" },
	{ INTEL, 6, 0x3c, .name = "Haswell" },
	{ INTEL, 6, 0x3f, .name = "Haswell" },
	{ INTEL, 6, 0x47, .name = "Broadwell" },
	{ INTEL, 6, 0x4f, .name = "Broadwell" },
	{ INTEL, 6, 0x56, .name = "Broadwell" },
	{ INTEL, 6, 0x5e, .name = "Skylake" },
	{ INTEL, 6, 0x55, .name = "Skylake", .first_stepping = 0, .steppings = 5 },
	{ INTEL, 6, 0x55, .name = "Cascade Lake", .first_stepping = 5, .steppings = 3 },
	{ INTEL, 6, 0x55, .name = "Cooper Lake", .first_stepping = 10, .steppings = 2 },
	{ INTEL, 6, 0xa5, .name = "Comet Lake" },
	{ INTEL, 6, 0x6a, .name = "Ice Lake" },
	{ INTEL, 6, 0x6c, .name = "Ice Lake" },
	{ INTEL, 6, 0xa7, .name = "Rocket Lake" },
	{ INTEL, 6, 0x97, .name = "Alder Lake" },
	{ INTEL, 6, 0xb7, .name = "Raptor Lake" },
	{ INTEL, 6, 0x8f, .name = "Sapphire Rapids" },
	{ INTEL, 6, 0xcf, .name = "Emerald Rapids" },
	{ INTEL, 6, 0xad, .name = "Granite Rapids" },
	{ INTEL, 6, 0xae, .name = "Granite Rapids" },
	{ INTEL, 6, 0xaf, .name = "Sierra Forest" },
	{ AMD, 23, 0x01, .name = "Naples", .brand = "EPYC" },
	{ AMD, 23, 0x31, .name = "Rome", .brand = "EPYC" },
	{ AMD, 23, 0x71, .name = "Matisse" },
	{ AMD, 25, 0x01, .name = "Milan" },
	{ AMD, 25, 0x08, .name = "Chagall" },
	{ AMD, 25, 0x11, .name = "Genoa" },
	{ AMD, 25, 0x18, .name = "Storm Peak" },
	{ AMD, 25, 0x21, .name = "Vermeer" },
	{ AMD, 26, 0x02, .name = "Turin" },
	{ AMD, 26, 0x08, .name = "Shimada Peak" },
	{ AMD, 26, 0x11, .name = "Turin Dense" },
};

const char *codename_of(const struct cpu_signature *cpu, const char *brand)
{
	for (size_t i = 0; i < COUNT_OF(codenames); i++) {
		const struct codename *row = &codenames[i];

		if (words_equal(row->vendor, cpu->vendor) && row->family == cpu->family &&
		    row->model == cpu->model &&
		    (!row->brand || (brand && strstr(brand, row->brand))) &&
		    (!row->steppings || (cpu->stepping >= row->first_stepping &&
					 cpu->stepping < row->first_stepping + row->steppings)))
			return row->name;
	}
	return NULL;
}
