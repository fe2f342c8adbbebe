/* Stages: the parts of a run between manual steps. */
#include "harness/stage.h"

#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "formats/results_file.h"
#include "harness/plan/plan.h"

bool stage_choose(struct run *run)
{
	const unsigned last = run->enclosures.items[run->enclosures.count - 1].spec->stage;
	const struct steps none = { 0 };

	/* The stage that the rig is set up for comes first: a run that is extended starts there. */
	for (unsigned i = 0; i <= last; i++) {
		run->stage = (run->results.stage + i) % (last + 1);
		if (plan_next(run, &none))
			return true;
	}
	return false;
}

bool stage_is_due(const struct run *run)
{
	return run->stage == run->results.stage;
}

static const char *instruction(const struct run *run)
{
	EACH(enclosure, run->enclosures)
		if (enclosure->spec->stage == run->stage && enclosure->spec->pause)
			return enclosure->spec->pause;
	return "Set the rig up as it was when this run began";
}

bool stage_pause(struct run *run, struct error *err)
{
	run->pause = instruction(run);
	run->results.stage = run->stage;
	return results_save(run->directory, &run->results, err);
}

/* The place without the disk's own name, which may change at any boot. */
static bool same_place(const struct disk_record *a, const struct disk_record *b)
{
	if (!a->place || !b->place || !words_equal(a->id, b->id))
		return false;

	const size_t length = (size_t)(path_name(a->place) - a->place);

	return length == (size_t)(path_name(b->place) - b->place) &&
	       strncmp(a->place, b->place, length) == 0;
}

static const char *earlier_home(const struct run *run, const struct device *device)
{
	EACH(enclosure, run->enclosures)
		if (enclosure->spec->stage != run->stage)
			EACH(array, enclosure->record->arrays)
				EACH(disk, array->disks)
					if (same_place(disk, &device->record))
						return enclosure->spec->name;
	return NULL;
}

bool stage_not_moved(struct run *run)
{
	EACH(enclosure, run->enclosures) {
		EACH(device, enclosure->devices) {
			const char *home = run->moved ? NULL : earlier_home(run, device);

			if (home) {
				run_warn(run,
					 "%s is cabled just as it was for \"%s\"; if it has moved "
					 "all the same, give --moved",
					 device->listed, home);
				run->pause = instruction(run);
				return true;
			}
		}
	}
	return false;
}
