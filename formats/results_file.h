/* results.json: the index of a results folder. */
#ifndef RIGFIT_FORMATS_RESULTS_FILE_H
#define RIGFIT_FORMATS_RESULTS_FILE_H

#include "formats/document.h"
#include "formats/fields.h"
#include "model/data/results.h"

#define RESULTS_FILE "results.json"
#define POINTS_DIRECTORY "points"
#define PROBES_DIRECTORY "probes"
#define PRECONDITION_DIRECTORY "precondition"
#define TRIAL_DIRECTORY "trial"

/* In the folder of each run of fio. */
#define JOB_FILE "job.fio"

const char *results_point_directory(struct pool *pool, const char *directory, const char *id);

/* Profiles describe their rig the same way. */
extern const struct field rig_fields[];

/* CSV has a column for each of these. */
extern const struct field point_fields[];

/* Where the scratch files of one of its enclosures lie. */
const char *results_scratch_directory(struct pool *pool, const char *directory,
				      const struct results *results,
				      const struct enclosure_record *record);

/* A new reference. */
json_t *results_point_to_json(const struct point *point);

/* The pool owns the document, which refers to the points. */
struct document results_document(struct pool *pool, const struct results *results);

/* Both take the folder. A failed save leaves the earlier file whole. */
bool results_save(const char *directory, const struct results *results, struct error *err);
bool results_load(struct pool *pool, const char *directory, struct results *results,
		  struct error *err);

/* The error starts with the key that is wrong. */
bool load_check(const struct load *load, struct error *err);

bool results_draw_id(struct pool *pool, struct results *results, struct error *err);

#endif
