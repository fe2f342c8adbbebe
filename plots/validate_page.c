/* A validation as a page of predicted against measured. */
#include "plots/validate_page.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "plots/page.h"

const char *validate_finding(struct pool *pool, const struct validation *v)
{
	return pool_printf(
		pool,
		"On %s, the mean error is %s for IOPS (the curve: %s; the paper's model: %s) and "
		"%s for CPU; %s "
		"lie within their 90%% range%s",
		v->unseen ? pool_printf(pool, "%s that the fit never saw",
					words_count(pool, v->unseen, "point"))
			  : pool_printf(pool, "%s, all of which were in the fit",
					words_count(pool, v->count, "point")),
		units_percent(pool, v->iops_mape), units_percent(pool, v->curve_iops_mape),
		units_percent(pool, v->paper_iops_mape), units_percent(pool, v->cpu_mape),
		units_percent(pool, v->coverage_percent),
		isnan(v->latency_mape)
			? ""
			: pool_printf(pool,
				      ". For mean latency it is %s, and for the 99th percentile %s",
				      units_percent(pool, v->latency_mape),
				      units_percent(pool, v->p99_mape)));
}

struct sheet validate_sheet(struct pool *pool, const struct validation *v)
{
	struct sheet sheet = sheet_start(pool, "llrrlrrrrrrl", "Workload", "Load", "Measured",
					 "Predicted", "Bottleneck", "Error", "Curve's", "Paper's",
					 "CPU error", "Latency", "p99", "");

	EACH(trial, *v)
		sheet_row(&sheet, trial->workload, load_describe(pool, &trial->load),
			  units_whole(pool, trial->iops), units_whole(pool, trial->predicted_iops),
			  resource_names[trial->resources.bottleneck],
			  units_percent(pool, trial->iops_error_percent),
			  units_percent(pool, trial->curve_error_percent),
			  units_percent(pool, trial->paper_error_percent),
			  units_percent(pool, trial->cpu_error_percent),
			  units_percent(pool, trial->latency_error_percent),
			  units_percent(pool, trial->p99_error_percent),
			  trial->in_fit ? "in the fit" : "");
	return sheet;
}

enum quantity {
	QUANTITY_IOPS,
	QUANTITY_CPU,
	QUANTITY_LATENCY,
	QUANTITY_P99,
	QUANTITIES,
};

static void add_figure(struct page *page, const struct validation *v, enum quantity quantity)
{
	static const struct {
		const char *name;
		const char *title;
		const char *label;
	} texts[QUANTITIES] = { { "iops", "IOPS", "IOPS" },
				{ "cpu", "CPU", "CPU (cores)" },
				{ "latency", "Mean latency", "latency (ms)" },
				{ "p99", "The 99th percentile", "p99 (ms)" } };
	struct plot plot = {
		.pool = page->pool,
		.name = texts[quantity].name,
		.x_label = pool_printf(page->pool, "Measured %s", texts[quantity].label),
		.y_label = pool_printf(page->pool, "Predicted %s", texts[quantity].label)
	};
	struct plot_series *exact = plot_series(&plot, NULL, PLOT_FITTED, PLOT_GREY);
	struct plot_series *seen = plot_series(&plot, "in the fit", PLOT_MEASURED, PLOT_GREY);
	struct plot_series *unseen = plot_series(&plot, "unseen", PLOT_MEASURED, PLOT_BLUE);
	double most = NAN;

	EACH(trial, *v) {
		const struct plot_row row = (struct plot_row[QUANTITIES]){
			{ trial->iops, trial->predicted_iops, trial->iops_low, trial->iops_high },
			{ trial->cpu_cores, trial->predicted_cpu_cores, NAN, NAN },
			{ trial->latency_us / 1000, trial->predicted_latency_us / 1000, NAN, NAN },
			{ trial->p99_us / 1000, trial->predicted_p99_us / 1000, NAN, NAN },
		}[quantity];

		if (!isnan(row.x + row.y)) {
			plot_add_range(&plot, trial->in_fit ? seen : unseen, row);
			most = fmax(most, row.x);
		}
	}
	plot_add(&plot, exact, 0, 0);
	plot_add(&plot, exact, most, most);
	page_figure(page, &plot, texts[quantity].title,
		    quantity == QUANTITY_IOPS
			    ? "A point on the line was predicted exactly. Bars are 90% ranges."
			    : "A point on the line was predicted exactly.");
}

bool validate_page_write(struct pool *pool, const struct validation *v, const struct rig *rig,
			 const char *path, struct error *err)
{
	struct page *page = page_start(
		pool, path, pool_printf(pool, "Predicted against measured: %s", rig->name),
		pool_printf(pool, "Measured on %s", rig_describe(pool, rig)));
	const struct sheet sheet = validate_sheet(pool, v);

	page_finding(page, "", pool_printf(pool, "%s.", validate_finding(pool, v)));
	for (enum quantity quantity = QUANTITY_IOPS; quantity < QUANTITIES; quantity++)
		add_figure(page, v, quantity);
	page_sheet(page, NULL, &sheet);
	return page_finish(page, err);
}
