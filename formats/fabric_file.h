/* A fabric's parameters: their defaults and sources, and the INI file that changes them. */
#ifndef RIGFIT_FORMATS_FABRIC_FILE_H
#define RIGFIT_FORMATS_FABRIC_FILE_H

#include "model/fabric/fabric.h"
#include "model/fabric/rig.h"

/*
 * Starts from the paper's fabric; then takes the rig's figures, the file's keys and `chains`
 * ("4,3,3"), each of which may be NULL.
 */
bool fabric_load(struct pool *pool, const struct fabric_rig *rig, const char *path,
		 const char *chains, struct fabric *fabric, struct error *err);

/* The parameters as such a file, each with its source. */
const char *fabric_file_text(struct pool *pool, const struct fabric *fabric);

#endif
