/*
 * The events that are due, in a hierarchical timing wheel: each level sorts by six more bits of the
 * time. It needs no tuning to the times' scale, and an event moves two or three times.
 */
#ifndef RIGFIT_MODEL_FABRIC_WHEEL_H
#define RIGFIT_MODEL_FABRIC_WHEEL_H

#include <stddef.h>
#include <stdint.h>

#define WHEEL_BITS 6
#define WHEEL_SLOTS 64
#define WHEEL_LEVELS 11

/* The first member of whatever has an event. */
struct event {
	struct event *next;
	int64_t time_ns;
};

/* Starts as { 0 }. */
struct wheel {
	uint64_t cursor;
	uint32_t levels_used;
	uint64_t slots_used[WHEEL_LEVELS];
	struct event *slots[WHEEL_LEVELS][WHEEL_SLOTS];
};

/* Its time must not lie before the last one taken, or the last limit that found none. */
static inline void wheel_add(struct wheel *wheel, struct event *event)
{
	const uint64_t time = (uint64_t)event->time_ns;
	const unsigned level =
		(63U - (unsigned)__builtin_clzll((time ^ wheel->cursor) | 1)) / WHEEL_BITS;
	const unsigned slot = (unsigned)(time >> level * WHEEL_BITS) % WHEEL_SLOTS;

	event->next = wheel->slots[level][slot];
	wheel->slots[level][slot] = event;
	wheel->slots_used[level] |= UINT64_C(1) << slot;
	wheel->levels_used |= 1U << level;
}

/* The earliest event, or NULL if there is none up to the limit. */
static inline struct event *wheel_take(struct wheel *wheel, int64_t limit_ns)
{
	while (wheel->levels_used) {
		const unsigned level = (unsigned)__builtin_ctz(wheel->levels_used);
		const unsigned slot = (unsigned)__builtin_ctzll(wheel->slots_used[level]);
		struct event *event = wheel->slots[level][slot];
		const int alone = !event->next || !level;
		const unsigned shift = alone ? 0 : level * WHEEL_BITS;
		const uint64_t start = (uint64_t)event->time_ns >> shift << shift;

		if (start > (uint64_t)limit_ns)
			return NULL;
		wheel->cursor = start;
		wheel->slots[level][slot] = alone ? event->next : NULL;
		if (!wheel->slots[level][slot]) {
			wheel->slots_used[level] &= wheel->slots_used[level] - 1;
			wheel->levels_used &= ~((unsigned)!wheel->slots_used[level] << level);
		}
		if (alone)
			return event;
		for (struct event *next; event; event = next) {
			next = event->next;
			wheel_add(wheel, event);
		}
	}
	return NULL;
}

#endif
