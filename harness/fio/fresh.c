/* Gives a job offsets that no job before it has had. */
#include "harness/fio/fresh.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "base/random.h"
#include "base/words.h"

#define PAGE_BYTES 4096

static void leave_out(struct pool *pool, struct job *job, const char *const *keys)
{
	struct workload *rest = pool_alloc(pool, 1, sizeof(*rest));

	rest->name = job->workload->name;
	EACH(option, job->workload->options)
		if (words_index(keys, option->key) < 0)
			*APPEND(pool, rest->options) = *option;
	job->workload = rest;
}

/* A whole number of pages and of each block size, so that requests lie on stripes as from 0. */
static double grain_of(struct pool *pool, const struct workload *workload)
{
	const struct grains sizes = workload_block_sizes(pool, workload);
	uint64_t grain = PAGE_BYTES;

	EACH(size, sizes) {
		if (!(size->bytes >= 1 && size->bytes * (double)grain < 0x1p63))
			return NAN;

		uint64_t divisor = grain;

		for (uint64_t rest = (uint64_t)size->bytes; rest;) {
			const uint64_t next = divisor % rest;

			divisor = rest;
			rest = next;
		}
		grain = grain / divisor * (uint64_t)size->bytes;
	}
	return (double)grain;
}

/*
 * Each thread gets an equal part of the range, and starts somewhere in its first half, since fio
 * wraps around to where it started. `unit` is "%" for an array whose size is not known.
 */
static bool place_threads(struct pool *pool, struct extent range, double grain, unsigned threads,
			  const char *unit, struct random *random, struct settings *own)
{
	const double grains = floor(range.size_bytes / grain / threads);
	const double skipped = floor(random_share(random) * grains / 2);

	if (!(grains >= 1 && range.offset_bytes >= 0))
		return false;
	settings_set(pool, own, "offset",
		     pool_printf(pool, "%.0f%s", range.offset_bytes + skipped * grain, unit));
	settings_set(pool, own, "offset_increment",
		     pool_printf(pool, "%.0f%s", grains * grain, unit));
	settings_set(pool, own, "size",
		     pool_printf(pool, "%.0f%s", (grains - skipped) * grain, unit));
	return true;
}

static void spread(struct pool *pool, struct job *job, struct random *random)
{
	static const char *const range_keys[] = { "offset", "size", NULL };
	const struct workload *workload = job->workload;
	const unsigned threads = workload_count(workload, "numjobs");
	const bool has_range = workload_has(workload, "offset") || workload_has(workload, "size");
	struct settings *own = pool_alloc(pool, job->arrays.count, sizeof(*own));

	EACH(array, job->arrays) {
		struct settings *options = &own[array - job->arrays.items];

		if (array->bytes
			    ? !place_threads(pool,
					     workload_extent(pool, workload, (double)array->bytes),
					     grain_of(pool, workload), threads, "", random, options)
			    : has_range || !place_threads(pool, (struct extent){ 0, 100, 100 }, 1,
							  threads, "%", random, options))
			return;
	}
	leave_out(pool, job, range_keys);
	job->own = own;
}

/* Jobs that run backwards, or that the user has placed, stay where they are. */
static bool is_free_to_move(const struct workload *workload)
{
	return !workload_is_random(workload) &&
	       !strstr(workload_option(workload, "rw", ""), ":-") &&
	       !settings_find(&workload->options, "offset_increment") &&
	       !settings_find(&workload->options, "zonemode") &&
	       !settings_find(&workload->options, "read_iolog");
}

bool fresh_seed(struct pool *pool, struct job *job, struct error *err)
{
	static const char *const seed_keys[] = { "randseed", "randrepeat", "allrandrepeat", NULL };
	struct random random;

	if (getrandom(&random.state, sizeof(random.state), 0) != sizeof(random.state))
		return FAIL_ERRNO(err, "cannot draw a seed");
	leave_out(pool, job, seed_keys);
	/*
	 * Up to 3.34, fio's offsets heed the seed only with randrepeat=0. It reads the seed as a
	 * signed number, and multiplies it by each job's number, which loses no bit of an odd one.
	 */
	settings_set(pool, &job->control, "randrepeat", "0");
	settings_set(pool, &job->control, "randseed",
		     pool_printf(pool, "%" PRIu64, random_next(&random) >> 2 | 1));
	return true;
}

bool fresh_offsets(struct pool *pool, struct job *job, struct error *err)
{
	if (!fresh_seed(pool, job, err))
		return false;
	if (is_free_to_move(job->workload))
		spread(pool, job,
		       &(struct random){
			       strtoull(settings_get(&job->control, "randseed", ""), NULL, 10) });
	return true;
}
