/* The bytes of a file or of stdin, unpacked and as UTF-8. */
#include "formats/lines/source.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/os/file.h"
#include "base/text.h"
#include "base/words.h"

#define BUFFER_BYTES ((size_t)128 << 10)
#define ENOUGH_TO_TELL 512
#define GZIP_WINDOW (16 + MAX_WBITS)

enum coding {
	PLAIN,
	GZIP,
	ZSTD,
	WIDE,
};

/* One stage, which decodes the stage below it or else the file. */
struct source {
	struct source *below;
	int fd;
	enum coding coding;
	char *buffer;
	size_t at;
	size_t end;
	bool drained;
	bool unfinished; /* in the middle of a packed stream */
	z_stream gzip;
	ZSTD_DStream *zstd;
	iconv_t wide;
};

static const struct {
	size_t at;
	const char *magic;
	const char *advice;
} foreign[] = {
	{ 1, "7zXZ", "is packed with xz; pipe it in: xz -dc FILE | rigfit ... -" },
	{ 0, "BZh9", "is packed with bzip2; pipe it in: bzip2 -dc FILE | rigfit ... -" },
	{ 0, "PK\3\4", "is a zip archive or a workbook; unpack it, or save it as CSV" },
	{ 257, "ustar", "is a tar archive; unpack it, and name one trace" },
	{ 0, "\7tae", "is blktrace's binary output; pipe it in: blkparse -i FILE | rigfit ... -" },
	{ 0, "PERFILE2",
	  "is perf's binary output; pipe it in: perf script -i FILE 2>&1 | rigfit ... -" },
	{ 0,
	  "\x17\x08"
	  "Dtracing",
	  "is trace-cmd's binary output; pipe it in: trace-cmd report FILE | rigfit ... -" },
};

static bool read_below(struct source *source, char *bytes, size_t room, size_t *count,
		       struct error *err)
{
	if (source->below)
		return source_read(source->below, bytes, room, count, err);

	const ssize_t got = file_read_all(source->fd, bytes, room);

	*count = got < 0 ? 0 : (size_t)got;
	return got >= 0 || FAIL_INPUT_ERRNO(err, "cannot read it");
}

static bool refill(struct source *source, struct error *err)
{
	size_t count;

	source->end -= source->at;
	memmove(source->buffer, source->buffer + source->at, source->end);
	source->at = 0;
	if (!read_below(source, source->buffer + source->end, BUFFER_BYTES - source->end, &count,
			err))
		return false;
	source->end += count;
	source->drained = !count;
	return true;
}

/* Each decoder moves `at`, and returns what is wrong with the data, or NULL. */
static const char *decode_gzip(struct source *source, char *bytes, size_t room, size_t *count)
{
	z_stream *stream = &source->gzip;

	/* Tapes and block devices pad a stream with zeros. */
	while (!source->unfinished && source->at < source->end && !source->buffer[source->at])
		source->at++;
	if (!source->unfinished && source->at == source->end)
		return NULL;
	stream->next_in = (Bytef *)source->buffer + source->at;
	stream->avail_in = (uInt)(source->end - source->at);
	stream->next_out = (Bytef *)bytes;
	stream->avail_out = (uInt)room;

	const int status = inflate(stream, Z_NO_FLUSH);

	source->at = source->end - stream->avail_in;
	*count = room - stream->avail_out;
	source->unfinished = status != Z_STREAM_END;
	if (status == Z_STREAM_END)
		inflateReset(stream);
	else if (status != Z_OK && status != Z_BUF_ERROR)
		return stream->msg ? stream->msg : "not gzip";
	return NULL;
}

static const char *decode_zstd(struct source *source, char *bytes, size_t room, size_t *count)
{
	ZSTD_inBuffer in = { source->buffer, source->end, source->at };
	ZSTD_outBuffer out = { .size = room };

	out.dst = bytes;
	if (!source->unfinished && source->at == source->end)
		return NULL;

	const size_t status = ZSTD_decompressStream(source->zstd, &out, &in);

	source->at = in.pos;
	*count = out.pos;
	source->unfinished = status;
	return ZSTD_isError(status) ? ZSTD_getErrorName(status) : NULL;
}

