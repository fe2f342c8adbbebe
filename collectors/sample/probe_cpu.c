/* Probes of the CPU: time by core and kind, and the clock. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/words.h"
#include "collectors/sample/probe.h"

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

struct cpu_probe {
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
	struct cpu_probe *probe = pool_alloc(sampler->pool, 1, sizeof(*probe));
	char *rest;

	probe->file = probe_open_file(sampler, "/proc/stat");
	probe->first_channel = pool_alloc(sampler->pool, MOST_CPUS, sizeof(size_t));
	for (char *text = probe_read_file(sampler, probe->file), *line;
	     (line = strsep(&text, "\n"));) {
		const size_t row = row_of(line, &rest);

		if (row == MOST_CPUS)
			break;
		probe->first_channel[row] = sampler->channels.count + 1;
		for (size_t i = 0; i < COUNT_OF(kinds); i++) {
			if (row)
				probe_add_channel(sampler, true, "core.%zu.%s", row - 1, kinds[i]);
			else
				probe_add_channel(sampler, true, "cpu.%s", kinds[i]);
		}
	}
	return probe;
}

static void read_cpu(struct sampler *sampler, void *state)
{
	const struct cpu_probe *probe = state;
	const double hz = (double)sysconf(_SC_CLK_TCK);
	char *rest;

	for (char *text = probe_read_file(sampler, probe->file), *line;
	     (line = strsep(&text, "\n"));) {
		const size_t row = row_of(line, &rest);
		double ticks[COLUMNS];

		if (row == MOST_CPUS)
			break;
		if (!probe->first_channel[row] || !words_read_numbers(rest, ticks, COLUMNS))
			continue;

		const double by_kind[] = { ticks[USER] + ticks[NICE],
					   ticks[SYSTEM],
					   ticks[IRQ],
					   ticks[SOFTIRQ],
					   ticks[STEAL],
					   ticks[IDLE] + ticks[IOWAIT] };

		for (size_t i = 0; i < COUNT_OF(by_kind); i++)
			sampler->channels.items[probe->first_channel[row] - 1 + i].reading =
				by_kind[i] / hz;
	}
}

const struct probe probe_cpu = { open_cpu, read_cpu };

struct frequency_probe {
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
	struct frequency_probe *probe = pool_alloc(sampler->pool, 1, sizeof(*probe));

	probe->channel = probe_add_channel(sampler, false, "clock.mhz");
	EACH(policy, policies)
		*APPEND(sampler->pool, probe->files) = probe_open_file(
			sampler, "/sys/devices/system/cpu/cpufreq/%s/scaling_cur_freq", *policy);
	return probe;
}

static void read_frequency(struct sampler *sampler, void *state)
{
	const struct frequency_probe *probe = state;
	double sum_khz = 0;
	double count = 0;

	EACH(file, probe->files) {
		double khz;

		if (words_read_numbers(probe_read_file(sampler, *file), &khz, 1)) {
			sum_khz += khz;
			count++;
		}
	}
	sampler->channels.items[probe->channel].reading = count > 0 ? sum_khz / count / 1000 : NAN;
}

const struct probe probe_frequency = { open_frequency, read_frequency };
