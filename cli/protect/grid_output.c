/* Prints the study of a grid. */
#include "cli/protect/grid_output.h"

#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "cli/output.h"
#include "formats/fields.h"
#include "plots/grid_page.h"

#define WIDEST_DRAWN 60U

#define OWNER struct odds_row
static const struct field odds_fields[] = {
	{ FIELD("failures", COUNT, failures) },
	{ FIELD("chance", REAL, chance) },
	{ FIELD("low", REAL, low) },
	{ FIELD("high", REAL, high) },
	{ FIELD("exact", BOOL, exact) },
	{ 0 },
};
#undef OWNER

#define OWNER struct rival
static const struct field rival_fields[] = {
	{ FIELD("scheme", TEXT, scheme.key) },
	{ FIELD("name", TEXT, scheme.name) },
	{ FIELD("cells", COUNT, scheme.cells) },
	{ FIELD("parity_cells", COUNT, scheme.parity_cells) },
	{ FIELD("smallest_unsolvable", COUNT, scheme.weak.cells) },
	{ FIELD("smallest_patterns", REAL, scheme.weak.count) },
	{ FIELD("write_cost", COUNT, scheme.write_cells) },
	{ FIELD("repair_reads", COUNT, scheme.repair_reads) },
	{ FIELD("yearly_loss", REAL, yearly.chance) },
	{ FIELD("sector_share", REAL, yearly.sector_share) },
	{ FIELD("trials", COUNT, odds.trials) },
	{ FIELD("loss", LIST, odds), FIELD_ITEMS(odds_fields, struct odds_row) },
	{ 0 },
};
#undef OWNER

#define OWNER struct study
static const struct field study_fields[] = {
	{ FIELD("cells", COUNT, shape.cells) },
	{ FIELD("data_cells", COUNT, shape.data_cells) },
	{ FIELD("drives", COUNT, drives.cells) },
	{ FIELD("amplification", REAL, wear.amplification) },
	{ FIELD("lifetime_years", REAL, years.value) },
	{ FIELD("small_write_lifetime_years", REAL, small_write_years.value) },
	{ FIELD("iops", REAL, iops.value) },
	{ FIELD("encode_cores", REAL, encode_cores.value) },
	{ FIELD("repair_cores", REAL, repair_cores.value) },
	{ FIELD("assumptions", STRINGS, assumptions) },
	{ FIELD("caveats", STRINGS, caveats) },
	{ FIELD("schemes", LIST, rivals), FIELD_ITEMS(rival_fields, struct rival) },
	{ 0 },
};
#undef OWNER

static json_t *repair_json(struct pool *pool, const struct study *study)
{
	json_t *steps = json_array();
	struct strings lost = { 0 };

	EACH(step, study->plan) {
		const struct strings cells = study_step_cells(pool, study, step);

		json_array_append_new(steps,
				      json_pack("{s:s, s:o, s:i}", "line",
						study_step_line(pool, study, step), "cells",
						json_from_strings(&cells), "reads", step->reads));
	}
	EACH(cell, study->plan.lost)
		*APPEND(pool, lost) = shape_cell_name(pool, &study->shape, *cell, NULL);
	return json_pack("{s:i, s:b, s:i, s:o, s:o}", "failed", study->plan.failed, "solvable",
			 !lost.count, "reads", study->plan.reads, "steps", steps, "lost",
			 json_from_strings(&lost));
}

void grid_print_json(struct pool *pool, const struct study *study)
{
	const struct shape *shape = &study->shape;
	json_t *document = json_owned(
		pool,
		json_pack("{s:s, s:f, s:i, s:i, s:i, s:f, s:o, s:{s:s, s:s, s:s, s:s, s:s}, s:o}",
			  "shape", shape_name(pool, shape), "overhead", shape_overhead(shape),
			  "smallest_unsolvable", shape_smallest_unsolvable(shape), "write_cost",
			  shape_smallest_unsolvable(shape), "repair_reads",
			  shape_repair_reads(shape), "full_stripe_write_cost",
			  (double)shape->cells / shape->data_cells, "yearly_loss",
			  json_from_real(study->rivals.items[0].yearly.chance), "basis", "shape",
			  basis_names[BASIS_DERIVED], "yearly_loss", basis_names[BASIS_ASSUMED],
			  "lifetime_years", basis_names[study->years.basis], "iops",
			  basis_names[study->iops.basis], "cores",
			  basis_names[study->encode_cores.basis], "repair",
			  study->failed ? repair_json(pool, study) : json_null()));

	const struct survival survival = study_survival(study);

	json_object_set_new(
		document, "survives",
		json_pack("{s:i, s:i, s:o}", "drives",
			  shape_smallest_unsolvable(&study->drives) - 1, "enclosures",
			  survival.spare_enclosures, "least_cards",
			  survival.least_cards ? json_integer(survival.least_cards) : json_null()));
	output_json(pool, fields_write(document, study_fields, study));
}

static void draw_planes(struct pool *pool, const struct study *study)
{
	const struct planes planes = grid_planes(pool, study);

	if (planes.columns > WIDEST_DRAWN)
		return;
	EACH(plane, planes) {
		printf("\n%s\n   ", plane->name);
		for (unsigned column = 0; column < planes.columns; column++)
			printf("%3u", column);
		for (unsigned row = 0; row < planes.rows; row++) {
			printf("\n%3u", row);
			for (unsigned column = 0; column < planes.columns; column++) {
				const struct page_cell *cell =
					&plane->cells[row * planes.columns + column];

				printf("%3s", *cell->text		  ? cell->text
					      : cell->colour == PLOT_GREY ? "+"
									  : ".");
			}
		}
		putchar('\n');
	}
	puts("\n. data   + parity   a number: the step that rebuilds it   X lost");
}

static void print_comparison(struct pool *pool, const struct study *study)
{
	const struct sheet schemes = grid_schemes_sheet(pool, study);
	const struct sheet odds = grid_odds_sheet(pool, study);

	putchar('\n');
	output_sheet(pool, &schemes);
	printf("\nThe chance of loss, by failed drives. %s\n", grid_odds_method(pool, study));
	output_sheet(pool, &odds);
	putchar('\n');
	output_assumptions(&study->assumptions);
}

void grid_print_text(struct pool *pool, const struct study *study)
{
	const struct sheet figures = grid_figures_sheet(pool, study);
	const struct sheet steps = grid_steps_sheet(pool, study);

	printf("%s: %s cells, %s of them data.\n\n", shape_name(pool, &study->shape),
	       units_whole(pool, study->shape.cells), units_whole(pool, study->shape.data_cells));
	output_sheet(pool, &figures);
	if (!study->failed) {
		print_comparison(pool, study);
		return;
	}
	draw_planes(pool, study);
	putchar('\n');
	output_sheet(pool, &steps);
	printf("\n%s\n", study_verdict(pool, study));
}
