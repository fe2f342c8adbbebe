/* What a workload's fio options ask for. */
#include "model/data/workload.h"

#include <math.h>
#include <string.h>

#include "base/words.h"

#define DEFAULT_BLOCK_BYTES 4096
#define MOST_COUNT 1e9

const char *const direction_names[DIRECTIONS] = { "reads", "writes", "trims" };

const struct setting workload_defaults[] = {
	{ .key = "ioengine", .value = "libaio" },
	{ .key = "direct", .value = "1" },
	{ .key = "norandommap", .value = "1" },
	{ .key = "random_generator", .value = "tausworthe64" },
	{ .key = "lat_percentiles", .value = "1" },
	{ .key = "percentile_list", .value = "50:90:99:99.9" },
	{ 0 },
};

const char *workload_option(const struct workload *workload, const char *key, const char *fallback)
{
	for (const struct setting *option = workload_defaults; option->key; option++)
		if (words_equal(option->key, key))
			fallback = option->value;
	return settings_get(&workload->options, key, fallback);
}

static struct fio_number read_number(const struct workload *workload, const char *text)
{
	return fio_value_number(
		text, words_equal(workload_option(workload, "kb_base", ""), "1000") ? 1000 : 1024);
}

static struct fio_number number_of(const struct workload *workload, const char *key)
{
	return read_number(workload, workload_option(workload, key, "0"));
}

unsigned workload_count(const struct workload *workload, const char *key)
{
	return (unsigned)fmin(fmax(number_of(workload, key).value, 1), MOST_COUNT);
}

bool workload_has(const struct workload *workload, const char *key)
{
	return number_of(workload, key).value != 0;
}

bool workload_does(const struct workload *workload, enum direction direction)
{
	const char *rw = workload_option(workload, "rw", "read");

	if (direction == DIRECTION_TRIM)
		return strstr(rw, "trim") || workload_has(workload, "trim_percentage");
	return strstr(rw, direction == DIRECTION_READ ? "read" : "write") || strstr(rw, "rw");
}

bool workload_is_random(const struct workload *workload)
{
	return words_start_with(workload_option(workload, "rw", "read"), "rand");
}

bool workload_writes_randomly(const struct workload *workload)
{
	return workload_is_random(workload) && workload_does(workload, DIRECTION_WRITE) &&
	       number_of(workload, "rwmixread").value != 100 &&
	       !settings_find(&workload->options, "read_iolog");
}

bool workload_is_direct(const struct workload *workload)
{
	static const char *const engines[] = { "libaio", "aio",	  "io_uring", "posixaio", "sync",
					       "psync",	 "vsync", "pvsync",   "pvsync2",  NULL };

	return words_index(engines, workload_option(workload, "ioengine", "")) >= 0 &&
	       workload_has(workload, "direct") && !workload_has(workload, "buffered");
}

bool workload_has_queue(const struct workload *workload)
{
	const char *engine = workload_option(workload, "ioengine", "");

	return !words_end_with(engine, "sync") && !words_equal(engine, "pvsync2") &&
	       !words_equal(engine, "mmap");
}

/* The last piece stands for the directions after it. An empty one leaves fio's default. */
static const char *piece_for(struct pool *pool, const char *text, const char *separators,
			     enum direction direction)
{
	const struct strings pieces = fio_value_pieces(pool, text, separators);

	return pieces.items[MIN_OF(direction, pieces.count - 1)];
}

static double amount_for(struct pool *pool, const struct workload *workload, const char *key,
			 enum direction direction)
{
	return read_number(workload, piece_for(pool, workload_option(workload, key, ""),
					       FIO_VALUE_SEPARATORS, direction))
		.value;
}

static void add_block_sizes(struct pool *pool, const struct workload *workload,
			    enum direction direction, struct grains *grains)
{
	const struct setting *split = settings_find(&workload->options, "bssplit");
	const struct setting *range = settings_find(&workload->options, "bsrange");
	const struct setting *list = split ? split : range;
	const struct setting *single = settings_find(&workload->options, "bs");
	const struct strings sizes =
		strings_split(pool, list ? piece_for(pool, list->value, ",", direction) : "", ":-");

