/* The page of an experiment on a fabric, and the tables that the terminal shows too. */
#include "plots/hotspots_page.h"

#include <math.h>

#include "base/units.h"
#include "model/fabric/sweep.h"
#include "plots/page.h"

#define AT(member) offsetof(struct sim_outcome, member)

static const enum plot_colour arm_colours[ARMS] = { PLOT_VERMILION, PLOT_BLUE };

static double figure_at(const struct sim_outcome *outcome, size_t offset)
{
	return *(const double *)(const void *)((const char *)outcome + offset);
}

struct sheet hotspots_arm_sheet(struct pool *pool, const struct trial *trial)
{
	static const struct {
		const char *name;
		size_t offset;
		const char *(*write)(struct pool *, double);
	} rows[] = {
		{ "IOPS offered", AT(offered_iops), units_whole },
		{ "IOPS", AT(iops), units_whole },
		{ "mean latency", AT(latency_us), units_latency },
		{ "- link contention", AT(link_us), units_latency },
		{ "- storage contention", AT(storage_us), units_latency },
		{ "- queue stall", AT(stall_us), units_latency },
		{ "- service", AT(service_us), units_latency },
		{ "99th percentile", AT(p99_us), units_latency },
		{ "99.9th percentile", AT(p999_us), units_latency },
		{ "mean wait in the host", AT(host_wait_us), units_latency },
		{ "pages migrated", AT(migrations), units_whole },
		{ "pages reshaped", AT(reshapes), units_whole },
		{ "writes redirected", AT(redirects), units_whole },
		{ "extra writes", AT(extra_write_bytes), units_bytes },
	};
	struct sheet sheet =
		sheet_start(pool, "lrr", "(simulated)", arm_names[BASELINE], arm_names[AUTONOMIC]);

	for (size_t i = 0; i < COUNT_OF(rows); i++)
		if (!isnan(figure_at(trial->arms, rows[i].offset)))
			sheet_row(&sheet, rows[i].name,
				  rows[i].write(pool,
						figure_at(&trial->arms[BASELINE], rows[i].offset)),
				  rows[i].write(pool, figure_at(&trial->arms[AUTONOMIC],
								rows[i].offset)));
	return sheet;
}

static const char *swept_name(struct pool *pool, const struct experiment *experiment,
			      enum sweep sweep)
{
	const char *const names[SWEEPS] = {
		pool_printf(pool, "%ss", experiment_noun(experiment)),
		pool_printf(pool, "hot %ss", experiment_noun(experiment)), "load", "hot set"
	};

	return names[sweep];
}

struct sheet hotspots_sweep_sheet(struct pool *pool, const struct experiment *experiment,
				  enum sweep sweep)
{
	struct sheet sheet = sheet_start(
		pool, "lrrrr",
		pool_printf(pool, "%s (simulated)", swept_name(pool, experiment, sweep)),
		"baseline IOPS", "autonomic IOPS", "baseline latency", "autonomic latency");

	EACH(each, experiment->sweeps[sweep]) {
		const struct trial *trial = *each;
		const double value = trial_swept(trial, sweep);
		const char *const names[SWEEPS] = { fabric_shape(pool, trial->fabric),
						    units_whole(pool, value),
						    units_percent(pool, value),
						    units_bytes(pool, value) };

		sheet_row(&sheet, names[sweep], units_iops(pool, trial->arms[BASELINE].iops),
			  units_iops(pool, trial->arms[AUTONOMIC].iops),
			  units_latency(pool, trial->arms[BASELINE].latency_us),
			  units_latency(pool, trial->arms[AUTONOMIC].latency_us));
	}
	return sheet;
}

static void add_remedy(struct sheet *sheet, const char *name, const struct sim_outcome *outcome,
		       bool best)
{
	struct pool *pool = sheet->pool;

	sheet_row(sheet, name, units_iops(pool, outcome->iops),
		  units_latency(pool, outcome->latency_us), units_latency(pool, outcome->p99_us),
		  best ? "best" : "");
}

struct sheet hotspots_remedy_sheet(struct pool *pool, const struct experiment *experiment)
{
	const struct sim_outcome *arms = experiment->main->arms;
	struct sheet sheet =
		sheet_start(pool, "lrrrl", "remedy (simulated)", "IOPS", "mean latency", "p99", "");

	add_remedy(&sheet, "none", arms, !experiment->remedy && !experiment->worth_it);
	EACH(trial, experiment->remedies)
		add_remedy(&sheet,
			   pool_printf(pool, "stripe at %s",
				       units_bytes(pool, (double)(*trial)->fabric->stripe_bytes)),
			   (*trial)->arms, *trial == experiment->remedy);
	add_remedy(&sheet, "move data", &arms[AUTONOMIC],
		   !experiment->remedy && experiment->worth_it);
	return sheet;
}