static const char *decode_wide(struct source *source, char *bytes, size_t room, size_t *count)
{
	char *in = source->buffer + source->at;
	size_t in_left = source->end - source->at;
	size_t out_left = room;
	const bool invalid = iconv(source->wide, &in, &in_left, &bytes, &out_left) == (size_t)-1 &&
			     errno == EILSEQ;

	source->at = source->end - in_left;
	*count = room - out_left;
	source->unfinished = in_left;
	return invalid && !*count ? "not a character" : NULL;
}

bool source_read(struct source *source, char *bytes, size_t room, size_t *count, struct error *err)
{
	static const char *const names[] = {
		[GZIP] = "gzip", [ZSTD] = "zstd", [WIDE] = "UTF-16 or UTF-32"
	};

	*count = 0;
	if (source->coding == PLAIN) {
		if (source->at == source->end)
			return source->drained || read_below(source, bytes, room, count, err);
		*count = MIN_OF(room, source->end - source->at);
		memcpy(bytes, source->buffer + source->at, *count);
		source->at += *count;
		return true;
	}
	for (;;) {
		const size_t before = source->at;
		const char *name = names[source->coding];
		const char *fault = source->coding == GZIP ? decode_gzip(source, bytes, room, count)
				    : source->coding == ZSTD
					    ? decode_zstd(source, bytes, room, count)
					    : decode_wide(source, bytes, room, count);

		if (fault)
			return FAIL_INPUT(err, "the %s data is damaged (%s)", name, fault);
		if (*count)
			return true;
		if (source->at > before)
			continue;
		if (source->drained)
			return !source->unfinished ||
			       FAIL_INPUT(err, "the %s data is cut short", name);
		if (!refill(source, err))
			return false;
	}
}

static void release(void *thing)
{
	struct source *source = thing;

	if (source->coding == GZIP)
		inflateEnd(&source->gzip);
	if (source->coding == WIDE)
		iconv_close(source->wide);
	ZSTD_freeDStream(source->zstd);
}

static bool start_stage(struct pool *pool, struct source *source, struct error *err)
{
	source->buffer = pool_alloc(pool, BUFFER_BYTES, 1);
	pool_defer(pool, release, source);
	while (source->end < ENOUGH_TO_TELL && !source->drained)
		if (!refill(source, err))
			return false;
	return true;
}

static bool choose_packing(struct source *source, struct error *err)
{
	if (!memcmp(source->buffer, "\x1f\x8b", 2)) {
		source->coding = GZIP;
		return inflateInit2(&source->gzip, GZIP_WINDOW) == Z_OK ||
		       FAIL(err, "zlib does not start");
	}
	/* The second is a skippable frame, with which pzstd starts. */
	if (!memcmp(source->buffer, "\x28\xb5\x2f\xfd", 4) ||
	    !memcmp(source->buffer, "\x50\x2a\x4d\x18", 4)) {
		source->coding = ZSTD;
		source->zstd = ZSTD_createDStream();
		return source->zstd || FAIL(err, "zstd does not start");
	}
	return true;
}

static bool choose_encoding(struct source *source, struct error *err)
{
	for (size_t i = 0; i < COUNT_OF(foreign); i++)
		if (words_start_with(source->buffer + foreign[i].at, foreign[i].magic))
			return FAIL_INPUT(err, "%s", foreign[i].advice);

	const char *encoding = text_wide_encoding(source->buffer, source->end);

	if (!encoding)
		return true;
	source->wide = iconv_open("UTF-8", encoding);
	if ((intptr_t)source->wide == -1)
		return FAIL_ERRNO(err, "cannot read %s", encoding);
	source->coding = WIDE;
	return true;
}

bool source_open(struct pool *pool, const char *path, struct source **source, struct error *err)
{
	const bool piped = words_equal(path, "-");
	struct source *packed = pool_alloc(pool, 1, sizeof(*packed));

	*source = pool_alloc(pool, 1, sizeof(**source));
	(*source)->below = packed;
	packed->fd = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	if (packed->fd < 0)
		return FAIL_INPUT_ERRNO(err, "cannot read %s", path);
	if (!piped)
		file_close_with(pool, packed->fd);
	return (start_stage(pool, packed, err) && choose_packing(packed, err) &&
		start_stage(pool, *source, err) && choose_encoding(*source, err)) ||
	       FAIL_WITHIN(err, "%s", piped ? "stdin" : path);
}
