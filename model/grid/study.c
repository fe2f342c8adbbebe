/* Everything that rigfit says about one grid. */
#include "model/grid/study.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"
#include "model/grid/field.h"

#define ROWS_SHOWN 8U

static struct shape part_of(const struct shape *shape, size_t from, size_t to)
{
	struct shape part = { 0 };

	for (size_t d = from; d < to; d++)
		shape_extend(&part, shape->items[d].data, shape->items[d].parity);
	return part;
}

void study_place_drives(struct study *study)
{
	study->drives = part_of(&study->shape, study->inside, study->shape.count);
}

struct survival study_survival(const struct study *study)
{
	const struct shape across = part_of(&study->drives, 1, study->drives.count);
	const unsigned enclosures = study->drives.cells / study->drives.items[0].length;
	const unsigned spare = shape_smallest_unsolvable(&across) - 1;

	return (struct survival){ enclosures, spare, spare ? (enclosures + spare - 1) / spare : 0 };
}

static void compare(struct pool *pool, struct study *study, const struct odds_effort *effort)
{
	const struct schemes schemes = schemes_like(pool, &study->drives);
	const struct shape inside = part_of(&study->shape, 0, study->inside);
	struct hazards hazards = study->hazards;
	unsigned longest = 0;

	if (study->inside) {
		hazards.unreadable_per_bit =
			lifetime_unreadable_after(&schemes_like(pool, &inside).items[0].weak,
						  inside.cells, hazards.unreadable_per_bit);
		strings_addf(
			pool, &study->assumptions,
			"%s inside a drive only mends unreadable sectors, so risks are those of %s",
			shape_name(pool, &inside), shape_name(pool, &study->drives));
	}
	EACH(scheme, schemes)
		*APPEND(pool, study->rivals) =
			(struct rival){ *scheme, odds_of(pool, scheme, effort),
					lifetime_yearly_loss(&scheme->weak, &hazards) };
	EACH(along, study->drives)
		longest = MAX_OF(longest, along->length);
	strings_add(pool, &study->assumptions, hazards_describe(pool, &study->hazards));
	strings_add(pool, &study->assumptions,
		    "in the chances of loss, no fault takes several drives at once, though an "
		    "enclosure, a bad batch, firmware or power would");
	if (!lifetime_failures_are_rare(&hazards, longest))
		strings_add(pool, &study->caveats,
			    "drives are down so often that the yearly figures are only rough");
}

void study_work_out(struct pool *pool, struct study *study, const struct odds_effort *effort)
{
	const double of_parity = (double)study->shape.cells / study->shape.data_cells;
	const bool is_given = !isnan(study->wear.amplification);
	struct error beyond;

	if (study->failed)
		study->plan = solver_plan(pool, &study->shape, study->failed);
	if (study->plan.too_many)
		strings_addf(pool, &study->caveats,
			     "no line can go on, and over %u cells are too many to solve together",
			     SYSTEM_MOST_CELLS);
	compare(pool, study, effort);
	if (!field_check(&study->shape, &beyond))
		strings_addf(pool, &study->caveats,
			     "%s, so \"protect\" refuses it; these figures need a stronger code",
			     beyond.message);
	if (isnan(study->wear.flash_bytes))
		study->wear.flash_bytes = study->drives.cells * study->hazards.drive_bytes;
	if (!is_given)
		study->wear.amplification = of_parity;
	study->years = (struct figure){ lifetime_years(&study->wear), BASIS_ASSUMED };
	study->small_write_years = study->years;
	study->small_write_years.value *= of_parity / shape_smallest_unsolvable(&study->shape);
	if (!is_given && !isnan(study->years.value))
		strings_add(
			pool, &study->assumptions,
			"parity is the only write amplification; garbage collection adds to it");
}

struct counts study_rows_shown(struct pool *pool, const struct study *study)
{
	const unsigned most = (unsigned)study->rivals.items[0].odds.count;
	struct counts rows = { 0 };

	for (unsigned failures = 1; failures <= most; failures++) {
		bool shown = failures % ((most + ROWS_SHOWN - 1) / ROWS_SHOWN) == 0;

		EACH(rival, study->rivals)
			shown = shown || rival->scheme.weak.cells == failures;
		if (shown)
			*APPEND(pool, rows) = failures;
	}
	return rows;
}

const char *study_chance(struct pool *pool, const struct odds *odds, unsigned failures)
{
	if (failures > odds->count)
		return "-";

	const struct odds_row *row = &odds->items[failures - 1];

	if (row->exact)
		return units_chance(pool, row->chance);
	if (row->high > 2 * row->chance)
		return pool_printf(pool, "<%.1e", row->high);
	return pool_printf(pool, "%.3g+-%.1g", row->chance,
			   fmax(row->high - row->chance, row->chance - row->low));
}

const char *study_verdict(struct pool *pool, const struct study *study)
{
	const struct repair_plan *plan = &study->plan;
	const char *failed = words_count(pool, plan->failed, "failed cell");

	if (plan->lost.count)
		return pool_printf(pool, "Data is lost: of %s, %zu cannot be repaired.", failed,
				   plan->lost.count);
	return pool_printf(pool, "%s can be repaired, in %s and %s.", failed,
			   words_count(pool, plan->count, "step"),
			   words_count(pool, plan->reads, "read"));
}

const unsigned *study_steps_by_cell(struct pool *pool, const struct study *study)
{
	unsigned *steps = pool_alloc(pool, study->shape.cells, sizeof(*steps));

	EACH(step, study->plan)
		EACH(position, step->positions)
			steps[repair_step_cell(step, *position)] =
				(unsigned)(step - study->plan.items + 1);
	return steps;
}

struct strings study_step_cells(struct pool *pool, const struct study *study,
				const struct repair_step *step)
{
	struct strings cells = { 0 };

	EACH(position, step->positions)
		*APPEND(pool, cells) = shape_cell_name(pool, &study->shape,
						       repair_step_cell(step, *position), NULL);
	return cells;
}

const char *study_step_line(struct pool *pool, const struct study *study,
			    const struct repair_step *step)
{
	return step->along ? shape_cell_name(pool, &study->shape, step->start, step->along) : "all";
}
