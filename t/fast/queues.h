/* The fast rig at work: a request passes its card, a channel of its drive, the drive's bus, the
 * link and the bridge. */
#ifndef RIGFIT_T_FAST_QUEUES_H
#define RIGFIT_T_FAST_QUEUES_H

#include "base/pool.h"
#include "t/fast/rules.h"

struct fast_request {
	unsigned drive;
	unsigned bytes;
	bool writes;
	void *tag;
	double began_s;
	double at_s; /* of its next step, and at last of its end */
	unsigned step;
};

/* Seconds of work so far, by resource. */
struct fast_work {
	double channels[FAST_DRIVES];
	double buses[FAST_DRIVES];
	double cards[FAST_CARDS];
	double links[FAST_CARDS];
	double bridge;
};

struct fast_queues;

/* `chance` seeds the requests' times. The drives are the same for any. */
struct fast_queues *fast_queues_start(struct pool *pool, const struct fast_rules *rules,
				      uint64_t chance);

/* Takes a request with its drive, bytes, direction, tag and `began_s`. */
void fast_queues_add(struct fast_queues *queues, struct fast_request request);

/* When something happens next; infinite if the rig is idle. */
double fast_queues_next_s(const struct fast_queues *queues);

/* Works on until a request ends. False if none does by `until_s`. */
bool fast_queues_take(struct fast_queues *queues, double until_s, struct fast_request *ended);

const struct fast_work *fast_queues_work(const struct fast_queues *queues);

/* From a normal distribution. */
struct random;
double fast_gaussian(struct random *random);

#endif
