/* What a simulated cache is given, and the figures that it gives. */
#ifndef RIGFIT_MODEL_CACHE_FIGURES_H
#define RIGFIT_MODEL_CACHE_FIGURES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CACHE_MOST_SIZES 128
#define CACHE_MOST_THRESHOLD 16U
#define CACHE_MOST_SUB_BLOCKS 1024U

enum bcache_mode {
	BCACHE_NONE, /* the type is not bcache */
	BCACHE_WRITETHROUGH,
	BCACHE_WRITEAROUND,
	BCACHE_WRITEBACK,
};

/* The two sizes are powers of two. A threshold of 0 never populates. */
struct cache_type {
	const char *name;
	uint64_t block_bytes;
	uint64_t sub_block_bytes;
	unsigned read_threshold;
	unsigned write_threshold;
	bool plain; /* an LRU over every block that is read or written */
	enum bcache_mode mode;
	bool uncut; /* bcache with its sequential cut-off switched off */
};

enum cache_preset {
	CACHE_DATABASE,
	CACHE_FILESYSTEM,
	CACHE_WEB,
	CACHE_LRU,
	CACHE_BCACHE,
	CACHE_PRESETS,
};

struct cache_setup {
	struct cache_type type;
	const uint64_t *sizes; /* rising */
	size_t size_count;
	bool duplex;	       /* two controllers have half each, and volumes take turns */
	bool sample;	       /* at the limit, follow half as many blocks rather than fail */
	uint64_t memory_bytes; /* the limit */
};

/* What the SSDs or the disks are asked over the whole trace, by OP_READ and OP_WRITE. */
struct cache_traffic {
	double requests[2];
	double bytes[2];
};

/* The paper's statistics at one size. Its "blocks" are sectors. */
struct cache_point {
	uint64_t bytes;
	double hit_percent; /* of reads; for a plain LRU, of block accesses */
	double read_hit_percent;
	double warm_hit_percent; /* of the reads in the trace's second half */
	double full_hits;
	double full_hit_blocks;
	double partial_hits;
	double partial_hit_blocks;
	double misses;
	double miss_blocks;
	double read_populates;
	double read_populate_blocks;
	double write_populates;
	double write_populate_blocks;
	double invalidates;
	double recycles;
	double available_bytes;
	double allocated_bytes;
	double populated_bytes;
	double allocated_percent;
	double utilization_percent;
	double absorbed_writes; /* that are answered by the SSDs alone */
	double bypassed_reads;
	struct cache_traffic disks;
	struct cache_traffic ssds;

	/* Set by cache_study_work_out. */
	double read_latency_us;
	double latency_us; /* infinite if the load cannot be carried */
	double most_iops;  /* of the host; NaN without a latency model */
	double written_bytes_per_day;
	double drive_writes_per_day;
	double recycle_percent; /* of requests; for a plain LRU, of block accesses */
	bool thrashing;
};

/* The end of a stretch of the trace. */
struct cache_moment {
	double requests;
	double seconds;
	double reads;
	double misses[CACHE_MOST_SIZES + 1]; /* so far, by size */
};

struct cache_curve {
	struct cache_type type;
	unsigned sample_shift;	/* it followed one block in 2^shift */
	double accesses;	/* to blocks */
	double footprint_bytes; /* of all blocks that were ever allocated */
	struct {
		struct cache_point *items;
		size_t count;
	} points;
	struct cache_point unlimited;
	struct {
		struct cache_moment *items;
		size_t count;
	} moments; /* the first is the start */
};

#endif
