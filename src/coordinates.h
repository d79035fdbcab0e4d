/* Coordinates fit for arithmetic: see R/problem-coordinates.R. Every function
 * works in place, in O(n dims), on finite values with n > 0. */
#ifndef MRPP_COORDINATES_H
#define MRPP_COORDINATES_H

#include "job.h"

typedef struct {
  size_t n, dims;
  double *points; /* n x dims, by columns */
  double *error;  /* how far a value of each column may lie from paper */
  double unit, relative;
} coordinates;

typedef struct {
  double range, size; /* the largest less the least; the largest in size */
} extent;

extent extent_of(const double *x, size_t n);

/* Puts each column on its grid, takes its low median from it, and brings all to
 * one unit. `error` starts as the noise known to be in each column. Returns
 * false if sums of the values could overflow. */
bool centre_columns(coordinates *c, const host *h);

/* Divides each column by its divisor, or makes it 0 if that is not positive.
 * Returns false if a divisor or its reciprocal is not finite. */
bool divide_columns(coordinates *c, const double *divisor);

/* Scales each row of the n x dims matrix x to a length of 1; with `roots`, the
 * row of its square roots. No row is all 0, and roots need no negative value.
 */
void normalise_rows(double *x, size_t n, size_t dims, bool roots,
                    const host *h);

/* After an intercept, a column far from zero, such as a date, spans the same
 * space less its first value, and is then neither aliased nor short of digits.
 * Takes that value from such columns of the model matrix x, and writes it to
 * the zeroed `offset`. Returns the relative error in what is left. */
double take_offsets(double *x, size_t n, size_t dims, double *offset,
                    const host *h);

#endif
