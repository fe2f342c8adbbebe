/* A member of a family that was not measured. */
#include "model/predict/member.h"

#include <math.h>

#define USUAL_SHARPNESS 2.0
#define MOST_SHARPNESS 8.0
#define HALVINGS 20
/* Of a logarithm, for each doubling from the nearest member: between two, and past the last. */
#define DOUBT_BETWEEN 0.05
#define DOUBT_BEYOND 0.12

/* The members nearest to `x` on one axis. The first two lie on either side, if any do. */
struct stencil {
	enum axis axis;
	double x;
	double xs[3];
	struct prediction at[3];
	size_t count;
};

static bool is_between(const double *xs, double x)
{
	return (x - xs[0]) * (x - xs[1]) < 0;
}

static double slope_of(const double *xs, const double *ys)
{
	return log(ys[1] / ys[0]) / log(xs[1] / xs[0]);
}

static double straight(const double *xs, const double *ys, double x)
{
	return ys[0] * pow(x / xs[0], slope_of(xs, ys));
}

static double with_sharpness(const double *xs, const double *ys, double x, double k)
{
	const double along = (pow(x / xs[0], k) - 1) / (pow(xs[1] / xs[0], k) - 1);

	return ys[0] * pow(1 + along * (pow(ys[1] / ys[0], k) - 1), 1 / k);
}

double member_knee(const double *xs, const double *ys, size_t count, double x)
{
	const double slope = slope_of(xs, ys);
	double soft = 1;
	double sharp = MOST_SHARPNESS;

	if (!(slope > 0 && slope < 1))
		return is_between(xs, x) || isnan(slope) ? straight(xs, ys, x)
							 : ys[0] * pow(x / xs[0], slope > 0);
	if (count < 3 || !(ys[2] > 0))
		return with_sharpness(xs, ys, x, USUAL_SHARPNESS);
	/* Outside the two points, a sharper knee lies higher. */
	for (unsigned i = 0; i < HALVINGS; i++)
		*(with_sharpness(xs, ys, xs[2], (soft + sharp) / 2) < ys[2] ? &soft : &sharp) =
			(soft + sharp) / 2;
	return with_sharpness(xs, ys, x, soft);
}

/* Reads and writes draw on one budget, so a time is a straight line in the mix; but it stays above
 * 0. */
static double in_mix(const double *xs, const double *ys, double x)
{
	const double y = ys[0] + (ys[1] - ys[0]) * (x - xs[0]) / (xs[1] - xs[0]);

	return y < fmin(ys[0], ys[1]) / 2 ? fmin(ys[0], ys[1]) / 2 : y;
}

/* More jobs than were measured gain nothing that is known. */
static double time_at(const struct stencil *s, const double *ys)
{
	if (s->count == 1 || (s->axis == AXIS_JOBS && !is_between(s->xs, s->x)))
		return ys[0];
	if (s->axis == AXIS_MIX)
		return in_mix(s->xs, ys, s->x);
	return s->axis == AXIS_JOBS ? straight(s->xs, ys, s->x)
				    : member_knee(s->xs, ys, s->count, s->x);
}

/* By Little's law, the time that goes with a depth is the depth over the rate. */
static double rate_at(const struct stencil *s, const double *rates)
{
	double ys[3] = { 0 };

	for (size_t i = 0; i < s->count; i++)
		ys[i] = (s->axis == AXIS_DEPTH ? s->xs[i] : 1) / rates[i];
	return (s->axis == AXIS_DEPTH ? s->x : 1) / time_at(s, ys);
}

#define OF_EACH(s, member) \
	((const double[]){ (s)->at[0].member, (s)->at[1].member, (s)->at[2].member })

/* A ceiling counts requests, bytes or depth, and so follows a power of each axis. */
static void move_ceilings(const struct stencil *s, struct usages *usages)
{
	EACH(usage, *usages) {
		const struct usage *other =
			s->count > 1 ? usages_find(&s->at[1].resources, usage->kind) : NULL;
		const double times[] = { 1 / usage->ceiling_iops,
					 other ? 1 / other->ceiling_iops : NAN };
		double factor = s->axis == AXIS_MIX ? times[0] / time_at(s, times)
				: s->axis == AXIS_SIZE
					? times[0] / member_knee(s->xs, times, 2, s->x)
					: 1;

		if (s->axis == AXIS_DEPTH && usage->kind == RESOURCE_DEPTH)
			factor = s->x / s->xs[0];
		if (s->axis == AXIS_SIZE && !(factor > 0))
			factor = fmin(s->xs[0] / s->x, 1);
		usage->ceiling_iops *= factor > 0 ? factor : 1;
		usage->least_iops *= factor > 0 ? factor : 1;
	}
}

