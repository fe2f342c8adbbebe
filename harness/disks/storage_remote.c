/* `remote =`: arrays that exist on load hosts, where rigfit can check and change nothing. */
#include <string.h>

#include "base/words.h"
#include "formats/results_file.h"
#include "harness/disks/storage.h"

static bool survey(struct run *run, struct enclosure *enclosure, struct error *err)
{
	const struct recipe_enclosure *spec = enclosure->spec;
	const size_t stored = enclosure->record->arrays.count;
	bool same = !stored || stored == spec->paths.count;

	storage_add_arrays(run, enclosure, spec->paths.count);
	for (size_t i = 0; same && i < spec->paths.count; i++) {
		struct array *array = &enclosure->arrays.items[i];
		const char *target = spec->paths.items[i].value;

		array->host = recipe_host_of(run->recipe, target);
		array->path = strchr(target, ':') + 1;
		if (!stored)
			*APPEND(run->pool, array->record->disks) =
				(struct disk_record){ .id = target, .path = array->path };
		same = words_equal(array->record->disks.items->id, target);
	}
	return same || FAIL_AT(err, run->recipe->path, spec->line,
			       "\"%s\" lists other targets than %s was measured on; choose another "
			       "folder with -o",
			       spec->name, run->directory);
}

static bool build(struct run *run, struct enclosure *enclosure, struct error *err)
{
	for (unsigned i = 0; i < enclosure->used; i++)
		if (enclosure->arrays.items[i].record->state == ARRAY_PLANNED)
			enclosure->arrays.items[i].record->state = ARRAY_BUILT;
	return results_save(run->directory, &run->results, err);
}

const struct storage_ops storage_remote = { survey, build, NULL };
