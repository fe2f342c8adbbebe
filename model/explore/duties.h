/* The workloads of a question, and whether the profiles can answer it. */
#ifndef RIGFIT_MODEL_EXPLORE_DUTIES_H
#define RIGFIT_MODEL_EXPLORE_DUTIES_H

#include "model/explore/candidate.h"

/*
 * Lists the workloads that every card has, after the goal's own or its mix. Sets each limit's
 * index, and turns a bandwidth into IOPS. Fails for a question that the profiles cannot answer.
 */
bool duties_find(struct pool *pool, struct question *question, struct duties *duties,
		 struct error *err);

#endif
