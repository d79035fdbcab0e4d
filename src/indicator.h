/* Dufrene and Legendre's indicator values under permutation. */
#ifndef MRPP_INDICATOR_H
#define MRPP_INDICATOR_H

#include "groups.h"

/* `abundance` is n x species, by columns, and not negative. A permutation
 * yields, negated, each species' largest value over the groups, and then the
 * largest of them all once for each species, to compare with its own bound. */
statistic indicator_statistic(const groups *g, const double *abundance,
                              size_t species, const host *h);

/* The same values, in a time that does not depend on how many are zero. */
statistic indicator_tiles_statistic(const groups *g, const double *abundance,
                                    size_t species, simd_level simd,
                                    const host *h);

#endif
