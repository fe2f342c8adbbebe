/* The plots of one workload in the report. */
#include "plots/report/report_figures.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/predict/predict.h"
#include "plots/report/report_limits.h"

#define LONGEST_CHAIN_SHOWN 6U
#define VISIBLE_SHARE 0.02

static struct plot start_plot(const struct page *page, const struct report_workload *workload,
			      const char *kind, const char *y_label)
{
	return (struct plot){
		.pool = page->pool,
		.name = pool_printf(page->pool, "%s-%s",
				    words_slug(page->pool, workload->model->name), kind),
		.x_label = "Arrays under load",
		.y_label = y_label,
		.x_is_count = true,
	};
}

static struct chain chain_of_load(const struct load *load)
{
	return (struct chain){ load->enclosures, load->arrays, 0 };
}

/* The chain that so many arrays took up in the sweep, or would take up beyond it. */
static struct chain chain_as_swept(const struct report_workload *workload, unsigned arrays)
{
	struct chain longest = { 0 };

	EACH(summary, workload->summaries) {
		if (summary->load.position)
			continue;
		if (summary->load.arrays >= arrays)
			return (struct chain){ summary->load.enclosures, arrays, 0 };
		longest = chain_of_load(&summary->load);
	}
	return (struct chain){ MAX_OF(longest.enclosures,
				      chain_of_arrays(workload->rig, arrays).enclosures),
			       arrays, 0 };
}

static unsigned most_arrays(const struct report_workload *workload)
{
	unsigned most = 1;

	EACH(summary, workload->summaries)
		most = MAX_OF(most, summary->load.arrays);
	return most;
}

/* A model's curve: a line while it is fitted, and dashes from there on. */
struct curve {
	struct plot *plot;
	struct plot_series *fitted;
	struct plot_series *beyond;
};

static struct curve start_curve(struct plot *plot, const struct workload_model *model)
{
	struct curve curve = { .plot = plot };

	curve.fitted = plot_series(plot, "fitted", PLOT_FITTED, PLOT_VERMILION);
	curve.beyond =
		plot_series(plot,
			    model->dae.basis == BASIS_ASSUMED && (model->family != MODEL_LIMITS ||
								  model->limits.follows_curve)
				    ? "assumed"
				    : "extrapolated",
			    PLOT_EXTRAPOLATED, PLOT_VERMILION);
	return curve;
}

static void extend_curve(struct curve *curve, double x, double y, enum basis basis)
{
	const size_t fitted = curve->fitted->rows.count;

	if (basis < BASIS_EXTRAPOLATED && !curve->beyond->rows.count) {
		plot_add(curve->plot, curve->fitted, x, y);
		return;
	}
	if (fitted && !curve->beyond->rows.count)
		plot_add_range(curve->plot, curve->beyond, curve->fitted->rows.items[fitted - 1]);
	plot_add(curve->plot, curve->beyond, x, y);
}

static struct plot_row spread(double x, const struct summary *summary)
{
	return (struct plot_row){ x, summary->iops, summary->iops_min, summary->iops_max };
}

/* From the fewest arrays that were measured to half an enclosure past the most, or past their
 * ceiling. */
static struct counts counts_shown(struct pool *pool, const struct report_workload *workload)
{
	const unsigned most = most_arrays(workload);
	const unsigned reach =
		workload->model->family == MODEL_LIMITS ? report_limits_reach(pool, workload) : 0;
	const unsigned end =
		MAX_OF(most + MIN_OF(workload->rig->arrays_per_enclosure / 2 + 1, most), reach);
	struct counts counts = { 0 };

	for (unsigned n = workload->summaries.items[0].load.arrays; n <= end; n += 1 + end / 200)
		*APPEND(pool, counts) = n;
	return counts;
}

