/* Watches the machine during a point. */
#include "harness/observe.h"

#include <math.h>

#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "harness/evidence.h"
#include "harness/straggler.h"

struct observation {
	struct pool *pool;
	const char *path;
	FILE *file;
	const struct arrays *arrays;
	struct sampled sampled;
	bool disks_are_shared;
	struct sampler *sampler;
	double *values;
	double link_errors;
};

static void close_file(void *file)
{
	fclose(file);
}

static void choose(struct observation *o, const struct machine *machine,
		   const struct arrays *arrays)
{
	struct strings drives = { 0 };

	EACH(array, *arrays) {
		EACH(name, array->md_names)
			strings_add_once(o->pool, &o->sampled.md_arrays, *name);
		EACH(name, array->disk_names) {
			const struct disk *disk = machine_disk(machine, *name);

			if (!strings_add_once(o->pool, &o->sampled.disks, *name))
				o->disks_are_shared = true;
			if (!disk)
				continue;

			const struct route route = disk_route(disk, *name);

			if (disk->drive && !strings_add_once(o->pool, &drives, disk->drive))
				o->disks_are_shared = true;
			if (machine_card(machine, route.card))
				strings_add_once(o->pool, &o->sampled.cards, route.card);
		}
	}
}

bool observe_start(struct pool *pool, const struct machine *machine, const struct arrays *arrays,
		   const char *directory, struct observation **observation, struct error *err)
{
	struct observation *o = pool_alloc(pool, 1, sizeof(*o));
	struct strings names = { 0 };

	*observation = o;
	o->pool = pool;
	o->arrays = arrays;
	o->path = path_join(pool, directory, SAMPLES_FILE);
	o->file = fopen(o->path, "we");
	if (!o->file)
		return FAIL_ERRNO(err, "cannot write %s", o->path);
	pool_defer(pool, close_file, o->file);
	choose(o, machine, arrays);
	o->sampler = sampler_open(pool, &this_machine, machine, &o->sampled);
	o->values = pool_alloc(pool, o->sampler->channels.count, sizeof(double));
	o->link_errors = sampler_link_errors(o->sampler);
	EACH(channel, o->sampler->channels)
		*APPEND(pool, names) = channel->name;
	samples_write_header(o->file, &names);
	return true;
}

const struct md_arrays *observe_sample(struct observation *o)
{
	struct sampler *sampler = o->sampler;

	sampler_sample(sampler);
	for (size_t i = 0; i < sampler->channels.count; i++)
		o->values[i] = sampler->channels.items[i].value;
	samples_write_row(o->file, sampler->wall_s, sampler->seconds, o->values,
			  sampler->channels.count);
	return &sampler->md_arrays;
}

static bool read_means(struct observation *o, const struct window *window, enum sample_edges edges,
		       struct sample_means *means, struct error *err)
{
	if (fflush(o->file) != 0 || ferror(o->file))
		return FAIL_ERRNO(err, "cannot write %s", o->path);
	return samples_means(o->pool, o->path, window, edges, means, err);
}

bool observe_finish(struct observation *o, struct pool *keep, const struct window *window,
		    struct evidence *evidence, struct error *err)
{
	const double part_s = (window->to_s - window->from_s) / STRAGGLER_PARTS;
	struct sample_means parts[STRAGGLER_PARTS];
	struct sample_means means;

	if (!read_means(o, window, SAMPLES_WITHIN, &means, err))
		return false;
	for (unsigned i = 0; i < STRAGGLER_PARTS; i++)
		if (!read_means(o,
				&(struct window){ window->from_s + i * part_s,
						  window->from_s + (i + 1) * part_s },
				SAMPLES_WITHIN, &parts[i], err))
			return false;
	*evidence = evidence_weigh(keep, o->sampler->machine, &o->sampled, &means);
	straggler_weigh(o->pool, o->arrays, &means, parts, evidence);
	evidence->slowest_disk =
		evidence->slowest_disk ? pool_strdup(keep, evidence->slowest_disk) : NULL;
	evidence->disks_are_shared = o->disks_are_shared;
	evidence->link_errors = sampler_link_errors(o->sampler) - o->link_errors;
	return true;
}

bool observe_disk_bytes(struct observation *o, const struct window *window, enum sample_edges edges,
			double *bytes, struct error *err)
{
	struct sample_means means;

	if (!read_means(o, window, edges, &means, err))
		return false;
	*bytes = o->sampled.disks.count ? 0 : NAN;
	EACH(name, o->sampled.disks)
		*bytes += means.seconds * (samples_mean(&means, "disk.%s.read_bytes", *name) +
					   samples_mean(&means, "disk.%s.write_bytes", *name));
	return true;
}

bool observe_idle(double seconds, double *cores, struct error *err)
{
	const struct sampled nothing = { 0 };
	struct pool pool = { 0 };
	struct sampler *sampler = sampler_open(&pool, &this_machine, NULL, &nothing);
	const bool ok = interrupt_sleep(seconds, err);
	struct sample_means means = { .values = pool_alloc(&pool, sampler->channels.count,
							   sizeof(double)) };

	sampler_sample(sampler);
	EACH(channel, sampler->channels) {
		means.values[means.names.count] = channel->value;
		*APPEND(&pool, means.names) = channel->name;
	}
	*cores = evidence_busy_cores(&means);
	pool_free(&pool);
	return ok;
}
