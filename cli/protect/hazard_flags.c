/* The flags about failures and wear that `grid` and `explore` share. */
#include "cli/protect/hazard_flags.h"

#include <math.h>
#include <stdlib.h>

const struct flag hazard_flags[] = {
	{ "failure-rate", 0, "PERCENT", .help = "of drives a year (default: 0.44)" },
	{ "unreadable-rate", 0, "R",
	  .help = "unreadable sectors for each bit read (default: 1e-17)" },
	{ "rebuild-time", 0, "TIME", .help = "from a failure to full protection (default: 6h)" },
	{ "ssd-size", 0, "SIZE", .help = "one drive's capacity" },
	{ "pe-cycles", 0, "N", .help = "program and erase cycles that the flash takes" },
	{ 0 },
};

bool hazard_flags_read(const struct call *call, struct hazards *hazards, double *cycles,
		       struct error *err)
{
	const char *rate = call_flag(call, "unreadable-rate");
	double percent = 100 * hazards->failures_per_year;
	uint64_t bytes = 0;
	char *end;

	*cycles = NAN;
	if (!call_percent(call, "failure-rate", &percent, err) ||
	    !call_seconds(call, "rebuild-time", &hazards->rebuild_s, err) ||
	    !call_bytes(call, "ssd-size", &bytes, err) ||
	    !call_amount(call, "pe-cycles", cycles, err))
		return false;
	hazards->failures_per_year = percent / 100;
	if (bytes)
		hazards->drive_bytes = (double)bytes;
	if (!rate)
		return true;
	hazards->unreadable_per_bit = strtod(rate, &end);
	return (!*end && hazards->unreadable_per_bit >= 0 && hazards->unreadable_per_bit <= 1e-9) ||
	       FAIL_INPUT(err,
			  "--unreadable-rate: \"%s\" is not a rate from 0 to 1e-9, such as 1e-17",
			  rate);
}
