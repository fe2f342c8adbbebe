/* What each architecture of an exploration risks, and how long its flash lasts. */
#include "model/explore/protection.h"

#include <math.h>

#include "base/units.h"
#include "model/grid/schemes.h"

/* RAID-10 is so many mirrors; any other level but a grid is one line. */
static struct weak_spots weak_spots_of(struct pool *pool, const struct stock *stock)
{
	const struct design *design = &stock->candidate->design;
	const struct raid_array *array = &design->array;
	struct shape shape = { 0 };

	if (array->level == RAID_10)
		return scheme_of_groups(pool, stock->arrays * ((array->disks + 1) / 2), 2, 1).weak;
	if (!array->rows)
		return scheme_of_groups(pool, stock->arrays, array->disks, design->spare_drives)
			.weak;
	shape_extend(&shape, design->unit_drives - 1, 1);
	shape_extend(&shape, array->rows - 1, 1);

	struct weak_spots weak = schemes_like(pool, &shape).items[0].weak;

	weak.count *= stock->arrays;
	return weak;
}

/* By the drives, for each request of the goal's duty. */
static double written_bytes(const struct candidate *c)
{
	const struct duty *duty = c->duties->items;
	double bytes = 0;

	for (size_t kind = 0; kind < ARRIVALS_MOST_KINDS && duty->kinds[kind]; kind++) {
		const struct workload_model *model =
			candidate_model(c, (struct lookup){ .duty = 0 }, kind);
		const struct raid_load load = raid_load_of(&model->options, model->name);

		bytes += (kind ? 1 - duty->share : duty->share) *
			 raid_cost(&c->design.array, &load).writes *
			 (double)workload_block_bytes(model);
	}
	return bytes;
}

static void assess(struct pool *pool, const struct hazards *hazards, struct wear wear,
		   struct build *build)
{
	const struct stock *s = &build->pick.stock;
	const struct design *design = &s->candidate->design;
	const struct weak_spots weak = weak_spots_of(pool, s);
	const struct prediction p = build_predict(pool, &build->pick, 0);
	double busiest = 0;
	unsigned most = 0;

	EACH(chain, p.chains) {
		busiest = fmax(busiest, chain->iops_per_array);
		most = MAX_OF(most, chain->chain.arrays);
	}
	wear.flash_bytes = design->unit_drives * hazards->drive_bytes;
	wear.write_bytes_per_s = busiest * written_bytes(s->candidate);

	/* Dealt in turn, each unit too many takes one more group. A stripe is lost with any of its
	 * groups. */
	const double lost =
		fmin(fmax((double)most - stock_safe_units(s), 0) / design->groups / s->arrays, 1);
	const double years = lifetime_years(&wear);

	build->protection = (struct protection){ lifetime_yearly_loss(&weak, hazards).chance,
						 design_is_striped(design) ? ceil(lost) : lost,
						 isfinite(years) ? years : NAN };
}

bool protection_add(struct pool *pool, const struct hazards *hazards, double cycles,
		    double amplification, struct exploration *e, struct error *err)
{
	const struct wear wear = { .cycles = cycles, .amplification = amplification };
	struct builds *lists[] = { &(struct builds){ &e->baseline, 1 }, &e->builds, &e->rivals,
				   &e->pareto };
	struct raid_array measured;

	if (!rig_array(pool, &e->question.cards.items[0].profile->rig, &measured, err))
		return false;
	for (size_t i = 0; i < COUNT_OF(lists); i++)
		EACH(build, *lists[i])
			assess(pool, hazards, wear, build);
	if (e->exposed)
		assess(pool, hazards, wear, e->exposed);
	e->has_protection = true;
	strings_add(pool, &e->assumptions, hazards_describe(pool, hazards));
	if (!isnan(cycles))
		strings_addf(pool, &e->assumptions,
			     "the lifetime is the busiest array's, under %s flat out, with %s "
			     "cycles and an amplification of %g in the drive",
			     e->duties.items[0].name, units_whole(pool, cycles), amplification);
	return true;
}
