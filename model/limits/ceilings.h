/* The ceilings that come from outside the sweep: from probes, line rates and data sheets. */
#ifndef RIGFIT_MODEL_LIMITS_CEILINGS_H
#define RIGFIT_MODEL_LIMITS_CEILINGS_H

#include "model/data/links.h"
#include "model/data/results.h"
#include "model/limits/network.h"

/* The probes that filled the card. */
void ceilings_add_fills(struct pool *pool, const struct probes *probes, struct card_fills *fills);

/* `card_iops` is the probes' rate in the chassis, or NaN. The network must have its demand and
 * hops. */
void ceilings_add_probed(struct pool *pool, const struct probes *probes, double card_iops,
			 struct network *network);
void ceilings_add_nominal(struct pool *pool, const struct link_rates *rates,
			  struct network *network);

/* What is asked overrules any evidence. What is only stated yields to a measurement. */
void ceilings_add_stated(struct pool *pool, const struct stated *stated, const struct rig *rig,
			 bool is_asked, struct network *network);

#endif
