/* The paper's CPU model: cores = IOPS × (a·N + b) over N arrays (its equations 1 and 2). */
#ifndef RIGFIT_MODEL_FIT_CPU_H
#define RIGFIT_MODEL_FIT_CPU_H

#include "model/basis.h"
#include "model/data/results.h"
#include "model/fit/goodness.h"

struct cpu_model {
	double a;	       /* cores per IOPS and array */
	double b;	       /* cores per IOPS */
	enum basis basis;      /* unknown, with NaN coefficients, if no point has a CPU figure */
	unsigned least_arrays; /* the range that was measured */
	unsigned most_arrays;
	struct goodness goodness; /* of the cores, at the measured IOPS */
};

/* With a single array count there is no slope to fit: a is 0, and the basis is assumed. */
struct cpu_model cpu_fit(struct pool *pool, const struct points *points);

/*
 * Cores per IOPS. Outside the measured range a falling line is held level, since it would
 * otherwise promise I/O that costs no CPU.
 */
double cpu_factor(const struct cpu_model *cpu, unsigned arrays);
enum basis cpu_basis(const struct cpu_model *cpu, unsigned arrays);

#endif
