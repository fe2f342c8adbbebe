/* The report: a profile's predictions against a run's measurements, as one HTML page. */
#include "plots/report/report.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/fit/kin.h"
#include "model/fit/limit.h"
#include "model/predict/predict.h"
#include "plots/cabling.h"
#include "plots/finding.h"
#include "plots/report/report_ceiling.h"
#include "plots/report/report_family.h"
#include "plots/report/report_figures.h"
#include "plots/report/report_latency.h"
#include "plots/report/report_limits.h"
#include "plots/usage_sheet.h"

struct report_workloads {
	struct report_workload *items;
	size_t count;
};

/* The paper's use case: ten enclosures, cabled in three ways. */
static const struct cabling {
	const char *name;
	unsigned lengths[3];
} cablings[] = {
	{ "10: one daisy chain", { 10 } },
	{ "5,5: two cards", { 5, 5 } },
	{ "4,3,3: three cards", { 4, 3, 3 } },
};

static struct prediction predict_cabling(struct pool *pool, const struct report_workload *workload,
					 const struct cabling *cabling)
{
	struct architecture architecture = { 0 };

	for (size_t i = 0; i < COUNT_OF(cabling->lengths) && cabling->lengths[i]; i++)
		*APPEND(pool, architecture) =
			(struct chain){ cabling->lengths[i],
					cabling->lengths[i] * workload->rig->arrays_per_enclosure,
					0 };
	return predict(pool, workload->model, &architecture);
}

static void add_finding(struct page *page, const struct report_workload *workload)
{
	struct pool *pool = page->pool;
	const struct prediction chained = predict_cabling(pool, workload, &cablings[0]);
	const struct prediction spread =
		predict_cabling(pool, workload, &cablings[COUNT_OF(cablings) - 1]);

	if (workload->model->family == MODEL_LIMITS) {
		page_finding(
			page, workload->model->name,
			pool_printf(
				pool,
				"would give %s IOPS on ten enclosures over three cards (%s; likely "
				"%s to %s), and %s on one daisy chain. The bottleneck is %s.",
				units_iops(pool, spread.iops), basis_names[spread.basis],
				units_iops(pool, spread.iops_low),
				units_iops(pool, spread.iops_high), units_iops(pool, chained.iops),
				usage_finding(pool, &spread.resources)));
		usage_draw(page, &spread);
		if (spread.advice)
			page_paragraph(
				page, pool_printf(pool, "To narrow the range: %s.", spread.advice));
		return;
	}
	/* Without the card's limit, a figure for a chain would be no headline. */
	if (!workload->model->chassis.saturation_arrays) {
		page_finding(page, workload->model->name,
			     pool_printf(pool, "%s.", finding_saturation(pool, workload->model)));
		return;
	}

	page_finding(page, workload->model->name,
		     pool_printf(pool,
				 "%s. Ten enclosures would give %s IOPS on one daisy chain, or %s "
				 "spread over three cards (%s).",
				 finding_saturation(pool, workload->model),
				 units_iops(pool, chained.iops), units_iops(pool, spread.iops),
				 basis_names[spread.basis]));
}

static void add_cautions(struct page *page, const struct results *results,
			 const struct profile *profile, const struct report_workloads *workloads)
{
	struct pool *pool = page->pool;
	struct strings cautions = { 0 };

	if (results->rig.storage == STORAGE_FILES || results->rig.is_virtual)
		strings_addf(
			pool, &cautions,
			"These figures come from %s. They say nothing about physical RAID arrays.",
			rig_describe(pool, &results->rig));
	if (!words_equal(results->started, profile->measured))
		strings_addf(
			pool, &cautions,
			"The models are those of another run, \"%s\"; the points are this run's.",
			profile->rig.name);
	EACH(workload, *workloads)
		if (workload->model->dae.basis == BASIS_ASSUMED)
			strings_add_once(
				pool, &cautions,
				"No DAE was measured. Every figure for a chain assumes "
				"the loss in the paper by "
				"Ajdari and others: 10% for the first DAE, 20% for the second.");
	EACH(caveat, profile->rig.caveats)
		strings_addf(pool, &cautions, "The rig: %s.", *caveat);
	EACH(workload, *workloads)
		EACH(caveat, workload->model->caveats)
			strings_addf(pool, &cautions, "%s: %s.", workload->model->name, *caveat);
	page_cautions(page, "Before you rely on this", &cautions);
}

static const char *list_settings(struct pool *pool, const struct settings *settings)
{
	struct strings pairs = { 0 };

	EACH(setting, *settings)
		strings_addf(pool, &pairs, "%s=%s", setting->key, setting->value);
	return strings_join(pool, &pairs, ", ");
}

