/* Our model: a curve over the arrays in the chassis, and what a request costs the card along a
 * chain. */
#ifndef RIGFIT_MODEL_FIT_CURVE_H
#define RIGFIT_MODEL_FIT_CURVE_H

#include "model/fit/dae.h"
#include "model/fit/shapes.h"

#define Z_90 1.645

struct knot {
	unsigned arrays;
	double iops;
	double doubt;
};

struct curve_model {
	struct {
		struct knot *items; /* rising, from 1 array; empty if there is no curve */
		size_t count;
	} knots;
	/* The mean cost of a request in a full chain of 2, 3, ... enclosures; the chassis's is 1.
	 */
	struct reals chain_costs;
	double noise;	      /* of one measurement, as a share */
	unsigned full_arrays; /* of an enclosure */
	double link_iops;     /* the most that the card's links could carry; NaN if unknown */
	struct strings outliers;
	struct goodness goodness;

	/* Not stored, since they follow from what was measured: see curve_note_reach(). */
	struct chain fullest;
	bool has_saturated; /* over two steps or more */
	bool may_step_up;   /* nothing shows that all arrays are behind one card */
};

struct curve_model curve_fit(struct pool *pool, const struct shapes *shapes,
			     const struct points *points, const struct dae_model *dae,
			     const struct rig *rig);

/* One chain. Arrays fill all its enclosures but the last or, if they are too few for that, are
 * spread evenly. */
struct estimate curve_estimate(const struct curve_model *curve, const struct dae_model *dae,
			       const struct load *load);

/* Notes how far the measurements went, and whether they show a plateau. */
void curve_note_reach(struct curve_model *curve, const struct summaries *summaries,
		      const struct rig *rig);

struct range {
	double low;
	double high;
};

/* A 90% range. Past the measurements it also spans a ceiling just there, and a straight line. */
struct range curve_range(const struct curve_model *curve, const struct dae_model *dae,
			 const struct load *load);

/* The mean cost of a request in a full chain, from those of the chains of 2, 3, ... that are known.
 */
double curve_chain_cost(const struct reals *costs, unsigned length);

/* For arrays that each load the card as `worth` of these do, and get `yield` times the IOPS for it.
 */
struct curve_model curve_rescale(struct pool *pool, const struct curve_model *curve, double worth,
				 double yield, unsigned full_arrays);

#endif
