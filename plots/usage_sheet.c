/* A build's resources in words, as a table and as a picture. */
#include "plots/usage_sheet.h"

#include <math.h>

#include "base/units.h"
#include "base/words.h"

static const char *ceiling_of(struct pool *pool, const struct usage *usage,
			      const char *(*format)(struct pool *, double))
{
	return isnan(usage->ceiling_iops)
		       ? pool_printf(pool, "over %s", format(pool, usage->least_iops))
		       : format(pool, usage->ceiling_iops);
}

static const char *load_of(struct pool *pool, const struct usage *usage)
{
	return isnan(usage->utilization) ? "unknown"
					 : pool_printf(pool, "%.0f%%", 100 * usage->utilization);
}

struct sheet usage_sheet(struct pool *pool, const struct usages *usages)
{
	struct sheet sheet =
		sheet_start(pool, "lrrll", "Resource", "Full at IOPS", "Load", "Evidence", "Basis");

	EACH(usage, *usages)
		sheet_row(&sheet, resource_names[usage->kind], ceiling_of(pool, usage, units_whole),
			  load_of(pool, usage), proof_names[usage->proof],
			  basis_names[usage->basis]);
	return sheet;
}

const char *usage_bottleneck(struct pool *pool, const struct usages *usages)
{
	const struct usage *usage = usages_find(usages, usages->bottleneck);

	if (!usage || usage->kind == RESOURCE_UNKNOWN)
		return "unknown";
	return pool_printf(pool, "%s (%s)", resource_describe(usage->kind),
			   proof_names[usage->proof]);
}

const char *usage_finding(struct pool *pool, const struct usages *usages)
{
	EACH(next, *usages)
		if (next->kind != usages->bottleneck && next->kind != RESOURCE_UNKNOWN &&
		    next->ceiling_iops > 0)
			return pool_printf(
				pool, "%s; next comes %s, at %s IOPS (%s)",
				usage_bottleneck(pool, usages), resource_describe(next->kind),
				units_iops(pool, next->ceiling_iops), proof_names[next->proof]);
	return usage_bottleneck(pool, usages);
}

void usage_draw(struct page *page, const struct prediction *prediction)
{
	static const char *const titles[RESOURCE_KINDS] = { "Unknown", "Pace",	    "Queue depth",
							    "Drives",  "md thread", "Card",
							    "Link",    "PCIe",	    "Host CPU" };
	static const enum resource_kind path[] = {
		RESOURCE_PACE, RESOURCE_DEPTH, RESOURCE_HOST,	 RESOURCE_MD,	 RESOURCE_PCIE,
		RESOURCE_CARD, RESOURCE_LINK,  RESOURCE_UNKNOWN, RESOURCE_DRIVES
	};
	struct pool *pool = page->pool;

	page_chain(page);
	for (size_t i = 0; i < COUNT_OF(path); i++) {
		const struct usage *usage = usages_find(&prediction->resources, path[i]);

		if (usage)
			page_box(page,
				 &(struct page_box){
					 .title = titles[usage->kind],
					 .detail = isnan(usage->utilization)
							   ? pool_printf(
								     pool,
								     "load unknown\ncarries at "
								     "least\n%s IOPS",
								     units_iops(pool,
										usage->least_iops))
							   : pool_printf(
								     pool,
								     "%s busy\nfull at %s IOPS\n%s",
								     load_of(pool, usage),
								     ceiling_of(pool, usage,
										units_iops),
								     proof_names[usage->proof]),
					 .marked = usage->kind == prediction->resources.bottleneck,
					 .has_bar = true,
					 .share = usage->utilization });
	}
}

static double share_in(const struct usages *usages, enum resource_kind kind)
{
	const struct usage *usage = usages_find(usages, kind);

	return usage ? usage->utilization : NAN;
}

void usage_draw_chains(struct page *page, const struct prediction *prediction, unsigned full_arrays)
{
	struct pool *pool = page->pool;

	EACH(chain, prediction->chains) {
		const struct usages own = usages_of(
			pool,
			&(struct parts){ &(struct part){ chain->model, chain->chain, chain->iops },
					 1 });
		const double link = share_in(&own, RESOURCE_LINK);
		const double arrays =
			fmax(share_in(&own, RESOURCE_DRIVES),
			     fmax(share_in(&own, RESOURCE_DEPTH), share_in(&own, RESOURCE_MD)));

		page_chain(page);
		page_box(page, &(struct page_box){
				       .title = pool_printf(pool, "Card %td",
							    chain - prediction->chains.items + 1),
				       .detail = pool_printf(pool, "%s IOPS",
							     units_iops(pool, chain->iops)),
				       .marked = prediction->resources.bottleneck == RESOURCE_CARD,
				       .has_bar = true,
				       .share = share_in(&own, RESOURCE_CARD) });
		for (unsigned position = 0; position < chain->chain.enclosures; position++)
			page_box(
				page,
				&(struct page_box){
					.link = position || isnan(link)
							? NULL
							: pool_printf(pool, "link %.0f%%",
								      100 * link),
					.title = position ? pool_printf(pool, "DAE %u", position)
							  : "Chassis",
					.detail = words_count(
						pool,
						MIN_OF(full_arrays, chain->chain.arrays -
									    position * full_arrays),
						"array"),
					.has_bar = true,
					.share = arrays });
	}
}