/* Both maps have one scale, on which the busiest cluster is darkest. */
static void draw_heat(struct page *page, const struct experiment *experiment)
{
	const struct trial *trial = experiment->main;
	const struct fabric *fabric = trial->fabric;
	unsigned columns = 0;
	double most = 0;

	for (unsigned i = 0; i < fabric->switch_count; i++)
		columns = MAX_OF(columns, fabric->switches[i].clusters);
	for (unsigned i = 0; i < ARMS * fabric->cluster_count; i++)
		most = fmax(most, cluster_busy_percent(&trial->arms[i % ARMS].clusters[i / ARMS]));
	page_paragraph(page,
		       pool_printf(page->pool,
				   "A row is a %s. Each %s shows how busy its bus or its %s were, "
				   "in percent (simulated).",
				   fabric->is_rig ? "card" : "switch", experiment_noun(experiment),
				   fabric->is_rig ? "arrays" : "dies"));
	for (enum arm arm = BASELINE; arm < ARMS; arm++) {
		const unsigned count = fabric->switch_count * columns;
		struct page_cell *cells = pool_alloc(page->pool, count, sizeof(*cells));

		for (unsigned i = 0; i < count; i++) {
			const struct fabric_switch *owner = &fabric->switches[i / columns];

			cells[i].text = "";
			if (i % columns >= owner->clusters)
				continue;

			const double busy = cluster_busy_percent(
				&trial->arms[arm].clusters[owner->first + i % columns]);

			cells[i] = (struct page_cell){ pool_printf(page->pool, "%.*f", most < 10,
								   busy),
						       PLOT_VERMILION, 0.85 * busy / most };
		}
		page_cells(page, arm == BASELINE ? "Baseline" : "Autonomic", cells,
			   fabric->switch_count, columns);
	}
}

static void draw_latencies(struct page *page, const struct trial *trial)
{
	struct plot cdf = { .pool = page->pool,
			    .name = "cdf",
			    .x_label = "latency (us)",
			    .y_label = "requests done by then (%)",
			    .x_is_log = true,
			    .y_most = 100 };
	struct plot tail = { .pool = page->pool,
			     .name = "tail",
			     .x_label = "latency (us)",
			     .y_label = "requests that take longer (%)",
			     .x_is_log = true,
			     .y_is_log = true };

	for (enum arm arm = BASELINE; arm < ARMS; arm++) {
		const struct sim_outcome *outcome = &trial->arms[arm];
		struct plot_series *done =
			plot_series(&cdf, arm_names[arm], PLOT_FITTED, arm_colours[arm]);
		struct plot_series *left =
			plot_series(&tail, arm_names[arm], PLOT_FITTED, arm_colours[arm]);
		double count = 0;

		for (size_t bin = 0; bin < LATENCY_BINS; bin++) {
			if (!outcome->latency_bins[bin])
				continue;
			plot_add(&cdf, done, sim_bin_us(bin), 100 * count / outcome->requests);
			plot_add(&tail, left, sim_bin_us(bin),
				 100 - 100 * count / outcome->requests);
			count += (double)outcome->latency_bins[bin];
			plot_add(&cdf, done, sim_bin_us(bin), 100 * count / outcome->requests);
		}
	}
	page_figure(page, &cdf, "Distribution", "Simulated, from entry into the root's queue.");
	page_figure(page, &tail, "Tail", "The same, with the slowest requests spread out.");
}

static void draw_time(struct page *page, const struct trial *trial)
{
	struct plot plots[] = {
		{ .pool = page->pool,
		  .name = "time-iops",
		  .x_label = "seconds",
		  .y_label = "IOPS" },
		{ .pool = page->pool,
		  .name = "time-latency",
		  .x_label = "seconds",
		  .y_label = "mean latency (us)",
		  .y_is_log = true },
		{ .pool = page->pool,
		  .name = "time-moves",
		  .x_label = "seconds",
		  .y_label = "pages a second" },
	};
	struct plot_series *moves =
		plot_series(&plots[2], arm_names[AUTONOMIC], PLOT_FITTED, arm_colours[AUTONOMIC]);
	const struct sim_outcome *moving = &trial->arms[AUTONOMIC];

	for (enum arm arm = BASELINE; arm < ARMS; arm++) {
		const struct sim_outcome *outcome = &trial->arms[arm];
		struct plot_series *iops =
			plot_series(&plots[0], arm_names[arm], PLOT_FITTED, arm_colours[arm]);
		struct plot_series *latency =
			plot_series(&plots[1], arm_names[arm], PLOT_FITTED, arm_colours[arm]);

		/* The last period is not whole. */
		for (size_t i = 0; i + 1 < outcome->period_count; i++) {
			const struct period *period = &outcome->periods[i];
			const double seconds = ((double)i + 0.5) * outcome->period_s;

			plot_add(&plots[0], iops, seconds, period->requests / outcome->period_s);
			plot_add(&plots[1], latency, seconds,
				 period->latency_ns / 1000 / period->requests);
			if (outcome == moving && moving->moved_pages != 0)
				plot_add(&plots[2], moves, seconds,
					 period->moves / outcome->period_s);
		}
	}
	page_figure(page, &plots[0], "IOPS over time", "Simulated. The faster run ends sooner.");
	page_figure(page, &plots[1], "Latency over time", "Simulated.");
	page_figure(page, &plots[2], "Data moved",
		    "Simulated: migrations, reshaping and redirected writes.");
}

