/* Single passes over all the distances. They run on the main thread, in one
 * order, so that their sums never depend on the number of threads. */
#ifndef MRPP_SCAN_H
#define MRPP_SCAN_H

#include "pairs.h"

typedef struct {
  double total, largest;
  double smallest; /* above 0 */
  bool whole;      /* whether every distance is a whole number under 2^53 */
} survey;

/* Also fills the n row sums, and the sums within each of `count` groups. */
survey scan_pairs(const pairs *d, const int *label, size_t count, double *rows,
                  double *within, const host *h);

/* The sum over pairs of v[i] * v[j] * distance. */
double scan_form(const pairs *d, const double *v, const host *h);

#endif
