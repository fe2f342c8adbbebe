/* Turns a text file, however it was saved, into UTF-8 with "\n" line ends. */
#include "base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "base/words.h"

#define UTF8_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE "\xc2\xa0"
#define DOS_END_OF_FILE '\x1a'

/* Without a mark, the zero bytes around the first ASCII character tell. */
const char *text_wide_encoding(const char *bytes, size_t length)
{
	const unsigned char *b = (const unsigned char *)bytes;

	if (length < 2)
		return NULL;

	const bool little = (b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1]);
	const bool big = (b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1]);

	if (length >= 4 && little && !b[2] && !b[3])
		return "UTF-32LE";
	if (length >= 4 && !b[0] && !b[1] && b[3])
		return "UTF-32BE";
	if (little)
		return "UTF-16LE";
	return big ? "UTF-16BE" : NULL;
}

static bool narrow(struct pool *pool, const char *encoding, const struct buffer *raw,
		   struct buffer *utf8)
{
	size_t in_left = raw->length;
	size_t out_left = 2 * raw->length;
	char *in = raw->data;
	char *out = pool_alloc(pool, out_left + 1, 1);
	iconv_t converter = iconv_open("UTF-8", encoding);

	*utf8 = (struct buffer){ .pool = pool, .data = out };
	if ((intptr_t)converter == -1)
		return false;
	iconv(converter, &in, &in_left, &out, &out_left);
	iconv_close(converter);
	utf8->length = (size_t)(out - utf8->data);
	return in_left == 0;
}

/* Bytes in the character at `text`, or 0 if it is not valid UTF-8 (RFC 3629). */
static size_t character_length(const char *text)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *b = (const unsigned char *)text;

	if (b[0] < 0x80)
		return 1;
	if (b[0] < 0xc2 || b[0] > 0xf4)
		return 0;

	const size_t length = 2U + (b[0] >= 0xe0) + (b[0] >= 0xf0);
	uint32_t code = b[0] & (0x7fU >> length);

	for (size_t i = 1; i < length; i++) {
		if ((b[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (b[i] & 0x3fU);
	}
	if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

bool text_decode(struct pool *pool, const char *name, const struct buffer *raw, char **text,
		 struct error *err)
{
	const char *encoding = text_wide_encoding(raw->data, raw->length);
	struct buffer utf8 = *raw;

	if (encoding && !narrow(pool, encoding, raw, &utf8))
		return FAIL_AT(err, name, 0, "starts like %s text, but is cut short or is not text",
			       encoding);

	const char *in = buffer_text(&utf8);
	const char *end = in + utf8.length;
	char *out = pool_alloc(pool, utf8.length + 1, 1);
	unsigned line = 1;

	*text = out;
	if (end > in && end[-1] == DOS_END_OF_FILE)
		end--;
	for (size_t length; in < end; in += length) {
		length = character_length(in);
		if (!*in)
			return FAIL_AT(err, name, line, "holds a zero byte; it is not a text file");
		if (!length)
			return FAIL_AT(err, name, line,
				       "byte 0x%02x is not UTF-8; save the file as UTF-8",
				       (unsigned char)*in);
		if (*in == '\r' || *in == '\n') {
			const size_t returns = strspn(in, "\r");

			if (in[returns] == '\n')
				length = returns + 1;
			*out++ = '\n';
			line++;
		} else if (length == 2 && words_start_with(in, NO_BREAK_SPACE)) {
			*out++ = ' ';
		} else if (length != 3 || !words_start_with(in, UTF8_MARK)) {
			out = mempcpy(out, in, length);
		}
	}
	return true;
}

size_t text_printable_character(const char *text)
{
	const unsigned char *b = (const unsigned char *)text;
	/* Terminals obey U+0080 to U+009F too. */
	const bool control = (b[0] < ' ' && b[0] != '\n' && b[0] != '\t') || b[0] == 0x7f ||
			     (b[0] == 0xc2 && b[1] < 0xa0);

	return control ? 0 : character_length(text);
}

const char *text_printable(struct pool *pool, const char *bytes)
{
	char *text = pool_strdup(pool, bytes);

	for (char *c = text; *c;) {
		const size_t length = text_printable_character(c);

		if (length)
			c += length;
		else
			*c++ = '?';
	}
	return text;
}
