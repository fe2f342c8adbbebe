/* Ceilings that the user states. */
#include "model/data/stated.h"

#include <string.h>

#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"

static const struct kind {
	const char *name;
	size_t offset;
	bool is_bandwidth;
} kinds[] = {
	{ "card", offsetof(struct stated, card_iops), false },
	{ "link", offsetof(struct stated, link_bytes_per_s), true },
	{ "pcie", offsetof(struct stated, pcie_bytes_per_s), true },
	{ "bridge", offsetof(struct stated, bridge_bytes_per_s), true },
	{ "drives", offsetof(struct stated, drive_iops), false },
};

bool stated_set(struct pool *pool, struct stated *stated, const char *name, const char *figure,
		struct error *err)
{
	struct strings names = { 0 };

	for (const struct kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
		double *value = (double *)((char *)stated + kind->offset);

		strings_add(pool, &names, kind->name);
		if (strcasecmp(name, kind->name) != 0)
			continue;
		if (!(kind->is_bandwidth ? units_parse_bandwidth : units_parse_amount)(figure,
										       value, err))
			return false;
		return *value >= 1 || FAIL_INPUT(err, "\"%s\" is too low; the least is 1", figure);
	}
	return FAIL_INPUT(err, "unknown resource \"%s\"; %s", name,
			  suggest_word(pool, name, &names));
}

struct strings stated_describe(struct pool *pool, const struct stated *stated)
{
	struct strings texts = { 0 };

	for (const struct kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
		const double value = *(const double *)((const char *)stated + kind->offset);

		if (value > 0)
			strings_addf(pool, &texts, "%s = %s %s", kind->name,
				     units_whole(pool, value),
				     kind->is_bandwidth ? "bytes a second" : "IOPS");
	}
	return texts;
}
