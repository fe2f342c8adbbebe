/* Splits a file into the checksummed shards of a grid. */
#include "protect/encode.h"

#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/os/draft.h"
#include "base/os/file.h"
#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/parallel.h"
#include "base/units.h"
#include "base/words.h"
#include "model/grid/codec.h"
#include "protect/shard_set.h"

struct encoder {
	struct shard_layout *layout;
	const struct codec *codec;
	struct counts data_cells;
	struct draft **shards;
	const char *input;
	int fd;
	pthread_mutex_t lock; /* over the input, and the layout's length and checksum */
	bool ended;
};

unsigned protect_usual_block(const struct shape *shape)
{
	unsigned bytes = MIB;

	while (bytes > CODEC_ALIGNMENT && (uint64_t)bytes * shape->cells > 16 * MIB)
		bytes /= 2;
	return bytes;
}

/* Only at its end is a stripe known to be short, so its bytes then move into smaller blocks. */
static void spread_short_stripe(const struct encoder *e, struct stripe *stripe, size_t filled)
{
	const size_t whole = e->layout->block_bytes;
	const unsigned *cells = e->data_cells.items;

	stripe->bytes = shard_block_bytes(e->layout, filled);
	for (size_t at = e->data_cells.count * stripe->bytes; at;) {
		at -= CODEC_ALIGNMENT;

		unsigned char *to =
			stripe_block(stripe, cells[at / stripe->bytes]) + at % stripe->bytes;
		const size_t kept = at < filled ? MIN_OF(filled - at, CODEC_ALIGNMENT) : 0;

		memmove(to, stripe_block(stripe, cells[at / whole]) + at % whole, kept);
		memset(to + kept, 0, CODEC_ALIGNMENT - kept);
	}
}

/* Leaves the stripe with no bytes when the input has ended. Call it under the lock. */
static bool read_stripe(struct encoder *e, struct stripe *stripe, uint64_t *index,
			struct error *err)
{
	const size_t block = e->layout->block_bytes;
	size_t filled = 0;

	for (size_t i = 0; i < e->data_cells.count && !e->ended; i++) {
		const ssize_t got =
			file_read_all(e->fd, stripe_block(stripe, e->data_cells.items[i]), block);

		if (got < 0)
			return FAIL_ERRNO(err, "cannot read %s", e->input);
		filled += (size_t)got;
		e->ended = (size_t)got < block;
	}
	*index = e->layout->file_bytes / shard_stripe_data(e->layout);
	e->layout->file_bytes += filled;
	if (filled < shard_stripe_data(e->layout))
		spread_short_stripe(e, stripe, filled);
	return true;
}

static bool write_stripe(const struct encoder *e, const struct stripe *stripe, uint64_t index,
			 uint64_t *content, struct error *err)
{
	codec_run(e->codec, stripe);
	for (unsigned cell = 0; cell < e->layout->shape.cells; cell++) {
		unsigned char *block = stripe_block(stripe, cell);

		shard_put_number(block + stripe->bytes,
				 shard_checksum(e->layout, cell, index, block, stripe->bytes));
		if (!draft_write(e->shards[cell], shard_offset(e->layout, index), block,
				 stripe->bytes + SHARD_CHECKSUM_BYTES, err))
			return false;
	}
	EACH(cell, e->data_cells)
		*content += shard_get_number(stripe_block(stripe, *cell) + stripe->bytes);
	return true;
}

static bool encode_stripes(void *context, unsigned thread, struct error *err)
{
	struct encoder *e = context;
	struct pool pool = { 0 };
	struct stripe stripe = stripe_make(&pool, &e->layout->shape, e->layout->block_bytes);
	uint64_t content = 0;
	uint64_t index = 0;
	bool ok = true;

	(void)thread;
	while (ok && stripe.bytes) {
		pthread_mutex_lock(&e->lock);
		ok = read_stripe(e, &stripe, &index, err);
		pthread_mutex_unlock(&e->lock);
		ok = ok && interrupt_check(err) &&
		     (!stripe.bytes || write_stripe(e, &stripe, index, &content, err));
	}
	pthread_mutex_lock(&e->lock);
	e->layout->content_checksum += content;
	e->ended = true;
	pthread_mutex_unlock(&e->lock);
	pool_free(&pool);
	return ok;
}

static bool open_files(struct pool *pool, struct encoder *e, const char *directory,
		       struct error *err)
{
	const struct shape *shape = &e->layout->shape;
	const struct strings names = file_list(pool, directory);

	if (file_is_directory(e->input))
		return FAIL_INPUT(err, "%s is a folder; give one file, such as an archive",
				  e->input);
	if (!words_equal(e->input, "-")) {
		e->fd = open(e->input, O_RDONLY | O_CLOEXEC);
		if (e->fd < 0)
			return FAIL_INPUT_ERRNO(err, "cannot read %s", e->input);
		file_close_with(pool, e->fd);
	}
	EACH(name, names)
		if (words_end_with(*name, SHARD_SUFFIX))
			return FAIL_INPUT(err, "%s already holds shards; give another folder",
					  directory);
	if (!file_make_directory(directory, err))
		return false;
	shard_set_clear_drafts(pool, directory);
	e->shards = pool_alloc(pool, shape->cells, sizeof(*e->shards));
	for (unsigned cell = 0; cell < shape->cells; cell++)
		if (!draft_open(pool, path_join(pool, directory, shard_name(pool, shape, cell)),
				&e->shards[cell], err))
			return false;
	return true;
}

bool protect_encode(struct pool *pool, const char *input, const char *directory, unsigned threads,
		    struct shard_layout *layout, struct error *err)
{
	struct encoder e = { .layout = layout, .input = input, .lock = PTHREAD_MUTEX_INITIALIZER };
	unsigned char header[SHARD_HEADER_BYTES];

	if (!shard_check_layout(layout, err) || !open_files(pool, &e, directory, err))
		return false;
	if (getrandom(&layout->id, sizeof(layout->id), 0) < 0)
		return FAIL_ERRNO(err, "cannot draw an id for the shards");
	e.codec = codec_for_encoding(pool, &layout->shape, 0);
	e.data_cells = shape_data_cells(pool, &layout->shape);
	if (!parallel_run(threads, encode_stripes, &e, err))
		return false;
	/* Headers go last, so a shard that has one is whole. */
	for (unsigned cell = 0; cell < layout->shape.cells; cell++) {
		shard_write_header(layout, cell, header);
		if (!draft_write(e.shards[cell], 0, header, sizeof(header), err))
			return false;
	}
	return drafts_commit(pool, e.shards, layout->shape.cells, err);
}
