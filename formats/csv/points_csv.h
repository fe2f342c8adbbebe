/* Reads points from CSV: what export writes, and the tables that people keep. */
#ifndef RIGFIT_FORMATS_CSV_POINTS_CSV_H
#define RIGFIT_FORMATS_CSV_POINTS_CSV_H

#include "formats/json.h"
#include "model/data/results.h"

struct points_csv {
	struct points points; /* `id` and `source` are the file's own cells, or NULL */
	bool has_repeats;     /* every row gives its `repeat` */
	struct workloads workloads;
	json_t *rig; /* the keys that the file gives */
	struct strings warnings;
};

/* Whether one of the first lines is such a header. */
bool points_csv_detect(const char *text);

/*
 * Takes the forms that spreadsheets save. A bad row fails the file, with its line. No point gets
 * the name of one of the `known` workloads that it is unlike.
 */
bool points_csv_read(struct pool *pool, const char *name, const char *text,
		     const struct workloads *known, struct points_csv *csv, struct error *err);

/*
 * Once its points are in the results: gives them what the file says of its workloads, and what
 * they lack of its rig. Adds a warning where the rigs differ.
 */
void points_csv_describe(struct pool *pool, struct points_csv *csv, struct results *results);

#endif
