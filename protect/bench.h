/* Times the codec in memory, on this CPU. */
#ifndef RIGFIT_PROTECT_BENCH_H
#define RIGFIT_PROTECT_BENCH_H

#include "model/grid/codec.h"

struct codec_rates {
	double encode_bytes_per_s; /* of data */
	double repair_bytes_per_s; /* of cells rebuilt, when one has failed in each stripe */
};

/* For all threads together. Takes about twice `seconds`. The shape needs some parity. */
bool protect_bench(struct pool *pool, const struct shape *shape, size_t block_bytes,
		   unsigned threads, double seconds, struct codec_rates *rates, struct error *err);

/* A stripe of seeded noise. */
struct stripe protect_noise(struct pool *pool, const struct shape *shape, size_t block_bytes,
			    uint64_t seed);

#endif
