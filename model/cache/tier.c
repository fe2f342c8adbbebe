/* How long a request to the SSDs or the disks takes under a load. */
#include "model/cache/tier.h"

#include <math.h>

#include "base/words.h"
#include "model/predict/arrivals.h"
#include "model/raid/array.h"
#include "model/trace/request.h"

static bool is_random(const struct workload_model *model, enum request_op op)
{
	const struct raid_load load = raid_load_of(&model->options, model->name);

	return load.read_share == (op == OP_READ) && load.pattern == RAID_RANDOM;
}

/* The one with the smallest requests that knows latency under load. */
static const struct workload_model *find_loaded(const struct profile *profile, enum request_op op)
{
	const struct workload_model *found = NULL;

	EACH(model, profile->workloads)
		if (is_random(model, op) && arrivals_are_known(model) &&
		    (!found || model->place.at[AXIS_SIZE] < found->place.at[AXIS_SIZE]))
			found = model;
	return found;
}

bool tier_from_profile(struct pool *pool, const struct profile *profile, unsigned arrays,
		       const char *what, struct tier *tier, struct strings *assumptions,
		       struct error *err)
{
	const struct workload_model *reads = find_loaded(profile, OP_READ);
	const struct workload_model *fastest = NULL;
	const char *rig = pool_printf(pool, "\"%s\"%s", profile->rig.name,
				      profile->rig.is_virtual ? ", a virtual rig" : "");

	*tier = (struct tier){ .arrays = arrays };
	EACH(model, profile->workloads) {
		EACH(point, model->measured) {
			if (!arrays)
				tier->arrays = MAX_OF(tier->arrays, point->load.arrays);
			if (is_random(model, OP_READ) && point->latency_us > 0 &&
			    (!fastest || point->latency_us < tier->light_us.value)) {
				tier->light_us =
					(struct figure){ point->latency_us, BASIS_MEASURED };
				fastest = model;
			}
		}
	}
	if (!fastest)
		return FAIL_INPUT(
			err,
			"has no latencies of random reads; profile a workload with rw = randread");
	if (!reads) {
		strings_addf(pool, assumptions,
			     "a %s is like the fastest point of \"%s\" on %s, at a queue depth of "
			     "%s; that profile has no latency under load",
			     what, fastest->name, rig,
			     settings_get(&fastest->options, "iodepth", "1"));
		return true;
	}
	tier->ask = (struct ask){ profile,
				  { reads, find_loaded(profile, OP_WRITE), 1 },
				  reads->place,
				  .family = MODEL_AUTO };
	*APPEND(pool, tier->ask.architecture) = chain_of_arrays(&profile->rig, tier->arrays);
	strings_addf(pool, assumptions,
		     "a %s goes to %s of %s, at random and at the trace's mean rate; it costs what "
		     "\"%s\" does, unless the profile has a family of sizes%s",
		     what, words_count(pool, tier->arrays, "array"), rig, reads->name,
		     tier->ask.blend.writes ? "" : ", and a write costs a read");
	return true;
}

struct tier_answer tier_serve(const struct tier *tier, const struct cache_traffic *traffic,
			      double seconds)
{
	const double requests = traffic->requests[OP_READ] + traffic->requests[OP_WRITE];
	const double sectors = (traffic->bytes[OP_READ] + traffic->bytes[OP_WRITE]) / SECTOR_BYTES;
	struct tier_answer answer = { tier->light_us.value, NAN, tier->light_us.basis };
	struct ask ask = tier->ask;
	struct pool pool = { 0 };
	struct prediction p;
	struct error unknown;

	if (!ask.profile || !(requests > 0))
		return (struct tier_answer){ answer.latency_us, ask.profile ? 0 : NAN,
					     answer.basis };
	ask.iops = seconds > 0 ? requests / seconds : 1;
	ask.blend.read_share = ask.blend.writes ? traffic->requests[OP_READ] / requests : 1;

	struct ask sized = ask;

	sized.place.at[AXIS_SIZE] = SECTOR_BYTES * fmax(round(sectors / requests), 1);
	if (answer_predict(&pool, &sized, &p, &unknown) ||
	    answer_predict(&pool, &ask, &p, &unknown))
		answer = (struct tier_answer){ ask.iops < p.most_iops.value
						       ? p.latency_us[STATISTIC_MEAN].value
						       : INFINITY,
					       requests / p.most_iops.value,
					       ask.iops < p.most_iops.value ? p.latency_basis
									    : p.basis };
	pool_free(&pool);
	return answer;
}
