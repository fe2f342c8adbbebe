/* Arithmetic in GF(2^8), and the weights of a line's parities. */
#include "model/grid/field.h"

#ifdef HAVE_ISAL
#include <isa-l/erasure_code.h>
#endif

#define POLYNOMIAL 0x11dU
#define GENERATOR 2

unsigned char field_times(unsigned char a, unsigned char b)
{
	unsigned product = 0;

	for (unsigned shifted = a; b; b >>= 1) {
		product ^= b & 1 ? shifted : 0;
		shifted = shifted << 1 ^ (shifted & 0x80 ? POLYNOMIAL : 0);
	}
	return (unsigned char)product;
}

/* a^254, since a^255 is 1. */
unsigned char field_inverse(unsigned char a)
{
	unsigned char inverse = 1;

	for (unsigned bit = 1; bit < 8; bit++) {
		a = field_times(a, a);
		inverse = field_times(inverse, a);
	}
	return inverse;
}

void field_table(unsigned char factor, unsigned char table[FIELD_TABLE_BYTES])
{
	for (unsigned char half = 0; half < 16; half++) {
		table[half] = field_times(factor, half);
		table[16 + half] = field_times(factor, (unsigned char)(half << 4));
	}
}

void field_add_multiple(unsigned char *vector, const unsigned char *other,
			const unsigned char *table, size_t length)
{
#ifdef HAVE_ISAL
	gf_vect_mad((int)length, 1, 0, (unsigned char *)table, (unsigned char *)other, vector);
#else
	for (size_t i = 0; i < length; i++)
		vector[i] ^= table[other[i] & 15] ^ table[16 + (other[i] >> 4)];
#endif
}

/* Beyond these, some square part of the matrix g^(d·x) is singular. ISA-L lists the same. */
static unsigned most_data(unsigned parity)
{
	return parity <= 3    ? GRID_MOST_DATA
	       : parity == 4  ? 21
	       : parity == 5  ? 5
	       : parity <= 21 ? 4
			      : 3;
}

bool field_check(const struct shape *shape, struct error *err)
{
	EACH(along, *shape)
		if (along->data > most_data(along->parity) && along->length > FIELD_SIZE)
			return FAIL_INPUT(
				err,
				"%u+%u is beyond GF(2^8): with %u parities, a line has at "
				"most %u data cells",
				along->data, along->parity, along->parity,
				MAX_OF(most_data(along->parity), FIELD_SIZE - along->parity));
	return true;
}

/* The talk's powers where they serve. Elsewhere Cauchy's matrix, of which no square part is
 * singular. */
unsigned char *field_line_matrix(struct pool *pool, const struct dimension *along)
{
	const bool is_cauchy = along->data > most_data(along->parity);
	unsigned char *matrix = pool_alloc(pool, along->length, along->data);
	unsigned char step = 1;

	for (size_t x = 0; x < along->data; x++)
		matrix[x * along->data + x] = 1;
	for (size_t row = along->data; row < along->length;
	     row++, step = field_times(step, GENERATOR)) {
		unsigned char power = 1;

		for (size_t x = 0; x < along->data; x++, power = field_times(power, step))
			matrix[row * along->data + x] =
				is_cauchy ? field_inverse((unsigned char)(row ^ x)) : power;
	}
	return matrix;
}
