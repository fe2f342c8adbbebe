/* Counts and searches the ways to cut enclosures into chains. */
#include "model/explore/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_STEPS 6000000
#define TIE 1e-10
/* So high a power that the worst array decides, and its number breaks a tie. */
#define EVENNESS 1000.0
#define THRESHOLDS 2
#define CELLS_PER_STEP 16

double search_count(unsigned enclosures, unsigned slots, unsigned types)
{
	struct pool pool = { 0 };
	const size_t row = (size_t)enclosures + 1;
	double *ways = pool_alloc(&pool, row * (slots + 1), sizeof(double));
	double count = 0;

	ways[0] = 1;
	for (unsigned kind = 0; kind < enclosures * types; kind++)
		for (size_t k = 1; k <= slots; k++)
			for (size_t length = kind / types + 1, e = length; e <= enclosures; e++)
				ways[k * row + e] += ways[(k - 1) * row + e - length];
	for (size_t k = 1; k <= slots; k++)
		count += ways[k * row + enclosures];
	pool_free(&pool);
	return count;
}

static double figure_at(const struct search *search, const struct figures *figures,
			const struct layout *layout, size_t i)
{
	return (i ? figures->other : figures->first)[(layout->items[i].length - 1) * search->types +
						     layout->items[i].type];
}

double search_sum(const struct search *search, const struct figures *figures,
		  const struct layout *layout)
{
	double sum = 0;

	for (size_t i = 0; i < layout->count; i++)
		sum += figure_at(search, figures, layout, i);
	return sum;
}

/* -log(e^-a + e^-b): a sum of penalties too large for a double, kept in logarithms. */
static double soft_min(double a, double b)
{
	return fabs(a - b) < 40 ? fmin(a, b) - log1p(exp(-fabs(a - b))) : fmin(a, b);
}

static double evenness(double iops, double arrays)
{
	return EVENNESS * log(iops / arrays) - log(arrays);
}

static double best_arrays_iops(const struct search *search, const struct layout *layout)
{
	double left = search->best_arrays;
	double above = INFINITY;
	double sum = 0;

	while (left > 0) {
		double rate = -1;
		double arrays = 0;

		for (size_t i = 0; i < layout->count; i++) {
			const double here = figure_at(search, &search->arrays, layout, i);
			const double each = figure_at(search, &search->iops, layout, i) / here;

			if (each < above && each >= rate) {
				arrays = here + (each == rate ? arrays : 0);
				rate = each;
			}
		}
		if (rate < 0)
			break;
		sum += rate * fmin(arrays, left);
		left -= arrays;
		above = rate;
	}
	return sum;
}

double search_score(const struct search *search, const struct layout *layout)
{
	double score = INFINITY;

	if (search->goal == GOAL_SUM)
		return search->sum.sign * search_sum(search, &search->sum.figures, layout);
	if (search->goal == GOAL_BEST_ARRAYS)
		return best_arrays_iops(search, layout);
	for (size_t i = 0; i < layout->count; i++)
		score = soft_min(score, evenness(figure_at(search, &search->iops, layout, i),
						 figure_at(search, &search->arrays, layout, i)));
	return score;
}

/* The most that a figure can still gain, by longest chain allowed, slots left and enclosures left.
 */
struct bound {
	struct figures gains;
	bool soft; /* gains combine by soft_min, not by adding */
	double start;
	double *table;
};

struct ranked {
	double score;
	double iops;
	struct layout layout;
	unsigned kind;
};

struct walk {
	struct pool *pool; /* for the layouts */
	struct pool scratch;
	struct search *search;
	/* IOPS, then each demand, then those on the score. */
	struct {
		struct bound *items;
		size_t count;
	} bounds;
	size_t kinds;
	double *sums;		 /* by depth and bound */
	struct ranked *children; /* by depth and kind */
	struct layout path;
	struct ranked *best;
	size_t found;
	long steps;
};

static size_t cell(const struct search *search, size_t longest, size_t slots, size_t enclosures)
{
	return (longest * (search->slots + 1) + slots) * (search->enclosures + 1) + enclosures;
}

static double combine(const struct bound *bound, double a, double b)
{
	return bound->soft ? soft_min(a, b) : a + b;
}

