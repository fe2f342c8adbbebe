/* Stages: the parts of a run between manual steps. */
#include "harness/stage.h"

#include <limits.h>
#include <string.h>

#include "base/os/path.h"
#include "base/words.h"
#include "harness/plan/latency_plan.h"
#include "harness/plan/probe_plan.h"

/* Time that a later stage left over is no reason to recable. */
static bool has_probes_due(const struct plan *plan, const struct results *results)
{
	bool was_probed = !plan->stage && results->latency_probes.count;

	EACH(probe, results->probes)
		was_probed = was_probed || probe->stage == plan->stage;
	return (!was_probed || plan->stage == results->stage) &&
	       (probe_plan_next(plan->pool, plan, results) ||
		latency_plan_next(plan->pool, plan, results, UINT_MAX));
}

bool stage_choose(struct plan *plan, const struct results *results)
{
	const struct recipe *recipe = plan->recipe;
	const unsigned last = recipe->enclosures.items[recipe->enclosures.count - 1].stage;
	const struct steps none = { 0 };

	/* The stage that the rig is set up for comes first: a run that is extended starts there. */
	for (unsigned i = 0; i <= last; i++) {
		plan->stage = (results->stage + i) % (last + 1);
		if (plan_next(plan, results, &none) || has_probes_due(plan, results))
			return true;
	}
	return false;
}

const char *stage_instruction(const struct plan *plan)
{
	EACH(enclosure, plan->recipe->enclosures)
		if (enclosure->stage == plan->stage && enclosure->pause)
			return enclosure->pause;
	return "Set the rig up as it was when this run began";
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

static const char *earlier_home(const struct claim *claim, unsigned stage,
				const struct device *device)
{
	EACH(enclosure, claim->enclosures)
		if (enclosure->spec->stage != stage)
			EACH(array, enclosure->record->arrays)
				EACH(disk, array->disks)
					if (same_place(disk, &device->record))
						return enclosure->spec->name;
	return NULL;
}

bool stage_has_moved(const struct claim *claim, unsigned stage, struct progress *progress)
{
	EACH(enclosure, claim->enclosures) {
		EACH(device, enclosure->devices) {
			const char *home = earlier_home(claim, stage, device);

			if (home) {
				progress_warn(
					progress,
					"%s is cabled just as it was for \"%s\"; if it has moved "
					"all the same, give --moved",
					device->listed, home);
				return false;
			}
		}
	}
	return true;
}
