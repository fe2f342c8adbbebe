/* An adaptive sweep: which load to measure next, and when to stop. */
#include "model/fit/adaptive.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* A measured load, or the origin: no arrays give no IOPS. */
struct knot {
	double arrays;
	double iops;
	unsigned repeats;
};

/* The two nearest knots on each side of a count, nearest first; `arrays` is NaN where there is
 * none. */
struct surroundings {
	struct knot left[2];
	struct knot right[2];
};

static struct surroundings surround(const struct summaries *measured, unsigned arrays)
{
	const struct knot none = { NAN, NAN, 0 };
	struct surroundings near = { { { 0, 0, 0 }, none }, { none, none } };
	size_t on_right = 0;

	EACH(summary, *measured) {
		const struct knot knot = { summary->load.arrays, summary->iops, summary->repeats };

		if (!load_is_chassis(&summary->load))
			continue;
		if (summary->load.arrays < arrays) {
			near.left[1] = near.left[0];
			near.left[0] = knot;
		} else if (summary->load.arrays > arrays && on_right < 2) {
			near.right[on_right++] = knot;
		}
	}
	return near;
}

static double on_line(const struct knot *a, const struct knot *b, double arrays)
{
	return a->iops + (b->iops - a->iops) * (arrays - a->arrays) / (b->arrays - a->arrays);
}

/*
 * A curve that bends one way lies between the chord across a gap and the lines that carry its
 * neighbouring chords into the gap. That room is nil on a straight stretch and widest at a knee.
 */
static double gap_doubt(const struct surroundings *near, unsigned arrays)
{
	const double chord = on_line(&near->left[0], &near->right[0], arrays);
	const double from_left = on_line(&near->left[1], &near->left[0], arrays);
	const double from_right = on_line(&near->right[0], &near->right[1], arrays);

	/* Capped, so that wide gaps are split near their middle in the logarithm. */
	return fmin(fmin(fabs(from_left - chord), fabs(from_right - chord)) / chord,
		    fmin(log(arrays / near->left[0].arrays), log(near->right[0].arrays / arrays)));
}

/* The half-width of a 90% interval for one measurement, as a share. */
static double noise_doubt(const struct summaries *measured)
{
	const double freedom = summaries_freedom(measured);

	return freedom > 0 ? summaries_noise(measured) * gsl_cdf_tdist_Pinv(0.95, freedom)
			   : INFINITY;
}

/* The first count, and the fullest load of each chain: the models hang on these. */
static bool is_anchor(const struct loads *candidates, const struct load *load)
{
	bool fullest = true;

	EACH(other, *candidates)
		if (other->position == load->position && other->enclosures == load->enclosures &&
		    other->arrays > load->arrays)
			fullest = false;
	return fullest || load == candidates->items;
}

static double doubt_of(const struct loads *candidates, const struct summaries *measured,
		       const struct load *load, double noise)
{
	const struct summary *summary = summaries_find(measured, load);
	const unsigned repeats = summary ? summary->repeats : 0;

	/* Two repeats of each anchor also tell the noise. */
	if (is_anchor(candidates, load))
		return repeats < 2 ? INFINITY : noise * M_SQRT2 / sqrt(repeats);
	if (!load_is_chassis(load))
		return 0;

	const struct surroundings near = surround(measured, load->arrays);

	if (!summary)
		return isnan(near.right[0].arrays) || near.left[0].arrays == 0
			       ? 0
			       : gap_doubt(&near, load->arrays);

	/* Neighbours vouch for a point that lies on the line between them. */
	const bool in_line =
		fabs(on_line(&near.left[0], &near.right[0], load->arrays) / summary->iops - 1) <=
		noise;

	return noise / sqrt(repeats + (in_line ? near.left[0].repeats + near.right[0].repeats : 0));
}

struct adaptive_choice adaptive_choose(const struct loads *candidates,
				       const struct summaries *measured, unsigned most_repeats)
{
	const double noise = noise_doubt(measured);
	struct adaptive_choice choice = { .doubt = 0 };
	unsigned fewest = 0;

	EACH(load, *candidates) {
		const struct summary *summary = summaries_find(measured, load);
		const unsigned repeats = summary ? summary->repeats : 0;
		const double doubt =
			repeats < most_repeats ? doubt_of(candidates, measured, load, noise) : 0;

		/* A tie goes to the load with fewer repeats, which interleaves them. */
		if (doubt > choice.doubt || (doubt == choice.doubt && repeats < fewest)) {
			choice = (struct adaptive_choice){ *load, doubt };
			fewest = repeats;
		}
	}
	return choice;
}
