/* Chances of loss, against every pattern of a small grid tried by the definitions. */
#include "unit.h"

#include "base/random.h"
#include "model/grid/lifetime.h"
#include "model/grid/odds.h"

/* 2+2x3+1, with cell x + 4y as that bit of a pattern. */
#define SIDE 4
#define CELLS 16
#define DATA 0x0333U
#define CORNER 0xc000U

static unsigned row(unsigned y)
{
	return 0xfU << SIDE * y;
}

static unsigned column(unsigned x)
{
	return 0x1111U << x;
}

static bool over(unsigned pattern, unsigned line, int parity)
{
	return __builtin_popcount(pattern & line) > parity;
}

static bool loses(const struct scheme *scheme, unsigned pattern)
{
	const bool whole = scheme->kind == SCHEME_GRID;
	unsigned count = 0;

	if (scheme->kind == SCHEME_GROUPS) {
		for (unsigned group = 0; group < scheme->groups; group++) {
			unsigned members = 0;

			for (unsigned cell = group; cell < CELLS; cell += scheme->groups)
				members |= 1U << cell;
			count += over(pattern, members, (int)scheme->group_parity);
		}
		return count;
	}
	if (scheme->kind == SCHEME_LAYERED) {
		for (unsigned y = 0; y < SIDE; y++)
			count += over(pattern, row(y), 2);
		return count > 1;
	}
	if (scheme->kind == SCHEME_ONE_TRY) {
		for (unsigned cell = 0; cell < CELLS; cell++)
			count += (pattern & DATA) >> cell & 1 &&
				 over(pattern, row(cell / SIDE), 2) &&
				 over(pattern, column(cell % SIDE), 1);
		return count;
	}
	for (unsigned i = 0; i < 8 * SIDE; i++) {
		if ((whole || i % SIDE < 3) && !over(pattern, row(i % SIDE), 2))
			pattern &= ~row(i % SIDE);
		if ((whole || i % SIDE < 2) && !over(pattern, column(i % SIDE), 1))
			pattern &= ~column(i % SIDE);
	}
	return pattern & DATA;
}

static struct schemes small_schemes(struct pool *pool)
{
	struct shape *shape = pool_alloc(pool, 1, sizeof(*shape));

	shape_extend(shape, 2, 2);
	shape_extend(shape, 3, 1);
	return schemes_like(pool, shape);
}

static void count_losses(const struct scheme *scheme, double lost[CELLS + 1], double all[CELLS + 1])
{
	for (unsigned pattern = 0; pattern < 1U << CELLS; pattern++) {
		if (scheme->kind == SCHEME_NO_CORNER && pattern & CORNER)
			continue;
		all[__builtin_popcount(pattern)]++;
		lost[__builtin_popcount(pattern)] += loses(scheme, pattern);
	}
}

static void exact_chances_are_the_true_ones(void **state)
{
	const struct schemes schemes = small_schemes(*state);

	assert_int_equal(schemes.count, 7);
	EACH(scheme, schemes) {
		const struct odds odds =
			odds_of(*state, scheme, &(struct odds_effort){ CELLS, 1, 1, 1e6 });
		double lost[CELLS + 1] = { 0 };
		double all[CELLS + 1] = { 0 };

		count_losses(scheme, lost, all);
		assert_int_equal(odds.count, scheme->cells);
		assert_near(lost[scheme->weak.cells - 1], 0, 0);
		assert_near(lost[scheme->weak.cells], scheme->weak.count, 0);
		EACH(each, odds) {
			assert_true(each->exact);
			assert_near(each->chance, lost[each->failures] / all[each->failures], 1e-9);
		}
	}
}

static void intervals_hold_the_truth(void **state)
{
	const struct schemes schemes = small_schemes(*state);
	unsigned rows = 0;
	unsigned held = 0;

	EACH(scheme, schemes) {
		double lost[CELLS + 1] = { 0 };
		double all[CELLS + 1] = { 0 };

		count_losses(scheme, lost, all);
		for (unsigned seed = 0; seed < 40; seed++) {
			const struct odds odds = odds_of(
				*state, scheme, &(struct odds_effort){ CELLS, 500, seed, 1 });

			EACH(each, odds) {
				const double truth = lost[each->failures] / all[each->failures];

				rows += !each->exact;
				held += !each->exact && each->low <= truth && truth <= each->high;
				assert_true(each->high - each->low < 0.1);
			}
		}
	}
	assert_true(rows > 400 && held > 0.93 * rows);
}

/* Patterson, Gibson and Katz: MTTDL = MTTF² / (N·(N-1)·MTTR). */
static void yearly_loss_is_the_textbooks_for_raid5(void **state)
{
	const struct scheme raid5 = scheme_of_groups(*state, 10, 8, 1);
	struct hazards hazards = { 0.01, 0, 86400, 1e12 };
	const double by_drives = 10 * 8 * 7 * 0.01 * 0.01 / 365.25;

	assert_near(lifetime_yearly_loss(&raid5.weak, &hazards).chance, by_drives,
		    by_drives / 1000);
	/* Each of 0.8 rebuilds a year reads 5.6e13 bits. */
	hazards.unreadable_per_bit = 1e-14;
	assert_near(lifetime_yearly_loss(&raid5.weak, &hazards).chance,
		    1 - exp(-by_drives - 0.8 * (1 - exp(-0.56))), 1e-9);
}

/* Drives fail and are rebuilt, for as many years as it takes to see some thousand losses. */
static void yearly_loss_is_what_a_simulation_sees(void **state)
{
	const struct hazards hazards = { 1, 0, YEAR_S / 50, 1 };
	const double years = 200000;
	struct random random = { 5 };
	struct shape shape = { 0 };
	double back_at[9] = { 0 };
	double losses = 0;

	shape_extend(&shape, 2, 1);
	shape_extend(&shape, 2, 1);

	const struct scheme grid = schemes_like(*state, &shape).items[0];
	const struct scheme_trial trial = scheme_trial_start(*state, &grid);

	for (double now = 0; now < years;) {
		unsigned down[9];
		unsigned count = 0;
		const unsigned cell = random_below(&random, 9);

		now -= log(1 - random_share(&random)) / 9;
		if (back_at[cell] > now)
			continue;
		for (unsigned other = 0; other < 9; other++)
			if (back_at[other] > now)
				down[count++] = other;
		down[count++] = cell;
		back_at[cell] = now + 1.0 / 50;
		losses += count >= 4 && scheme_first_loss(&trial, down, count) == count;
	}

	const double expected = lifetime_yearly_loss(&grid.weak, &hazards).chance * years;

	assert_near(losses, expected, 3 * sqrt(expected) + 0.08 * expected);
}

RUN_TESTS(TEST(exact_chances_are_the_true_ones), TEST(intervals_hold_the_truth),
	  TEST(yearly_loss_is_the_textbooks_for_raid5), TEST(yearly_loss_is_what_a_simulation_sees))
