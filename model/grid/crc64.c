/* CRC-64/XZ, with ISA-L where the build has it. */
#include "model/grid/crc64.h"

#ifdef HAVE_ISAL
#include <isa-l/crc64.h>

uint64_t crc64(uint64_t crc, const unsigned char *bytes, size_t length)
{
	return crc64_ecma_refl(crc, bytes, length);
}
#else
#define POLYNOMIAL UINT64_C(0xc96c5795d7870f42)

uint64_t crc64(uint64_t crc, const unsigned char *bytes, size_t length)
{
	uint64_t table[256] = { 0 };
	uint64_t power = 1;

	/* The table is linear, so it takes eight shifts. */
	for (unsigned bit = 128; bit; bit /= 2) {
		power = power >> 1 ^ (power & 1 ? POLYNOMIAL : 0);
		for (unsigned higher = 0; higher < 256; higher += 2 * bit)
			table[higher + bit] = table[higher] ^ power;
	}
	crc = ~crc;
	for (size_t i = 0; i < length; i++)
		crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xff];
	return ~crc;
}
#endif
