/* The limits model as a part of a profile's JSON. */
#ifndef RIGFIT_FORMATS_NETWORK_FILE_H
#define RIGFIT_FORMATS_NETWORK_FILE_H

#include "formats/fields.h"
#include "model/limits/network.h"

extern const struct field network_fields[];

/* Of one that has resources. The error starts with the key that is wrong. */
bool network_check(const struct network *network, struct error *err);

#endif
