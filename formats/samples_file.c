/* samples.csv: a row for each sample of a point. */
#include "formats/samples_file.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"

#define MOST_MOMENTS 300
#define FIXED_COLUMNS 2

void samples_write_header(FILE *file, const struct strings *names)
{
	fputs("time_s,seconds", file);
	EACH(name, *names)
		fprintf(file, ",%s", *name);
	fputc('\n', file);
}

/* Four decimals, by hand: printf would cost more than reading the counters does. */
static void write_value(FILE *file, double value)
{
	char text[32];
	char *start = text + sizeof(text);
	uint64_t scaled = (uint64_t)llround(fmin(value, 1e14) * 1e4);
	int decimals = 4;

	for (; decimals && (scaled % 10 == 0 || value >= 1000); decimals--)
		scaled /= 10;
	for (int digit = 0; scaled || digit <= decimals; digit++, scaled /= 10) {
		if (decimals && digit == decimals)
			*--start = '.';
		*--start = (char)('0' + scaled % 10);
	}
	fwrite_unlocked(start, 1, (size_t)(text + sizeof(text) - start), file);
}

void samples_write_row(FILE *file, double wall_s, double seconds, const double *values,
		       size_t count)
{
	fprintf(file, "%.3f,%.4f", wall_s, seconds);
	for (size_t i = 0; i < count; i++) {
		fputc_unlocked(',', file);
		if (values[i] >= 0)
			write_value(file, values[i]);
	}
	fputc('\n', file);
}

struct reader {
	FILE *file;
	char *line;
	size_t room;
	const struct window *window;
	bool takes_edges;     /* samples that lie only partly in the window */
	struct strings names; /* without the fixed columns */
	double *row;
};

static void close_reader(void *context)
{
	struct reader *reader = context;

	free(reader->line);
	fclose(reader->file);
}

static struct reader *open_reader(struct pool *pool, const char *path, const struct window *window,
				  struct error *err)
{
	struct reader *reader = pool_alloc(pool, 1, sizeof(*reader));

	reader->window = window;
	reader->file = fopen(path, "re");
	if (!reader->file) {
		error_set_errno(err, ERROR_FAILED, "cannot read %s", path);
		return NULL;
	}
	pool_defer(pool, close_reader, reader);
	if (getline(&reader->line, &reader->room, reader->file) < 0 ||
	    !words_start_with(reader->line, "time_s,seconds")) {
		error_set_at(err, path, 1, "is not a file of samples");
		return NULL;
	}
	reader->names = strings_split(pool, reader->line + strlen("time_s,seconds"), ",");
	reader->row = pool_alloc(pool, reader->names.count + FIXED_COLUMNS, sizeof(double));
	return reader;
}

/* Reads on to the next sample that lies in the window. */
static bool next_row(struct reader *reader)
{
	while (getline(&reader->line, &reader->room, reader->file) > 0) {
		char *rest = reader->line;

		for (size_t i = 0; i < reader->names.count + FIXED_COLUMNS; i++) {
			const char *cell = strsep(&rest, ",");
			char *end;

			reader->row[i] = cell ? strtod(cell, &end) : NAN;
			if (cell && end == cell)
				reader->row[i] = NAN;
		}

		const double edge_s = reader->takes_edges ? reader->row[1] : 0;

		if (reader->row[0] - reader->row[1] + edge_s >= reader->window->from_s &&
		    reader->row[0] - edge_s <= reader->window->to_s)
			return true;
	}
	return false;
}

bool samples_means(struct pool *pool, const char *path, const struct window *window,
		   enum sample_edges edges, struct sample_means *means, struct error *err)
{
	struct reader *reader = open_reader(pool, path, window, err);

	if (!reader)
		return false;

	reader->takes_edges = edges == SAMPLES_TOUCHING;

	const size_t count = reader->names.count;
	double *seconds = pool_alloc(pool, count, sizeof(double));

	*means = (struct sample_means){ reader->names, pool_alloc(pool, count, sizeof(double)), 0 };
	while (next_row(reader)) {
		means->seconds += reader->row[1];
		for (size_t i = 0; i < count; i++) {
			if (!isnan(reader->row[FIXED_COLUMNS + i])) {
				means->values[i] += reader->row[FIXED_COLUMNS + i] * reader->row[1];
				seconds[i] += reader->row[1];
			}
		}
	}
	for (size_t i = 0; i < count; i++)
		means->values[i] = seconds[i] > 0 ? means->values[i] / seconds[i] : NAN;
	return true;
}

double samples_mean(const struct sample_means *means, const char *format, ...)
{
	char name[256];
	va_list args;

	va_start(args, format);
	vsnprintf(name, sizeof(name), format, args);
	va_end(args);
	for (size_t i = 0; i < means->names.count; i++)
		if (words_equal(means->names.items[i], name))
			return means->values[i];
	return NAN;
}

double samples_disk_busy(const struct sample_means *means, const char *disk)
{
	const double busy = samples_mean(means, "disk.%s.busy", disk);

	return isnan(busy) ? NAN : fmin(fmin(busy, 1), samples_mean(means, "disk.%s.queue", disk));
}

/* NaN if no column matches. */
static double sum_of(const struct reader *reader, const char *pattern)
{
	double sum = NAN;

	for (size_t i = 0; i < reader->names.count; i++)
		if (!isnan(reader->row[FIXED_COLUMNS + i]) &&
		    fnmatch(pattern, reader->names.items[i], 0) == 0)
			sum = fmax(sum, 0) + reader->row[FIXED_COLUMNS + i];
	return sum;
}

bool samples_timeline(struct pool *pool, const char *path, const struct window *window,
		      struct timeline *timeline, struct error *err)
{
	struct reader *reader = open_reader(pool, path, window, err);
	double next_s = 0;

	while (reader && next_row(reader)) {
		const double time_s = reader->row[0] - window->from_s;

		if (time_s < next_s)
			continue;
		next_s = time_s + (window->to_s - window->from_s) / MOST_MOMENTS;
		*APPEND(pool, *timeline) = (struct moment){ time_s,
							    sum_of(reader, "disk.*.iops"),
							    sum_of(reader, "cpu.user"),
							    sum_of(reader, "cpu.system"),
							    sum_of(reader, "cpu.*irq"),
							    sum_of(reader, "thread.*") };
	}
	return reader;
}
