/* A source of samples, and what it works with. */
#ifndef RIGFIT_COLLECTORS_SAMPLE_SENSOR_H
#define RIGFIT_COLLECTORS_SAMPLE_SENSOR_H

#include "collectors/sysroot.h"
#include "model/data/machine.h"

/* One column of the samples, such as "disk.sda.iops". */
struct channel {
	const char *name;
	bool is_counter; /* its value is a rate: the change in `reading` a second */
	double reading;
	double previous;
	double value; /* NaN if it could not be read */
};

/* What the point keeps busy. */
struct sampled {
	struct strings disks;
	struct strings md_arrays;
	struct strings cards;
};

struct sampler {
	struct pool *pool;
	const struct sysroot *root;
	const struct machine *machine;
	const struct sampled *sampled;
	struct {
		struct channel *items;
		size_t count;
	} channels;
	void **states; /* each sensor's own */
	char *text;    /* the file that was read last */
	size_t text_room;
	struct md_arrays md_arrays; /* as the last sample saw them, if it has any */
	double wall_s;
	double seconds; /* since the sample before */
};

/* A source of channels. */
struct sensor {
	void *(*open)(struct sampler *sampler);
	void (*read)(struct sampler *sampler, void *state);
};

extern const struct sensor sensor_cpu;
extern const struct sensor sensor_frequency;
extern const struct sensor sensor_md_threads;
extern const struct sensor sensor_md_state;
extern const struct sensor sensor_disks;
extern const struct sensor sensor_pcie;

/* A file is -1 if it cannot be opened, and then reads as "". */
size_t sensor_add_channel(struct sampler *sampler, bool is_counter, const char *format, ...)
	PRINTF_LIKE(3, 4);
int sensor_open_file(struct sampler *sampler, const char *format, ...) PRINTF_LIKE(2, 3);
char *sensor_read_file(struct sampler *sampler, int file);

#endif
