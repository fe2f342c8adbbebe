/* Reads a set of shards back. */
#include "protect/recover.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/os/draft.h"
#include "base/os/file.h"
#include "base/os/interrupt.h"
#include "base/parallel.h"
#include "base/words.h"
#include "model/grid/codec.h"

/* One reading of every stripe. */
struct pass {
	struct shard_set *set;
	struct counts data_cells;
	uint64_t stripes;
	/* Gets each stripe that is whole, or has been made so; in a salvage, every stripe. */
	bool (*take)(const struct pass *pass, const struct stripe *stripe, uint64_t index,
		     struct error *err);
	struct draft **drafts;
	atomic_uint_least64_t next;
	atomic_uint_least64_t content;
	atomic_uint_least64_t lost_stripes;
	atomic_bool *is_lost;
	struct recovery *salvage; /* gets the holes, from this pool; one thread reads */
	struct pool *pool;
};

/* Most stripes have lost the same cells as the one before, so its plan is kept. */
struct mender {
	struct pool pool;
	bool *failed;
	struct repair_plan plan;
	const struct codec *codec;
};

static uint64_t data_in(const struct shard_layout *layout, uint64_t index)
{
	return MIN_OF(layout->file_bytes - index * shard_stripe_data(layout),
		      shard_stripe_data(layout));
}

static void read_blocks(struct shard_set *set, struct stripe *stripe, uint64_t index, bool *failed)
{
	stripe->bytes = shard_block_bytes(&set->layout, data_in(&set->layout, index));
	for (unsigned cell = 0; cell < set->count; cell++) {
		unsigned char *block = stripe_block(stripe, cell);
		const size_t length = stripe->bytes + SHARD_CHECKSUM_BYTES;

		failed[cell] =
			set->items[cell].fd < 0 ||
			pread(set->items[cell].fd, block, length,
			      (off_t)shard_offset(&set->layout, index)) != (ssize_t)length ||
			shard_get_number(block + stripe->bytes) !=
				shard_checksum(&set->layout, cell, index, block, stripe->bytes);
		if (failed[cell])
			set->items[cell].bad_blocks++;
	}
}

static void seal_block(const struct shard_layout *layout, const struct stripe *stripe,
		       uint64_t index, unsigned cell)
{
	unsigned char *block = stripe_block(stripe, cell);

	shard_put_number(block + stripe->bytes,
			 shard_checksum(layout, cell, index, block, stripe->bytes));
}

/* Cells that lie wholly past the file's end hold zeros, so they are known without their shards. */
static void restore_padding(const struct pass *pass, const struct stripe *stripe, uint64_t index,
			    bool *failed)
{
	const struct shard_layout *layout = &pass->set->layout;
	const uint64_t filled = (data_in(layout, index) + stripe->bytes - 1) / stripe->bytes;

	for (uint64_t i = filled; i < pass->data_cells.count; i++) {
		const unsigned cell = pass->data_cells.items[i];

		if (!failed[cell])
			continue;
		memset(stripe_block(stripe, cell), 0, stripe->bytes);
		seal_block(layout, stripe, index, cell);
		failed[cell] = false;
	}
}

static void add_hole(const struct pass *pass, uint64_t offset, uint64_t bytes)
{
	struct recovery *recovery = pass->salvage;
	const uint64_t length = pass->set->layout.file_bytes;
	struct hole *last =
		recovery->holes.count ? &recovery->holes.items[recovery->holes.count - 1] : NULL;

	if (offset >= length)
		return;
	if (!last || last->offset + last->bytes != offset) {
		last = APPEND(pass->pool, recovery->holes);
		last->offset = offset;
	}
	last->bytes += MIN_OF(bytes, length - offset);
}

static void blank_lost_cells(const struct pass *pass, const struct counts *lost,
			     const struct stripe *stripe, uint64_t index)
{
	uint64_t at = index * shard_stripe_data(&pass->set->layout);
	size_t next = 0;

	EACH(cell, pass->data_cells) {
		while (next < lost->count && lost->items[next] < *cell)
			next++;
		if (next < lost->count && lost->items[next] == *cell) {
			memset(stripe_block(stripe, *cell), 0, stripe->bytes);
			add_hole(pass, at, stripe->bytes);
		}
		at += stripe->bytes;
	}
}

