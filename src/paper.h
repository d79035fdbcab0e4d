/* Ranks and differences in which values that are equal on paper are equal. */
#ifndef MRPP_PAPER_H
#define MRPP_PAPER_H

#include "grid.h"
#include "job.h"

/* Replaces x by its midranks. `order` lists its places, from 0, by rising
 * value, and `noise` is any error known to be in its largest values. */
void rank_on_paper(double *x, const int *order, size_t n, double noise,
                   const host *h);

/* `parts` is n x 3, by columns, and is overwritten. Writes the points of the
 * first column less the other two. Those that are equal in size on paper come
 * out equal in size, each judged by the error of its own three parts. */
snapped subtract_on_paper(double *parts, size_t n, double *points,
                          const host *h);

#endif
