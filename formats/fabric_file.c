/* A fabric's parameters: their defaults and sources, and the INI file that changes them. */
#include "formats/fabric_file.h"

#include <string.h>

#include "base/os/file.h"
#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/ini.h"

#define LARGEST_FILE MIB
#define MOST_DIES (1U << 20)
#define MOST_ENTRIES (1U << 20)
#define LARGEST_PART (UINT64_C(1) << 46)
#define LARGEST_FABRIC 0x1p56

enum kind {
	COUNT,
	SIZE,
	TIME,
	RATE, /* kept as the time of a page */
	SWITCH,
	CHAINS,
	TIMES,
};

#define AT(member) offsetof(struct fabric, member)

/* `timed` marks what a profile replaces. Rates come after the page's size. */
static const struct key {
	const char *name;
	enum kind kind;
	size_t offset;
	const char *value;
	const char *source;
	unsigned least;
	unsigned most;
	bool timed;
} keys[] = {
	{ "switches", COUNT, AT(switch_count), "4", "the paper", 1, FABRIC_MOST_SWITCHES, false },
	{ "clusters", CHAINS, 0, "16", "the paper", 1, FABRIC_MOST_CLUSTERS, false },
	{ "modules", COUNT, AT(modules), "4", "the paper", 1, FABRIC_MOST_MODULES, false },
	{ "module_size", SIZE, AT(module_bytes), "64G", "the paper", 1, 0, false },
	{ "dies", COUNT, AT(dies), "16", "the paper's 8 packages; 2 dies in each is assumed", 1,
	  256, false },
	{ "page", SIZE, AT(page_bytes), "4k", "the paper's request size", 1, 0, false },
	{ "stripe", SIZE, AT(stripe_bytes), "0", "assumed: the clusters lie end to end", 0, 0,
	  false },
	{ "module_stripe", SIZE, AT(module_stripe_bytes), "64k", "assumed", 0, 0, false },
	{ "read_time", TIME, AT(flash_ns[OP_READ]), "50us", "assumed: MLC flash", 0, 0, true },
	{ "program_time", TIME, AT(flash_ns[OP_WRITE]), "900us", "assumed: MLC flash", 0, 0, true },
	{ "erase_time", TIME, AT(erase_ns), "3ms", "assumed: MLC flash", 0, 0, true },
	{ "block_pages", COUNT, AT(block_pages), "128", "assumed: MLC flash", 1, 65536, true },
	{ "times", TIMES, 0, "fixed", "assumed", 0, 0, false },
	{ "bus_rate", RATE, AT(bus_ns[OP_READ]), "762.94M",
	  "the paper's 16 pins, at ONFI 3.0's 400 MT/s", 0, 0, true },
	{ "endpoint_rate", RATE, AT(endpoint_ns), "3.668G", "PCIe 3.0; 4 lanes are assumed", 0, 0,
	  true },
	{ "link_rate", RATE, AT(switches[0].link_ns[OP_READ]), "14.67G",
	  "PCIe 3.0; 16 lanes are assumed", 0, 0, true },
	{ "hop_time", TIME, AT(hop_ns), "1us", "assumed", 0, 0, false },
	{ "root_queue", COUNT, AT(root_queue), "1000", "the paper has 650 to 1000", 1, MOST_ENTRIES,
	  false },
	{ "switch_queue", COUNT, AT(switch_queue), "32", "assumed", 1, MOST_ENTRIES, false },
	{ "endpoint_queue", COUNT, AT(endpoint_queue), "128", "assumed: two for each die", 1,
	  MOST_ENTRIES, false },
	{ "write_buffer", SWITCH, AT(write_buffer), "yes", "the paper", 0, 0, false },
	{ "sla", TIME, AT(sla_ns), "3.3us", "the paper", 0, 0, false },
	{ "window", TIME, AT(window_ns), "8ms", "assumed", 1, 0, false },
};

struct draft_fabric {
	const char *path;
	struct settings values; /* with their lines, if they are from the file */
	struct settings sources;
};

static bool read_chains(struct pool *pool, const char *text, bool count_is_set,
			struct fabric *fabric, struct error *err)
{
	const struct strings lengths = strings_split(pool, text, ",");
	unsigned total = 0;

