/* The study of a grid as a page. */
#include "plots/grid_page.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"

#define PLANES_DRAWN 8
#define STEPS_LISTED 60
#define LEAST_CHANCE_DRAWN 1e-16

static struct page_cell cell_of(struct pool *pool, const struct study *study, const unsigned *steps,
				unsigned cell)
{
	const unsigned depth = shape_parity_depth(&study->shape, cell);

	if (!study->failed || !study->failed[cell])
		return (struct page_cell){ "", depth ? PLOT_GREY : PLOT_SKY,
					   depth > 1 ? 0.45 : 0.2 };
	if (!steps[cell])
		return (struct page_cell){ "X", PLOT_VERMILION, 1 };
	return (struct page_cell){ steps[cell] < 100 ? pool_printf(pool, "%u", steps[cell]) : "#",
				   PLOT_ORANGE, 0.7 };
}

static const char *plane_name(struct pool *pool, const struct shape *shape, unsigned start)
{
	const char *name = shape_cell_name(pool, shape, start, NULL);

	if (shape->count == 1)
		return "The cells";
	if (shape->count == 2)
		return "The first coordinate runs down, and the second across";
	return pool_printf(pool, "Cells *,*%s", name + strlen("0,0"));
}

struct planes grid_planes(struct pool *pool, const struct study *study)
{
	const struct shape *shape = &study->shape;
	const unsigned *steps = study_steps_by_cell(pool, study);
	struct planes planes = { .rows = shape->count > 1 ? shape->items[0].length : 1,
				 .columns = shape->items[shape->count > 1].length };
	const unsigned size = planes.rows * planes.columns;

	for (unsigned start = 0; start < shape->cells && planes.count < PLANES_DRAWN;
	     start += size) {
		if (study->failed ? !memchr(study->failed + start, true, size) : start > 0)
			continue;

		struct page_cell *cells = pool_alloc(pool, size, sizeof(*cells));

		for (unsigned i = 0; i < size; i++)
			cells[i % planes.rows * planes.columns + i / planes.rows] =
				cell_of(pool, study, steps, start + i);
		*APPEND(pool, planes) = (struct plane){ plane_name(pool, shape, start), cells };
	}
	return planes;
}

static void add_figure(struct sheet *sheet, const char *name, struct figure figure)
{
	if (!isnan(figure.value))
		sheet_row(sheet, name,
			  figure.value < 1 ? pool_printf(sheet->pool, "%.2g", figure.value)
					   : units_decimal(sheet->pool, figure.value),
			  basis_names[figure.basis]);
}

struct sheet grid_figures_sheet(struct pool *pool, const struct study *study)
{
	const struct shape *shape = &study->shape;
	const char *derived = basis_names[BASIS_DERIVED];
	const struct survival survival = study_survival(study);
	struct sheet sheet = sheet_start(pool, "lrl", "Figure", "Value", "Basis");

	sheet_row(&sheet, "Overhead", units_percent(pool, 100 * shape_overhead(shape)), derived);
	sheet_row(&sheet, "Cells in the smallest unsolvable pattern",
		  units_whole(pool, shape_smallest_unsolvable(shape)), derived);
	sheet_row(&sheet, "Cells that a small write reads and rewrites",
		  units_whole(pool, shape_smallest_unsolvable(shape)), derived);
	sheet_row(&sheet, "Cells written for each of a full stripe's data",
		  units_decimal(pool, (double)shape->cells / shape->data_cells), derived);
	sheet_row(&sheet, "Reads to repair one cell",
		  shape_repair_reads(shape) ? units_whole(pool, shape_repair_reads(shape)) : "-",
		  derived);
	sheet_row(&sheet, "Whole enclosures that may fail",
		  units_whole(pool, survival.spare_enclosures), derived);
	sheet_row(&sheet, "Cards that it needs to survive one card or chain",
		  survival.least_cards ? units_whole(pool, survival.least_cards) : "never",
		  derived);
	add_figure(&sheet, "IOPS, at most", study->iops);
	add_figure(&sheet, "Years until the flash wears out", study->years);
	add_figure(&sheet, "The same, if every write is small", study->small_write_years);
	add_figure(&sheet, "Cores to encode the writes", study->encode_cores);
	add_figure(&sheet, "Cores to rebuild a drive in time", study->repair_cores);
	return sheet;
}

struct sheet grid_steps_sheet(struct pool *pool, const struct study *study)
{
	struct sheet sheet = sheet_start(pool, "rlrl", "Step", "Line", "New reads", "Rebuilds");

	for (size_t i = 0; i < MIN_OF(study->plan.count, STEPS_LISTED); i++) {
		const struct repair_step *step = &study->plan.items[i];
		const struct strings cells = study_step_cells(pool, study, step);

		sheet_row(&sheet, units_whole(pool, (double)i + 1),
			  study_step_line(pool, study, step), units_whole(pool, step->reads),
			  strings_join(pool, &cells, "  "));
	}
	if (study->plan.count > STEPS_LISTED)
		sheet_row(&sheet, "", "", "",
			  pool_printf(pool, "and %zu more steps; --json lists all",
				      study->plan.count - STEPS_LISTED));
	return sheet;
}

struct sheet grid_schemes_sheet(struct pool *pool, const struct study *study)
{
	struct sheet sheet =
		sheet_start(pool, "lrrrrrr", "Scheme", "Drives", "Overhead", "Fails at",
			    "Write cost", "Repair reads", "Yearly loss (assumed)");

