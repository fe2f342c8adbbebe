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

#include "base/os/interrupt.h"
#include "base/units.h"
#include "base/words.h"

/* Small enough that Ctrl-C is heeded within a second or so. */
#define STEP_BYTES (256 * MIB)

struct purge {
	unsigned long request;
	atomic_bool stop;
	atomic_uint running;
	atomic_uint_fast64_t done_bytes;
};

struct worker {
	struct purge *purge;
	struct device *device;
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
	const int fd = open(worker->device->record.path, O_WRONLY | O_EXCL | O_CLOEXEC);

	worker->cause = fd < 0 ? errno : 0;
	for (uint64_t offset = 0; offset < bytes && !worker->cause && !purge->stop;
	     offset += STEP_BYTES) {
		uint64_t range[] = { offset, MIN_OF(STEP_BYTES, bytes - offset) };

		worker->cause = ioctl(fd, purge->request, range) == 0 ? 0 : errno;
		purge->done_bytes += range[1];
	}
	if (fd >= 0)
		close(fd);
	if (worker->cause)
		purge->stop = true;
	purge->running--;
	return NULL;
}

static bool wait_for(const struct progress *progress, struct purge *purge, double total_bytes,
		     struct error *err)
{
	bool ok = true;

	while (ok && purge->running) {
		struct pool pool = { 0 };

		progress_show(progress,
			      pool_printf(&pool, "purging, %.0f%%",
					  100 * (double)purge->done_bytes / total_bytes),
			      NAN, 0);
		pool_free(&pool);
		ok = interrupt_sleep(0.1, err);
	}
	purge->stop = true;
	return ok;
}

bool purge_arrays(struct pool *pool, const char *how, const struct progress *progress,
		  const struct array_refs *arrays, struct error *err)
{
	const bool zero = words_equal(how, "zero");
	struct purge purge = { .request = zero ? BLKZEROOUT : BLKDISCARD };
	struct {
		struct worker *items;
		size_t count;
	} workers = { 0 };
	double total_bytes = 0;

	if (words_equal(how, "none") || !arrays->count)
		return true;
	EACH(array, *arrays) {
		EACH(device, (*array)->devices) {
			claim_close(&(*device)->claim);
			*APPEND(pool, workers) =
				(struct worker){ .purge = &purge, .device = *device };
			total_bytes += (double)(*device)->record.bytes;
		}
	}
	progress_note(progress, "%s %s", zero ? "zeroing" : "discarding",
		      words_count(pool, workers.count, "device"));
	EACH(worker, workers) {
		purge.running++;

		const int cause = pthread_create(&worker->thread, NULL, work, worker);

		worker->started = !cause;
		if (cause) {
			worker->cause = cause;
			purge.running--;
		}
	}

	bool ok = wait_for(progress, &purge, total_bytes, err);

	EACH(worker, workers) {
		if (worker->started)
			pthread_join(worker->thread, NULL);
		worker->device->claim = claim_open(worker->device->record.path);
		if (ok && worker->cause)
			ok = FAIL(err, "cannot purge %s: %s%s", worker->device->listed,
				  strerror(worker->cause),
				  worker->cause == EOPNOTSUPP ? "; try \"purge = zero\"" : "");
	}
	return ok;
}
