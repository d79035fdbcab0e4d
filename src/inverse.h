/* A statistic under the inverse of each permutation. Moving the labels by the
 * inverse is moving the data by the permutation itself, so a kernel that
 * shuffles labels can follow the random stream of one that shuffles data. */
#ifndef MRPP_INVERSE_H
#define MRPP_INVERSE_H

#include "resample.h"

/* `stat` has `items`, and no `draw`. */
statistic inverse_statistic(const statistic *stat, const host *h);

#endif
