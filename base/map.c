/* A hash map from 64-bit keys to small records, by linear probing. */
#include "base/map.h"

#include <sys/mman.h>

#include "base/pool.h"

#define FIRST_BITS 8
#define TAG_BYTES sizeof(uint64_t)

/* Mapped, so that an outgrown table goes back to the system at once. */
static void allocate(struct map *map, unsigned bits)
{
	map->capacity = (size_t)1 << bits;
	map->shift = 64 - bits;
	map->count = 0;

	void *slots = mmap(NULL, map->capacity * map->stride, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	map->slots = pool_or_end(slots == MAP_FAILED ? NULL : slots);
	madvise(map->slots, map->capacity * map->stride, MADV_HUGEPAGE);
}

void map_start(struct map *map, size_t record_bytes)
{
	map->stride = TAG_BYTES + (record_bytes + 3) / 4 * 4;
	allocate(map, FIRST_BITS);
}

void map_free(struct map *map)
{
	if (map->slots)
		munmap(map->slots, map->capacity * map->stride);
	map->slots = NULL;
}

static void *place(struct map *map, uint64_t key)
{
	const uint64_t tag = key + 1;
	size_t slot = map_home(map, key);

	while (map_tag(map, slot))
		slot = (slot + 1) & (map->capacity - 1);
	map->count++;
	return mempcpy(map->slots + slot * map->stride, &tag, TAG_BYTES);
}

void *map_next(const struct map *map, size_t *cursor, uint64_t *key)
{
	while (*cursor < map->capacity) {
		const size_t slot = (*cursor)++;

		*key = map_tag(map, slot) - 1;
		if (*key != UINT64_MAX)
			return map->slots + slot * map->stride + TAG_BYTES;
	}
	return NULL;
}

static void rebuild(struct map *map, unsigned bits, bool (*keep)(void *, uint64_t, void *),
		    void *context)
{
	struct map old = *map;
	size_t cursor = 0;
	uint64_t key;

	allocate(map, bits);
	for (void *record; (record = map_next(&old, &cursor, &key));)
		if (!keep || keep(context, key, record))
			memcpy(place(map, key), record, map->stride - TAG_BYTES);
	map_free(&old);
}

void *map_add(struct map *map, uint64_t key)
{
	if (map->count >= map->capacity / 4 * 3)
		rebuild(map, 65 - map->shift, NULL, NULL);
	return place(map, key);
}

void map_filter(struct map *map, bool (*keep)(void *context, uint64_t key, void *record),
		void *context)
{
	rebuild(map, 64 - map->shift, keep, context);
}
