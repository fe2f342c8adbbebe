/* The storage that a run has claimed. */
#include "harness/disks/claim.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/words.h"

/* A program of a run that was just killed may hold the device a moment longer. */
#define CLAIM_TRIES 5
#define CLAIM_PAUSE_US 100000

void claim_start(struct claim *claim, const struct recipe *recipe, const struct results *results)
{
	claim->recipe_path = recipe->path;
	for (size_t i = 0; i < recipe->enclosures.count; i++)
		*APPEND(claim->pool, claim->enclosures) =
			(struct enclosure){ .spec = &recipe->enclosures.items[i],
					    .record = &results->enclosures.items[i] };
}

void claim_use(struct claim *claim, const struct counts *used)
{
	for (size_t i = 0; i < claim->enclosures.count; i++)
		claim->enclosures.items[i].used = used->items[i];
}

void claim_add_arrays(struct claim *claim, struct enclosure *enclosure, size_t count)
{
	struct enclosure_record *record = enclosure->record;

	while (record->arrays.count < count) {
		const char *name = pool_printf(claim->pool, "array-%u-%zu",
					       (unsigned)(enclosure - claim->enclosures.items),
					       record->arrays.count + 1);

		APPEND(claim->pool, record->arrays)->name = name;
	}
	EACH(array, record->arrays)
		*APPEND(claim->pool, enclosure->arrays) =
			(struct array){ .name = array->name, .record = array, .claim = -1 };
}

void claim_refuse(struct claim *claim, const struct device *device, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	const char *text = pool_vprintf(claim->pool, format, args);
	va_end(args);
	strings_addf(claim->pool, &claim->refusals, "%s:%u: refused: %s %s", claim->recipe_path,
		     device->line, device->listed, text);
}

struct arrays claim_arrays(struct pool *pool, const struct claim *claim)
{
	struct arrays used = { 0 };

	EACH(enclosure, claim->enclosures)
		for (size_t i = 0; i < MIN_OF(enclosure->used, enclosure->arrays.count); i++)
			*APPEND(pool, used) = enclosure->arrays.items[i];
	return used;
}

struct arrays claim_loaded(struct pool *pool, const struct claim *claim, const struct load *load)
{
	struct arrays busy = { 0 };

	for (unsigned i = 0; i < load->enclosures; i++) {
		const struct enclosure *enclosure = &claim->enclosures.items[load->position + i];

		for (unsigned j = 0; j < enclosure->used && busy.count < load->arrays; j++)
			*APPEND(pool, busy) = enclosure->arrays.items[j];
	}
	return busy;
}

bool claim_lock(struct claim *claim, const char *key)
{
	/* An abstract socket's name: it needs no file, and is freed however the process ends. */
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (!strings_add_once(claim->pool, &claim->locked, key))
		return true;

	const char *name = pool_printf(claim->pool, "rigfit/%s", words_slug(claim->pool, key));
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	memcpy(address.sun_path + 1, name, strlen(name));
	if (fd >= 0)
		*APPEND(claim->pool, claim->locks) = fd;
	return fd >= 0 && bind(fd, (const struct sockaddr *)&address, sizeof(address)) == 0;
}

int claim_open_with(const char *path, int access)
{
	for (int tries = 1;; tries++) {
		const int fd = open(path, access | O_EXCL | O_CLOEXEC);

		if (fd >= 0 || errno != EBUSY || tries == CLAIM_TRIES)
			return fd;
		usleep(CLAIM_PAUSE_US);
	}
}

int claim_open(const char *path)
{
	return claim_open_with(path, O_RDONLY);
}

void claim_close(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

void claim_close_all(struct claim *claim)
{
	EACH(enclosure, claim->enclosures) {
		EACH(array, enclosure->arrays)
			claim_close(&array->claim);
		EACH(device, enclosure->devices)
			claim_close(&device->claim);
	}
}

void claim_release(struct claim *claim)
{
	claim_close_all(claim);
	EACH(lock, claim->locks)
		claim_close(lock);
	claim->locks.count = 0;
	claim->locked.count = 0;
}
