/* Resampling groups on any distances. Three kernels round the distances to the
 * same whole numbers and add them up exactly, group by group. So they give
 * identical values, and the choice among them is one of speed alone.
 *
 * Two of them cut a distance into two digits of 25 bits, so that 128 digits add
 * up in 32 bits. The low digits add between 0 and (2^shift - 1) for each pair.
 * So when only a count is wanted, they are summed in a second pass, which skips
 * each permutation for which both ends fall on one side of the bound. */
#ifndef MRPP_GROUPS_WHOLE_H
#define MRPP_GROUPS_WHOLE_H

#include "groups.h"

#include <string.h>

#define DIGIT_BITS 25
#define MOST_SLOTS 4096

typedef struct {
  groups g;
  pairs d;
  double scale, bound;
  double rounder; /* 2^52 / scale */
  size_t shift;   /* bits in the low digit */
} whole_groups;

/* Distances times `scale`, a power of two, are rounded to whole numbers, which
 * must be under 2^bits, with bits at most 50, and sum to under 2^63. With a
 * finite `bound`, a value is only as precise as its comparison with the bound
 * needs. */
whole_groups whole_groups_new(const groups *g, const pairs *d, double scale,
                              size_t bits, double bound);

ALWAYS_INLINE uint64_t bits_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

/* The last place of `rounder` is worth 1 / scale, so adding a distance to it
 * leaves the nearest whole number in the low bits. */
ALWAYS_INLINE uint64_t whole_distance(double distance, double rounder) {
  return bits_of(distance + rounder) - bits_of(rounder);
}

/* The statistic, from each group's sum of whole distances. */
double whole_value(const whole_groups *w, const uint64_t *sums);

typedef struct {
  size_t count;
  uint32_t slot[MOST_SLOTS]; /* in rising order */
} slot_list;

/* Lists the slots that a pass must work on. The first pass has them all, and
 * clears their sums[slots][groups]; the `second` follows the high digits. */
void whole_start_pass(const whole_groups *w, uint64_t *sums, size_t slots,
                      bool second, slot_list *pending);

/* Visits only the pairs within groups: best for many small groups. */
statistic gather_statistic(const whole_groups *w, const host *h);

/* Its cost grows with the number of groups: best for a few, without AVX-512. */
statistic lookup_statistic(const whole_groups *w, const host *h);

/* Its cost hardly depends on the number of groups. Without AVX2, or with over
 * 256 groups, gather_statistic() stands in. It reserves room for no more than
 * about `most` permutations. */
statistic planes_statistic(const whole_groups *w, size_t most, const host *h);

#endif