static void iops_figure(struct page *page, const struct report_workload *workload)
{
	struct plot plot = start_plot(page, workload, "iops", "IOPS");
	struct plot_series *range = plot_series(&plot, "likely range", PLOT_RANGE, PLOT_VERMILION);
	struct curve curve = start_curve(&plot, workload->model);
	struct plot_series *paper = plot_series(&plot, "paper's model", PLOT_FITTED, PLOT_GREY);
	struct plot_series *measured = plot_series(&plot, "measured", PLOT_MEASURED, PLOT_BLUE);
	const struct counts counts = counts_shown(page->pool, workload);
	const struct workload_model *model = workload->model;
	struct prediction *predictions = pool_alloc(page->pool, counts.count, sizeof(*predictions));

	EACH(arrays, counts) {
		const struct chain chain = chain_as_swept(workload, *arrays);
		const struct prediction p = predict_chain(page->pool, model, chain);

		predictions[arrays - counts.items] = p;
		if (model->family == MODEL_CURVE && !p.extrapolated)
			plot_add(&plot, paper, *arrays,
				 model->chassis.iops *
					 dae_chain_share(&model->dae, chain.enclosures));
		plot_add_range(&plot, range,
			       (struct plot_row){ *arrays, p.iops, p.iops_low, p.iops_high });
		extend_curve(&curve, *arrays, p.iops, p.basis);
	}
	if (model->family == MODEL_LIMITS)
		report_limits_draw(&plot, predictions, counts.count);
	EACH(summary, workload->summaries)
		if (!summary->load.position)
			plot_add_range(&plot, measured, spread(summary->load.arrays, summary));
	page_figure(page, &plot, "IOPS, predicted against measured",
		    pool_printf(page->pool,
				"Points are the mean of the repeats; bars run from the lowest "
				"repeat to the highest. "
				"Arrays fill the chassis first, then each DAE of the chain.%s",
				model->family == MODEL_LIMITS
					? " Thin lines are the ceilings that come near."
					: ""));
}

static const char *dae_caption(struct pool *pool, const struct workload_model *model, bool differs)
{
	return pool_printf(
		pool, "%s%s",
		model->dae.basis == BASIS_ASSUMED ? "This rig has no second position, so the loss "
						    "for each added DAE is assumed from the paper."
						  : "What one card delivers as DAEs are chained "
						    "behind it. Each DAE was also measured alone.",
		differs ? " The grey line is what rigfit predicts: it takes that loss off the "
			  "card's limit, and counts the arrays that each DAE adds."
			: "");
}

/* The line has the losses that the report prints. The curve model's chains can differ from it. */
static void dae_figure(struct page *page, const struct report_workload *workload)
{
	const struct workload_model *model = workload->model;
	const unsigned longest = MAX_OF(LONGEST_CHAIN_SHOWN, (unsigned)model->dae.losses.count + 2);
	struct plot plot = start_plot(page, workload, "dae", "IOPS of the whole chain");
	struct curve curve = start_curve(&plot, model);
	struct plot_series *predicted =
		plot_series(&plot, "predicted", PLOT_EXTRAPOLATED, PLOT_GREY);
	struct plot_series *chain = plot_series(&plot, "measured", PLOT_MEASURED, PLOT_BLUE);
	struct plot_series *alone = plot_series(&plot, "last DAE alone", PLOT_MEASURED, PLOT_GREEN);
	bool differs = false;

	plot.x_label = "Enclosures in the chain";
	for (unsigned length = 1; length <= longest; length++) {
		const struct summary *whole = summaries_fullest(&workload->summaries, 0, length);
		const struct summary *last = summaries_fullest(&workload->summaries, length - 1, 1);
		const struct chain full = { length,
					    whole ? whole->load.arrays
						  : length * workload->rig->arrays_per_enclosure,
					    0 };
		const double by_losses = model->chassis.iops * dae_chain_share(&model->dae, length);
		const double iops = predict_chain_iops(model, &full);

		extend_curve(&curve, length, by_losses, dae_chain_basis(&model->dae, length));
		plot_add(&plot, predicted, length, iops);
		differs = differs || fabs(iops / by_losses - 1) > VISIBLE_SHARE;
		if (whole)
			plot_add_range(&plot, chain, spread(length, whole));
		if (last && length > 1)
			plot_add_range(&plot, alone, spread(length, last));
	}
	if (!differs)
		predicted->rows.count = 0;
	page_figure(page, &plot, "DAE degradation", dae_caption(page->pool, model, differs));
}

static void cpu_figure(struct page *page, const struct report_workload *workload)
{
	struct plot plot = start_plot(page, workload, "cpu", "CPU (cores)");
	struct curve curve = start_curve(&plot, workload->model);
	struct plot_series *measured = plot_series(&plot, "measured", PLOT_MEASURED, PLOT_BLUE);
	const struct counts counts = counts_shown(page->pool, workload);

	EACH(arrays, counts) {
		const struct prediction p = predict_chain(page->pool, workload->model,
							  chain_as_swept(workload, *arrays));

		extend_curve(&curve, *arrays, p.cpu_cores, p.basis);
	}
	EACH(point, workload->points)
		if (!point->load.position)
			plot_add(&plot, measured, point->load.arrays, point->cpu_cores);
	page_figure(page, &plot, "CPU, predicted against measured",
		    "The whole machine, RAID threads and interrupts included, less its idle use. "
		    "One point for each repeat.");
}

