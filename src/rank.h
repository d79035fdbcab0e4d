#ifndef MRPP_RANK_H
#define MRPP_RANK_H

#include "job.h"

/* Replaces `count` (under 2^32) distances by twice their midranks, less twice
 * the midrank of the zeros; `zeros` more of those are ranked with them. Sorted
 * neighbours within `relative` of their size plus `absolute` are tied. Needs
 * four bytes for each distance. If one has overflowed or is NaN, none is
 * ranked, so that the caller's check of their sum refuses them. */
void rank_distances(double *d, size_t count, size_t zeros, double relative,
                    double absolute, const host *h);

#endif
