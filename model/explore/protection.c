/* What each architecture of an exploration risks, and how long its flash lasts. */
#include "model/explore/protection.h"

#include <math.h>

#include "base/units.h"
#include "model/predict/restate.h"

struct assessor {
	const struct question *question;
	const char *workload;
	struct raid_array array;
	unsigned arrays;
	double yearly_loss;
	struct wear wear; /* of one array, at one IOPS */
};

/* RAID-10 is so many mirrors; any other level is one line. */
static struct scheme scheme_of_arrays(struct pool *pool, const struct raid_array *array,
				      unsigned arrays)
{
	if (array->level == RAID_10)
		return scheme_of_groups(pool, arrays * ((array->disks + 1) / 2), 2, 1);
	return scheme_of_groups(pool, arrays, array->disks,
				array->disks - (unsigned)raid_data_disks(array));
}

static void assess(const struct assessor *a, struct build *build)
{
	double busiest = 0;
	unsigned most = 0;

	for (size_t i = 0; i < build->layout.count; i++) {
		const struct link *link = &build->layout.items[i];
		const struct chain chain = { link->length, build->arrays.items[i], 0 };
		const struct profile *profile = a->question->cards.items[link->type].profile;

		busiest = fmax(busiest,
			       predict_chain_iops(profile_find(profile, a->workload), &chain) /
				       chain.arrays);
		most = MAX_OF(most, chain.arrays);
	}

	const double years = lifetime_years(&a->wear) / busiest;

	build->protection = (struct protection){ a->yearly_loss, (double)most / a->arrays,
						 isfinite(years) ? years : NAN };
}

bool protection_add(struct pool *pool, const struct question *question,
		    const struct hazards *hazards, double cycles, double amplification,
		    struct exploration *e, struct error *err)
{
	const struct profile *profile = question->cards.items[0].profile;
	const struct workload_model *model = profile_find(profile, e->workloads.items[0]);
	const struct raid_load load = raid_load_of(&model->options, model->name);
	struct assessor a = { .question = question, .workload = model->name, .arrays = e->arrays };

	if (!rig_array(pool, &profile->rig, &a.array, err))
		return false;

	const struct scheme scheme = scheme_of_arrays(pool, &a.array, e->arrays);

	a.yearly_loss = lifetime_yearly_loss(&scheme.weak, hazards).chance;
	a.wear = (struct wear){ a.array.disks * hazards->drive_bytes, cycles,
				(double)workload_block_bytes(model),
				raid_cost(&a.array, &load).writes * amplification };
	assess(&a, &e->baseline);
	EACH(build, e->builds)
		assess(&a, build);
	EACH(build, e->pareto)
		assess(&a, build);
	e->has_protection = true;
	strings_add(pool, &e->assumptions, hazards_describe(pool, hazards));
	if (!isnan(cycles))
		strings_addf(pool, &e->assumptions,
			     "the lifetime is the busiest array's, under %s flat out, with %s "
			     "cycles and "
			     "an amplification of %g in the drive",
			     model->name, units_whole(pool, cycles), amplification);
	return true;
}
