/* Returns devices to a known state: every block discarded, or zeroed. */
#include "harness/disks/purge.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/os/interrupt.h"
#include "base/units.h"
#include "base/words.h"

/* Small enough that Ctrl-C is heeded within a second or so. */
#define STEP_BYTES (256 * MIB)
#define STORE_EVERY_S 10.0

struct worker;

struct purge {
	unsigned long request;
	atomic_bool stop;
	atomic_uint running;
	struct worker *items;
	size_t count;
};

struct worker {
	struct purge *purge;
	struct device *device;
	struct array_record *array;
	atomic_uint_fast64_t done_bytes; /* and safe from a power cut */
	pthread_t thread;
	bool started;
	int cause;
};

static void *work(void *context)
{
	struct worker *worker = context;
	struct purge *purge = worker->purge;
	const uint64_t bytes = worker->device->record.bytes;
	/* The kernel lets only the holder of the claim purge the device. */
	const int fd = claim_open_with(worker->device->record.path, O_WRONLY);

	worker->cause = fd < 0 ? errno : 0;
	while (worker->done_bytes < bytes && !worker->cause && !purge->stop) {
		uint64_t range[] = { worker->done_bytes,
				     MIN_OF(STEP_BYTES, bytes - worker->done_bytes) };

		if (ioctl(fd, purge->request, range) == 0 && fsync(fd) == 0)
			worker->done_bytes += range[1];
		else
			worker->cause = errno;
	}
	if (fd >= 0)
		close(fd);
	if (worker->cause)
		purge->stop = true;
	purge->running--;
	return NULL;
}

/* An array has come as far as the slowest of its disks that are not done. Returns the share of all.
 */
static double note_progress(const struct purge *purge)
{
	double done_bytes = 0;
	double total_bytes = 0;

	EACH(worker, *purge)
		worker->array->purged_bytes = 0;
	EACH(worker, *purge)
		worker->array->purged_bytes =
			MAX_OF(worker->array->purged_bytes, worker->device->record.bytes);
	EACH(worker, *purge) {
		const uint64_t done = worker->done_bytes;

		if (done < worker->device->record.bytes)
			worker->array->purged_bytes = MIN_OF(worker->array->purged_bytes, done);
		done_bytes += (double)MIN_OF(done, worker->device->record.bytes);
		total_bytes += (double)worker->device->record.bytes;
	}
	return done_bytes / total_bytes;
}

static bool wait_for(const struct build *b, struct purge *purge, struct stint *stint,
		     struct error *err)
{
	double stored_s = clock_steady_s();

	while (purge->running) {
		progress_advance(b->progress, stint, note_progress(purge));
		progress_show_stint(b->progress, stint, NAN);
		if (clock_steady_s() > stored_s + STORE_EVERY_S) {
			if (!store_save(b->store, err))
				return false;
			stored_s = clock_steady_s();
		}
		if (!interrupt_sleep(0.1, err))
			return false;
	}
	return true;
}

static void start_workers(struct purge *purge)
{
	EACH(worker, *purge) {
		claim_close(&worker->device->claim);
		purge->running++;

		const int cause = pthread_create(&worker->thread, NULL, work, worker);

		worker->started = !cause;
		if (cause) {
			worker->cause = cause;
			purge->running--;
		}
	}
}

bool purge_arrays(const struct build *b, const struct array_refs *arrays, struct error *err)
{
	const bool zero = words_equal(b->recipe->prepare.purge, "zero");
	struct purge purge = { .request = zero ? BLKZEROOUT : BLKDISCARD };
	struct stint stint = { .doing = zero ? "zeroing" : "discarding" };
	struct error later;

	if (!recipe_purges(b->recipe) || !arrays->count)
		return true;
	EACH(array, *arrays)
		EACH(device, (*array)->devices)
			*APPEND(b->pool, purge) =
				(struct worker){ .purge = &purge,
						 .device = *device,
						 .array = (*array)->record,
						 .done_bytes = (*array)->record->purged_bytes };
	progress_advance(b->progress, &stint, note_progress(&purge));
	progress_note(b->progress, "%s %s%s", stint.doing,
		      words_count(b->pool, purge.count, "device"),
		      stint.done > 0 ? pool_printf(b->pool, ", from %s on",
						   units_percent(b->pool, 100 * stint.done))
				     : "");
	start_workers(&purge);

	bool ok = wait_for(b, &purge, &stint, err);

	purge.stop = true;
	EACH(worker, purge) {
		if (worker->started)
			pthread_join(worker->thread, NULL);
		worker->device->claim = claim_open(worker->device->record.path);
		if (ok && worker->cause)
			ok = FAIL(err, "cannot purge %s: %s%s", worker->device->listed,
				  strerror(worker->cause),
				  worker->cause == EOPNOTSUPP ? "; try \"purge = zero\"" : "");
	}
	note_progress(&purge);
	return store_save(b->store, ok ? err : &later) && ok;
}
