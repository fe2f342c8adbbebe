/* Turns the means of a point's samples into the shares of each part that were in use. */
#include "harness/evidence.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "base/words.h"
#include "model/data/links.h"

static bool is_of_core(const char *name, const char *kind)
{
	return words_start_with(name, "core.") && words_end_with(name, kind);
}

static double count_cores(const struct sample_means *means)
{
	double cores = 0;

	for (size_t i = 0; i < means->names.count; i++)
		cores += is_of_core(means->names.items[i], ".idle") && !isnan(means->values[i]);
	return cores > 0 ? cores : NAN;
}

/* By what was not idle: the time of interrupts goes uncounted on many kernels. */
double evidence_busy_cores(const struct sample_means *means)
{
	const double cores = count_cores(means) - samples_mean(means, "cpu.idle") -
			     samples_mean(means, "cpu.steal");

	return cores < 0 ? 0 : cores;
}

static void weigh_cpu(struct pool *keep, const struct sample_means *means, struct evidence *e)
{
	e->busy_cores = evidence_busy_cores(means);
	e->stolen_cores = samples_mean(means, "cpu.steal");
	e->clock_mhz = samples_mean(means, "clock.mhz");
	e->cpu_share = (e->busy_cores + e->stolen_cores) / count_cores(means);
	for (size_t i = 0; i < means->names.count; i++) {
		const char *name = means->names.items[i];
		const double value = means->values[i];

		if (is_of_core(name, ".idle") && !isnan(value)) {
			e->busiest_core_share = fmax(e->busiest_core_share, fmax(1 - value, 0));
		} else if (words_start_with(name, "thread.") &&
			   value >= fmax(e->md_thread_share, 0)) {
			name += strlen("thread.");
			e->md_thread = pool_strndup(keep, name, strlen(name) - strlen(".cores"));
			e->md_thread_share = value;
		} else if (strstr(name, ".errors_") && !isnan(value)) {
			e->pcie_errors = fmax(e->pcie_errors, 0) + round(value * means->seconds);
		}
	}
}

static void weigh_disks(struct pool *pool, const struct sampled *sampled,
			const struct sample_means *means, struct evidence *e)
{
	struct reals busy = { 0 };

	if (sampled->disks.count)
		e->disk_iops = e->disk_read_bytes_per_s = e->disk_write_bytes_per_s = 0;
	EACH(name, sampled->disks) {
		const double iops = samples_mean(means, "disk.%s.iops", *name);

		if (iops > 0)
			*APPEND(pool, busy) = samples_disk_busy(means, *name);
		e->disk_iops += iops;
		e->disk_read_bytes_per_s += samples_mean(means, "disk.%s.read_bytes", *name);
		e->disk_write_bytes_per_s += samples_mean(means, "disk.%s.write_bytes", *name);
	}
	if (busy.count) {
		e->disk_busy_share = gsl_stats_mean(busy.items, 1, busy.count);
		e->idlest_busy_share = gsl_stats_min(busy.items, 1, busy.count);
	}
}

struct traffic {
	struct link link;
	double read_bytes_per_s;
	double write_bytes_per_s;
};

struct traffics {
	struct traffic *items;
	size_t count;
};

static struct traffic *traffic_on(struct pool *pool, struct traffics *all, const struct link *link)
{
	EACH(traffic, *all)
		if (words_equal(traffic->link.name, link->name))
			return traffic;

	struct traffic *traffic = APPEND(pool, *all);

	traffic->link = *link;
	return traffic;
}

/* A card's link is sampled, since it may train down under load, or up from rest. */
static double capacity_of(const struct link *link, const struct sample_means *means)
{
	const struct pcie_link now = { .speed_gts =
					       samples_mean(means, "pcie.%s.speed_gts", link->name),
				       .width = samples_mean(means, "pcie.%s.width", link->name) };

	return pcie_bytes_per_s(&now) > 0 ? pcie_bytes_per_s(&now) : link->bytes_per_s;
}

static void weigh_links(struct pool *pool, const struct machine *machine,
			const struct sampled *sampled, const struct sample_means *means,
			struct evidence *e)
{
	struct traffics all = { 0 };

	EACH(name, sampled->disks) {
		const struct disk *disk = machine_disk(machine, *name);

		if (!disk)
			continue;

		const struct route route = disk_route(disk, *name);
		const struct links links = links_of_route(pool, machine, &route);
		const double read = samples_mean(means, "disk.%s.read_bytes", *name);
		const double written = samples_mean(means, "disk.%s.write_bytes", *name);

		EACH(link, links) {
			struct traffic *traffic = traffic_on(pool, &all, link);

			traffic->read_bytes_per_s += read;
			traffic->write_bytes_per_s += written;
		}
	}
	EACH(traffic, all) {
		const bool is_sas = traffic->link.kind < LINK_CARD;
		const double share = fmax(traffic->read_bytes_per_s, traffic->write_bytes_per_s) /
				     capacity_of(&traffic->link, means);
		double *most = is_sas ? &e->sas_link_share : &e->pcie_link_share;

		if (isfinite(share) && !(share <= *most)) {
			*(is_sas ? &e->sas_link : &e->pcie_link) = traffic->link.name;
			*most = share;
		}
	}
}

struct evidence evidence_weigh(struct pool *keep, const struct machine *machine,
			       const struct sampled *sampled, const struct sample_means *means)
{
	struct evidence e = evidence_unknown;
	struct pool scratch = { 0 };

	weigh_cpu(keep, means, &e);
	weigh_disks(&scratch, sampled, means, &e);
	weigh_links(&scratch, machine, sampled, means, &e);
	e.sas_link = e.sas_link ? pool_strdup(keep, e.sas_link) : NULL;
	e.pcie_link = e.pcie_link ? pool_strdup(keep, e.pcie_link) : NULL;
	pool_free(&scratch);
	return e;
}
