/*
 * Tells a request from the copies that stacked devices make of it. Linux queues a request on the
 * device that it was sent to, and again, after a remap event, on each device below that.
 */
#ifndef RIGFIT_MODEL_TRACE_LAYERS_H
#define RIGFIT_MODEL_TRACE_LAYERS_H

#include "model/trace/request.h"

#define MINOR_BITS 20
#define MD_MAJOR 9U

/* A device is its major number, above MINOR_BITS of its minor one. */
struct block_address {
	uint32_t device;
	uint64_t sector;
};

enum passage_kind {
	PASSAGE_NONE,
	PASSAGE_REQUEST, /* the event that counts */
	PASSAGE_REMAP,
	PASSAGE_DRIVER, /* any event that only a device with a driver's queue has */
};

/* One event of a request's way down. */
struct passage {
	enum passage_kind kind;
	struct block_address at;
	struct block_address from; /* of a remap */
	uint32_t array;		   /* the md array whose own thread sent it, or 0 */
	bool has_data;
	bool at_driver; /* a request that is also a PASSAGE_DRIVER */
	double time_s;
};

struct layers;

/* Only a copy of a request on a `chosen` device counts as one. If there are none, all are. */
struct layers *layers_start(struct pool *pool, const struct strings *chosen);

/* Takes each event in turn. True for a request that is a copy. */
bool layers_follow(struct layers *layers, const struct passage *passage);

/* The devices that had copies, by names such as "8,0". */
struct strings layers_below(const struct layers *layers);

/* Adds caveats: for the copies, and for devices that may have made some that no remap shows. */
void layers_tell(const struct layers *layers, struct trace_facts *facts);

#endif
