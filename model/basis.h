/* Where a number comes from. Every figure that rigfit prints has one. */
#ifndef RIGFIT_MODEL_BASIS_H
#define RIGFIT_MODEL_BASIS_H

/* From the firmest to the weakest. */
enum basis {
	BASIS_MEASURED,
	BASIS_PRINTED, /* in a paper */
	BASIS_FITTED,
	BASIS_DERIVED,	 /* worked out from other measurements */
	BASIS_SIMULATED, /* by a model that was fed a workload */
	BASIS_EXTRAPOLATED,
	BASIS_ASSUMED,
	BASIS_UNKNOWN,
};

/* A labelled number; NaN if the user gave nothing to work it out from. */
struct figure {
	double value;
	enum basis basis;
};

/* Indexed by basis; ends with NULL. */
extern const char *const basis_names[];

/* A result is as weak as its weakest input. */
enum basis basis_weaker(enum basis a, enum basis b);

#endif
