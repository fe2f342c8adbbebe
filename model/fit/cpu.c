/* The paper's CPU model: cores = IOPS × (a·N + b) over N arrays. */
#include "model/fit/cpu.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

double cpu_factor(const struct cpu_model *cpu, unsigned arrays)
{
	if (cpu->basis == BASIS_UNKNOWN)
		return NAN;
	if (cpu->most_arrays)
		arrays = cpu->a < 0 ? MIN_OF(arrays, cpu->most_arrays)
				    : MAX_OF(arrays, cpu->least_arrays);
	return fmax(cpu->a * arrays + cpu->b, 0);
}

enum basis cpu_basis(const struct cpu_model *cpu, unsigned arrays)
{
	const bool inside = arrays >= cpu->least_arrays && arrays <= cpu->most_arrays;

	return basis_weaker(cpu->basis, inside ? BASIS_FITTED : BASIS_EXTRAPOLATED);
}

static void fit_line(const struct reals *arrays, const struct reals *factors, struct cpu_model *cpu)
{
	double cov00;
	double cov01;
	double cov11;
	double squares;

	cpu->least_arrays = (unsigned)gsl_stats_min(arrays->items, 1, arrays->count);
	cpu->most_arrays = (unsigned)gsl_stats_max(arrays->items, 1, arrays->count);
	if (cpu->least_arrays == cpu->most_arrays) {
		cpu->basis = BASIS_ASSUMED;
		cpu->a = 0;
		cpu->b = gsl_stats_mean(factors->items, 1, factors->count);
		return;
	}
	cpu->basis = BASIS_FITTED;
	gsl_fit_linear(arrays->items, 1, factors->items, 1, arrays->count, &cpu->b, &cpu->a, &cov00,
		       &cov01, &cov11, &squares);
}

struct cpu_model cpu_fit(struct pool *pool, const struct points *points)
{
	struct cpu_model cpu = { .a = NAN, .b = NAN, .basis = BASIS_UNKNOWN };
	struct comparison comparison = { 0 };
	struct reals arrays = { 0 };
	struct reals factors = { 0 };

	EACH(point, *points) {
		if (isfinite(point->cpu_cores)) {
			*APPEND(pool, arrays) = point->load.arrays;
			*APPEND(pool, factors) = point->cpu_cores / point->iops;
		}
	}
	if (arrays.count)
		fit_line(&arrays, &factors, &cpu);
	EACH(point, *points)
		comparison_add(pool, &comparison, point->cpu_cores,
			       point->iops * cpu_factor(&cpu, point->load.arrays));
	cpu.goodness = comparison_goodness(&comparison);
	return cpu;
}
