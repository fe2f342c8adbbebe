/* Times the codec in memory. */
#include "protect/bench.h"

#include "base/os/clock.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/units.h"
#include "formats/shard.h"

/* Each thread goes round so much memory, so that its data is not all in the cache. */
#define WORKING_BYTES (64 * MIB)
#define MOST_STRIPES 256U
#define REPAIRS 16U

struct trial {
	const struct codec *codecs[REPAIRS]; /* taken in turn */
	struct stripe *stripes;
	size_t stripes_each;
	double seconds;
	double *runs_per_s; /* by thread */
};

struct stripe protect_noise(struct pool *pool, const struct shape *shape, size_t block_bytes,
			    uint64_t seed)
{
	const struct stripe stripe = stripe_make(pool, shape, block_bytes);
	struct random random = { seed };

	for (size_t at = 0; at < shape->cells * stripe.pitch; at += sizeof(uint64_t))
		shard_put_number(stripe.memory + at, random_next(&random));
	return stripe;
}

static bool time_thread(void *context, unsigned thread, struct error *err)
{
	const struct trial *trial = context;
	const struct stripe *stripes = trial->stripes + thread * trial->stripes_each;
	const double start_s = clock_steady_s();
	double elapsed_s = 0;
	size_t runs = 0;

	(void)err;
	while (elapsed_s < trial->seconds) {
		codec_run(trial->codecs[runs / trial->stripes_each % REPAIRS],
			  &stripes[runs % trial->stripes_each]);
		runs++;
		elapsed_s = clock_steady_s() - start_s;
	}
	trial->runs_per_s[thread] = (double)runs / elapsed_s;
	return true;
}

static bool time_trial(struct trial *trial, unsigned threads, double bytes_a_run,
		       double *bytes_per_s, struct error *err)
{
	if (!parallel_run(threads, time_thread, trial, err))
		return false;
	*bytes_per_s = 0;
	for (unsigned thread = 0; thread < threads; thread++)
		*bytes_per_s += trial->runs_per_s[thread] * bytes_a_run;
	return true;
}

bool protect_bench(struct pool *pool, const struct shape *shape, size_t block_bytes,
		   unsigned threads, double seconds, struct codec_rates *rates, struct error *err)
{
	struct trial trial = {
		.codecs = { codec_for_encoding(pool, shape, 0) },
		.stripes_each =
			MIN_OF(WORKING_BYTES / (shape->cells * block_bytes) + 1, MOST_STRIPES),
		.seconds = seconds,
		.runs_per_s = pool_alloc(pool, threads, sizeof(double)),
	};
	struct random random = { 1 };

	if (!shape_repair_reads(shape))
		return FAIL_INPUT(err, "the shape has no parity to time");
	trial.stripes = pool_alloc(pool, threads * trial.stripes_each, sizeof(*trial.stripes));
	for (size_t i = 0; i < threads * trial.stripes_each; i++)
		trial.stripes[i] = protect_noise(pool, shape, block_bytes, i);
	for (size_t i = 1; i < REPAIRS; i++)
		trial.codecs[i] = trial.codecs[0];
	if (!time_trial(&trial, threads, (double)block_bytes * shape->data_cells,
			&rates->encode_bytes_per_s, err))
		return false;
	for (size_t i = 0; i < REPAIRS; i++) {
		bool *failed = pool_alloc(pool, shape->cells, sizeof(bool));

		failed[random_below(&random, shape->cells)] = true;

		const struct repair_plan plan = solver_plan(pool, shape, failed);

		trial.codecs[i] = codec_for_repair(pool, &plan);
	}
	return time_trial(&trial, threads, (double)block_bytes, &rates->repair_bytes_per_s, err);
}
