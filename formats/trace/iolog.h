/* Writes requests as a fio iolog. */
#ifndef RIGFIT_FORMATS_TRACE_IOLOG_H
#define RIGFIT_FORMATS_TRACE_IOLOG_H

#include "base/error.h"
#include "model/trace/request.h"

/* What fio calls each enum request_op; ends with NULL. A verify is replayed as a read. */
extern const char *const iolog_actions[];

struct iolog_writer;

/*
 * Version 3 if `timed`, or else 2. The files are called volume0, volume1 and so on, never by the
 * trace's names, which may be real devices.
 */
bool iolog_start(struct pool *pool, const char *path, bool timed, struct iolog_writer **writer,
		 struct error *err);

/* Fits a struct relay_sink: the context is the writer, and the items are requests. */
bool iolog_take(void *context, const void *items, size_t count, struct error *err);

/* Only now does the file get its name. */
bool iolog_finish(struct pool *pool, struct iolog_writer *writer, struct error *err);

#endif
