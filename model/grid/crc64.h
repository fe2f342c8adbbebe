/* The checksum CRC-64/XZ. */
#ifndef RIGFIT_MODEL_GRID_CRC64_H
#define RIGFIT_MODEL_GRID_CRC64_H

#include <stddef.h>
#include <stdint.h>

/* Goes on from `crc`, which is 0 at the start. */
uint64_t crc64(uint64_t crc, const unsigned char *bytes, size_t length);

#endif
