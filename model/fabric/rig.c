/* A profiled rig as a fabric: cards are switches, enclosures clusters, and arrays modules. */
#include "model/fabric/rig.h"

#include <math.h>

#include "base/units.h"
#include "model/predict/predict.h"
#include "model/raid/array.h"

#define QUEUE_PER_ARRAY 32

static const char *const op_words[] = { "read", "write" };

static uint64_t block_of(const struct workload_model *model)
{
	struct error err;
	uint64_t bytes;

	if (!units_parse_bytes(settings_get(&model->options, "bs", "4k"), &bytes, &err))
		return 0;
	return bytes >= SECTOR_BYTES && bytes <= MIB && !(bytes & (bytes - 1)) &&
			       !settings_find(&model->options, "bssplit")
		       ? bytes
		       : 0;
}

/* The one with the smallest blocks, or with blocks of this size if it is not 0. */
static const struct workload_model *find_random(const struct profile *profile, enum request_op op,
						uint64_t block_bytes)
{
	const struct workload_model *found = NULL;

	EACH(model, profile->workloads) {
		const struct raid_load load = raid_load_of(&model->options, model->name);

		if (load.read_share == (op == OP_READ) && load.pattern == RAID_RANDOM &&
		    block_of(model) &&
		    (block_bytes ? block_of(model) == block_bytes
				 : !found || block_of(model) < block_of(found)))
			found = model;
	}
	return found;
}

bool fabric_rig_find(struct pool *pool, const struct profile *profile, struct fabric_rig *rig,
		     struct error *err)
{
	const struct workload_model *reads = find_random(profile, OP_READ, 0);
	const struct workload_model *writes =
		find_random(profile, OP_WRITE, reads ? block_of(reads) : 0);

	if (!reads && !writes)
		return FAIL_INPUT(
			err, "has no workload of random reads or random writes of one block size");
	if (!profile->rig.arrays_per_enclosure ||
	    profile->rig.arrays_per_enclosure > FABRIC_MOST_MODULES)
		return FAIL_INPUT(err, "an enclosure must hold from 1 to %u arrays",
				  FABRIC_MOST_MODULES);
	*rig = (struct fabric_rig){ &profile->rig,
				    { reads ? reads : writes, writes ? writes : reads },
				    .block_bytes = block_of(reads ? reads : writes) };
	strings_addf(
		pool, &rig->assumptions,
		"the arrays are like those of \"%s\" (%s), and a request costs one I/O for each "
		"%s that it touches",
		profile->rig.name, rig_describe(pool, &profile->rig),
		units_bytes(pool, (double)rig->block_bytes));
	strings_add(pool, &rig->assumptions,
		    "each part takes only the time that its IOPS imply, so latencies show the "
		    "waiting and are lower than the rig's");
	if (!reads || !writes)
		strings_add(
			pool, &rig->assumptions,
			"reads and writes cost the same, since the profile has only one of them");
	return true;
}

void fabric_rig_settings(struct pool *pool, const struct fabric_rig *rig, struct settings *values,
			 struct settings *sources)
{
	const unsigned arrays = rig->rig->arrays_per_enclosure;
	const double array_bytes = (double)rig->rig->disk_bytes * rig_data_disks(rig->rig);
	const char *queue = pool_printf(pool, "%u", QUEUE_PER_ARRAY * arrays);
	const struct fabric_parameter rows[] = {
		{ "modules", pool_printf(pool, "%u", arrays),
		  "the profile: arrays in an enclosure" },
		{ "dies",
		  pool_printf(pool, "%u", MIN_OF(MAX_OF(rig->rig->disks_per_array, 1), 256)),
		  rig->rig->disks_per_array ? "the profile: disks in an array" : "assumed" },
		{ "page", pool_printf(pool, "%.0f", (double)rig->block_bytes),
		  "the profile: its block size" },
		{ "module_size",
		  pool_printf(pool, "%.0fG", array_bytes >= GIB ? floor(array_bytes / GIB) : 1024),
		  array_bytes >= GIB ? "the profile: an array's size" : "assumed" },
		{ "module_stripe", "0", "assumed: the arrays lie end to end" },
		{ "write_buffer", "no", "assumed: md has no write cache" },
		{ "endpoint_queue", queue, "assumed: 32 for each array" },
		{ "switch_queue", queue, "assumed" },
		{ "root_queue", "8192", "assumed" },
	};

	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		settings_set(pool, values, rows[i].key, rows[i].value);
		settings_set(pool, sources, rows[i].key, rows[i].source);
	}
}

static double time_part(struct pool *pool, const struct fabric_rig *rig, enum request_op op,
			struct chain chain, const char *part, struct fabric *fabric)
{
	const struct prediction prediction = predict_chain(pool, rig->models[op], chain);

	if (part)
		*APPEND(pool, fabric->parameters) = (struct fabric_parameter){
			pool_printf(pool, "%s, %ss", part, op_words[op]),
			pool_printf(pool, "%s IOPS", units_whole(pool, prediction.iops)),
			pool_printf(pool, "the profile: %s", basis_names[prediction.basis])
		};
	return 1e9 / fmax(prediction.iops, 1);
}

void fabric_rig_time(struct pool *pool, const struct fabric_rig *rig, struct fabric *fabric)
{
	const unsigned arrays = fabric->modules;

	fabric->is_rig = fabric->shared_link = true;
	fabric->erase_ns = fabric->endpoint_ns = 0;
	for (enum request_op op = OP_READ; op <= OP_WRITE; op++) {
		fabric->flash_ns[op] =
			fabric->dies *
			time_part(pool, rig, op, (struct chain){ 1, 1, 0 }, "an array", fabric);
		fabric->bus_ns[op] = time_part(pool, rig, op, (struct chain){ 1, arrays, 0 },
					       "an enclosure", fabric);
		for (unsigned i = 0; i < fabric->switch_count; i++) {
			const unsigned length = fabric->switches[i].clusters;
			const bool again = i && fabric->switches[i - 1].clusters == length;

			fabric->switches[i].link_ns[op] = time_part(
				pool, rig, op, (struct chain){ length, length * arrays, 0 },
				again ? NULL : pool_printf(pool, "a chain of %u", length), fabric);
		}
	}
}
