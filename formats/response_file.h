/* The latency model as a part of a profile's JSON. */
#ifndef RIGFIT_FORMATS_RESPONSE_FILE_H
#define RIGFIT_FORMATS_RESPONSE_FILE_H

#include "formats/fields.h"
#include "model/latency/response.h"

extern const struct field response_fields[];

/* For one that has knots. */
bool response_check(const struct response *response, struct error *err);

#endif
