/* Watches the machine during a point. */
#include "harness/observe.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/words.h"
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
	EACH(array, *arrays) {
		EACH(name, array->md_names)
			strings_add_once(o->pool, &o->sampled.md_arrays, *name);
		EACH(name, array->disk_names) {
			const struct disk *disk = machine_disk(machine, *name);

			if (!strings_add_once(o->pool, &o->sampled.disks, *name))
				o->disks_are_shared = true;
			if (disk && machine_card(machine, disk->card))
				strings_add_once(o->pool, &o->sampled.cards, disk->card);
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

static double busy_cores(const struct sample_means *means, const char *prefix)
{
	return samples_mean(means, "%s.user", prefix) + samples_mean(means, "%s.system", prefix) +
	       samples_mean(means, "%s.irq", prefix) + samples_mean(means, "%s.softirq", prefix);
}

static void weigh_cpu(struct pool *keep, struct pool *pool, const struct sample_means *means,
		      struct evidence *e)
{
	double cores = 0;

	e->busy_cores = busy_cores(means, "cpu");
	e->stolen_cores = samples_mean(means, "cpu.steal");
	e->clock_mhz = samples_mean(means, "clock.mhz");
	for (size_t i = 0; i < means->names.count; i++) {
		const char *name = means->names.items[i];
		const char *stem = pool_strndup(pool, name, (size_t)(strrchr(name, '.') - name));

		if (words_start_with(name, "core.") && words_end_with(name, ".steal")) {
			cores++;
			e->busiest_core_share = fmax(e->busiest_core_share,
						     busy_cores(means, stem) + means->values[i]);
		} else if (words_start_with(name, "thread.") &&
			   means->values[i] >= fmax(e->md_thread_share, 0)) {
			e->md_thread = pool_strdup(keep, stem + strlen("thread."));
			e->md_thread_share = means->values[i];
		} else if (strstr(name, ".errors_") && !isnan(means->values[i])) {
			e->pcie_errors =
				fmax(e->pcie_errors, 0) + round(means->values[i] * means->seconds);
		}
	}
	e->cpu_share = cores > 0 ? (e->busy_cores + e->stolen_cores) / cores : NAN;
}

static void weigh_disks(struct pool *pool, const struct sampled *sampled,
			const struct sample_means *means, struct evidence *e)
{
	struct reals busy = { 0 };

	EACH(name, sampled->disks)
		if (samples_mean(means, "disk.%s.iops", *name) > 0)
			*APPEND(pool, busy) = samples_mean(means, "disk.%s.busy", *name);
	if (busy.count) {
		e->disk_busy_share = gsl_stats_mean(busy.items, 1, busy.count);
		e->idlest_busy_share = gsl_stats_min(busy.items, 1, busy.count);
	}
}

static bool is_behind(const struct machine *machine, const struct disk *disk,
		      const struct expander *expander)
{
	const struct expander *hop = machine_expander(machine, disk->expander);

	while (hop && hop->depth > expander->depth)
		hop = machine_expander(machine, hop->parent);
	return hop == expander;
}

/* The busier direction of the link to a card or, if one is given, to an expander. */
static double link_bytes_per_s(const struct machine *machine, const struct sampled *sampled,
			       const struct sample_means *means, const char *card,
			       const struct expander *expander)
{
	double read = 0;
	double written = 0;

	EACH(name, sampled->disks) {
		const struct disk *disk = machine_disk(machine, *name);

		/* The inventory has the cabling of a disk's nearest path alone. */
		if (disk && words_equal(disk->name, *name) && words_equal(disk->card, card) &&
		    (!expander || is_behind(machine, disk, expander))) {
			read += samples_mean(means, "disk.%s.read_bytes", *name);
			written += samples_mean(means, "disk.%s.write_bytes", *name);
		}
	}
	return fmax(read, written);
}

static void weigh_links(const struct machine *machine, const struct sampled *sampled,
			const struct sample_means *means, struct evidence *e)
{
	EACH(card, sampled->cards) {
		const struct pcie_link link = {
			.speed_gts = samples_mean(means, "pcie.%s.speed_gts", *card),
			.width = samples_mean(means, "pcie.%s.width", *card)
		};
		const double share = link_bytes_per_s(machine, sampled, means, *card, NULL) /
				     pcie_bytes_per_s(&link);

		if (isfinite(share) && share >= fmax(e->pcie_link_share, 0)) {
			e->pcie_link = *card;
			e->pcie_link_share = share;
		}
	}
	EACH(expander, machine->expanders) {
		const double share =
			link_bytes_per_s(machine, sampled, means, expander->card, expander) /
			sas_bytes_per_s(&expander->uplink);

		if (isfinite(share) && share > fmax(e->sas_link_share, 0)) {
			e->sas_link = expander->name;
			e->sas_link_share = share;
		}
	}
}

struct evidence observe_evidence(struct pool *keep, const struct machine *machine,
				 const struct sampled *sampled, const struct sample_means *means)
{
	struct evidence e = evidence_unknown;
	struct pool scratch = { 0 };

	weigh_cpu(keep, &scratch, means, &e);
	weigh_disks(&scratch, sampled, means, &e);
	weigh_links(machine, sampled, means, &e);
	e.pcie_link = e.pcie_link ? pool_strdup(keep, e.pcie_link) : NULL;
	pool_free(&scratch);
	return e;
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
	*evidence = observe_evidence(keep, o->sampler->machine, &o->sampled, &means);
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
	*cores = busy_cores(&means, "cpu");
	pool_free(&pool);
	return ok;
}
