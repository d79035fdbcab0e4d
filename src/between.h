#ifndef MRPP_BETWEEN_H
#define MRPP_BETWEEN_H

#include "pairs.h"

/* Adds each distance to the entry of the count x count matrix `sums` for its
 * two objects' labels, on one side of the diagonal or the other. */
void sum_between(const pairs *d, const int *label, size_t count, double *sums,
                 const host *h);

#endif
