/* One response in b blocks of g values each, block after block. */
#ifndef MRPP_ALIGN_H
#define MRPP_ALIGN_H

#include <stddef.h>

typedef enum { LOW_MEDIAN, MEDIAN, MEAN } centre_kind;

/* The denominator of a centre of g whole numbers. */
double centre_denominator(centre_kind kind, size_t g);

/* Takes each block's centre from it, and multiplies by centre_denominator(), so
 * that whole numbers stay whole. `scratch` holds g values. */
void centre_blocks(double *x, size_t g, size_t b, centre_kind kind,
                   double *scratch);

/* The same with the low median, for `count` classes of any size. `order` lists
 * the objects by class, and class k stops before ends[k]. `scratch` holds the
 * largest class. */
void centre_runs(double *x, const int *order, const size_t *ends, size_t count,
                 double *scratch);

/* Two of the sums of blocks.h, for b pairs on a line with one midpoint. Every
 * entry of A[r, s] is then, but for its sign, the smaller of the two pairs'
 * half-widths, and the cubes cancel. `scratch` holds b values. */
void sum_mirrored_pairs(const double *x, size_t b, double *squares,
                        double *triangles, double *scratch);

#endif