	if (!lengths.count || lengths.count > FABRIC_MOST_SWITCHES)
		return FAIL_INPUT(err, "expected from 1 to %u numbers, such as 4,3,3",
				  FABRIC_MOST_SWITCHES);
	if (lengths.count > 1 && count_is_set && lengths.count != fabric->switch_count)
		return FAIL_INPUT(err, "has %zu numbers for %u switches", lengths.count,
				  fabric->switch_count);
	if (lengths.count > 1)
		fabric->switch_count = (unsigned)lengths.count;
	for (unsigned i = 0; i < fabric->switch_count; i++) {
		if (!units_parse_count(lengths.items[i % lengths.count], 1, FABRIC_MOST_CLUSTERS,
				       &fabric->switches[i].clusters, err))
			return false;
		total += fabric->switches[i].clusters;
	}
	return total <= FABRIC_MOST_CLUSTERS ||
	       FAIL_INPUT(err, "%u in all is over the limit of %u", total, FABRIC_MOST_CLUSTERS);
}

static bool read_time(const struct key *key, const char *text, double *ns, struct error *err)
{
	if (!units_parse_seconds(text, ns, err))
		return false;
	*ns *= 1e9;
	return (*ns <= 1e9 && *ns >= 1000.0 * key->least && (*ns == 0 || strpbrk(text, "sS"))) ||
	       FAIL_INPUT(err, "\"%s\" is not a time with a unit, from %u us to 1 s", text,
			  key->least);
}

static bool read_value(struct pool *pool, const struct draft_fabric *draft, const struct key *key,
		       const char *text, struct fabric *fabric, struct error *err)
{
	static const char *const times[] = { "fixed", "exponential", NULL };
	void *member = (char *)fabric + key->offset;
	const struct setting *switches = settings_find(&draft->values, "switches");
	double rate;

	switch (key->kind) {
	case COUNT:
		return units_parse_count(text, key->least, key->most, member, err);
	case SIZE:
		return units_parse_bytes(text, member, err) &&
		       ((*(uint64_t *)member >= key->least &&
			 *(uint64_t *)member <= LARGEST_PART) ||
			FAIL_INPUT(err, "\"%s\" is not from %u bytes to 64 TiB", text, key->least));
	case TIME:
		return read_time(key, text, member, err);
	case RATE:
		if (!units_parse_bandwidth(text, &rate, err))
			return false;
		*(double *)member = 1e9 * (double)fabric->page_bytes / rate;
		return (*(double *)member <= 1e9 && *(double *)member >= 1) ||
		       FAIL_INPUT(err, "at \"%s\" a page does not take from 1 ns to 1 s", text);
	case SWITCH:
		return units_parse_bool(text, member, err);
	case CHAINS:
		return read_chains(pool, text, switches && switches->line, fabric, err);
	case TIMES:
		break;
	}
	fabric->exponential = words_index(times, text) == 1;
	return words_index(times, text) >= 0 ||
	       FAIL_INPUT(err, "\"%s\" is not fixed or exponential", text);
}

static bool take_setting(struct pool *pool, const struct setting *setting, bool has_rig,
			 struct draft_fabric *draft, struct error *err)
{
	const struct setting *earlier = settings_find(&draft->values, setting->key);
	struct strings valid = { 0 };

	if (earlier && earlier->line)
		return FAIL_INPUT(err, "%s is set on line %u already", setting->key, earlier->line);
	for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++) {
		strings_add(pool, &valid, key->name);
		if (!words_equal(key->name, setting->key))
			continue;
		if (!setting->value)
			return FAIL_INPUT(err, "%s needs a value", key->name);
		if (has_rig && (key->timed || words_equal(key->name, "page")))
			return FAIL_INPUT(err, "%s comes from the profile; leave it out",
					  key->name);
		settings_set(pool, &draft->values, key->name, ini_unquote(pool, setting->value))
			->line = setting->line;
		settings_set(pool, &draft->sources, key->name, "assumed: the fabric file");
		return true;
	}
	return FAIL_INPUT(err, "unknown key \"%s\"; %s", setting->key,
			  suggest_word(pool, setting->key, &valid));
}

static bool read_file(struct pool *pool, bool has_rig, struct draft_fabric *draft,
		      struct error *err)
{
	struct ini_sections sections = { 0 };
	char *text;

	if (!file_read_text(pool, draft->path, LARGEST_FILE, &text, err) ||
	    !ini_read(pool, draft->path, text, &sections, err))
		return false;
	EACH(section, sections) {
		if (!words_equal(section->kind, "fabric"))
			return FAIL_AT(err, draft->path, section->line,
				       "the only section is [fabric]");
		EACH(setting, section->settings)
			if (!take_setting(pool, setting, has_rig, draft, err))
				return FAIL_WITHIN(err, "%s:%u", draft->path, setting->line);
	}
	return sections.count || FAIL_AT(err, draft->path, 0, "has no [fabric] section");
}

