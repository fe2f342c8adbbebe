/* A seeded rig: its limits, its habits, and the lab and workload that it is profiled with. */
#ifndef RIGFIT_T_FAST_RULES_H
#define RIGFIT_T_FAST_RULES_H

#include <stdbool.h>
#include <stdint.h>

#define FAST_CARDS 4U
#define FAST_POSITIONS 8U
#define FAST_BAYS 16U
#define FAST_DRIVES (FAST_CARDS * FAST_POSITIONS * FAST_BAYS)

/* So many drives at each position behind each card. */
struct fast_build {
	unsigned drives[FAST_CARDS][FAST_POSITIONS];
};

struct fast_rules {
	uint64_t seed;

	unsigned channels; /* requests that a drive serves at once */
	double drive_iops; /* of reads, with all channels busy */
	double write_cost; /* in reads */
	double scatter;	   /* of the logarithm of a request's time on a channel */
	double drive_bytes_per_s;
	double card_iops;
	double hop_cost; /* what the first DAE adds to a request's time on the card */
	double link_bytes_per_s;
	double bridge_bytes_per_s; /* that all cards share */

	/* Habits that rigfit's model does not have. */
	double pause_share; /* of a drive's time, for garbage collection */
	double pause_s;
	double slowdown;   /* of the card, each time that its busy drives double */
	double unevenness; /* of the logarithm of a drive's speed */
	double bend;	   /* each hop costs so many times the one before */

	bool writes;
	unsigned block_bytes;
	unsigned depth;
	struct fast_build lab;
};

/* `habits` scales those: 0 for none, 1 as a rule. */
struct fast_rules fast_rules_draw(uint64_t seed, double habits);

/* The time of a request on its card, over that of one at position 0. */
double fast_position_cost(const struct fast_rules *rules, unsigned position);

/* Full enclosures, from lengths such as "4,4". False if the rig has no room for them. */
bool fast_build_of(const char *chains, struct fast_build *build);

static inline unsigned fast_drive(unsigned card, unsigned position, unsigned bay)
{
	return (card * FAST_POSITIONS + position) * FAST_BAYS + bay;
}

/* Whether the lab's drives, at their best, could overload this resource by a quarter. */
bool fast_lab_can_reach(const struct fast_rules *rules, const char *resource);

#endif
