/* Sensors of md: each array's kernel thread, and its state. */
#include <string.h>

#include "base/words.h"
#include "collectors/mdstat.h"
#include "collectors/processes.h"
#include "collectors/sample/sensor.h"

struct thread {
	int file;
	size_t channel;
};

struct threads {
	struct thread *items;
	size_t count;
};

/* They are named "md127_raid5". */
static void *open_threads(struct sampler *sampler)
{
	struct threads *threads = pool_alloc(sampler->pool, 1, sizeof(*threads));
	struct pool scratch = { 0 };

	if (!sampler->sampled->md_arrays.count)
		return threads;

	const struct process_times processes = processes_read(&scratch, sampler->root);

	EACH(process, processes)
		if (process->is_kernel_thread && strstr(process->name, "_raid") &&
		    strings_contain(
			    &sampler->sampled->md_arrays,
			    pool_strndup(&scratch, process->name, strcspn(process->name, "_"))))
			*APPEND(sampler->pool, *threads) = (struct thread){
				sensor_open_file(sampler, "/proc/%ld/stat", process->pid),
				sensor_add_channel(sampler, true, "thread.%s.cores", process->name)
			};
	pool_free(&scratch);
	return threads;
}

static void read_threads(struct sampler *sampler, void *state)
{
	struct process_time time;

	EACH(thread, *(const struct threads *)state)
		if (processes_parse(sensor_read_file(sampler, thread->file), &time))
			sampler->channels.items[thread->channel].reading = time.own_s;
}

const struct sensor sensor_md_threads = { open_threads, read_threads };

struct state_sensor {
	int file;
	size_t first_channel;
	struct pool latest; /* holds the last parse */
};

static void free_latest(void *pool)
{
	pool_free(pool);
}

static void *open_state(struct sampler *sampler)
{
	struct state_sensor *sensor = pool_alloc(sampler->pool, 1, sizeof(*sensor));

	sensor->file =
		sampler->sampled->md_arrays.count ? sensor_open_file(sampler, "/proc/mdstat") : -1;
	sensor->first_channel = sampler->channels.count;
	pool_defer(sampler->pool, free_latest, &sensor->latest);
	EACH(name, sampler->sampled->md_arrays) {
		sensor_add_channel(sampler, false, "md.%s.degraded", *name);
		sensor_add_channel(sampler, false, "md.%s.syncing", *name);
	}
	return sensor;
}

static void read_state(struct sampler *sampler, void *state)
{
	struct state_sensor *sensor = state;
	struct channel *channel = sampler->channels.items + sensor->first_channel;

	pool_free(&sensor->latest);
	sampler->md_arrays = mdstat_parse(&sensor->latest, sensor_read_file(sampler, sensor->file));
	EACH(name, sampler->sampled->md_arrays) {
		const struct md_array *array = mdstat_find(&sampler->md_arrays, *name);

		if (array) {
			channel[0].reading = array->degraded;
			channel[1].reading = array->syncing;
		}
		channel += 2;
	}
}

const struct sensor sensor_md_state = { open_state, read_state };
