/* The leaves of the exact walk: every way to label the last few objects.
 *
 * The tail has two halves. A labelling's sum is what each half adds against
 * the objects already placed, plus the sum within the tail, which never changes
 * and is tabulated. Each half's labellings are sorted by how often they use
 * each label, so those that complete an arrangement form a few rectangles of
 * the table, which a flat vector loop compares with the bound. */
#ifndef MRPP_GROUPS_TAIL_H
#define MRPP_GROUPS_TAIL_H

#include "job.h"
#include "simd.h"

#define TAIL_PATTERNS 256 /* most labellings of a half */

typedef struct {
  uint64_t code;        /* how often each label is used, in base size + 1 */
  const uint8_t *of[2]; /* each half's labellings, as numbers in base labels */
  size_t count[2];
  const int64_t *inner; /* [count[1] / 4, rounded up][count[0]][4] */
} rectangle;

typedef struct {
  size_t size, labels;
  size_t count;
  const rectangle *rectangles; /* by rising code */
  simd_level simd;
} tail;

/* within[(a * size + i) * size + j] is what tail objects i < j add when both
 * have label a. Label 0 is the background: see groups-walk.c. */
tail tail_new(size_t size, size_t labels, const int64_t *within,
              simd_level simd, const host *h);

/* Counts the labellings that use label a left[a] times and whose sum, with
 * `base`, is at most `bound`. Giving label a to tail object i adds
 * gain[i * labels + a]. Writes the sums to `kept` unless that is NULL. */
double tail_count(const tail *t, const size_t *left, const int64_t *gain,
                  int64_t base, int64_t bound, double *kept);

#endif
