/* Reads a fio iolog, version 2 or 3, a request at a time. */
#ifndef RIGFIT_FORMATS_IOLOG_H
#define RIGFIT_FORMATS_IOLOG_H

#include <stdint.h>

#include "base/error.h"

enum iolog_action {
	IOLOG_READ,
	IOLOG_WRITE,
	IOLOG_TRIM,
	IOLOG_SYNC,
	IOLOG_DATASYNC,
};

/* Indexed by action; ends with NULL. */
extern const char *const iolog_action_names[];

struct iolog_request {
	enum iolog_action action;
	uint64_t time_us; /* version 3's time stamp, or the sum of version 2's waits */
	uint64_t offset;
	uint64_t bytes;
};

typedef bool iolog_visitor(void *context, const struct iolog_request *request, struct error *err);

/* Stops at the first bad line, or when the visitor fails, and names that line. */
bool iolog_read(const char *path, iolog_visitor *visit, void *context, struct error *err);

#endif
