/* A workload's models in plain words. */
#include "plots/finding.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/fit/kin.h"

#define NOTABLE_FALL 0.9
#define MOST_SHOWN 4U

const char *finding_saturation(struct pool *pool, const struct workload_model *model)
{
	const struct chassis_model *chassis = &model->chassis;
	const char *last_arrays = words_count(pool, chassis->last_arrays, "array");
	const struct trend trend = summaries_trend(&model->measured);
	const char *last_iops = units_iops(pool, chassis->last_iops);

	if (!chassis->saturation_arrays && summaries_chain_is_level(&model->measured, NULL))
		return pool_printf(pool,
				   "reaches %s IOPS at %s in the chassis, and levels off only as "
				   "DAEs are added (measured)",
				   last_iops, last_arrays);
	if (!chassis->saturation_arrays && trend.last && trend.last->iops > chassis->last_iops)
		return pool_printf(pool, "reaches %s IOPS at %s (measured), and %s",
				   units_iops(pool, trend.last->iops),
				   load_describe(pool, &trend.last->load),
				   trend.knee ? "levels off" : "was not seen to saturate");
	if (!chassis->saturation_arrays)
		return pool_printf(pool,
				   "reaches %s IOPS at %s (measured), and was not seen to saturate",
				   last_iops, last_arrays);

	const char *saturates = pool_printf(pool, "saturates at %s, %s IOPS",
					    words_count(pool, chassis->saturation_arrays, "array"),
					    units_iops(pool, chassis->saturation_iops));

	if (chassis->last_iops < NOTABLE_FALL * chassis->saturation_iops)
		return pool_printf(pool, "%s, then falls to %s at %s (measured)", saturates,
				   last_iops, last_arrays);
	return pool_printf(pool, "%s (measured)%s", saturates,
			   trend.flat_steps == 1 ? ", if one flat step is no chance" : "");
}

const char *finding_dae_losses(struct pool *pool, const struct dae_model *dae)
{
	struct strings shares = { 0 };

	EACH(loss, dae->losses)
		strings_add(pool, &shares, units_percent(pool, 100 * *loss));
	return strings_join(pool, &shares, ", ");
}

const char *finding_hop_costs(struct pool *pool, const struct hops *hops)
{
	struct strings shares = { 0 };

	for (unsigned position = 1; position < MIN_OF(MAX_OF(hops->measured, 2), MOST_SHOWN + 1);
	     position++)
		strings_addf(pool, &shares, "+%s",
			     units_percent(pool, 100 * (hops_position_cost(hops, position) - 1)));
	return strings_join(pool, &shares, ", ");
}

const char *finding_cpu_factor(struct pool *pool, const struct cpu_model *cpu)
{
	if (cpu->basis == BASIS_UNKNOWN)
		return "unknown";
	return pool_printf(pool, "%.3g*N %c %.3g", cpu->a, cpu->b < 0 ? '-' : '+', fabs(cpu->b));
}

const char *finding_with_basis(struct pool *pool, const char *figure, enum basis basis)
{
	return basis == BASIS_UNKNOWN ? basis_names[basis]
				      : pool_printf(pool, "%s (%s)", figure, basis_names[basis]);
}

struct sheet finding_family(struct pool *pool, const struct workload_models *models,
			    const struct workload_model *model)
{
	const struct kin kin = kin_of(pool, models, model);
	struct sheet sheet = sheet_start(pool, "lrrrrrr", "Measured", "Loads", "On arrays", "IOPS",
					 "Bandwidth", "Latency", "p99");

	if (kin.count < 2 || kin_lead(models, model) != model)
		return sheet;
	EACH(member, kin)
		EACH(first, (*member)->measured)
			if (first == (*member)->measured.items)
				sheet_row(&sheet, (*member)->name,
					  units_whole(pool, (double)(*member)->measured.count),
					  units_whole(pool, first->load.arrays),
					  units_whole(pool, first->iops),
					  units_rate(pool, first->bytes_per_s),
					  units_latency(pool, first->latency_us),
					  units_latency(pool,
							summary_latency_us(first, STATISTIC_P99)));
	return sheet;
}