static void add_tiles(struct page *page, const struct workload_model *model)
{
	struct pool *pool = page->pool;
	const struct chassis_model *chassis = &model->chassis;
	struct summary peak = { { .arrays = chassis->peak_arrays }, .iops = chassis->peak_iops };

	EACH(summary, model->measured)
		peak = summary->iops > peak.iops ? *summary : peak;
	page_tile(
		page, "Peak IOPS", units_iops(pool, peak.iops),
		pool_printf(pool, "measured, at %s", words_count(pool, peak.load.arrays, "array")));
	if (model->family == MODEL_LIMITS) {
		const struct prediction p = predict_chain(
			pool, model, (struct chain){ 1, model->limits.full_arrays, 0 });

		page_tile(page, "A full chassis", units_iops(pool, p.iops),
			  pool_printf(pool, "IOPS, %s", basis_names[p.basis]));
	} else {
		page_tile(page, "Chassis IOPS", units_iops(pool, chassis->iops),
			  basis_names[chassis->basis]);
	}
	if (model->family == MODEL_LIMITS && !model->limits.follows_curve)
		page_tile(page, "Cost at each DAE", finding_hop_costs(pool, &model->limits.hops),
			  basis_names[model->limits.hops.measured > 1 ? BASIS_FITTED
								      : BASIS_ASSUMED]);
	else
		page_tile(page, "Loss for each DAE", finding_dae_losses(pool, &model->dae),
			  basis_names[model->dae.basis]);
	page_tile(page, "Cores per 100K IOPS",
		  units_decimal(pool, 1e5 * cpu_factor(&model->cpu, peak.load.arrays)),
		  pool_printf(pool, "%s, at %s", basis_names[model->cpu.basis],
			      words_count(pool, peak.load.arrays, "array")));
}

static void add_cablings(struct page *page, const struct report_workload *workload)
{
	struct pool *pool = page->pool;

	page_subheading(
		page, pool_printf(pool, "Ten enclosures of %s, cabled three ways",
				  words_count(pool, workload->rig->arrays_per_enclosure, "array")));
	page_table(page, NULL, "lrrrll", "Chains", "IOPS", "Likely range", "Cores", "Bottleneck",
		   "Basis");
	for (size_t i = 0; i < COUNT_OF(cablings); i++) {
		const struct prediction p = predict_cabling(pool, workload, &cablings[i]);

		page_row(page, cablings[i].name, units_iops(pool, p.iops),
			 pool_printf(pool, "%s–%s", units_iops(pool, p.iops_low),
				     units_iops(pool, p.iops_high)),
			 units_decimal(pool, p.cpu_cores), usage_bottleneck(pool, &p.resources),
			 basis_names[p.basis]);
	}
	if (workload->model->family != MODEL_LIMITS)
		return;

	const struct prediction spread =
		predict_cabling(pool, workload, &cablings[COUNT_OF(cablings) - 1]);
	const struct sheet resources = usage_sheet(pool, &spread.resources);

	page_subheading(page, "The load on each part, over three cards");
	usage_draw_chains(page, &spread, workload->rig->arrays_per_enclosure);
	page_sheet(page, NULL, &resources);
}

static void add_model_row(struct page *page, const char *name, const char *value, enum basis basis,
			  const struct goodness *goodness)
{
	struct pool *pool = page->pool;

	if (!goodness->points) {
		page_row(page, name, value, basis_names[basis], "0", "–", "–", "–");
		return;
	}
	page_row(page, name, value, basis_names[basis], units_whole(pool, goodness->points),
		 units_percent(pool, goodness->mape_percent),
		 units_percent(pool, goodness->worst_percent), units_decimal(pool, goodness->r2));
}

static void add_models(struct page *page, const struct workload_model *model)
{
	struct pool *pool = page->pool;

	page_table(page, "The models, and how well they fit", "lllrrrr", "Model", "Value", "Basis",
		   "Points", "Mean error", "Worst", "R²");
	if (model->limits.goodness.points)
		add_model_row(page, "Limits",
			      model->family == MODEL_LIMITS ? "predicts" : "not used", BASIS_FITTED,
			      &model->limits.goodness);
	if (model->curve.knots.count)
		add_model_row(page, "Curve", model->family == MODEL_CURVE ? "predicts" : "not used",
			      BASIS_FITTED, &model->curve.goodness);
	add_model_row(page, "Chassis IOPS", units_whole(pool, model->chassis.iops),
		      model->chassis.basis, &model->chassis.goodness);
	add_model_row(page, "DAE degradation", finding_dae_losses(pool, &model->dae),
		      model->dae.basis, &model->dae.goodness);
	add_model_row(page, "Cores per IOPS, N arrays", finding_cpu_factor(pool, &model->cpu),
		      model->cpu.basis, &model->cpu.goodness);
}

static void add_measurements(struct page *page, const struct report_workload *workload)
{
	struct pool *pool = page->pool;

	page_table(page, "What was measured", "lrrrrrrr", "Load", "Repeats", "IOPS",
		   "Lowest–highest", "Bandwidth", "Mean latency", "99th percentile", "Cores");
	EACH(summary, workload->summaries)
		page_row(page, load_describe(pool, &summary->load),
			 units_whole(pool, summary->repeats), units_whole(pool, summary->iops),
			 pool_printf(pool, "%s–%s", units_iops(pool, summary->iops_min),
				     units_iops(pool, summary->iops_max)),
			 units_rate(pool, summary->bytes_per_s),
			 units_latency(pool, summary->latency_us),
			 units_latency(pool, summary->latency_p99_us),
			 units_decimal(pool, summary->cpu_cores));
}

