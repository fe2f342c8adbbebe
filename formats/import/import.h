/* Gathers fio output and CSV, from files and folders, into results. */
#ifndef RIGFIT_FORMATS_IMPORT_IMPORT_H
#define RIGFIT_FORMATS_IMPORT_IMPORT_H

#include "formats/import/path_hints.h"
#include "formats/json.h"
#include "model/data/results.h"

struct import {
	struct pool *pool;
	struct import_hints hints;
	struct results *results;
	struct strings skipped; /* the error of each file that could not be read */
	struct strings warnings;
	struct settings doubts; /* each with the first file that raised it */
	size_t added;
	size_t known; /* points that the results had already */
	struct path_pattern pattern;
	json_t *index; /* sources, workloads, manners and repeats so far, for quick look-ups */
};

/* Takes an import with its pool, hints and results set. Fails on a bad pattern. */
bool import_start(struct import *import, struct error *err);

/* A file, or a folder and all below it. A file goes in whole or not at all. */
void import_path(struct import *import, const char *path);

/*
 * Joins series, sets rigs apart, and adds the doubts that the files raised to the warnings. Fails
 * if that makes too many workloads.
 */
bool import_finish(struct import *import, struct error *err);

#endif
