/* A machine's inventory as JSON: what `discover` prints, and what results and profiles keep. */
#ifndef RIGFIT_FORMATS_MACHINE_FILE_H
#define RIGFIT_FORMATS_MACHINE_FILE_H

#include "formats/fields.h"

extern const struct field machine_fields[];

#endif
