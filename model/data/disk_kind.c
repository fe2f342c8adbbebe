/* Which disks can stand for each other in a profile, and which belong in none. */
#include "model/data/disk_kind.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/units.h"
#include "base/words.h"

/*
 * Takes in 960 GB beside 1 TB. It keeps 3.2 TB from 3.84 TB, which is the same flash with more
 * spare area, and so writes faster.
 */
#define MOST_SIZE_RATIO 1.05
#define SHORTEST_PART_NUMBER 8

/* After a part number, "-68N32N0" or "-00A07" names only a firmware line or a customer. */
static size_t model_length(const char *model)
{
	const char *dash = strrchr(model, '-');
	const char *word = dash;
	bool has_digit = false;

	if (!dash || !isdigit((unsigned char)dash[1]))
		return strlen(model);
	for (; word > model && isalnum((unsigned char)word[-1]); word--)
		has_digit = has_digit || isdigit((unsigned char)word[-1]);
	return has_digit && dash - word >= SHORTEST_PART_NUMBER ? (size_t)(dash - model)
								: strlen(model);
}

static bool models_differ(const char *a, const char *b)
{
	return a && b &&
	       (model_length(a) != model_length(b) || strncasecmp(a, b, model_length(a)) != 0);
}

static bool words_differ(const char *a, const char *b)
{
	return a && b && !words_equal(a, b);
}

const char *disk_medium_label(const char *medium)
{
	if (!medium)
		return NULL;
	return words_equal(medium, "hdd") ? "HDD" : "SSD";
}

const char *disk_kind_difference(struct pool *pool, const struct disk_kind *kind,
				 const struct disk_kind *other)
{
	const bool is_larger = other->most_bytes > kind->least_bytes * MOST_SIZE_RATIO;
	struct strings found = { 0 };

	if (words_differ(other->medium, kind->medium))
		strings_addf(pool, &found, "%s, not %s", disk_medium_label(other->medium),
			     disk_medium_label(kind->medium));
	if (words_differ(other->transport, kind->transport))
		strings_addf(pool, &found, "%s, not %s", other->transport, kind->transport);
	if (models_differ(other->model, kind->model))
		strings_addf(pool, &found, "model %s, not %s", other->model, kind->model);
	if (is_larger || other->least_bytes * MOST_SIZE_RATIO < kind->most_bytes)
		strings_addf(pool, &found, "%s, not %s",
			     units_bytes(pool, is_larger ? other->most_bytes : other->least_bytes),
			     units_bytes(pool, is_larger ? kind->least_bytes : kind->most_bytes));
	if (fabs(other->sector_bytes - kind->sector_bytes) > 0)
		strings_addf(pool, &found, "sectors of %g bytes, not %g", other->sector_bytes,
			     kind->sector_bytes);
	return found.count ? strings_join(pool, &found, "; ") : NULL;
}

void disk_kinds_add(struct pool *pool, struct disk_kinds *kinds, const struct disk *disk)
{
	const double bytes = disk->bytes ? (double)disk->bytes : NAN;
	const struct disk_kind own = { .medium = disk->medium,
				       .transport = disk->transport,
				       .model = disk->model,
				       .sector_bytes = disk->sector_bytes,
				       .least_bytes = bytes,
				       .most_bytes = bytes };
	struct disk_kind *home = NULL;
	struct pool scratch = { 0 };

	EACH(kind, *kinds)
		if (!home && !disk_kind_difference(&scratch, kind, &own))
			home = kind;
	pool_free(&scratch);
	if (!home) {
		home = APPEND(pool, *kinds);
		*home = own;
	}
	*APPEND(pool, home->disks) = disk;
	home->medium = home->medium ? home->medium : own.medium;
	home->transport = home->transport ? home->transport : own.transport;
	home->model = home->model ? home->model : own.model;
	home->sector_bytes = fmax(home->sector_bytes, own.sector_bytes);
	home->least_bytes = fmin(home->least_bytes, bytes);
	home->most_bytes = fmax(home->most_bytes, bytes);
}

const char *disk_objection(struct pool *pool, const struct disk *disk)
{
	if (disk->is_remote)
		return pool_printf(pool, "is remote (%s), and another host may be using it",
				   disk->transport);
	if (disk->zoned)
		return pool_printf(pool, "is zoned (%s), and %s", disk->zoned,
				   words_equal(disk->zoned, ZONED_HOST_MANAGED)
					   ? "rejects random writes"
					   : "stalls under long random writes");
	if (words_equal(disk->transport, "usb"))
		return "is on USB, which would be measured in its place";
	return NULL;
}
