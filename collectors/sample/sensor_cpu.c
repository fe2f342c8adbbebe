/* Sensors of the CPU: time by core and kind, and the clock. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/words.h"
#include "collectors/sample/sensor.h"

#define MOST_CPUS 8192

/* In the order of Documentation/filesystems/proc.rst. A guest's time is within USER already. */
enum column {
	USER,
	NICE,
	SYSTEM,
	IDLE,
	IOWAIT,
	IRQ,
	SOFTIRQ,
	STEAL,
	COLUMNS
};

/* "idle" has iowait in it. The kernel times that exactly, and only samples the others at its ticks.
 */
static const char *const kinds[] = { "user", "system", "irq", "softirq", "steal", "idle" };

struct cpu_sensor {
	int file;
	size_t *first_channel; /* plus one; by core, after the whole machine's */
};

/* 0 for "cpu", N + 1 for "cpuN", and MOST_CPUS for any other line. */
static size_t row_of(const char *line, char **rest)
{
	if (!words_start_with(line, "cpu"))
		return MOST_CPUS;
	*rest = strchrnul(line, ' ');
	return line[3] == ' ' ? 0 : MIN_OF(strtoul(line + 3, NULL, 10), MOST_CPUS - 1) + 1;
}

static void *open_cpu(struct sampler *sampler)
{
	struct cpu_sensor *sensor = pool_alloc(sampler->pool, 1, sizeof(*sensor));
	char *rest;

	sensor->file = sensor_open_file(sampler, "/proc/stat");
	sensor->first_channel = pool_alloc(sampler->pool, MOST_CPUS, sizeof(size_t));
	for (char *text = sensor_read_file(sampler, sensor->file), *line;
	     (line = strsep(&text, "\n"));) {
		const size_t row = row_of(line, &rest);

		if (row == MOST_CPUS)
			break;
		sensor->first_channel[row] = sampler->channels.count + 1;
		for (size_t i = 0; i < COUNT_OF(kinds); i++) {
			if (row)
				sensor_add_channel(sampler, true, "core.%zu.%s", row - 1, kinds[i]);
			else
				sensor_add_channel(sampler, true, "cpu.%s", kinds[i]);
		}
	}
	return sensor;
}

static void read_cpu(struct sampler *sampler, void *state)
{
	const struct cpu_sensor *sensor = state;
	const double hz = (double)sysconf(_SC_CLK_TCK);
	char *rest;

	for (char *text = sensor_read_file(sampler, sensor->file), *line;
	     (line = strsep(&text, "\n"));) {
		const size_t row = row_of(line, &rest);
		double ticks[COLUMNS];

		if (row == MOST_CPUS)
			break;
		if (!sensor->first_channel[row] || !words_read_numbers(rest, ticks, COLUMNS))
			continue;

		const double by_kind[] = { ticks[USER] + ticks[NICE],
					   ticks[SYSTEM],
					   ticks[IRQ],
					   ticks[SOFTIRQ],
					   ticks[STEAL],
					   ticks[IDLE] + ticks[IOWAIT] };

		for (size_t i = 0; i < COUNT_OF(by_kind); i++)
			sampler->channels.items[sensor->first_channel[row] - 1 + i].reading =
				by_kind[i] / hz;
	}
}

const struct sensor sensor_cpu = { open_cpu, read_cpu };

struct frequency_sensor {
	size_t channel;
	struct {
		int *items;
		size_t count;
	} files;
};

static void *open_frequency(struct sampler *sampler)
{
	const struct strings policies =
		sysroot_list(sampler->pool, sampler->root, "/sys/devices/system/cpu/cpufreq");
	struct frequency_sensor *sensor = pool_alloc(sampler->pool, 1, sizeof(*sensor));

	sensor->channel = sensor_add_channel(sampler, false, "clock.mhz");
	EACH(policy, policies)
		*APPEND(sampler->pool, sensor->files) = sensor_open_file(
			sampler, "/sys/devices/system/cpu/cpufreq/%s/scaling_cur_freq", *policy);
	return sensor;
}

static void read_frequency(struct sampler *sampler, void *state)
{
	const struct frequency_sensor *sensor = state;
	double sum_khz = 0;
	double count = 0;

	EACH(file, sensor->files) {
		double khz;

		if (words_read_numbers(sensor_read_file(sampler, *file), &khz, 1)) {
			sum_khz += khz;
			count++;
		}
	}
	sampler->channels.items[sensor->channel].reading = count > 0 ? sum_khz / count / 1000 : NAN;
}

const struct sensor sensor_frequency = { open_frequency, read_frequency };
