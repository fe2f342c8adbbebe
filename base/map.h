/*
 * A hash map from 64-bit keys to small records, for hundreds of millions of them. The records lie
 * in the table itself, so a lookup is one cache miss, which map_prefetch can hide.
 */
#ifndef RIGFIT_BASE_MAP_H
#define RIGFIT_BASE_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Any key but UINT64_MAX. Records are aligned to 4 bytes, or to 8 if their size is a multiple. */
struct map {
	char *slots;
	size_t stride;
	size_t capacity; /* a power of two */
	size_t count;
	unsigned shift;
};

void map_start(struct map *map, size_t record_bytes);
void map_free(struct map *map);

/* A new record is zeroed. Earlier addresses go stale. The key must be absent. */
void *map_add(struct map *map, uint64_t key);

/* Start with *cursor = 0. NULL after the last record. */
void *map_next(const struct map *map, size_t *cursor, uint64_t *key);

/* Drops the records for which `keep` is false. */
void map_filter(struct map *map, bool (*keep)(void *context, uint64_t key, void *record),
		void *context);

static inline size_t map_home(const struct map *map, uint64_t key)
{
	key *= 0x9e3779b97f4a7c15;
	return (size_t)((key ^ key >> 32) * 0xd6e8feb86659fd93 >> map->shift);
}

/* A slot starts with its key plus 1, or with 0 if it is free. */
static inline uint64_t map_tag(const struct map *map, size_t slot)
{
	uint64_t tag;

	memcpy(&tag, map->slots + slot * map->stride, sizeof(tag));
	return tag;
}

static inline void map_prefetch(const struct map *map, uint64_t key)
{
	const char *slot = map->slots + map_home(map, key) * map->stride;

	__builtin_prefetch(slot, 1);
	__builtin_prefetch(slot + 32, 1);
}

/* NULL if absent. */
static inline void *map_find(const struct map *map, uint64_t key)
{
	for (size_t slot = map_home(map, key);; slot = (slot + 1) & (map->capacity - 1)) {
		const uint64_t tag = map_tag(map, slot);

		if (tag == key + 1)
			return map->slots + slot * map->stride + sizeof(tag);
		if (!tag)
			return NULL;
	}
}

static inline void *map_find_or_add(struct map *map, uint64_t key)
{
	void *record = map_find(map, key);

	return record ? record : map_add(map, key);
}

#endif