/* Under random arrivals, the most that a build carries is its lowest ceiling. */
static void move_fullest(struct usages *usages, double most_iops)
{
	usages_set_load(usages, most_iops);
	if (usages->count && usages->items[0].ceiling_iops > 0)
		usages->items[0].ceiling_iops = most_iops;
}

/* Past the last member, the ceilings that the limits model knows still hold. A job has one core. */
static double most_of(const struct stencil *s, const struct prediction *p)
{
	const struct prediction *near = s->at;
	const double jobs = s->xs[0] * near->arrays;
	double iops = INFINITY;

	if (s->count > 1 && is_between(s->xs, s->x))
		return iops;
	EACH(usage, p->resources)
		if (usage->kind != RESOURCE_DEPTH &&
		    (s->axis == AXIS_SIZE || usage->kind > RESOURCE_MD ||
		     usage->proof == PROOF_REACHED))
			iops = fmin(iops, usage->ceiling_iops);
	if (s->axis == AXIS_JOBS && near->cpu_cores > 0)
		iops = fmin(iops, near->iops * s->x / s->xs[0] / fmin(near->cpu_cores / jobs, 1));
	return iops;
}

static void add_latency(const struct stencil *s, double longer, double margin, struct prediction *p)
{
	double before_us = 0;

	for (enum statistic statistic = STATISTIC_MEAN; statistic < STATISTICS; statistic++) {
		const struct span near = s->at[0].latency_us[statistic];
		double us = longer * time_at(s, OF_EACH(s, latency_us[statistic].value));

		us = statistic > STATISTIC_P50 && us < before_us ? before_us : us;
		before_us = us;
		p->latency_us[statistic] =
			span_widen(span_scale(near, us / near.value), margin,
				   statistic > STATISTIC_P50 ? margin * margin : margin);
	}
}

/* Between two members the truth may as well have no knee. A quarter of the mix counts as a
 * doubling. */
static double margin_of(const struct stencil *s, bool is_inside, double iops)
{
	const double doublings =
		s->axis == AXIS_MIX ? fabs(s->x - s->xs[0]) / 25 : fabs(log2(s->x / s->xs[0]));
	const double bend = is_inside && s->axis != AXIS_MIX
				    ? log(iops / straight(s->xs, OF_EACH(s, iops), s->x))
				    : 0;

	return exp(hypot(Z_90 * doublings * (is_inside ? DOUBT_BETWEEN : DOUBT_BEYOND), bend));
}

/* The nearest member's prediction, moved along the axis. */
static struct prediction combine(struct pool *pool, const struct stencil *s)
{
	const struct prediction *near = s->at;
	const bool is_inside = s->count > 1 && is_between(s->xs, s->x);
	const double free_iops = rate_at(s, OF_EACH(s, iops));
	const double margin = margin_of(s, is_inside, free_iops);
	const bool is_open = near->most_iops.value > 0;
	enum basis basis = is_inside	  ? BASIS_DERIVED
			   : s->count > 1 ? BASIS_EXTRAPOLATED
					  : BASIS_ASSUMED;
	enum basis latency_basis = basis;
	struct prediction p = *near;

	predict_set_load(pool, &p, near->iops);
	move_ceilings(s, &p.resources);

	const double iops = is_open ? free_iops : fmin(free_iops, most_of(s, &p));
	const struct span range =
		span_widen(span_scale(is_open ? near->most_iops : p.most_iops, iops / near->iops),
			   margin, margin);
	const double costs[] = { near->cpu_cores / near->iops, s->at[1].cpu_cores / s->at[1].iops,
				 NAN };
	const double cores =
		(s->axis <= AXIS_SIZE ? time_at(s, costs) : costs[0]) * iops / near->cpu_cores;

