/* `remote =`: arrays that exist on load hosts, where rigfit can check and change nothing. */
#include <string.h>

#include "base/words.h"
#include "harness/disks/kind.h"

static bool survey(const struct survey *s, struct enclosure *enclosure, struct error *err)
{
	const struct recipe_enclosure *spec = enclosure->spec;
	const size_t stored = enclosure->record->arrays.count;
	bool same = !stored || stored == spec->paths.count;

	claim_add_arrays(s->claim, enclosure, spec->paths.count);
	for (size_t i = 0; same && i < spec->paths.count; i++) {
		struct array *array = &enclosure->arrays.items[i];
		const char *target = spec->paths.items[i].value;

		array->host = recipe_host_of(s->task->recipe, target);
		array->path = strchr(target, ':') + 1;
		if (!stored)
			*APPEND(s->claim->pool, array->record->disks) =
				(struct disk_record){ .id = target, .path = array->path };
		same = words_equal(array->record->disks.items->id, target);
	}
	return same || FAIL_AT(err, s->task->recipe->path, spec->line,
			       "\"%s\" lists other targets than %s was measured on; choose another "
			       "folder with -o",
			       spec->name, s->task->directory);
}

static bool build(const struct build *b, struct enclosure *enclosure, struct error *err)
{
	for (unsigned i = 0; i < enclosure->used; i++)
		if (enclosure->arrays.items[i].record->state == ARRAY_PLANNED)
			enclosure->arrays.items[i].record->state = ARRAY_BUILT;
	return store_save(b->store, err);
}

const struct storage_ops storage_remote = { .survey = survey, .build = build };
