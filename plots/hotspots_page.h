/* The page of an experiment on a fabric, and the tables that the terminal shows too. */
#ifndef RIGFIT_PLOTS_HOTSPOTS_PAGE_H
#define RIGFIT_PLOTS_HOTSPOTS_PAGE_H

#include "model/fabric/experiment.h"
#include "plots/sheet.h"

/* The baseline's figures beside the autonomic ones. */
struct sheet hotspots_arm_sheet(struct pool *pool, const struct trial *trial);

/* A row for each shape, or for each number of hot clusters. */
struct sheet hotspots_sweep_sheet(struct pool *pool, const struct experiment *experiment,
				  enum sweep sweep);
struct sheet hotspots_remedy_sheet(struct pool *pool, const struct experiment *experiment);

bool hotspots_page_write(struct pool *pool, const struct experiment *experiment, const char *path,
			 struct error *err);

#endif
