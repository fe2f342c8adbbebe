/* Why the sweep's IOPS bent. */
#include "model/limits/bend.h"

#include <math.h>

/* Where probes show room to spare, a smaller loss is put down to uneven drives. */
#define KEPT_WITH_ROOM 0.8
#define KEPT_PAST_KNEE 0.7

/* Near its knee, a resource is not yet full. */
static bool is_past_the_knee(const struct fitter *f, const struct summary *summary)
{
	return fitter_kept_by(f, summary) < KEPT_PAST_KNEE ||
	       (f->trend.knee && !summary->load.position &&
		summary->load.arrays > f->trend.knee->load.arrays);
}

/* The loads of the sweep that filled the card. Of the chassis's, the fullest is nearest to a large
 * build. */
static void add_fills(const struct fitter *f, struct card_fills *fills)
{
	const struct summary *chassis = summaries_fullest(f->from->summaries, 0, 1);

	EACH(summary, *f->from->summaries) {
		const struct load *load = &summary->load;

		if ((load_is_chassis(load) && summary != chassis) || !is_past_the_knee(f, summary))
			continue;

		struct card_fill *fill = APPEND(f->pool, *fills);
		const double each = chassis->load.arrays;
		double left = load->arrays;

		fill->first = load->position;
		for (unsigned i = 0; i < load->enclosures; i++) {
			const double here = i + 1 == load->enclosures ? left : fmin(each, left - 1);

			*APPEND(f->pool, fill->iops) =
				fitter_smooth_iops(f, summary) * fmax(here, 0) / load->arrays;
			left -= fmax(here, 0);
		}
	}
}

static void reach(const struct fitter *f, struct resource *resource, double iops)
{
	resource->proof = PROOF_REACHED;
	resource->iops = iops;
	resource->doubt_below = resource->doubt_above =
		resource->kind == RESOURCE_CARD ? 0 : f->noise / sqrt(f->trend.last->repeats);
}

static void reach_card(const struct fitter *f, struct card_fills *fills, bool is_sure)
{
	struct resource *card = resources_find(
		&f->network->resources,
		&(struct resource){ RESOURCE_CARD, SHARED_BY_CHAIN, .counts_bytes = false });
	double iops;

	add_fills(f, fills);
	f->network->hops = hops_fit(f->pool, fills, &iops);
	if (is_sure && card)
		reach(f, card, iops);
}

static bool probes_show_room(const struct fitter *f)
{
	return f->network->probed_arrays && !fitter_holder_of(f, f->trend.last) &&
	       f->network->host.seen_iops > f->trend.last->iops / KEPT_WITH_ROOM;
}

void bend_explain(const struct fitter *f, struct card_fills *fills)
{
	struct network *network = f->network;
	const struct summary *last = f->trend.last;
	const double least = probes_show_room(f)
				     ? KEPT_WITH_ROOM
				     : fmin(KEPT, 1 - 2 * f->noise / sqrt(last->repeats));
	struct resource *holder = fitter_holder_of(f, last);

	if (network->host.is_full || (!f->trend.knee && fitter_kept_by(f, last) >= least) ||
	    (holder && !is_past_the_knee(f, last)))
		return;
	if (holder ? holder->kind == RESOURCE_CARD
		   : f->from->curve->has_saturated && network->hops.measured > 1) {
		reach_card(f, fills, true);
	} else if (holder) {
		reach(f, holder,
		      holder->iops * fitter_share_of(f, holder, last) *
			      fitter_smooth_iops(f, last) / last->iops);
	} else if (f->from->curve->knots.count) {
		network->follows_curve = true;
		if (f->trend.knee)
			reach_card(f, fills, false);
		network->curve_kind =
			last->disks_are_shared ? RESOURCE_DRIVES
			: !f->trend.knee       ? RESOURCE_UNKNOWN
			: network->has_fixed_jobs && last->disk_busy_share < DISKS_BUSY
				? RESOURCE_DEPTH
			: f->links.has_card ? RESOURCE_CARD
					    : RESOURCE_PCIE;
	}
}
