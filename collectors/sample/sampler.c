/* Samples the machine during a point. */
#include "collectors/sample/sampler.h"

#include <math.h>

#include "base/os/clock.h"
#include "base/units.h"

#define FIRST_ROOM (64 * KIB)

static const struct sensor *const sensors[] = {
	&sensor_cpu,	  &sensor_frequency, &sensor_md_threads,
	&sensor_md_state, &sensor_disks,     &sensor_pcie,
};

void sampler_sample(struct sampler *sampler)
{
	const double now_s = clock_wall_s();

	sampler->seconds = now_s - sampler->wall_s;
	sampler->wall_s = now_s;
	EACH(channel, sampler->channels) {
		channel->previous = channel->reading;
		channel->reading = NAN;
	}
	for (size_t i = 0; i < COUNT_OF(sensors); i++)
		sensors[i]->read(sampler, sampler->states[i]);
	EACH(channel, sampler->channels) {
		/* A counter that runs backwards has wrapped, or its device was replaced. */
		const double change = channel->reading >= channel->previous
					      ? channel->reading - channel->previous
					      : NAN;

		channel->value = channel->is_counter ? change / sampler->seconds : channel->reading;
	}
}

struct sampler *sampler_open(struct pool *pool, const struct sysroot *root,
			     const struct machine *machine, const struct sampled *sampled)
{
	struct sampler *sampler = pool_alloc(pool, 1, sizeof(*sampler));

	*sampler = (struct sampler){
		.pool = pool,
		.root = root,
		.machine = machine,
		.sampled = sampled,
		.states = pool_alloc(pool, COUNT_OF(sensors), sizeof(void *)),
		.text = pool_alloc(pool, FIRST_ROOM, 1),
		.text_room = FIRST_ROOM,
	};
	for (size_t i = 0; i < COUNT_OF(sensors); i++)
		sampler->states[i] = sensors[i]->open(sampler);
	sampler_sample(sampler);
	return sampler;
}

double sampler_link_errors(const struct sampler *sampler)
{
	struct pool pool = { 0 };
	double errors = NAN;

	EACH(address, sampler->sampled->cards) {
		const struct card *card = machine_card(sampler->machine, *address);

		EACH(file, card->error_files) {
			const double count = sysroot_number(&pool, sampler->root, "%s", *file);

			if (count >= 0)
				errors = fmax(errors, 0) + count;
		}
	}
	pool_free(&pool);
	return errors;
}
