/* The page of a cache study, and the tables that the terminal shows too. */
#include "plots/cache_page.h"

#include <math.h>

#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "model/cache/advice.h"
#include "model/cache/bcache.h"
#include "model/trace/summary.h"
#include "plots/page.h"

#define WARMING_STEPS 32

static const char *or_dash(double value, const char *text)
{
	return isnan(value) ? "-" : text;
}

static const char *percent(struct pool *pool, double value)
{
	return or_dash(value, units_percent(pool, value));
}

struct sheet cache_size_sheet(struct pool *pool, const struct cache_option *option)
{
	struct sheet sheet = sheet_start(pool, "rrrrrrl", "size", "hits", "when warm", "read time",
					 "mean time", "wear a day", "");

	EACH(shown, option->shown) {
		const struct cache_point *point = *shown;

		sheet_row(&sheet, units_bytes(pool, (double)point->bytes),
			  percent(pool, point->read_hit_percent),
			  percent(pool, point->warm_hit_percent),
			  cache_latency_text(pool, point->read_latency_us),
			  cache_latency_text(pool, point->latency_us),
			  or_dash(point->written_bytes_per_day,
				  units_bytes(pool, point->written_bytes_per_day)),
			  point == option->knee ? "working set"
			  : point->thrashing	? "thrashes"
						: "");
	}
	return sheet;
}

const char *cache_size_legend(struct pool *pool, const struct cache_study *study)
{
	const struct figure *hit = &study->ssds.light_us;
	const struct figure *miss = &study->disks.light_us;
	const char *loaded = pool_printf(pool, "the profile's latency under load (%s)",
					 basis_names[study->latency_basis]);

	return pool_printf(
		pool,
		"A hit is a read with all its data in the cache (simulated); \"when "
		"warm\" is of the trace's second half.\n"
		"Times follow from that, with %s for a hit and %s for a miss. Wear is %s.",
		study->ssds.ask.profile
			? loaded
			: pool_printf(pool, "%s (%s)", units_latency(pool, hit->value),
				      basis_names[hit->basis]),
		study->disks.ask.profile
			? loaded
			: pool_printf(pool, "%s (%s)", units_latency(pool, miss->value),
				      basis_names[miss->basis]),
		basis_names[study->wear_basis]);
}

static void add_type(struct sheet *sheet, const char *name, const struct cache_point *point)
{
	struct pool *pool = sheet->pool;

	sheet_row(sheet, name, point->bytes ? units_bytes(pool, (double)point->bytes) : "-",
		  percent(pool, point->warm_hit_percent),
		  cache_latency_text(pool, point->latency_us),
		  units_whole(pool, cache_traffic_requests(&point->disks)),
		  units_bytes(pool, cache_traffic_bytes(&point->disks)));
}

struct sheet cache_type_sheet(struct pool *pool, const struct cache_study *study)
{
	struct sheet sheet =
		sheet_start(pool, "lrrrrr", "type (simulated)", "working set", "hits when warm",
			    "mean time", "disk requests", "disk bytes");

	add_type(&sheet, "no cache", &study->bare);
	EACH(option, study->options)
		add_type(&sheet, cache_type_label(pool, &option->curve.type), option->knee);
	return sheet;
}

static struct sheet statistics_sheet(struct pool *pool, const struct cache_study *study)
{
	const struct trace_facts *trace = study->trace;
	const struct cache_point *point = study->best->knee;
	const struct {
		const char *name;
		double count;
		double blocks;
	} rows[] = {
		{ "Reads", trace->count[OP_READ], trace->bytes[OP_READ] / SECTOR_BYTES },
		{ "Writes", trace->count[OP_WRITE], trace->bytes[OP_WRITE] / SECTOR_BYTES },
		{ "Full cache hits", point->full_hits, point->full_hit_blocks },
		{ "Partial cache hits", point->partial_hits, point->partial_hit_blocks },
		{ "Complete cache misses", point->misses, point->miss_blocks },
		{ "Populate on reads", point->read_populates, point->read_populate_blocks },
		{ "Populate on writes", point->write_populates, point->write_populate_blocks },
		{ "Invalidate actions", point->invalidates, NAN },
		{ "Recycle actions", point->recycles, NAN },
		{ "Available bytes", point->available_bytes, NAN },
		{ "Allocated bytes", point->allocated_bytes, NAN },
		{ "Populated clean bytes", point->populated_bytes, NAN },
	};
	struct sheet sheet =
		sheet_start(pool, "lrrl", "statistic", "count", "blocks of 512 bytes", "basis");

