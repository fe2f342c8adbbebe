/* A workload's models in plain words. */
#ifndef RIGFIT_PLOTS_FINDING_H
#define RIGFIT_PLOTS_FINDING_H

#include "model/fit/profile.h"
#include "plots/sheet.h"

/* "saturates at 6 arrays, 193K IOPS (measured)" */
const char *finding_saturation(struct pool *pool, const struct workload_model *model);

/* "10.0%, 20.0%" */
const char *finding_dae_losses(struct pool *pool, const struct dae_model *dae);

/* "1.2e-07·N + 3.4e-05" */
/* What a request costs the card at each measured DAE, over its cost in the chassis: "+9.1%,
 * +17.3%". */
const char *finding_hop_costs(struct pool *pool, const struct hops *hops);

const char *finding_cpu_factor(struct pool *pool, const struct cpu_model *cpu);

/* "174,000 (fitted)" */
const char *finding_with_basis(struct pool *pool, const char *figure, enum basis basis);

/* Each member of the workload's family on its fewest arrays; only headings if it has no family, or
 * does not lead it. */
struct sheet finding_family(struct pool *pool, const struct workload_models *models,
			    const struct workload_model *model);

#endif
