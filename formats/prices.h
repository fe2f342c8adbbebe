/* A small file of prices, in any one currency. */
#ifndef RIGFIT_FORMATS_PRICES_H
#define RIGFIT_FORMATS_PRICES_H

#include "model/explore/question.h"

/* Sets the question's prices, and the SSD's size if the file has one. A card type without a section
 * of its own gets the plain card's. */
bool prices_load(struct pool *pool, const char *path, struct question *question, struct error *err);

#endif
