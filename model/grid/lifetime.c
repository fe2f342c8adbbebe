/* The yearly chance of losing data, and the years until the flash wears out. */
#include "model/grid/lifetime.h"

#include <math.h>

#include "base/units.h"

#define SECTOR_BITS (4096 * 8.0)
#define RARE 0.05

/* 0.44% a year is an MTBF of two million hours. */
const struct hazards hazards_usual = { 0.0044, 1e-17, 6 * 3600, 3.84e12 };

static double share_down(const struct hazards *hazards)
{
	return fmin(hazards->failures_per_year * hazards->rebuild_s / YEAR_S, 1);
}

/* How often a year one of so many sets of drives is down all at once: the last fails while the
 * others rebuild. */
static double overlaps(double sets, unsigned drives, const struct hazards *hazards)
{
	return drives ? exp(log(sets * drives * hazards->failures_per_year) +
			    (drives - 1) * log(share_down(hazards)))
		      : 0;
}

struct yearly_loss lifetime_yearly_loss(const struct weak_spots *weak,
					const struct hazards *hazards)
{
	const double bad_read =
		-expm1(-weak->last_cells * hazards->drive_bytes * 8 * hazards->unreadable_per_bit);
	const double by_drives = overlaps(weak->count, weak->cells, hazards);
	const double by_sectors =
		overlaps(weak->count * weak->cells / weak->last_cells, weak->cells - 1, hazards) *
		bad_read;

	if (!isfinite(weak->count))
		return (struct yearly_loss){ NAN, NAN };
	return (struct yearly_loss){ -expm1(-by_drives - by_sectors),
				     by_sectors / (by_drives + by_sectors) };
}

bool lifetime_failures_are_rare(const struct hazards *hazards, unsigned neighbours)
{
	return share_down(hazards) * neighbours < RARE;
}

double lifetime_unreadable_after(const struct weak_spots *inside, unsigned cells,
				 double unreadable_per_bit)
{
	return fmin(inside->count * pow(unreadable_per_bit * SECTOR_BITS, inside->cells) /
			    (cells * SECTOR_BITS),
		    unreadable_per_bit);
}

double lifetime_years(const struct wear *wear)
{
	return wear->flash_bytes * wear->cycles / (wear->write_bytes_per_s * wear->amplification) /
	       YEAR_S;
}

const char *hazards_describe(struct pool *pool, const struct hazards *hazards)
{
	return pool_printf(pool,
			   "drives of %s fail on their own, %g%% a year; a rebuild takes %s; a bit "
			   "read has a chance of %g to be unreadable",
			   units_bytes(pool, hazards->drive_bytes),
			   100 * hazards->failures_per_year,
			   units_duration(pool, hazards->rebuild_s), hazards->unreadable_per_bit);
}