	EACH(rival, study->rivals)
		sheet_row(&sheet, rival->scheme.name, units_whole(pool, rival->scheme.cells),
			  units_percent(pool, 100 * scheme_overhead(&rival->scheme)),
			  units_whole(pool, rival->scheme.weak.cells),
			  units_whole(pool, rival->scheme.write_cells),
			  units_whole(pool, rival->scheme.repair_reads),
			  units_chance(pool, rival->yearly.chance));
	return sheet;
}

struct sheet grid_odds_sheet(struct pool *pool, const struct study *study)
{
	const struct counts rows = study_rows_shown(pool, study);
	struct sheet sheet = { pool,
			       pool_strndup(pool, "rrrrrrrr", study->rivals.count + 1),
			       { 0 } };

	sheet_cell(&sheet, "Failed");
	EACH(rival, study->rivals)
		sheet_cell(&sheet, pool_strndup(pool, rival->scheme.name,
						strcspn(rival->scheme.name, ",")));
	EACH(failures, rows) {
		sheet_cell(&sheet, units_whole(pool, *failures));
		EACH(rival, study->rivals)
			sheet_cell(&sheet, study_chance(pool, &rival->odds, *failures));
	}
	return sheet;
}

const char *grid_odds_method(struct pool *pool, const struct study *study)
{
	EACH(rival, study->rivals)
		if (rival->odds.trials)
			return pool_printf(pool,
					   "With < or +-, it is the 95%% interval of %s simulated "
					   "trials; the rest is exact.",
					   units_whole(pool, rival->odds.trials));
	return "Every figure is exact.";
}

static void add_odds(struct page *page, const struct study *study, bool log)
{
	struct plot plot = { .pool = page->pool,
			     .name = log ? "loss-log" : "loss",
			     .x_label = "Failed drives",
			     .y_label = "Chance of loss",
			     .x_is_count = true,
			     .y_is_log = log,
			     .y_most = 1 };

	EACH(rival, study->rivals) {
		const enum plot_colour colour = (enum plot_colour)(rival - study->rivals.items);
		const char *name = rival->scheme.name;
		struct plot_series *range = plot_series(&plot, NULL, PLOT_RANGE, colour);
		struct plot_series *line =
			plot_series(&plot, pool_strndup(page->pool, name, strcspn(name, ",")),
				    PLOT_FITTED, colour);
		struct plot_series *gap = plot_series(&plot, NULL, PLOT_EXTRAPOLATED, colour);

		EACH(row, rival->odds) {
			if (log && row->chance < LEAST_CHANCE_DRAWN) {
				/* No trial lost data here, so the line starts afresh further on. */
				if (line->rows.count && !gap->rows.count)
					plot_add_range(&plot, gap,
						       line->rows.items[line->rows.count - 1]);
				line->rows.count = range->rows.count = 0;
				continue;
			}
			if (gap->rows.count == 1)
				plot_add(&plot, gap, row->failures, row->chance);
			plot_add(&plot, line, row->failures, row->chance);
			if (!row->exact)
				plot_add_range(&plot, range,
					       (struct plot_row){ row->failures, row->chance,
								  row->low, row->high });
		}
	}
	page_figure(page, &plot, log ? "The same, for small chances" : "Chance of loss",
		    log ? "Dashes join an exact figure to the first that the simulation could see."
			: "Any drives may be the failed ones. Bands are 95% intervals of the "
			  "simulation.");
}

static const char *headline(struct pool *pool, const struct study *study)
{
	const unsigned smallest = shape_smallest_unsolvable(&study->shape);

	return pool_printf(pool,
			   "spends %s on parity and survives any %s. A small write changes %u.",
			   units_percent(pool, 100 * shape_overhead(&study->shape)),
			   words_count(pool, smallest - 1, "failed cell"), smallest);
}

bool grid_page_write(struct pool *pool, const struct study *study, const char *path,
		     struct error *err)
{
	const char *name = shape_name(pool, &study->shape);
	struct page *page =
		page_start(pool, path, pool_printf(pool, "Parity grid %s", name),
			   "Worked out and simulated; nothing here was measured on drives.");
	const struct planes planes = grid_planes(pool, study);
	const struct sheet sheets[] = { grid_figures_sheet(pool, study),
					grid_steps_sheet(pool, study),
					grid_schemes_sheet(pool, study),
					grid_odds_sheet(pool, study) };

	page_finding(page, name, headline(pool, study));
	if (study->failed)
		page_finding(page, "", study_verdict(pool, study));
	page_notes(page, &study->assumptions, &study->caveats);
	page_sheet(page, NULL, &sheets[0]);
	page_heading(page, study->failed ? "The repair" : "The grid");
	page_paragraph(
		page, study->failed
			      ? "Blue is data and grey is parity. A number is the step "
				"that rebuilds a failed cell; X is lost."
			      : "Blue is data, grey is parity, and dark grey is parity of parity.");
	EACH(plane, planes)
		page_cells(page, plane->name, plane->cells, planes.rows, planes.columns);
	page_sheet(page, "The steps", &sheets[1]);
	page_heading(page, "At like overhead");
	page_sheet(page, NULL, &sheets[2]);
	add_odds(page, study, false);
	add_odds(page, study, true);
	page_paragraph(page, grid_odds_method(pool, study));
	page_sheet(page, NULL, &sheets[3]);
	return page_finish(page, err);
}
