/* Each parser, with the code that first uses what it read, as a function of any bytes. */
#ifndef RIGFIT_T_FUZZ_TARGETS_H
#define RIGFIT_T_FUZZ_TARGETS_H

#include "base/buffer.h"
#include "base/error.h"

struct fuzz_target {
	const char *name; /* its samples are in t/fuzz/samples/NAME */
	/* `folder` holds the bytes as "results.json", which is `path`. */
	bool (*run)(struct pool *pool, const struct buffer *bytes, const char *folder,
		    const char *path, struct error *err);
};

/* Ends with a row whose name is NULL. */
extern const struct fuzz_target fuzz_targets[];

/* Whether the input was taken. Aborts if it was refused as anything but bad input. */
bool fuzz_one(const struct fuzz_target *target, const char *folder, const void *bytes,
	      size_t length);

#endif