	for (size_t i = 0; i < COUNT_OF(rows); i++)
		sheet_row(&sheet, rows[i].name, units_whole(pool, rows[i].count),
			  isnan(rows[i].blocks) ? "" : units_whole(pool, rows[i].blocks),
			  basis_names[i < 2 ? BASIS_MEASURED : BASIS_SIMULATED]);
	sheet_row(&sheet, "Cache hit percentage", percent(pool, point->read_hit_percent), "",
		  "simulated");
	sheet_row(&sheet, "Cache allocate percentage", percent(pool, point->allocated_percent), "",
		  "simulated");
	sheet_row(&sheet, "Cache utilization percentage", percent(pool, point->utilization_percent),
		  "", "simulated");
	return sheet;
}

enum size_plot {
	HITS,
	RESPONSE,
	RECYCLES,
	WEAR,
};

static double plotted(const struct cache_point *point, enum size_plot kind)
{
	switch (kind) {
	case HITS:
		return point->warm_hit_percent;
	case RESPONSE:
		return isinf(point->latency_us) ? NAN : point->latency_us / 1000;
	case RECYCLES:
		return point->recycle_percent;
	case WEAR:
		break;
	}
	return point->written_bytes_per_day / GIB;
}

/* All sizes that were simulated, over the range that the tables show. */
static void draw_by_size(struct page *page, const struct cache_study *study, enum size_plot kind,
			 const char *name, const char *label, const char *title,
			 const char *caption)
{
	struct plot plot = { .pool = page->pool,
			     .name = name,
			     .x_label = "cache size",
			     .y_label = label,
			     .x_is_log = true,
			     .x_is_bytes = true,
			     .y_most = kind == HITS ? 100 : 0 };
	uint64_t least = study->best->knee->bytes;
	uint64_t most = least;

	EACH(option, study->options) {
		EACH(point, option->shown) {
			least = MIN_OF(least, (*point)->bytes);
			most = MAX_OF(most, (*point)->bytes);
		}
	}
	EACH(option, study->options) {
		const struct cache_type *type = &option->curve.type;
		const bool all_bcache = study->options.items->curve.type.mode;

		if (type->mode && !all_bcache && option != study->best_bcache)
			continue;

		const enum plot_colour colour = (enum plot_colour)(plot.series.count / 2);
		const char *mode =
			type->uncut ? "no cut-off" : bcache_mode_names[MAX_OF(type->mode, 1) - 1];
		struct plot_series *line =
			plot_series(&plot, all_bcache ? mode : type->name, PLOT_FITTED, colour);

		EACH(point, option->curve.points)
			if (point->bytes >= least && point->bytes <= most &&
			    point->available_bytes != 0)
				plot_add(&plot, line, (double)point->bytes, plotted(point, kind));
		plot_add(&plot, plot_series(&plot, NULL, PLOT_MEASURED, colour),
			 (double)option->knee->bytes, plotted(option->knee, kind));
	}
	page_figure(page, &plot, title, caption);
}

static void draw_warming(struct page *page, const struct cache_study *study)
{
	const struct cache_curve *curve = &study->best->curve;
	const struct cache_moment *moments = curve->moments.items;
	const struct cache_moment *end = moments + curve->moments.count - 1;
	const double seconds = study->trace->seconds;
	const double unit_s = seconds > 3 * 3600 ? 3600 : seconds > 180 ? 60 : 1;
	struct plot plot = { .pool = page->pool,
			     .name = "warming",
			     .y_label = "reads that hit (%)",
			     .y_most = 100,
			     .x_label = isnan(seconds) ? "requests"
					: unit_s > 60  ? "hours"
					: unit_s > 1   ? "minutes"
						       : "seconds" };
	uint64_t wanted = study->best->knee->bytes;
	enum plot_colour colour = PLOT_BLUE;

	for (size_t size = curve->points.count; size-- && colour <= PLOT_GREEN;) {
		const struct cache_point *point = &curve->points.items[size];

		if (point->bytes > wanted || point->available_bytes == 0)
			continue;

		struct plot_series *line =
			plot_series(&plot, units_bytes(page->pool, (double)point->bytes),
				    PLOT_FITTED, colour++);

		for (const struct cache_moment *from = moments, *to = from + 1; to <= end; to++) {
			/* A burst would crowd many steps into one place. */
			if (to < end && (to->reads - from->reads < end->reads / WARMING_STEPS ||
					 to->seconds - from->seconds < seconds / WARMING_STEPS))
				continue;
			plot_add(&plot, line, isnan(seconds) ? to->requests : to->seconds / unit_s,
				 cache_hit_percent_between(from, to, size));
			from = to;
		}
		wanted = point->bytes / 4;
	}
	page_figure(page, &plot, "Hits as the cache warms",
		    pool_printf(page->pool,
				"Simulated, for the %s type. Each point is of the reads since the "
				"one before.",
				cache_type_label(page->pool, &curve->type)));
}

