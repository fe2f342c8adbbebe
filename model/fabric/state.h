/*
 * What the flow of pages, the management and the reading of figures share.
 *
 * Links, buses and dies serve in order of arrival, so each is just the time at which it is next
 * free. A page needs an event only when it reaches one.
 */
#ifndef RIGFIT_MODEL_FABRIC_STATE_H
#define RIGFIT_MODEL_FABRIC_STATE_H

#include "base/map.h"
#include "model/fabric/sim.h"
#include "model/fabric/wheel.h"

#define WRITE_BUCKETS 16384

/* What has happened when a piece's event comes. */
enum step {
	STEP_READ_SENSED,
	STEP_READ_AT_ENDPOINT,
	STEP_READ_DELIVERED,
	STEP_WRITE_AT_ENDPOINT,
	STEP_WRITE_AT_DIE,
	STEP_WRITE_PROGRAMMED,
	STEP_COPY_SENSED, /* these two only without shadow cloning */
	STEP_COPY_AT_SOURCE,
	STEP_COPY_AT_ENDPOINT,
	STEP_COPY_AT_DIE,
	STEP_COPY_PROGRAMMED,
};

/* A host's request, while any of its pages is on its way. */
struct job {
	struct job *next_free;
	int64_t entered_ns;
	uint32_t pages;
	uint32_t left;
};

/* One page of a job, or a copy of one. Its event's link also serves the queues. */
struct piece {
	struct event event;
	struct job *job;
	uint64_t key;
	uint64_t request;
	uint64_t writes_before; /* how many had been routed when this was */
	int64_t accepted_ns;	/* by its endpoint */
	int64_t link_wait_ns;
	int64_t die_wait_ns;
	struct place place;
	uint16_t source; /* a copy's cluster */
	uint16_t die;
	uint8_t op;
	uint8_t step;
	bool stalled;
};

struct queue {
	struct event *first;
	struct event *last;
	unsigned count;
};

struct module {
	unsigned stalled[2];
	float load_ns; /* recent work of its dies */
};

struct cluster {
	int64_t bus_free_ns;
	unsigned entries; /* taken, of the endpoint's queue */
	struct queue stalled;
	struct module *modules;
	int64_t window;	   /* in which the loads were last brought up to date */
	float bus_load_ns; /* each window halves what came before */
	float die_load_ns;
	int64_t no_target_until_ns;
	uint64_t pages;
	uint64_t hot_pages;
	uint64_t laggard_pages;
	int64_t bus_ns;
	int64_t die_ns;
};

struct port {
	int64_t free_ns[2];
	int64_t link_ns[2];
	int64_t busy_ns[2];
	struct queue waiting; /* in the root, behind the first that the switch has no room for */
};

struct die {
	int64_t free_ns;
	unsigned programs; /* since its last erase */
};

/* Where a page went. */
struct remap {
	uint32_t copy; /* the index of the piece that is moving it, plus 1 */
	uint16_t cluster;
	uint8_t module;
	bool moved;
};

struct sim {
	struct sim_setup setup;
	const struct fabric *fabric;
	int64_t flash_ns[2];
	int64_t bus_ns[2];
	int64_t erase_ns;
	int64_t endpoint_ns;
	int64_t hop_ns;
	unsigned window_shift;
	struct random random;

	int64_t now_ns;
	struct wheel wheel;
	struct port *ports;
	struct cluster *clusters;
	struct die *dies;
	struct piece *pieces;
	struct event *free_pieces;
	struct job *free_jobs;
	unsigned root_entries;
	unsigned jobs_open;

	struct map remaps;
	uint64_t writes_routed;
	uint64_t last_writes[WRITE_BUCKETS]; /* by a hash of the page */

	uint64_t started;
	uint64_t pages[2];
	int64_t offered_ns; /* when the last request was due */
	int64_t entered_ns; /* and when it got in */
	int64_t done_ns;
	double host_wait_ns;
	double link_ns;
	double storage_ns;
	double stall_ns;
	int64_t most_ns;
	struct sim_outcome outcome;
	uint64_t latency_bins[LATENCY_BINS];
	struct period periods[SIM_PERIODS];
	unsigned period_shift;
};

static inline void sim_age_loads(const struct sim *sim, struct cluster *cluster)
{
	const int64_t windows = (sim->now_ns >> sim->window_shift) - cluster->window;

	if (!windows)
		return;

	const float share = windows < 24 ? 1.0F / (float)(1 << windows) : 0;

	cluster->window += windows;
	cluster->bus_load_ns *= share;
	cluster->die_load_ns *= share;
	for (unsigned i = 0; i < sim->fabric->modules; i++)
		cluster->modules[i].load_ns *= share;
}

#endif
