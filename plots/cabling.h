/* A machine's cabling as a diagram: each card, and the chain of enclosures behind it. */
#ifndef RIGFIT_PLOTS_CABLING_H
#define RIGFIT_PLOTS_CABLING_H

#include "model/data/machine.h"
#include "plots/page.h"

/* What was measured stands out. Draws nothing if no disk is known. */
void cabling_draw(struct page *page, const struct machine *machine);

#endif
