/* A family in the report. */
#include "plots/report/report_family.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/fit/kin.h"
#include "model/predict/answer.h"
#include "plots/finding.h"

#define MOST_SERIES 5U
#define STEPS 16

struct view {
	struct plot plot;
	const struct report_workload *workload;
	struct kin kin;
	struct load load;
	enum axis along;
	bool in_bytes;
};

/* The values that the family has on an axis, rising. */
static struct reals values_on(struct pool *pool, const struct kin *kin, enum axis axis)
{
	struct reals values = { 0 };

	EACH(member, *kin) {
		bool is_new = true;

		EACH(value, values)
			is_new = is_new && *value != (*member)->place.at[axis];
		if (is_new && !isnan((*member)->place.at[axis]))
			*APPEND(pool, values) = (*member)->place.at[axis];
	}
	gsl_sort(values.items, 1, values.count);
	return values;
}

/* The members that lie on a line through this place, and the predictions between them. */
static void add_series(struct view *v, struct coordinates place, const char *title,
		       enum plot_colour colour)
{
	struct pool *pool = v->plot.pool;
	struct plot_series *points = plot_series(&v->plot, title, PLOT_MEASURED, colour);
	struct plot_series *line = plot_series(&v->plot, NULL, PLOT_FITTED, colour);
	struct chain chain = load_chain(&v->load);
	struct ask ask = { v->workload->profile,
			   { v->workload->model, NULL, 1 },
			   place,
			   { &chain, 1 },
			   .family = MODEL_AUTO };
	double least = NAN;
	double most = NAN;

	EACH(member, v->kin) {
		const struct summary *summary = summaries_find(&(*member)->measured, &v->load);
		const double x = place.at[v->along] = (*member)->place.at[v->along];

		if (!summary || *coordinates_describe(pool, &place, &(*member)->place))
			continue;
		plot_add(&v->plot, points, x,
			 v->in_bytes ? summary->bytes_per_s / MIB : summary->iops);
		least = fmin(least, x);
		most = fmax(most, x);
	}
	for (unsigned i = 0; least < most && i <= STEPS; i++) {
		const double along = (double)i / STEPS;
		struct pool scratch = { 0 };
		struct prediction p;
		struct error unknown;

		ask.place.at[v->along] = v->along == AXIS_MIX ? least + along * (most - least)
							      : least * pow(most / least, along);
		if (answer_predict(&scratch, &ask, &p, &unknown))
			plot_add(&v->plot, line, ask.place.at[v->along],
				 v->in_bytes ? p.bytes_per_s / MIB : p.iops);
		pool_free(&scratch);
	}
}

/* One series for each of a few values of the next axis that varies. */
static void add_figure(struct page *page, struct view v)
{
	static const char *const labels[AXES] = { "Reads (%)", "Block size", "Jobs for each array",
						  "Queue depth" };
	static const char *const nouns[AXES] = { "mix", "size", "jobs", "depth" };
	struct pool *pool = page->pool;
	enum axis across = v.along == AXIS_DEPTH ? AXIS_SIZE : AXIS_DEPTH;

	for (enum axis axis = AXIS_MIX; axis < AXES && values_on(pool, &v.kin, across).count < 2;
	     axis++)
		across = axis == v.along ? across : axis;

	const struct reals values = values_on(pool, &v.kin, across);
	const size_t count = MIN_OF(values.count, MOST_SERIES);

	v.plot = (struct plot){ pool,
				pool_printf(pool, "%s-%s-%s",
					    words_slug(pool, v.workload->model->name),
					    nouns[v.along], v.in_bytes ? "bandwidth" : "iops"),
				labels[v.along],
				v.in_bytes ? "Bandwidth (MiB/s)" : "IOPS",
				.x_is_log = v.along != AXIS_MIX,
				.x_is_bytes = v.along == AXIS_SIZE };
	for (size_t i = 0; i < count; i++) {
		struct coordinates place = v.workload->model->place;

		place.at[across] = values.items[i * (values.count - 1) / MAX_OF(count - 1, 1)];
		add_series(&v, place,
			   pool_printf(pool, "%s=%s", axis_names[across],
				       axis_spell(pool, across, place.at[across])),
			   (enum plot_colour)i);
	}
	page_figure(
		page, &v.plot,
		pool_printf(pool, "%s over %s", v.in_bytes ? "Bandwidth" : "IOPS", nouns[v.along]),
		pool_printf(
			pool,
			"On %s. Points are measured; a line is what predict gives between them.",
			load_describe(pool, &v.load)));
}

void report_family(struct page *page, const struct report_workload *workload)
{
	const struct workload_models *models = &workload->profile->workloads;
	const struct sheet members = finding_family(page->pool, models, workload->model);
	struct view view = { .workload = workload,
			     .kin = kin_of(page->pool, models, workload->model) };

	if (view.kin.count < 2 || kin_lead(models, workload->model) != workload->model ||
	    !workload->model->measured.count)
		return;
	view.load = workload->model->measured.items[0].load;
	page_subheading(page, "Its family");
	for (unsigned i = 1; i <= AXES; i++) {
		view.along = (enum axis)(AXES - i);
		if (values_on(page->pool, &view.kin, view.along).count < 2)
			continue;
		view.in_bytes = false;
		add_figure(page, view);
		view.in_bytes = true;
		if (view.along == AXIS_SIZE ||
		    (view.along == AXIS_DEPTH &&
		     values_on(page->pool, &view.kin, AXIS_SIZE).count > 1))
			add_figure(page, view);
	}
	page_sheet(page, "Each member, as measured", &members);
}