static void fill_table(struct walk *w, struct bound *bound)
{
	const struct search *s = w->search;

	bound->table = pool_alloc(&w->scratch, cell(s, s->longest + 1, 0, 0), sizeof(double));
	for (size_t length = 0; length <= s->longest; length++) {
		double gain = -INFINITY;

		for (size_t type = 0; length && type < s->types; type++)
			gain = fmax(gain, bound->gains.other[(length - 1) * s->types + type]);
		for (size_t k = 0; k <= s->slots; k++) {
			for (size_t e = 0; e <= s->enclosures; e++) {
				double best = !e       ? (bound->soft ? INFINITY : 0)
					      : length ? bound->table[cell(s, length - 1, k, e)]
						       : -INFINITY;

				if (length && k && e >= length)
					best = fmax(best,
						    combine(bound, gain,
							    bound->table[cell(s, length, k - 1,
									      e - length)]));
				bound->table[cell(s, length, k, e)] = best;
			}
		}
	}
}

/* `threshold` is for the best arrays: their IOPS are at most so many thresholds, plus all that lies
 * above it. */
static void add_bound(struct walk *w, enum goal_kind kind, const struct demand *demand,
		      double threshold)
{
	const struct search *s = w->search;
	struct bound *bound = APPEND(&w->scratch, w->bounds);
	double *gains = pool_alloc(&w->scratch, 2 * w->kinds, sizeof(double));

	*bound = (struct bound){ { gains, gains + w->kinds },
				 kind == GOAL_EVEN,
				 kind == GOAL_EVEN ? INFINITY : s->best_arrays * threshold,
				 NULL };
	for (size_t i = 0; i < 2 * w->kinds; i++) {
		const size_t at = i < w->kinds ? i : i - w->kinds;
		const double figure =
			(i < w->kinds ? demand->figures.first : demand->figures.other)[at];
		const double arrays = (i < w->kinds ? s->arrays.first : s->arrays.other)[at];

		if (s->barred.first && (i < w->kinds ? s->barred.first : s->barred.other)[at] > 0)
			gains[i] = -INFINITY;
		else if (kind == GOAL_SUM)
			gains[i] = demand->sign * figure;
		else
			gains[i] = kind == GOAL_EVEN ? evenness(figure, arrays)
						     : fmax(figure - threshold * arrays, 0);
	}
	fill_table(w, bound);
}

static void add_bounds(struct walk *w)
{
	const struct search *s = w->search;
	const struct demand iops = { s->iops, 1, 0 };

	add_bound(w, GOAL_SUM, &iops, 0);
	EACH(demand, s->demands)
		add_bound(w, GOAL_SUM, demand, 0);
	if (s->goal != GOAL_BEST_ARRAYS) {
		add_bound(w, s->goal, s->goal == GOAL_SUM ? &s->sum : &iops, 0);
		return;
	}
	/* Any threshold gives a bound. The tightest are the rates of the chains that those arrays
	 * would share. */
	for (unsigned i = 0; i < THRESHOLDS; i++) {
		const double length =
			ceil(s->best_arrays / s->arrays.other[0] / fmax(s->slots - 1.0, 1)) + i;
		const size_t first = (size_t)(fmin(length, s->longest) - 1) * s->types;
		double threshold = 0;

		for (size_t at = first; at < first + s->types; at++)
			threshold = fmax(threshold, s->iops.other[at] / s->arrays.other[at]);
		add_bound(w, GOAL_BEST_ARRAYS, &iops, threshold);
	}
}

static int compare_figures(double a, double b)
{
	return fabs(a - b) <= TIE * fmin(fabs(a), fabs(b)) || a == b ? 0 : a > b ? -1 : 1;
}

static int compare_ranks(const void *x, const void *y)
{
	const struct ranked *a = x;
	const struct ranked *b = y;
	const int by_score = compare_figures(a->score, b->score);

	return by_score ? by_score : compare_figures(a->iops, b->iops);
}

static bool could_place(const struct walk *w, const struct ranked *rank)
{
	return w->found < w->search->wanted || compare_ranks(rank, &w->best[w->found - 1]) < 0;
}

