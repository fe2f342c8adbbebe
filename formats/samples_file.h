/* samples.csv: a row for each sample of a point, written as it is taken. */
#ifndef RIGFIT_FORMATS_SAMPLES_FILE_H
#define RIGFIT_FORMATS_SAMPLES_FILE_H

#include <stdio.h>

#include "base/error.h"
#include "model/data/results.h"

#define SAMPLES_FILE "samples.csv"

/* The first two columns are the sample's end, in seconds since 1970, and its length. */
void samples_write_header(FILE *file, const struct strings *names);
void samples_write_row(FILE *file, double wall_s, double seconds, const double *values,
		       size_t count);

enum sample_edges {
	SAMPLES_WITHIN,
	SAMPLES_TOUCHING, /* those too that lie only partly in the window */
};

/* The mean of each column over the samples of a window. */
struct sample_means {
	struct strings names;
	double *values;
	double seconds;
};

bool samples_means(struct pool *pool, const char *path, const struct window *window,
		   enum sample_edges edges, struct sample_means *means, struct error *err);

/* NaN if there is no such column. */
double samples_mean(const struct sample_means *means, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * The share of the time in which a disk had a request. Kernels before 2024 count every tick in
 * which it had any, but a disk cannot be busy for longer than its requests took.
 */
double samples_disk_busy(const struct sample_means *means, const char *disk);

/* The window's samples, summed over disks and thinned out to what a plot can show. */
bool samples_timeline(struct pool *pool, const char *path, const struct window *window,
		      struct timeline *timeline, struct error *err);

#endif