static void add_tiles(struct page *page, const struct cache_study *study)
{
	const struct cache_point *knee = study->best->knee;
	struct pool *pool = page->pool;

	page_tile(page, "Working set", units_bytes(pool, (double)knee->bytes),
		  basis_names[BASIS_SIMULATED]);
	page_tile(page, "Reads that hit when warm", percent(pool, knee->warm_hit_percent),
		  basis_names[BASIS_SIMULATED]);
	page_tile(page, "Mean response", cache_latency_text(pool, knee->latency_us),
		  basis_names[study->latency_basis]);
	if (!isnan(knee->written_bytes_per_day))
		page_tile(page, "SSD writes a day", units_bytes(pool, knee->written_bytes_per_day),
			  basis_names[study->wear_basis]);
}

bool cache_page_write(struct pool *pool, const struct cache_study *study, const char *path,
		      struct error *err)
{
	const struct sheet statistics = statistics_sheet(pool, study);
	const struct sheet types = cache_type_sheet(pool, study);
	const struct strings settings = cache_settings(pool, study);
	const struct strings more = { study->advice.items + 1, study->advice.count - 1 };
	struct page *page =
		page_start(pool, path,
			   pool_printf(pool, "An SSD cache for %s",
				       text_printable(pool, path_name(study->trace->name))),
			   trace_summary(pool, study->trace));

	page_finding(page, "Advice", study->advice.items[0]);
	if (more.count)
		page_paragraph(page, strings_join(pool, &more, " "));
	if (settings.count)
		page_paragraph(page, "To set bcache up (make-bcache erases both devices):");
	EACH(line, settings)
		page_paragraph(page, *line);
	add_tiles(page, study);
	page_notes(page, &study->assumptions, &study->caveats);
	page_heading(page, "By size");
	draw_by_size(
		page, study, HITS, "hits", "reads that hit (%)", "Hit rate",
		"Simulated, over the trace's second half. A dot marks each type's working set.");
	draw_by_size(page, study, RESPONSE, "response", "mean response (ms)", "Response time",
		     pool_printf(pool, "Of reads and writes together (%s).",
				 basis_names[study->latency_basis]));
	draw_warming(page, study);
	draw_by_size(page, study, RECYCLES, "recycles", "recycles per 100 requests", "Thrashing",
		     "Simulated; for lru, per 100 block accesses. From 50 up, the cache thrashes.");
	draw_by_size(page, study, WEAR, "wear", "GiB written a day", "SSD wear",
		     pool_printf(pool, "What is populated, with the warming (%s).",
				 basis_names[study->wear_basis]));
	page_heading(page, "Types");
	page_sheet(page, NULL, &types);
	page_paragraph(page, cache_size_legend(pool, study));
	EACH(option, study->options) {
		const struct sheet sizes = cache_size_sheet(pool, option);

		page_sheet(page,
			   pool_printf(pool, "%s: %s",
				       cache_type_label(page->pool, &option->curve.type),
				       cache_type_describe(pool, &option->curve.type)),
			   &sizes);
	}
	page_heading(page, pool_printf(pool, "Statistics of %s, %s type",
				       units_bytes(pool, (double)study->best->knee->bytes),
				       cache_type_label(pool, &study->best->curve.type)));
	page_sheet(page, NULL, &statistics);
	return page_finish(page, err);
}
