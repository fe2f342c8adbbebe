/* A profile as people read it. */
#include "cli/predict/fit_output.h"

#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "formats/profile_file.h"
#include "model/fit/kin.h"
#include "plots/finding.h"
#include "plots/usage_sheet.h"

static const char *mean_error(struct pool *pool, const struct goodness *goodness)
{
	return goodness->points ? units_percent(pool, goodness->mape_percent) : "-";
}

static void print_limits(struct pool *pool, const struct rig *rig,
			 const struct workload_model *model)
{
	const struct prediction p =
		predict_chain(pool, model, (struct chain){ 1, rig->arrays_per_enclosure, 0 });
	const struct sheet sheet = usage_sheet(pool, &p.resources);

	printf("\nA full chassis of %s gives %s IOPS (%s). Its bottleneck is %s.\n",
	       words_count(pool, p.arrays, "array"), units_whole(pool, p.iops),
	       basis_names[p.basis], usage_bottleneck(pool, &p.resources));
	output_sheet(pool, &sheet);
	if (model->limits.hops.measured > 1)
		printf("A request to each DAE costs the card %s (fitted).\n",
		       finding_hop_costs(pool, &model->limits.hops));
	putchar('\n');
}

static void print_workload(struct pool *pool, const struct rig *rig,
			   const struct workload_model *model)
{
	struct table *table = table_start(pool, "lllr", "MODEL", "VALUE", "BASIS", "MEAN ERROR");

	printf("\n%s %s.\n", model->name, finding_saturation(pool, model));
	table_row(table, "chassis IOPS", units_whole(pool, model->chassis.iops),
		  basis_names[model->chassis.basis], mean_error(pool, &model->chassis.goodness));
	table_row(table, "DAE degradation", finding_dae_losses(pool, &model->dae),
		  basis_names[model->dae.basis], mean_error(pool, &model->dae.goodness));
	table_row(table, "cores per IOPS", finding_cpu_factor(pool, &model->cpu),
		  basis_names[model->cpu.basis], mean_error(pool, &model->cpu.goodness));
	table_row(table, "curve",
		  pool_printf(pool, "%s at 1 array",
			      units_whole(pool, model->curve.knots.items[0].iops)),
		  basis_names[BASIS_FITTED], mean_error(pool, &model->curve.goodness));
	table_print(table);
	if (model->family == MODEL_LIMITS)
		print_limits(pool, rig, model);
	printf("The %s model predicts. ", model_family_names[model->family]);
	if (isnan(model->left_out_percent[MODEL_CURVE] + model->left_out_percent[MODEL_CHASSIS]))
		puts("Too few array counts were measured to test the models on one that is left "
		     "out.");
	else
		printf("On a count left out of the fit, the curve is %s off, and the chassis model "
		       "%s.\n",
		       units_percent(pool, model->left_out_percent[MODEL_CURVE]),
		       units_percent(pool, model->left_out_percent[MODEL_CHASSIS]));
}

void fit_output_print(const struct call *call, const struct profile *profile)
{
	output_warnings(&profile->rig.caveats);
	EACH(model, profile->workloads)
		if (!kin_is_led(&profile->workloads, model))
			EACH(caveat, model->caveats)
				output_warning(
					pool_printf(call->pool, "%s: %s", model->name, *caveat));
	if (call->json) {
		output_json(call->pool, profile_to_json(call->pool, profile));
		return;
	}
	printf("%s, measured on %s\n", profile->rig.name, rig_describe(call->pool, &profile->rig));
	EACH(model, profile->workloads) {
		const struct sheet family = finding_family(call->pool, &profile->workloads, model);

		if (!kin_is_led(&profile->workloads, model))
			print_workload(call->pool, &profile->rig, model);
		output_sheet(call->pool, &family);
	}
}
