/* Ceilings that the user states, from a data sheet. */
#ifndef RIGFIT_MODEL_DATA_STATED_H
#define RIGFIT_MODEL_DATA_STATED_H

#include "base/error.h"
#include "base/lists.h"

/* Each is stated if it is above 0. */
struct stated {
	double card_iops;	   /* requests to drives in the chassis */
	double link_bytes_per_s;   /* of the cable from a card, in one direction */
	double pcie_bytes_per_s;   /* of one card */
	double bridge_bytes_per_s; /* of all cards together */
	double drive_iops;
};

/* From a name and a figure: "card" and "1.5M", or "link" and "9.6GB/s". */
bool stated_set(struct pool *pool, struct stated *stated, const char *name, const char *figure,
		struct error *err);

/* What was understood: "card = 1,500,000 IOPS". Empty if nothing is stated. */
struct strings stated_describe(struct pool *pool, const struct stated *stated);

#endif