static void offer(struct walk *w, double iops)
{
	struct ranked rank = { .score = search_score(w->search, &w->path), .iops = iops };

	if (!could_place(w, &rank))
		return;

	size_t at = w->found < w->search->wanted ? w->found++ : w->found - 1;

	rank.layout.items = w->best[at].layout.items
				    ? w->best[at].layout.items
				    : pool_alloc(w->pool, w->search->slots, sizeof(struct link));
	rank.layout.count = w->path.count;
	memcpy(rank.layout.items, w->path.items, w->path.count * sizeof(struct link));
	for (; at > 0 && compare_ranks(&rank, &w->best[at - 1]) < 0; at--)
		w->best[at] = w->best[at - 1];
	w->best[at] = rank;
}

/* Adds a chain of this kind to the sums, and says how good the layout can still become. False if it
 * cannot. */
static bool look_ahead(struct walk *w, unsigned left, struct ranked *child)
{
	const struct search *s = w->search;
	const size_t depth = w->path.count;
	const unsigned length = child->kind / s->types + 1;
	const size_t rest = cell(s, length, s->slots - depth - 1, left - length);
	double *sums = w->sums + depth * w->bounds.count;

	child->score = INFINITY;
	for (size_t i = 0; i < w->bounds.count; i++) {
		const struct bound *bound = &w->bounds.items[i];
		const double sum =
			combine(bound, sums[i],
				(depth ? bound->gains.other : bound->gains.first)[child->kind]);
		const double most = combine(bound, sum, bound->table[rest]);

		sums[w->bounds.count + i] = sum;
		if (most == -INFINITY || (i && i <= s->demands.count &&
					  compare_figures(most, s->demands.items[i - 1].least) > 0))
			return false;
		if (!i)
			child->iops = most;
		else if (i > s->demands.count)
			child->score = fmin(child->score, most);
	}
	return could_place(w, child);
}

static void descend(struct walk *w, unsigned left, struct link last)
{
	const struct search *s = w->search;
	struct ranked *children = w->children + w->path.count * w->kinds;
	const size_t slots_left = s->slots - w->path.count;
	size_t count = 0;

	for (unsigned length = MIN_OF(left, last.length); length * slots_left >= left; length--) {
		for (unsigned type = length == last.length ? last.type : 0; type < s->types;
		     type++, w->steps++) {
			children[count].kind = (length - 1) * s->types + type;
			count += look_ahead(w, left, &children[count]);
		}
	}
	qsort(children, count, sizeof(*children), compare_ranks);
	for (size_t i = 0; i < count && w->steps < MOST_STEPS; i++) {
		const struct link link = { children[i].kind / s->types + 1,
					   children[i].kind % s->types };

		if (!look_ahead(w, left, &children[i]))
			continue;
		w->path.items[w->path.count++] = link;
		if (link.length == left)
			offer(w, children[i].iops);
		else
			descend(w, left - link.length, link);
		w->path.count--;
	}
}

struct layouts search_best(struct pool *pool, struct search *search)
{
	struct walk w = { .pool = pool,
			  .search = search,
			  .kinds = (size_t)search->longest * search->types };
	struct layouts layouts = { 0 };

	add_bounds(&w);
	w.sums = pool_alloc(&w.scratch, (search->slots + 1) * w.bounds.count, sizeof(double));
	w.children = pool_alloc(&w.scratch, search->slots * w.kinds + 1, sizeof(*w.children));
	w.path.items = pool_alloc(&w.scratch, search->slots, sizeof(struct link));
	w.best = pool_alloc(&w.scratch, search->wanted, sizeof(*w.best));
	for (size_t i = 0; i < w.bounds.count; i++)
		w.sums[i] = w.bounds.items[i].start;
	descend(&w, search->enclosures, (struct link){ search->longest, 0 });
	search->steps = w.steps + (long)(w.bounds.count * cell(search, search->longest + 1, 0, 0) /
					 CELLS_PER_STEP);
	search->gave_up = w.steps >= MOST_STEPS;
	for (size_t i = 0; i < w.found; i++)
		*APPEND(pool, layouts) = w.best[i].layout;
	pool_free(&w.scratch);
	return layouts;
}
