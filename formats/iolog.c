/* Reads a fio iolog, version 2 or 3, a request at a time. */
#include "formats/iolog.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"

#define LONGEST_LINE 4096
#define LARGEST_REQUEST GIB
#define MOST_WORDS 5

const char *const iolog_action_names[] = { "read", "write", "trim", "sync", "datasync", NULL };

static const char *const file_actions[] = { "add", "open", "close", NULL };

struct reader {
	bool stamped;
	uint64_t time_us;
	iolog_visitor *visit;
	void *context;
};

static bool parse_number(const char *word, uint64_t *value, struct error *err)
{
	*value = strtoull(word, NULL, 10);
	return (!word[strspn(word, "0123456789")] && *value < UINT64_C(1) << 62) ||
	       FAIL_INPUT(err, "\"%.40s\" is not a whole number", word);
}

static bool read_line(struct reader *reader, char *line, struct error *err)
{
	const char *all[MOST_WORDS + 1];
	size_t count = 0;

	for (char *word; count <= MOST_WORDS && (word = strsep(&line, " \t\r\n"));)
		if (*word)
			all[count++] = word;
	if (!count)
		return true;
	if (reader->stamped && !parse_number(all[0], &reader->time_us, err))
		return false;

	const char **words = all + reader->stamped;
	struct iolog_request request = { .time_us = reader->time_us };

	count -= reader->stamped;
	if (count == 2 && words_index(file_actions, words[1]) >= 0)
		return true;
	if (count != 4)
		return FAIL_INPUT(err, "expected \"%sFILE ACTION OFFSET LENGTH\"",
				  reader->stamped ? "TIME " : "");
	if (!parse_number(words[2], &request.offset, err) ||
	    !parse_number(words[3], &request.bytes, err))
		return false;
	if (words_equal(words[1], "wait")) {
		reader->time_us += request.offset;
		return true;
	}

	const int action = words_index(iolog_action_names, words[1]);

	if (action < 0)
		return FAIL_INPUT(err, "unknown action \"%.40s\"", words[1]);
	request.action = (enum iolog_action)action;
	if (request.bytes > LARGEST_REQUEST || (!request.bytes && action < IOLOG_SYNC))
		return FAIL_INPUT(err, "a request of %s bytes is not from 1 byte to 1 GiB",
				  words[3]);
	return reader->visit(reader->context, &request, err);
}

static bool read_lines(FILE *log, const char *path, struct reader *reader, struct error *err)
{
	char line[LONGEST_LINE];

	if (!fgets(line, sizeof(line), log))
		*line = '\0';
	reader->stamped = strstr(line, "fio version 3 iolog");
	if (!reader->stamped && !strstr(line, "fio version 2 iolog"))
		return FAIL_AT(err, path, 1,
			       "not a fio iolog: it must start with \"fio version 2 iolog\", or 3");
	for (unsigned number = 2; fgets(line, sizeof(line), log); number++) {
		if (!strchr(line, '\n') && !feof(log))
			return FAIL_AT(err, path, number,
				       "the line is not text of at most %d bytes", LONGEST_LINE);
		if (!read_line(reader, line, err))
			return FAIL_WITHIN(err, "%s:%u", path, number);
	}
	return !ferror(log) || FAIL_INPUT_ERRNO(err, "cannot read %s", path);
}

bool iolog_read(const char *path, iolog_visitor *visit, void *context, struct error *err)
{
	struct reader reader = { .visit = visit, .context = context };
	FILE *log = fopen(path, "re");

	if (!log)
		return FAIL_INPUT_ERRNO(err, "cannot read %s", path);

	const bool ok = read_lines(log, path, &reader, err);

	fclose(log);
	return ok;
}
