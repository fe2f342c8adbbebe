/* Samples the machine during a point. */
#include "collectors/sample/sampler.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/units.h"

#define FIRST_ROOM (64 * KIB)
#define MOST_ROOM (16 * MIB)

static const struct probe *const probes[] = {
	&probe_cpu, &probe_frequency, &probe_md_threads, &probe_md_state, &probe_disks, &probe_pcie,
};

size_t sampler_add(struct sampler *sampler, bool is_counter, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	*APPEND(sampler->pool, sampler->channels) =
		(struct channel){ pool_vprintf(sampler->pool, format, args), is_counter, NAN, NAN,
				  NAN };
	va_end(args);
	return sampler->channels.count - 1;
}

int sampler_file(struct sampler *sampler, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	const char *path = pool_vprintf(sampler->pool, format, args);
	va_end(args);

	const int file = open(pool_printf(sampler->pool, "%s%s", sampler->root->prefix, path),
			      O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (file >= 0)
		file_close_with(sampler->pool, file);
	return file;
}

char *sampler_read(struct sampler *sampler, int file)
{
	size_t length = 0;

	/* /proc hands a long file over a page at a time. */
	for (ssize_t got; file >= 0 && length < MOST_ROOM &&
			  (got = pread(file, sampler->text + length,
				       sampler->text_room - 1 - length, (off_t)length)) > 0;) {
		length += (size_t)got;
		if (length == sampler->text_room - 1) {
			sampler->text_room *= 2;
			sampler->text = pool_reserve(sampler->pool, sampler->text, length,
						     sampler->text_room);
		}
	}
	sampler->text[length] = '\0';
	return sampler->text;
}

void sampler_sample(struct sampler *sampler)
{
	const double now_s = clock_wall_s();

	sampler->seconds = now_s - sampler->wall_s;
	sampler->wall_s = now_s;
	EACH(channel, sampler->channels) {
		channel->previous = channel->reading;
		channel->reading = NAN;
	}
	for (size_t i = 0; i < COUNT_OF(probes); i++)
		probes[i]->read(sampler, sampler->states[i]);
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
		.states = pool_alloc(pool, COUNT_OF(probes), sizeof(void *)),
		.text = pool_alloc(pool, FIRST_ROOM, 1),
		.text_room = FIRST_ROOM,
	};
	for (size_t i = 0; i < COUNT_OF(probes); i++)
		sampler->states[i] = probes[i]->open(sampler);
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