static bool blame(const struct draft_fabric *draft, const char *key, struct error *err)
{
	const struct setting *setting = settings_find(&draft->values, key);

	if (setting && setting->line)
		return FAIL_WITHIN(err, "%s:%u: %s", draft->path, setting->line, key);
	return draft->path ? FAIL_WITHIN(err, "%s: %s", draft->path, key)
			   : FAIL_WITHIN(err, "%s", key);
}

/* Returns the key that is at fault, or NULL. */
static const char *check_sizes(const struct fabric *fabric, struct error *err)
{
	const uint64_t page = fabric->page_bytes;
	const uint64_t part = fabric->module_stripe_bytes;

	error_set(err, ERROR_INPUT, "it must be a power of two from 512 bytes to 1 MiB");
	if (page < SECTOR_BYTES || page > MIB || page & (page - 1))
		return "page";
	error_set(err, ERROR_INPUT, "it must be a whole number of pages");
	if (fabric->stripe_bytes % page || part % page)
		return part % page ? "module_stripe" : "stripe";
	error_set(err, ERROR_INPUT, "it must be less than module_stripe, or a multiple of it");
	return part && fabric->stripe_bytes > part && fabric->stripe_bytes % part ? "stripe" : NULL;
}

static const char *check_totals(const struct fabric *fabric, struct error *err)
{
	const double modules = (double)fabric->cluster_count * fabric->modules;

	error_set(err, ERROR_INPUT, "all clusters together may have at most %u", MOST_DIES);
	if (modules * fabric->dies > MOST_DIES)
		return "dies";
	if ((double)fabric->cluster_count * fabric->endpoint_queue > MOST_ENTRIES)
		return "endpoint_queue";
	error_set(err, ERROR_INPUT, "the fabric may hold at most 64 PiB");
	return modules * (double)MAX_OF(fabric->module_bytes, fabric->stripe_bytes) > LARGEST_FABRIC
		       ? "module_size"
		       : NULL;
}

bool fabric_load(struct pool *pool, const struct fabric_rig *rig, const char *path,
		 const char *chains, struct fabric *fabric, struct error *err)
{
	struct draft_fabric draft = { .path = path };
	const char *fault;

	*fabric = (struct fabric){ .block_pages = 1 };
	if (rig)
		fabric_rig_settings(pool, rig, &draft.values, &draft.sources);
	if (path && !read_file(pool, rig, &draft, err))
		return false;
	if (chains) {
		fabric->switch_count = 1;
		if (!read_chains(pool, chains, false, fabric, err))
			return FAIL_WITHIN(err, "--chains");
		settings_set(pool, &draft.values, "switches",
			     pool_printf(pool, "%u", fabric->switch_count));
		settings_set(pool, &draft.values, "clusters", chains);
		settings_set(pool, &draft.sources, "switches", "assumed: --chains");
		settings_set(pool, &draft.sources, "clusters", "assumed: --chains");
	}
	if (rig && !settings_find(&draft.values, "clusters"))
		return FAIL_INPUT(
			err,
			"a profile needs the enclosures behind each card, such as --chains 4,3,3");
	for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++) {
		const char *text = settings_get(&draft.values, key->name, key->value);

		if (rig && key->timed)
			continue;
		if (!read_value(pool, &draft, key, text, fabric, err))
			return blame(&draft, key->name, err);
		*APPEND(pool, fabric->parameters) = (struct fabric_parameter){
			key->name, text, settings_get(&draft.sources, key->name, key->source)
		};
	}
	fabric->parameters.items->value = pool_printf(pool, "%u", fabric->switch_count);
	if ((fault = check_sizes(fabric, err)))
		return blame(&draft, fault, err);
	fabric->bus_ns[OP_WRITE] = fabric->bus_ns[OP_READ];
	for (unsigned i = 0; i < fabric->switch_count; i++)
		fabric->switches[i].link_ns[OP_READ] = fabric->switches[i].link_ns[OP_WRITE] =
			fabric->switches->link_ns[OP_READ];
	fabric_lay_out(fabric);
	if ((fault = check_totals(fabric, err)))
		return blame(&draft, fault, err);
	if (rig)
		fabric_rig_time(pool, rig, fabric);
	return true;
}

const char *fabric_file_text(struct pool *pool, const struct fabric *fabric)
{
	struct buffer out = { .pool = pool };

	buffer_add(&out, "[fabric]\n");
	EACH(row, fabric->parameters) {
		const bool fixed =
			strchr(row->key, ' ') || (fabric->is_rig && words_equal(row->key, "page"));

		buffer_printf(
			&out, "%-32s ; %s\n",
			pool_printf(pool, "%s%s = %s", fixed ? "; " : "", row->key, row->value),
			row->source);
	}
	return buffer_text(&out);
}