/* For each load, the verdict that most of its repeats have, now that all points are known. */
static void add_limits(struct page *page, const struct report_workload *workload)
{
	const struct workload options = { .name = workload->model->name,
					  .options = workload->model->options };
	const struct limit_context context = limit_context(page->pool, &options, &workload->points);
	bool started = false;

	EACH(point, workload->points)
		if (point->limit.evidence)
			point->limit = limit_name(page->pool, point, &context);
	EACH(summary, workload->summaries) {
		unsigned votes[LIMIT_KINDS] = { 0 };
		const struct limit *chosen = NULL;

		EACH(point, workload->points)
			if (load_equal(&point->load, &summary->load) && point->limit.evidence &&
			    ++votes[point->limit.kind] > (chosen ? votes[chosen->kind] : 0))
				chosen = &point->limit;
		if (chosen && !started) {
			page_subheading(page, "What held each load back");
			page_table(page, NULL, "lll", "Load", "Likely limit", "Measured evidence");
			started = true;
		}
		if (chosen)
			page_row(page, load_describe(page->pool, &summary->load),
				 limit_names[chosen->kind], chosen->evidence);
	}
}

static void add_machine(struct page *page, const struct machine *machine)
{
	if (!machine->kernel)
		return;
	page_paragraph(
		page,
		pool_printf(page->pool,
			    "%s with %s threads, Linux %s, fio %s. The measured disks are in blue.",
			    machine->cpu.model ? machine->cpu.model : "A CPU",
			    units_whole(page->pool, machine->cpu.threads), machine->kernel,
			    machine->fio ? machine->fio : "unknown"));
	cabling_draw(page, machine);
}

static void add_rig(struct page *page, const struct results *results)
{
	unsigned any_invalid = 0;

	page_heading(page, "The rig and the method");
	page_paragraph(page, "Measured figures come from fio. Fitted ones come from a model, "
			     "within the range that was "
			     "measured; extrapolated ones lie outside it. Assumed ones rest on a "
			     "figure from elsewhere.");
	add_machine(page, &results->rig.machine);
	report_limits_probes(page, &results->probes);
	report_latency_probes(page, &results->latency_probes);
	page_table(page, "The recipe", "ll", "Key", "Value");
	EACH(setting, results->recipe)
		page_row(page, setting->key, setting->value);
	EACH(point, results->points) {
		if (point->invalid && !any_invalid++)
			page_table(page, "Invalid points, left out of every figure", "ll", "Point",
				   "Why");
		if (point->invalid)
			page_row(page, point->id, point->invalid);
	}
}

static struct report_workloads shared_workloads(struct pool *pool, const struct results *results,
						const struct profile *profile,
						const struct drive_source *drives)
{
	struct report_workloads workloads = { 0 };

	EACH(model, profile->workloads) {
		const struct points points = results_valid_points(pool, results, model->name);

		if (points.count && !kin_is_led(&profile->workloads, model))
			*APPEND(pool, workloads) = (struct report_workload){
				&profile->rig,
				model,
				points,
				summaries_from(pool, &points),
				NULL,
				restate_ceiling(pool, profile, model, drives),
				profile,
				probes_of_workload(pool, &results->latency_probes, model->name)
			};
	}
	return workloads;
}

bool report_write(struct pool *pool, const struct results *results, const struct profile *profile,
		  const struct timelines *timelines, const struct drive_source *drives,
		  const char *path, struct error *err)
{
	const struct report_workloads workloads = shared_workloads(pool, results, profile, drives);

	if (!workloads.count)
		return FAIL_INPUT(
			err, "the results have no valid point for any of the profile's workloads");

	struct page *page =
		page_start(pool, path, pool_printf(pool, "Storage profile: %s", results->rig.name),
			   pool_printf(pool, "%s measured on %s, %.10s",
				       words_count(pool, results->points.count, "point"),
				       rig_describe(pool, &results->rig),
				       results->started ? results->started : "undated"));

	EACH(workload, workloads)
		add_finding(page, workload);
	add_cautions(page, results, profile, &workloads);
	EACH(workload, workloads) {
		page_heading(page, workload->model->name);
		page_paragraph(page, list_settings(pool, &workload->model->options));
		if (workload->model->family == MODEL_LIMITS)
			page_paragraph(page,
				       pool_printf(pool, "On the rig, it %s.",
						   finding_saturation(pool, workload->model)));
		add_tiles(page, workload->model);
		report_ceiling_tile(page, workload);
		EACH(timeline, *timelines)
			if (words_equal(timeline->point->workload, workload->model->name))
				workload->timeline = timeline;
		report_figures(page, workload);
		report_ceiling_figure(page, workload);
		report_latency(page, workload);
		report_family(page, workload);
		add_limits(page, workload);
		add_cablings(page, workload);
		add_models(page, workload->model);
		add_measurements(page, workload);
	}
	add_rig(page, results);
	return page_finish(page, err);
}