	if (is_open)
		move_fullest(&p.resources, range.value);
	predict_set_load(pool, &p, iops);
	p.most_iops = is_open ? range : near->most_iops;
	p.iops_low = is_open ? iops : range.low;
	p.iops_high = is_open ? iops : range.high;
	p.bytes_per_s *= s->axis == AXIS_SIZE ? s->x / s->xs[0] : 1;
	p.cpu_cores = near->cpu_cores * cores;
	p.cpu_cores_low = near->cpu_cores_low * cores / margin;
	p.cpu_cores_high = near->cpu_cores_high * cores * margin;
	if (p.resources.count && p.resources.items[0].utilization > 0 &&
	    (s->count == 1 || near->resources.bottleneck != s->at[1].resources.bottleneck ||
	     !is_inside))
		p.resources.bottleneck = p.resources.items[0].kind;
	for (size_t i = 0; i < MIN_OF(s->count, 2); i++) {
		basis = basis_weaker(basis, s->at[i].basis);
		latency_basis = basis_weaker(latency_basis, s->at[i].latency_basis);
	}
	for (size_t i = 0; i < MIN_OF(p.chains.count, near->chains.count); i++) {
		p.chains.items[i].iops = near->chains.items[i].iops * iops / near->iops;
		p.chains.items[i].iops_per_array =
			p.chains.items[i].iops / p.chains.items[i].chain.arrays;
		p.chains.items[i].basis = basis;
		p.chains.items[i].model = NULL;
	}
	EACH(usage, p.resources)
		usage->basis = basis_weaker(usage->basis, basis);
	add_latency(s, free_iops / iops, margin, &p);
	p.basis = basis;
	p.cpu_basis = basis_weaker(p.cpu_basis, basis);
	p.latency_basis = latency_basis;
	p.interpolated = true;
	p.extrapolated = p.extrapolated || !is_inside;
	return p;
}

/* Jobs and depth matter above all by their product, so the last axis is that. */
static double value_on(const struct coordinates *place, enum axis axis)
{
	return axis == AXIS_DEPTH ? coordinates_in_flight(place) : place->at[axis];
}

/* The nearest value that the stencil lacks; on the other side of x than its first, if `is_across`.
 */
static bool add_nearest(const struct kin *kin, bool is_across, struct stencil *s)
{
	double least = INFINITY;

	EACH(model, *kin) {
		const double x = value_on(&(*model)->place, s->axis);
		const double distance = s->axis == AXIS_MIX ? fabs(x - s->x) : fabs(log(x / s->x));
		bool is_wanted =
			distance < least && (!is_across || (x - s->x) * (s->xs[0] - s->x) < 0);

		for (size_t i = 0; i < s->count; i++)
			is_wanted = is_wanted && x != s->xs[i];
		if (is_wanted) {
			least = distance;
			s->xs[s->count] = x;
		}
	}
	s->count += isfinite(least);
	return isfinite(least);
}

// NOLINTNEXTLINE(misc-no-recursion): once for each axis
static bool along(struct pool *pool, const struct member_source *source, const struct kin *kin,
		  const struct coordinates *place, enum axis axis, struct prediction *prediction,
		  struct error *err)
{
	if (axis > source->last) {
		*prediction = source->predict(pool, source->context, kin->items[0]);
		return true;
	}

	struct stencil s = { axis, value_on(place, axis), .count = 0 };

	/* A workload of several sizes has no place on that axis. */
	if (!add_nearest(kin, false, &s))
		return isnan(s.x) ? along(pool, source, kin, place, axis + 1, prediction, err)
				  : FAIL_INPUT(err, "its requests have no one size");
	if (s.xs[0] != s.x && (add_nearest(kin, true, &s) || add_nearest(kin, false, &s)) &&
	    (axis == AXIS_SIZE || axis == AXIS_DEPTH))
		add_nearest(kin, false, &s);
	if (s.xs[0] != s.x && s.count == 1 && axis != AXIS_JOBS)
		return FAIL_INPUT(err,
				  "it was measured only with %s = %s; measure more, as with "
				  "\"vary.%s\" in the recipe",
				  axis_names[axis],
				  axis_spell(pool, axis, kin->items[0]->place.at[axis]),
				  axis_names[axis]);
	for (size_t i = 0; i < s.count; i++) {
		struct kin those = { 0 };

		EACH(model, *kin)
			if (value_on(&(*model)->place, axis) == s.xs[i])
				*APPEND(pool, those) = *model;
		if (those.count && along(pool, source, &those, place, axis + 1, &s.at[i], err))
			continue;
		/* The third only refines, and on the axis of jobs the first will do. */
		if (i < (axis == AXIS_JOBS ? 1U : 2U))
			return false;
		s.count = i;
	}
	*prediction = s.xs[0] == s.x ? s.at[0] : combine(pool, &s);
	if (s.xs[0] != s.x && s.count == 1)
		strings_add_once(pool, &prediction->assumptions,
				 "jobs count only by the requests that they keep in flight, and "
				 "each has one core");
	return true;
}

bool member_predict(struct pool *pool, const struct member_source *source,
		    const struct coordinates *place, struct prediction *prediction,
		    struct error *err)
{
	return along(pool, source, &source->kin, place, AXIS_MIX, prediction, err);
}