/* Whether the stripe is fit to be taken. */
static bool mend(struct pass *pass, struct mender *mender, const struct stripe *stripe,
		 uint64_t index, const bool *failed)
{
	const struct shard_layout *layout = &pass->set->layout;
	const unsigned cells = layout->shape.cells;
	uint64_t content = 0;

	if (!mender->failed || memcmp(mender->failed, failed, cells) != 0) {
		pool_free(&mender->pool);
		mender->failed =
			memcpy(pool_alloc(&mender->pool, cells, sizeof(bool)), failed, cells);
		mender->plan = solver_plan(&mender->pool, &layout->shape, failed);
		mender->codec = codec_for_repair(&mender->pool, &mender->plan);
	}
	EACH(cell, mender->plan.lost)
		pass->is_lost[*cell] = true;
	if (!mender->plan.lost.count || pass->salvage)
		codec_run(mender->codec, stripe);
	if (mender->plan.lost.count) {
		pass->lost_stripes++;
		if (pass->salvage)
			blank_lost_cells(pass, &mender->plan.lost, stripe, index);
		return pass->salvage;
	}
	for (unsigned cell = 0; cell < cells; cell++)
		if (failed[cell])
			seal_block(layout, stripe, index, cell);
	EACH(cell, pass->data_cells)
		content += shard_get_number(stripe_block(stripe, *cell) + stripe->bytes);
	pass->content += content;
	return true;
}

static bool read_stripes(void *context, unsigned thread, struct error *err)
{
	struct pass *pass = context;
	const struct shard_layout *layout = &pass->set->layout;
	struct pool pool = { 0 };
	struct stripe stripe = stripe_make(&pool, &layout->shape, layout->block_bytes);
	bool *failed = pool_alloc(&pool, layout->shape.cells, sizeof(bool));
	struct mender mender = { 0 };
	bool ok = true;

	(void)thread;
	for (uint64_t index; ok && (index = pass->next++) < pass->stripes;) {
		read_blocks(pass->set, &stripe, index, failed);
		restore_padding(pass, &stripe, index, failed);
		if (mend(pass, &mender, &stripe, index, failed) && pass->take &&
		    (pass->salvage || !pass->lost_stripes))
			ok = pass->take(pass, &stripe, index, err);
		ok = ok && interrupt_check(err);
	}
	if (!ok)
		pass->next = pass->stripes;
	pool_free(&mender.pool);
	pool_free(&pool);
	return ok;
}

/* Past the end of the longest shard nothing is left to read, whatever the headers say. */
static uint64_t stripes_present(const struct shard_set *set)
{
	uint64_t longest = 0;

	EACH(shard, *set)
		longest = MAX_OF(longest, shard->bytes);
	return MIN_OF(shard_stripes(&set->layout), longest / set->layout.block_bytes + 2);
}

static bool run_pass(struct pool *pool, struct recovery *recovery, struct pass *pass,
		     unsigned threads, struct error *err)
{
	struct shard_set *set = &recovery->set;

	pass->set = set;
	pass->data_cells = shape_data_cells(pool, &set->layout.shape);
	pass->stripes = stripes_present(set);
	pass->is_lost = pool_alloc(pool, set->count, sizeof(*pass->is_lost));
	EACH(shard, *set)
		shard->bad_blocks = 0;
	if (!parallel_run(threads, read_stripes, pass, err))
		return false;
	recovery->lost_stripes = pass->lost_stripes + shard_stripes(&set->layout) - pass->stripes;
	recovery->content_differs =
		!recovery->lost_stripes && pass->content != set->layout.content_checksum;
	recovery->is_lost = pool_alloc(pool, set->count, sizeof(bool));
	for (size_t cell = 0; cell < set->count; cell++) {
		recovery->is_lost[cell] = pass->is_lost[cell];
		if (set->items[cell].state == SHARD_GOOD && set->items[cell].bad_blocks)
			set->items[cell].state = SHARD_CORRUPT;
	}
	return true;
}

bool recovery_is_whole(const struct recovery *recovery)
{
	return !recovery->lost_stripes && !recovery->content_differs;
}

bool protect_verify(struct pool *pool, struct recovery *recovery, struct error *err)
{
	return run_pass(pool, recovery, &(struct pass){ 0 }, recovery->threads, err);
}

static bool write_shards(const struct pass *pass, const struct stripe *stripe, uint64_t index,
			 struct error *err)
{
	for (unsigned cell = 0; cell < pass->set->count; cell++)
		if (pass->drafts[cell] &&
		    !draft_write(pass->drafts[cell], shard_offset(&pass->set->layout, index),
				 stripe_block(stripe, cell), stripe->bytes + SHARD_CHECKSUM_BYTES,
				 err))
			return false;
	return true;
}

