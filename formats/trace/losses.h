/* What tracing tools say of events that they lost. */
#ifndef RIGFIT_FORMATS_TRACE_LOSSES_H
#define RIGFIT_FORMATS_TRACE_LOSSES_H

#include "model/trace/request.h"

#define MOST_LOSS_NOTICES 24

struct losses {
	uint64_t first_line; /* 0 if nothing was lost */
	double events[MOST_LOSS_NOTICES];
};

/* Whether the line is such a notice, even of no loss. Whatever stands around it is passed over. */
bool losses_read(struct losses *losses, const char *text, uint64_t line);

/* Fills in `lost_events`, and adds a caveat if there were any. */
void losses_tell(struct pool *pool, const struct losses *losses, struct trace_facts *facts);

#endif
