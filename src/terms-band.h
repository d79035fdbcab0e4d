/* The kernels of terms.h take the distances a band of 32 rows at a time. A
 * whole batch of permutations uses the band while it is in the cache, so the
 * distances are read, squared or computed once for each batch. Each object
 * before the band's end has a line there: its distances to the band's later
 * rows, with zeros for the rest. */
#ifndef MRPP_TERMS_BAND_H
#define MRPP_TERMS_BAND_H

#include "terms.h"

#define ROWS 32

typedef struct {
  double row[ROWS];
} line;

/* The lines of `count` objects from `first` on, in the band that starts at
 * `row`. */
void band_fill(const pairs *d, size_t row, size_t first, size_t count,
               line *out);

/* How many permutations make a batch, if each adds up about that many `lines`
 * in a step and keeps that many `bytes`. */
size_t band_batch(const terms *t, double lines, size_t bytes);

#endif
