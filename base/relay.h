/* Hands one stream of items to several consumers, on as many cores as there are. */
#ifndef RIGFIT_BASE_RELAY_H
#define RIGFIT_BASE_RELAY_H

#include "base/error.h"
#include "base/pool.h"

struct relay_source {
	/* A count of 0 ends the stream. */
	bool (*fill)(void *context, void *items, size_t room, size_t *count, struct error *err);
	void *context;
	size_t item_bytes;
};

struct relay_sink {
	bool (*take)(void *context, const void *items, size_t count, struct error *err);
	void *context;
};

/*
 * Every sink gets every item, in order. No function is called twice at once, but different ones
 * are, so they must not share a pool. The first failure stops all.
 */
bool relay_run(const struct relay_source *source, const struct relay_sink *sinks, size_t count,
	       struct error *err);

#endif
