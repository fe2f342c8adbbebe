/* What one of the workload's requests asks of the drives, and so of all that lies on the way to
 * them. */
#ifndef RIGFIT_MODEL_LIMITS_DEMAND_H
#define RIGFIT_MODEL_LIMITS_DEMAND_H

#include "model/basis.h"
#include "model/data/summary.h"
#include "model/data/workload.h"

struct request_demand {
	double bytes; /* of the request itself; NaN if unknown */
	double read_share;
	double drive_requests;
	double drive_read_bytes;
	double drive_write_bytes;
	enum basis basis;
};

/* From diskstats, or else by RAID arithmetic, or else as if an array were one drive. */
struct request_demand demand_fit(const struct rig *rig, const struct workload *workload,
				 const struct summaries *summaries);

/* A link carries both directions at once, so the busier one counts. */
double demand_link_bytes(const struct request_demand *demand);

#endif
