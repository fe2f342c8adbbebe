/* What a source of samples works with. */
#include "collectors/sample/sensor.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "base/os/file.h"
#include "base/units.h"

#define MOST_ROOM (16 * MIB)

size_t sensor_add_channel(struct sampler *sampler, bool is_counter, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	*APPEND(sampler->pool, sampler->channels) =
		(struct channel){ pool_vprintf(sampler->pool, format, args), is_counter, NAN, NAN,
				  NAN };
	va_end(args);
	return sampler->channels.count - 1;
}

int sensor_open_file(struct sampler *sampler, const char *format, ...)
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

char *sensor_read_file(struct sampler *sampler, int file)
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