/* Another set's shard may be the only copy that its owner has. */
static bool set_aside(struct pool *pool, const char *path, struct error *err)
{
	const char *aside = pool_printf(pool, "%s.foreign", path);

	for (unsigned n = 2; file_exists(aside); n++)
		aside = pool_printf(pool, "%s.%u.foreign", path, n);
	return rename(path, aside) == 0 || FAIL_ERRNO(err, "cannot move %s aside", path);
}

static bool replace_shards(struct pool *pool, struct recovery *recovery, struct error *err)
{
	const struct shard_set *set = &recovery->set;
	struct pass pass = { .take = write_shards,
			     .drafts = pool_alloc(pool, set->count, sizeof(*pass.drafts)) };
	unsigned char header[SHARD_HEADER_BYTES];

	for (size_t cell = 0; cell < set->count; cell++) {
		const struct shard *shard = &set->items[cell];

		if (shard->state == SHARD_FOREIGN && !set_aside(pool, shard->path, err))
			return false;
		if (shard->state != SHARD_GOOD &&
		    !draft_open(pool, shard->path, &pass.drafts[cell], err))
			return false;
	}
	if (!run_pass(pool, recovery, &pass, recovery->threads, err))
		return false;
	if (!recovery_is_whole(recovery))
		return true;
	for (unsigned cell = 0; cell < set->count; cell++) {
		if (!pass.drafts[cell] && set->items[cell].state != SHARD_GOOD)
			return FAIL(err, "%s went bad during the repair; run it again",
				    set->items[cell].path);
		shard_write_header(&set->layout, cell, header);
		if (pass.drafts[cell] &&
		    !draft_write(pass.drafts[cell], 0, header, sizeof(header), err))
			return false;
	}
	return drafts_commit(pool, pass.drafts, set->count, err);
}

bool protect_repair(struct pool *pool, struct recovery *recovery, struct error *err)
{
	if (!protect_verify(pool, recovery, err) ||
	    (recovery_is_whole(recovery) && shard_set_damaged(&recovery->set) &&
	     !replace_shards(pool, recovery, err)))
		return false;
	if (recovery_is_whole(recovery))
		shard_set_clear_drafts(pool, recovery->set.directory);
	return true;
}

static bool write_data(const struct pass *pass, const struct stripe *stripe, uint64_t index,
		       struct error *err)
{
	uint64_t at = index * shard_stripe_data(&pass->set->layout);

	EACH(cell, pass->data_cells) {
		const unsigned char *block = stripe_block(stripe, *cell);
		const size_t bytes =
			(size_t)MIN_OF(stripe->bytes, pass->set->layout.file_bytes - at);

		if (pass->drafts && !draft_write(pass->drafts[0], at, block, bytes, err))
			return false;
		if (!pass->drafts && !file_write_all(STDOUT_FILENO, block, bytes))
			return FAIL_ERRNO(err, "cannot write the output");
		at += bytes;
	}
	return true;
}

/* The stripes past the end of every shard are one hole. */
static bool write_missing_end(const struct pass *pass, struct error *err)
{
	static const char zeros[4096];
	const uint64_t length = pass->set->layout.file_bytes;
	uint64_t at = pass->stripes * shard_stripe_data(&pass->set->layout);

	add_hole(pass, at, length);
	if (pass->drafts)
		return at >= length || draft_write(pass->drafts[0], length - 1, zeros, 1, err);
	for (; at < length && interrupt_check(err); at += sizeof(zeros))
		if (!file_write_all(STDOUT_FILENO, zeros,
				    (size_t)MIN_OF(sizeof(zeros), length - at)))
			return FAIL_ERRNO(err, "cannot write the output");
	return at >= length;
}

bool protect_decode(struct pool *pool, struct recovery *recovery, const char *output,
		    struct error *err)
{
	const bool piped = words_equal(output, "-");
	struct draft *draft = NULL;
	struct pass pass = { .take = write_data,
			     .drafts = piped ? NULL : &draft,
			     .salvage = recovery->salvage ? recovery : NULL,
			     .pool = pool };

	if (!piped) {
		draft_clear(output);
		if (!draft_open(pool, output, &draft, err))
			return false;
	} else if (!pass.salvage) {
		/* A pipe cannot be taken back, so all is checked before the first byte. */
		if (!protect_verify(pool, recovery, err))
			return false;
		if (!recovery_is_whole(recovery))
			return true;
	}
	if (!run_pass(pool, recovery, &pass, piped || pass.salvage ? 1 : recovery->threads, err) ||
	    (pass.salvage && !write_missing_end(&pass, err)))
		return false;
	return !(pass.salvage || recovery_is_whole(recovery)) ||
	       drafts_commit(pool, &draft, 1, err);
}
