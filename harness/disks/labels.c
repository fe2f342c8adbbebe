/* Keeps an array from looking like somebody's data. */
#include "harness/disks/labels.h"

#include <blkid/blkid.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/units.h"

#define SECTOR_BYTES 512
#define DEFAULT_CHUNK_BYTES (512 * KIB)
/* mdadm's super1.c puts the data 1 MiB past a power of two: about 0.1% of the disk, up to this. */
#define MOST_HEADROOM_BYTES (128 * MIB)
#define LABELS_BYTES (2 * MIB)
#define ATARI_ENTRIES_AT 0x1c6
#define ATARI_ENTRY_BYTES 12
#define ATARI_ENTRIES 4

static bool zero_range(int fd, uint64_t from, uint64_t to)
{
	uint64_t range[] = { from, to - from };

	return to <= from || ioctl(fd, BLKZEROOUT, range) == 0;
}

bool labels_clear_member(struct device *device, uint64_t chunk_bytes, struct error *err)
{
	const uint64_t bytes = device->record.bytes;
	const uint64_t chunk = chunk_bytes ? chunk_bytes : DEFAULT_CHUNK_BYTES;
	const uint64_t most_headroom = MIN_OF(MAX_OF(bytes / 512, 4 * chunk), MOST_HEADROOM_BYTES);
	uint64_t done = MIN_OF(MIB + LABELS_BYTES, bytes);

	/* The kernel lets only the holder of the claim zero a device. */
	claim_close(&device->claim);
	device->claim = claim_open_with(device->record.path, O_WRONLY);

	bool ok = device->claim >= 0 && zero_range(device->claim, 0, done);

	for (uint64_t headroom = MIB; ok && headroom <= most_headroom; headroom *= 2) {
		const uint64_t from = MAX_OF(done, headroom + MIB);

		done = MIN_OF(headroom + MIB + LABELS_BYTES, bytes);
		ok = zero_range(device->claim, from, done);
	}
	ok = ok &&
	     zero_range(device->claim, (bytes - MIN_OF(MIB + chunk, bytes)) / MIB * MIB, bytes);
	return ok || FAIL_ERRNO(err, "cannot clear %s", device->listed);
}

/* By the kernel's own table, which has the letters of Latin-1. */
static bool is_letter_or_digit(uint8_t byte)
{
	return (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') ||
	       (byte >= 0xc0 && byte != 0xd7 && byte != 0xf7);
}

/* The format has no magic number. The kernel also wants the partition to fit, which on a large
 * array it often does.
 */
static bool passes_for_atari(const uint8_t *sector)
{
	for (size_t i = 0; i < ATARI_ENTRIES; i++) {
		const uint8_t *entry = sector + ATARI_ENTRIES_AT + i * ATARI_ENTRY_BYTES;

		if ((entry[0] & 1) && is_letter_or_digit(entry[1]) &&
		    is_letter_or_digit(entry[2]) && is_letter_or_digit(entry[3]))
			return true;
	}
	return false;
}

static bool wipe_signatures(int fd, bool *wiped)
{
	blkid_probe probe = blkid_new_probe();
	bool ok = probe && blkid_probe_set_device(probe, fd, 0, 0) == 0;

	if (ok) {
		blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_MAGIC | BLKID_SUBLKS_BADCSUM);
		blkid_probe_enable_partitions(probe, 1);
		blkid_probe_set_partitions_flags(probe, BLKID_PARTS_MAGIC | BLKID_PARTS_FORCE_GPT);
	}
	while (ok && blkid_do_probe(probe) == 0) {
		ok = blkid_do_wipe(probe, 0) == 0;
		*wiped = true;
	}
	blkid_free_probe(probe);
	return ok;
}

bool labels_clear_array(const char *path, int claim, struct error *err)
{
	static const uint8_t zeros[SECTOR_BYTES];
	const int fd = open(path, O_RDWR | O_CLOEXEC);
	uint8_t sector[SECTOR_BYTES];
	bool wiped = false;

	if (fd < 0)
		return FAIL_ERRNO(err, "cannot open %s", path);
	/* fio writes past the page cache, which may hold an older picture. */
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);

	bool ok = pread(fd, sector, sizeof(sector), 0) == sizeof(sector);

	if (ok && passes_for_atari(sector)) {
		ok = pwrite(fd, zeros, sizeof(zeros), 0) == sizeof(zeros);
		wiped = true;
	}
	ok = (ok && wipe_signatures(fd, &wiped) && (!wiped || fsync(fd) == 0)) ||
	     FAIL_ERRNO(err, "cannot clear the start of %s", path);
	close(fd);
	/* The kernel keeps the partitions that it has found until it is asked to look again. */
	if (wiped && claim >= 0)
		ioctl(claim, BLKRRPART);
	return ok;
}