static void draw_sweep(struct page *page, const struct experiment *experiment, enum sweep sweep)
{
	static const char *const names[SWEEPS] = { "size", "hot", "load", "hot-set" };
	struct pool *pool = page->pool;
	const struct sheet sheet = hotspots_sweep_sheet(pool, experiment, sweep);
	const char *swept = swept_name(pool, experiment, sweep);

	page_heading(page, pool_printf(pool, "By %s", swept));
	for (unsigned i = 0; i < 2; i++) {
		struct plot plot = {
			.pool = pool,
			.name = pool_printf(pool, "%s-%s", names[sweep], i ? "latency" : "iops"),
			.x_label = sweep == SWEEP_LOAD ? "load (% of the even ceiling)" : swept,
			.y_label = i ? "mean latency (us)" : "IOPS",
			.x_is_count = sweep <= SWEEP_HOT,
			.x_is_log = sweep == SWEEP_HOT_SET,
			.x_is_bytes = sweep == SWEEP_HOT_SET
		};

		for (enum arm arm = BASELINE; arm < ARMS; arm++) {
			struct plot_series *line =
				plot_series(&plot, arm_names[arm], PLOT_FITTED, arm_colours[arm]);
			struct plot_series *dots =
				plot_series(&plot, NULL, PLOT_MEASURED, arm_colours[arm]);

			EACH(trial, experiment->sweeps[sweep]) {
				const double y = figure_at(&(*trial)->arms[arm],
							   i ? AT(latency_us) : AT(iops));

				plot_add(&plot, line, trial_swept(*trial, sweep), y);
				plot_add(&plot, dots, trial_swept(*trial, sweep), y);
			}
		}
		page_figure(page, &plot, i ? "Latency" : "IOPS", "Simulated.");
	}
	page_sheet(page, NULL, &sheet);
}

bool hotspots_page_write(struct pool *pool, const struct experiment *experiment, const char *path,
			 struct error *err)
{
	const struct trial *main = experiment->main;
	const char *noun = experiment_noun(experiment);
	const char *simulated = basis_names[BASIS_SIMULATED];
	const struct sheet arms = hotspots_arm_sheet(pool, main);
	const struct sheet remedies = hotspots_remedy_sheet(pool, experiment);
	const struct strings more = { experiment->findings.items + 1,
				      experiment->findings.count - 1 };
	struct sheet parameters = sheet_start(pool, "lrl", "parameter", "value", "source");
	struct page *page =
		page_start(pool, path, "Hot spots", experiment_describe(pool, experiment));

	page_finding(page, "Verdict", experiment->findings.items[0]);
	page_paragraph(page, strings_join(pool, &more, " "));
	page_tile(page, pool_printf(pool, "Hot %ss", noun),
		  units_whole(pool, (double)experiment->hot.count), simulated);
	page_tile(page, "IOPS gain by moving", pool_printf(pool, "%.2fx", trial_iops_gain(main)),
		  simulated);
	page_tile(page, "Latency gain by moving",
		  pool_printf(pool, "%.2fx", trial_latency_gain(main)), simulated);
	page_tile(page, "Extra writes", units_bytes(pool, main->arms[AUTONOMIC].extra_write_bytes),
		  simulated);
	page_sheet(page, NULL, &remedies);
	page_notes(page, &experiment->assumptions, &experiment->caveats);
	page_heading(page, "Where the load falls");
	draw_heat(page, experiment);
	page_heading(page, "Latency");
	page_sheet(page, NULL, &arms);
	draw_latencies(page, main);
	page_heading(page, "Over time");
	draw_time(page, main);
	for (enum sweep sweep = SWEEP_SIZE; sweep < SWEEPS; sweep++)
		if (experiment->sweeps[sweep].count)
			draw_sweep(page, experiment, sweep);
	page_heading(page, "Parameters");
	EACH(row, main->fabric->parameters)
		sheet_row(&parameters, row->key, row->value, row->source);
	page_sheet(page, NULL, &parameters);
	return page_finish(page, err);
}
