/* Seeded random numbers that are the same on every machine (SplitMix64). */
#ifndef RIGFIT_BASE_RANDOM_H
#define RIGFIT_BASE_RANDOM_H

#include <stdint.h>

/* Starts as { seed }. */
struct random {
	uint64_t state;
};

/* A one-to-one scramble, which also serves as a hash. */
static inline uint64_t random_mix(uint64_t value)
{
	value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
	value = (value ^ value >> 27) * 0x94d049bb133111eb;
	return value ^ value >> 31;
}

static inline uint64_t random_next(struct random *random)
{
	return random_mix(random->state += 0x9e3779b97f4a7c15);
}

static inline unsigned random_below(struct random *random, unsigned bound)
{
	return (unsigned)((random_next(random) >> 32) * bound >> 32);
}

/* From 0 up to, but not, 1. */
static inline double random_share(struct random *random)
{
	return (double)(random_next(random) >> 11) * 0x1p-53;
}

/* Moves `wanted` of the items to the front, in a random order. */
static inline void random_choose(struct random *random, unsigned *items, unsigned count,
				 unsigned wanted)
{
	for (unsigned i = 0; i < wanted; i++) {
		const unsigned other = i + random_below(random, count - i);
		const unsigned item = items[other];

		items[other] = items[i];
		items[i] = item;
	}
}

#endif