	EACH(size, sizes)
		*APPEND(pool, *grains) = (struct grain){ read_number(workload, *size).value, list };
	if (sizes.count)
		return;
	if (single && *piece_for(pool, single->value, FIO_VALUE_SEPARATORS, direction))
		*APPEND(pool, *grains) =
			(struct grain){ amount_for(pool, workload, "bs", direction), single };
	else
		*APPEND(pool, *grains) = (struct grain){ DEFAULT_BLOCK_BYTES, NULL };
}

struct grains workload_block_sizes(struct pool *pool, const struct workload *workload)
{
	struct grains grains = { 0 };

	for (enum direction direction = DIRECTION_READ; direction < DIRECTIONS; direction++)
		if (workload_does(workload, direction) || workload_has(workload, "bs_is_seq_rand"))
			add_block_sizes(pool, workload, direction, &grains);
	return grains;
}

struct grains workload_grains(struct pool *pool, const struct workload *workload)
{
	static const char *const keys[] = { "ba", "offset", "offset_increment", "offset_align" };
	struct grains grains = workload_block_sizes(pool, workload);

	for (size_t i = 0; i < COUNT_OF(keys); i++) {
		const struct setting *option = settings_find(&workload->options, keys[i]);

		for (enum direction direction = DIRECTION_READ; direction < DIRECTIONS; direction++)
			if (option && workload_does(workload, direction) &&
			    !number_of(workload, keys[i]).is_percent)
				*APPEND(pool, grains) = (struct grain){
					amount_for(pool, workload, keys[i], direction), option
				};
	}
	return grains;
}

static double bytes_of(struct fio_number number, double array_bytes)
{
	return number.is_percent ? floor(array_bytes * number.value / 100) : number.value;
}

/* After get_start_offset() and setup_files() in fio's filesetup.c. */
struct extent workload_extent(struct pool *pool, const struct workload *workload,
			      double array_bytes)
{
	const struct fio_number offset = number_of(workload, "offset");
	const struct fio_number increment = number_of(workload, "offset_increment");
	const struct fio_number size = number_of(workload, "size");
	const struct grains sizes = workload_block_sizes(pool, workload);
	double block_bytes = NAN;

	EACH(grain, sizes)
		block_bytes = fmin(block_bytes, grain->bytes);

	const double given = number_of(workload, "offset_align").value;
	const double unit = !offset.is_percent && !increment.is_percent ? 1
			    : given > 0					? given
									: block_bytes;
	const double start = bytes_of(offset, array_bytes);
	const double first = ceil(start / unit) * unit;
	const double last = ceil((start + (workload_count(workload, "numjobs") - 1) *
						  bytes_of(increment, array_bytes)) /
				 unit) *
			    unit;

	if (!size.is_percent && size.value != 0)
		return (struct extent){ first, size.value, last + size.value };

	/* Without a size, or with a share, a job stops at the end; it needs room for one block. */
	const double most = size.value != 0 ? bytes_of(size, array_bytes) : array_bytes;

	return (struct extent){ first, fmin(most, array_bytes - first),
				last + fmax(fmin(most, array_bytes - last), block_bytes) };
}

bool workload_is_paced(const struct workload *workload)
{
	static const char *const keys[] = { "rate",	   "rate_iops",	     "thinktime",
					    "thinkcycles", "latency_target", "flow" };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (strpbrk(workload_option(workload, keys[i], ""), "123456789"))
			return true;
	return settings_find(&workload->options, "read_iolog") &&
	       !workload_has(workload, "replay_no_stall");
}

double workload_pace_iops(const struct workload *workload)
{
	struct pool pool = { 0 };
	double iops = 0;

	for (enum direction direction = DIRECTION_READ; direction < DIRECTIONS; direction++) {
		struct grains sizes = { 0 };

		if (!workload_does(workload, direction))
			continue;
		add_block_sizes(&pool, workload, direction, &sizes);

		const double counted = amount_for(&pool, workload, "rate_iops", direction);
		const double by_bytes = sizes.count == 1
						? amount_for(&pool, workload, "rate", direction) /
							  sizes.items[0].bytes
						: NAN;

		iops += counted > 0 ? counted : by_bytes > 0 ? by_bytes : NAN;
	}
	pool_free(&pool);
	return iops * workload_count(workload, "numjobs");
}
