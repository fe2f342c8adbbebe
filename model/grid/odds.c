/* The chance that so many failed cells lose data. */
#include "model/grid/odds.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "base/random.h"

#define Z_95 1.96

/*
 * The patterns of each size that a part survives, and those that it does not. Both are kept, since
 * a difference would lose the small one. A million cells have 10^1531 patterns of 400.
 */
struct census {
	long double *safe;
	long double *lost;
	size_t sizes;
};

static struct census census_new(struct pool *pool, size_t sizes)
{
	return (struct census){ pool_alloc(pool, sizes, sizeof(long double)),
				pool_alloc(pool, sizes, sizeof(long double)), sizes };
}

static void add_product(long double *sum, const long double *a, const long double *b, size_t sizes)
{
	size_t first = 0;

	while (first < sizes && a[first] == 0)
		first++;
	for (size_t j = 0; first + j < sizes; j++)
		for (size_t i = first; b[j] > 0 && i + j < sizes; i++)
			sum[i + j] += a[i] * b[j];
}

/* A line of such members, which survives the loss of `parity` of them. */
static struct census census_of_line(struct pool *pool, const struct census *member, unsigned length,
				    unsigned parity)
{
	const size_t sizes = member->sizes;
	const size_t states = parity + 2; /* by the members lost; the last is too many */
	struct census line = census_new(pool, sizes);
	long double *now = pool_alloc(pool, states * sizes, sizeof(*now));
	long double *next = pool_alloc(pool, states * sizes, sizeof(*now));

	now[0] = 1;
	for (unsigned m = 0; m < length; m++) {
		for (size_t s = 0; s < states; s++) {
			add_product(next + s * sizes, now + s * sizes, member->safe, sizes);
			add_product(next + MIN_OF(s + 1, states - 1) * sizes, now + s * sizes,
				    member->lost, sizes);
		}
		for (size_t i = 0; i < states * sizes; i++) {
			now[i] = next[i];
			next[i] = 0;
		}
	}
	for (size_t i = 0; i < states * sizes; i++)
		(i / sizes <= parity ? line.safe : line.lost)[i % sizes] += now[i];
	return line;
}

static struct census census_of_both(struct pool *pool, const struct census *a,
				    const struct census *b)
{
	struct census both = census_new(pool, a->sizes);

	add_product(both.safe, a->safe, b->safe, a->sizes);
	add_product(both.lost, a->safe, b->lost, a->sizes);
	add_product(both.lost, a->lost, b->safe, a->sizes);
	add_product(both.lost, a->lost, b->lost, a->sizes);
	return both;
}

static void add_copies(struct pool *pool, struct census *all, struct census part, unsigned copies)
{
	for (; copies; copies /= 2, part = census_of_both(pool, &part, &part))
		if (copies % 2)
			*all = census_of_both(pool, all, &part);
}

/* Nested schemes can be counted outright, however large. */
static struct census census_of_scheme(struct pool *pool, const struct scheme *scheme, size_t sizes)
{
	struct census cell = census_new(pool, sizes);
	struct census all = census_new(pool, sizes);

	cell.safe[0] = cell.lost[1] = all.safe[0] = 1;
	if (scheme->kind != SCHEME_GROUPS) {
		EACH(along, *scheme->shape)
			cell = census_of_line(pool, &cell, along->length, along->parity);
		return cell;
	}

	const unsigned width = scheme->cells / scheme->groups;
	const unsigned wider = scheme->cells % scheme->groups;

	add_copies(pool, &all, census_of_line(pool, &cell, width, scheme->group_parity),
		   scheme->groups - wider);
	add_copies(pool, &all, census_of_line(pool, &cell, width + 1, scheme->group_parity), wider);
	return all;
}

static double share_by_enumeration(struct pool *pool, const struct scheme_trial *trial,
				   unsigned size)
{
	const size_t cells = trial->cells.count;
	unsigned *chosen = pool_alloc(pool, size, sizeof(*chosen));
	unsigned *pattern = pool_alloc(pool, size, sizeof(*pattern));
	double all = 0;
	double lost = 0;

	for (unsigned from = 0;; chosen[from]++) {
		for (unsigned i = from; i < size; i++) {
			chosen[i] = i > from ? chosen[i - 1] + 1 : chosen[i];
			pattern[i] = trial->cells.items[chosen[i]];
		}
		all++;
		lost += scheme_first_loss(trial, pattern, size) <= size;
		for (from = size; from-- && chosen[from] == cells - size + from;)
			;
		if (from > size)
			return lost / all;
	}
}

