/* Sensors of the I/O path: each disk's work, and each card's PCIe link. */
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "collectors/sample/sensor.h"

#define SECTOR_BYTES 512

/* After the name, in the order of Documentation/admin-guide/iostats.rst. */
enum column {
	READS,
	READS_MERGED,
	READ_SECTORS,
	READ_MS,
	WRITES,
	WRITES_MERGED,
	WRITE_SECTORS,
	WRITE_MS,
	IN_FLIGHT,
	BUSY_MS,
	COLUMNS
};

static const char *const disk_channels[] = { "iops", "read_bytes", "write_bytes", "busy", "queue" };

/* A row of diskstats, and the disk that it counts for. */
struct source {
	const char *name;
	size_t first_channel;
};

struct disk_sensor {
	int file;
	struct source *items;
	size_t count;
};

/* Before Linux 6.2, the head of an NVMe namespace's paths counts nothing. Its hidden paths do. */
static struct strings rows_of(struct sampler *sampler, const struct strings *blocks,
			      const char *name)
{
	const char *namespace = words_start_with(name, "nvme") ? strrchr(name, 'n') : name;
	const char *pattern = pool_printf(sampler->pool, "%.*sc[0-9]*%s", (int)(namespace - name),
					  name, namespace);
	struct strings rows = { 0 };

	EACH(block, *blocks)
		if (namespace > name && fnmatch(pattern, *block, 0) == 0)
			*APPEND(sampler->pool, rows) = *block;
	if (!rows.count)
		*APPEND(sampler->pool, rows) = name;
	return rows;
}

static void *open_disks(struct sampler *sampler)
{
	const struct strings blocks = sysroot_list(sampler->pool, sampler->root, "/sys/block");
	struct disk_sensor *sensor = pool_alloc(sampler->pool, 1, sizeof(*sensor));

	sensor->file = sensor_open_file(sampler, "/proc/diskstats");
	EACH(name, sampler->sampled->disks) {
		const struct strings rows = rows_of(sampler, &blocks, *name);

		EACH(row, rows)
			*APPEND(sampler->pool, *sensor) =
				(struct source){ *row, sampler->channels.count };
		for (size_t i = 0; i < COUNT_OF(disk_channels); i++)
			sensor_add_channel(sampler, true, "disk.%s.%s", *name, disk_channels[i]);
	}
	return sensor;
}

static void read_disks(struct sampler *sampler, void *state)
{
	const struct disk_sensor *sensor = state;
	size_t next = 0;

	for (char *text = sensor_read_file(sampler, sensor->file), *line;
	     (line = strsep(&text, "\n"));) {
		line += strspn(line, " 0123456789");

		const char *name = strsep(&line, " ");
		double n[COLUMNS];
		size_t tried = 0;

		/* The search starts after the last hit, since both lists are mostly in one order.
		 */
		while (tried < sensor->count &&
		       !words_equal(sensor->items[(next + tried) % sensor->count].name, name))
			tried++;
		if (tried == sensor->count || !line || !words_read_numbers(line, n, COLUMNS))
			continue;
		next = (next + tried) % sensor->count;

		const double readings[] = { n[READS] + n[WRITES], n[READ_SECTORS] * SECTOR_BYTES,
					    n[WRITE_SECTORS] * SECTOR_BYTES, n[BUSY_MS] / 1000,
					    (n[READ_MS] + n[WRITE_MS]) / 1000 };
		struct channel *channels =
			sampler->channels.items + sensor->items[next].first_channel;

		for (size_t i = 0; i < COUNT_OF(readings); i++)
			channels[i].reading = fmax(channels[i].reading, 0) + readings[i];
	}
}

const struct sensor sensor_disks = { open_disks, read_disks };

/* The figure follows the label, if there is one. */
static const struct pcie_source {
	const char *file;
	const char *label;
	const char *channel;
} pcie_sources[] = {
	{ "current_link_speed", "", "speed_gts" },
	{ "current_link_width", "", "width" },
	{ "aer_dev_correctable", "TOTAL_ERR_COR", "errors_corrected" },
	{ "aer_dev_nonfatal", "TOTAL_ERR_NONFATAL", "errors_nonfatal" },
	{ "aer_dev_fatal", "TOTAL_ERR_FATAL", "errors_fatal" },
};

struct pcie_reading {
	int file;
	const char *label;
	size_t channel;
};

struct pcie_readings {
	struct pcie_reading *items;
	size_t count;
};

static void *open_pcie(struct sampler *sampler)
{
	struct pcie_readings *readings = pool_alloc(sampler->pool, 1, sizeof(*readings));

	EACH(address, sampler->sampled->cards) {
		const char *place = machine_card(sampler->machine, *address)->place;

		for (const struct pcie_source *source = pcie_sources;
		     place && source < pcie_sources + COUNT_OF(pcie_sources); source++)
			*APPEND(sampler->pool, *readings) = (struct pcie_reading){
				sensor_open_file(sampler, "%s/%s", place, source->file),
				source->label,
				sensor_add_channel(sampler, *source->label, "pcie.%s.%s", *address,
						   source->channel)
			};
	}
	return readings;
}

static void read_pcie(struct sampler *sampler, void *state)
{
	EACH(reading, *(const struct pcie_readings *)state) {
		const char *label =
			strstr(sensor_read_file(sampler, reading->file), reading->label);
		char *end;
		const double figure = label ? strtod(label + strlen(reading->label), &end) : NAN;

		if (label && end != label + strlen(reading->label))
			sampler->channels.items[reading->channel].reading = figure;
	}
}

const struct sensor sensor_pcie = { open_pcie, read_pcie };
