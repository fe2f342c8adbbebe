/* A profile as a JSON file. */
#ifndef RIGFIT_FORMATS_PROFILE_FILE_H
#define RIGFIT_FORMATS_PROFILE_FILE_H

#include "formats/fields.h"
#include "model/fit/profile.h"

#define PROFILE_FILE "profile.json"

/* The pool owns the document. */
json_t *profile_to_json(struct pool *pool, const struct profile *profile);
bool profile_save(const char *path, const struct profile *profile, struct error *err);

/* `path` may also be a folder that holds a profile.json. */
bool profile_load(struct pool *pool, const char *path, struct profile *profile, struct error *err);

#endif