/* Each trial fails cells in a random order, and so serves every row. Returns losses by row. */
static const unsigned *simulate(struct pool *pool, const struct scheme_trial *trial,
				const struct odds_effort *effort, unsigned most)
{
	const unsigned cells = (unsigned)trial->cells.count;
	unsigned *losses = pool_alloc(pool, most + 2, sizeof(*losses));
	unsigned *order = pool_alloc(pool, cells, sizeof(*order));
	struct random random = { effort->seed };

	for (unsigned i = 0; i < cells; i++)
		order[i] = trial->cells.items[i];
	for (unsigned t = 0; t < effort->trials; t++) {
		random_choose(&random, order, cells, most);
		losses[scheme_first_loss(trial, order, most)]++;
	}
	for (unsigned failures = 1; failures <= most; failures++)
		losses[failures] += losses[failures - 1];
	return losses;
}

static struct odds_row exactly(unsigned failures, double chance)
{
	return (struct odds_row){ failures, chance, chance, chance, true };
}

/* Wilson's interval, which also holds when no trial lost data. */
static struct odds_row estimated(unsigned failures, double losses, double trials)
{
	const double square = Z_95 * Z_95;
	const double middle = (losses + square / 2) / (trials + square);
	const double half =
		Z_95 * sqrt(losses * (trials - losses) / trials + square / 4) / (trials + square);

	return (struct odds_row){ failures, losses / trials, losses > 0 ? middle - half : 0,
				  losses < trials ? middle + half : 1, false };
}

static struct odds odds_by_trial(struct pool *pool, const struct scheme *scheme,
				 const struct odds_effort *effort, unsigned most)
{
	const struct scheme_trial trial = scheme_trial_start(pool, scheme);
	const unsigned *losses = NULL;
	struct odds odds = { 0 };

	for (unsigned failures = 1; failures <= most; failures++) {
		const double log_patterns = gsl_sf_lnchoose(scheme->cells, failures);
		struct odds_row *row = APPEND(pool, odds);

		if (failures < scheme->weak.cells || failures > scheme->parity_cells) {
			*row = exactly(failures, failures > scheme->parity_cells);
		} else if (failures == scheme->weak.cells && isfinite(scheme->weak.count)) {
			*row = exactly(failures, exp(log(scheme->weak.count) - log_patterns));
		} else if (log_patterns <= log(effort->enumerate)) {
			*row = exactly(failures, share_by_enumeration(pool, &trial, failures));
		} else {
			losses = losses ? losses : simulate(pool, &trial, effort, most);
			odds.trials = effort->trials;
			*row = estimated(failures, losses[failures], effort->trials);
		}
	}
	return odds;
}

struct odds_effort odds_usual_effort(const struct shape *shape)
{
	const unsigned most = MIN_OF(shape->cells - shape->data_cells + 1, ODDS_MOST_FAILURES);
	const double work = most * pow((double)shape->count, 2);

	return (struct odds_effort){ most,
				     work <= 400    ? 20000
				     : work <= 4000 ? 2000
						    : 200,
				     1, 50000 };
}

struct odds odds_of(struct pool *pool, const struct scheme *scheme,
		    const struct odds_effort *effort)
{
	const unsigned most = MIN_OF(effort->most_failures, scheme->cells);
	struct odds odds = { 0 };

	if (scheme->kind != SCHEME_GROUPS && scheme->kind != SCHEME_LAYERED &&
	    scheme->shape->count > 1)
		return odds_by_trial(pool, scheme, effort, most);

	struct pool scratch = { 0 };
	const struct census census = census_of_scheme(&scratch, scheme, most + 1);

	for (unsigned k = 1; k <= most; k++)
		*APPEND(pool, odds) =
			exactly(k, (double)(census.lost[k] / (census.lost[k] + census.safe[k])));
	pool_free(&scratch);
	return odds;
}
