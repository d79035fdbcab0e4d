/* Classes of objects that no distance can tell apart. Both functions give each
 * object its class, from 0 in order of appearance, and return how many there
 * are; or they give up and return 0 if there are more than `most`. */
#ifndef MRPP_TIES_H
#define MRPP_TIES_H

#include "pairs.h"

/* Equal rows of the n x dims matrix `x`, in O(n dims). */
size_t classify_points(const double *x, size_t n, size_t dims, size_t most,
                       int *class_of, const host *h);

/* Equal rows of the stored distances. Also 0 if two objects at a distance of 0
 * differ in their distances to a third. */
size_t classify_stored(const pairs *d, size_t most, int *class_of,
                       const host *h);

#endif
