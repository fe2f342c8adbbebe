/* The release number. */
#ifndef RIGFIT_BASE_VERSION_H
#define RIGFIT_BASE_VERSION_H

#define RIGFIT_VERSION "0.1.0"

#endif