static void latency_figure(struct page *page, const struct report_workload *workload)
{
	struct plot plot = start_plot(page, workload, "latency", "Latency (ms)");
	struct plot_series *mean = plot_series(&plot, "mean", PLOT_MEASURED, PLOT_BLUE);
	struct plot_series *tail =
		plot_series(&plot, "99th percentile", PLOT_MEASURED, PLOT_ORANGE);

	EACH(summary, workload->summaries) {
		if (!summary->load.position) {
			plot_add(&plot, mean, summary->load.arrays, summary->latency_us / 1000);
			plot_add(&plot, tail, summary->load.arrays, summary->latency_p99_us / 1000);
		}
	}
	page_figure(page, &plot, "Latency",
		    "Measured from submission to completion. Past saturation, more arrays only "
		    "lengthen the queue.");
}

static void residual_figure(struct page *page, const struct report_workload *workload)
{
	struct plot plot = start_plot(page, workload, "residuals", "Predicted less measured (%)");
	struct plot_series *iops = plot_series(&plot, "IOPS", PLOT_MEASURED, PLOT_BLUE);
	struct plot_series *cpu = plot_series(&plot, "CPU", PLOT_MEASURED, PLOT_ORANGE);
	struct comparison comparison = { 0 };

	EACH(point, workload->points) {
		if (point->load.position)
			continue;

		const struct prediction p =
			predict_chain(page->pool, workload->model, chain_of_load(&point->load));

		plot_add(&plot, iops, point->load.arrays, error_percent(point->iops, p.iops));
		plot_add(&plot, cpu, point->load.arrays,
			 error_percent(point->cpu_cores, p.cpu_cores));
		comparison_add(page->pool, &comparison, point->iops, p.iops);
	}

	const struct goodness goodness = comparison_goodness(&comparison);

	page_figure(page, &plot, "Residuals",
		    pool_printf(page->pool,
				"Above zero, the model promises more than was measured. Its IOPS "
				"are %s off "
				"on average, and %s at worst.",
				units_percent(page->pool, goodness.mape_percent),
				units_percent(page->pool, goodness.worst_percent)));
}

static void timeline_figures(struct page *page, const struct report_workload *workload)
{
	const struct timeline *timeline = workload->timeline;
	struct plot disks = start_plot(page, workload, "time-disks", "IOPS of all disks");
	struct plot cpu = start_plot(page, workload, "time-cpu", "CPU (cores)");
	struct plot_series *iops = plot_series(&disks, NULL, PLOT_MEASURED, PLOT_BLUE);
	struct plot_series *user = plot_series(&cpu, "user", PLOT_MEASURED, PLOT_BLUE);
	struct plot_series *system = plot_series(&cpu, "system", PLOT_MEASURED, PLOT_VERMILION);
	struct plot_series *interrupts = plot_series(&cpu, "interrupts", PLOT_MEASURED, PLOT_GREEN);
	struct plot_series *md = plot_series(&cpu, "md threads", PLOT_MEASURED, PLOT_PURPLE);
	const char *load = load_describe(page->pool, &timeline->point->load);

	disks.x_label = cpu.x_label = "Time into the measured window (s)";
	disks.x_is_count = cpu.x_is_count = false;
	EACH(moment, *timeline) {
		plot_add(&disks, iops, moment->time_s, moment->disk_iops);
		plot_add(&cpu, user, moment->time_s, moment->user_cores);
		plot_add(&cpu, system, moment->time_s, moment->system_cores);
		plot_add(&cpu, interrupts, moment->time_s, moment->interrupt_cores);
		plot_add(&cpu, md, moment->time_s, moment->md_cores);
	}
	page_figure(
		page, &disks, "The disks over time",
		pool_printf(
			page->pool,
			"Measured at the disks, RAID's own I/O included, on the heaviest load: %s.",
			load));
	page_figure(page, &cpu, "The CPU over time",
		    "Measured on the same point. The md threads are part of system time.");
}

void report_figures(struct page *page, const struct report_workload *workload)
{
	iops_figure(page, workload);
	if (workload->model->family == MODEL_LIMITS && !workload->model->limits.follows_curve)
		report_limits_chain_figure(page, workload);
	else
		dae_figure(page, workload);
	cpu_figure(page, workload);
	latency_figure(page, workload);
	residual_figure(page, workload);
	if (workload->timeline)
		timeline_figures(page, workload);
}
