/* Arithmetic in GF(2^8), with the polynomial 0x11d, and the weights of a line's parities. */
#ifndef RIGFIT_MODEL_GRID_FIELD_H
#define RIGFIT_MODEL_GRID_FIELD_H

#include "model/grid/shape.h"

#define FIELD_SIZE 256U
#define FIELD_TABLE_BYTES 32U /* a factor's products with each low and each high half of a byte */
#define FIELD_STEP 64U	      /* the lengths of vectors are multiples of this */

unsigned char field_times(unsigned char a, unsigned char b);
unsigned char field_inverse(unsigned char a);

void field_table(unsigned char factor, unsigned char table[FIELD_TABLE_BYTES]);

/* Adds `other`, times the table's factor. */
void field_add_multiple(unsigned char *vector, const unsigned char *other,
			const unsigned char *table, size_t length);

/* Refuses a shape with a line that could not repair as many cells as it has parities. */
bool field_check(const struct shape *shape, struct error *err);

/*
 * A row for each position of the line: what its cell holds of each data cell. Shards store only
 * the shape, so a line's weights must never change.
 */
unsigned char *field_line_matrix(struct pool *pool, const struct dimension *along);

#endif
