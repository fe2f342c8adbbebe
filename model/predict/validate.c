/* A profile's error on measured points. */
#include "model/predict/validate.h"

#include <limits.h>
#include <math.h>

#include "base/words.h"
#include "model/predict/percentiles.h"

static struct trial try_point(struct pool *pool, const struct workload_model *model,
			      const struct point *point, bool same_run)
{
	struct workload_model paper = *model;
	struct workload_model curve = *model;
	struct prediction p = predict_load(pool, model, &point->load);
	const double p99_us = point_latency_us(point, STATISTIC_P99);
	const double noise = model->family != MODEL_CHASSIS ? Z_90 * model->curve.noise : 0;

	percentiles_add(pool, &p, 1, 1, &p);
	paper.family = MODEL_CHASSIS;
	curve.family = MODEL_CURVE;
	return (struct trial){
		.id = point->id,
		.workload = point->workload,
		.load = point->load,
		.in_fit = same_run && summaries_find(&model->measured, &point->load),
		.iops = point->iops,
		.predicted_iops = p.iops,
		.iops_low = p.iops / exp(hypot(log(p.iops / p.iops_low), noise)),
		.iops_high = p.iops * exp(hypot(log(p.iops_high / p.iops), noise)),
		.iops_error_percent = error_percent(point->iops, p.iops),
		.paper_error_percent =
			error_percent(point->iops, predict_load(pool, &paper, &point->load).iops),
		.curve_error_percent =
			model->curve.knots.count
				? error_percent(point->iops,
						predict_load(pool, &curve, &point->load).iops)
				: NAN,
		.resources = p.resources,
		.latency_us = point->latency_us,
		.predicted_latency_us = p.latency_us[STATISTIC_MEAN].value,
		.latency_error_percent =
			error_percent(point->latency_us, p.latency_us[STATISTIC_MEAN].value),
		.p99_us = p99_us,
		.predicted_p99_us = p.latency_us[STATISTIC_P99].value,
		.p99_error_percent = error_percent(p99_us, p.latency_us[STATISTIC_P99].value),
		.cpu_cores = point->cpu_cores,
		.predicted_cpu_cores = p.cpu_cores,
		.cpu_error_percent = error_percent(point->cpu_cores, p.cpu_cores),
	};
}

static void add_if_known(double error, double *sum, double *count)
{
	*sum += isnan(error) ? 0 : fabs(error);
	*count += !isnan(error);
}

static void sum_up(struct validation *v)
{
	double counted = 0;
	double with_cpu = 0;
	double with_latency = 0;
	double with_p99 = 0;

	EACH(trial, *v) {
		if (trial->in_fit && v->unseen)
			continue;
		counted++;
		v->iops_mape += fabs(trial->iops_error_percent);
		v->paper_iops_mape += fabs(trial->paper_error_percent);
		v->curve_iops_mape += fabs(trial->curve_error_percent);
		v->coverage_percent +=
			100 * (trial->iops >= trial->iops_low && trial->iops <= trial->iops_high);
		add_if_known(trial->cpu_error_percent, &v->cpu_mape, &with_cpu);
		add_if_known(trial->latency_error_percent, &v->latency_mape, &with_latency);
		add_if_known(trial->p99_error_percent, &v->p99_mape, &with_p99);
	}
	v->iops_mape /= counted;
	v->paper_iops_mape /= counted;
	v->curve_iops_mape /= counted;
	v->coverage_percent /= counted;
	v->cpu_mape /= with_cpu;
	v->latency_mape /= with_latency;
	v->p99_mape /= with_p99;
}

/* What a point's workload is called in the results, and the model of that name. */
struct naming {
	const struct workload *workload;
	const struct workload_model *model;
};

static struct naming naming_of(const struct profile *profile, const struct results *results,
			       const char *name)
{
	const struct workload_model *model = profile_find(profile, name);

	/* A family's name stands for no point. */
	return (struct naming){ workloads_find(&results->workloads, name),
				model && workload_model_is(model, name) ? model : NULL };
}

/* Either side may know the workload by an older name. */
static bool is_of(const struct workload_model *model, const struct naming *naming,
		  const struct point *point)
{
	const struct workload own = { .options = model->options };

	return naming->model ? naming->model == model
			     : naming->workload &&
				       strings_contain(&naming->workload->aliases, model->name) &&
				       point->jobs ==
					       point->load.arrays * workload_count(&own, "numjobs");
}

struct validation validate(struct pool *pool, const struct profile *profile,
			   const struct results *results)
{
	const struct point *points = results->points.items;
	struct naming *namings = pool_alloc(pool, results->points.count, sizeof(*namings));
	struct validation v = { 0 };

	for (size_t i = 0; i < results->points.count; i++)
		namings[i] = i && words_equal(points[i].workload, points[i - 1].workload)
				     ? namings[i - 1]
				     : naming_of(profile, results, points[i].workload);
	EACH(model, profile->workloads) {
		EACH(point, results->points) {
			if (!is_of(model, &namings[point - points], point) || point->invalid ||
			    !(point->iops > 0))
				continue;

			const struct trial trial = try_point(
				pool, model, point, words_equal(profile->results_id, results->id));

			*APPEND(pool, v) = trial;
			v.unseen += !trial.in_fit;
		}
	}
	sum_up(&v);
	return v;
}

unsigned validate_holdout_arrays(const struct results *results)
{
	unsigned fewest = UINT_MAX;
	unsigned second = UINT_MAX;
	unsigned most = 0;

	EACH(point, results->points) {
		const unsigned arrays = point->load.arrays;

		most = MAX_OF(most, arrays);
		if (load_is_chassis(&point->load) && arrays != fewest) {
			second = MIN_OF(second, MAX_OF(arrays, fewest));
			fewest = MIN_OF(fewest, arrays);
		}
	}
	return MAX_OF(most / 3, MIN_OF(second, most));
}

static struct probes probes_within(struct pool *pool, const struct probes *probes,
				   unsigned most_arrays)
{
	struct probes small = { 0 };

	EACH(probe, *probes)
		if (probe->load.arrays <= most_arrays)
			*APPEND(pool, small) = *probe;
	return small;
}

struct results validate_holdout(struct pool *pool, const struct results *results,
				unsigned most_arrays)
{
	struct results small = *results;

	small.points = (struct points){ 0 };
	small.planned_points = 0;
	EACH(point, results->points)
		if (point->load.arrays <= most_arrays)
			*APPEND(pool, small.points) = *point;
	small.probes = probes_within(pool, &results->probes, most_arrays);
	small.latency_probes = probes_within(pool, &results->latency_probes, most_arrays);
	return small;
}
