/* Resampling pair by pair: a permutation lists each group's members, and reads
 * just the distances among them. */
#include "groups-whole.h"

/* `members` are in rising order. This is whole_distance() for two at a time,
 * with the bits of `rounder` taken off at the end; the sums may wrap. */
ALWAYS_INLINE uint64_t within_stored(const whole_groups *w, const int *members,
                                     size_t size, bool squared) {
  const double rounder = w->rounder;
  u64x2 twos = {0, 0};
  uint64_t ones = 0;
  for (size_t a = 0; a + 1 < size; a++) {
    const double *column =
        w->d.stored + pairs_column(w->d.n, (size_t)members[a]);
    size_t b = a + 1;
#pragma GCC unroll 2
    for (; b + 2 <= size; b += 2) {
      f64x2 d = {column[(size_t)members[b] - 1],
                 column[(size_t)members[b + 1] - 1]};
      if (squared) d *= d;
      UNFUSED(d);
      twos += (u64x2)(d + rounder);
    }
    if (b < size) {
      double d = column[members[b] - 1];
      if (squared) d *= d;
      UNFUSED(d);
      ones += bits_of(d + rounder);
    }
  }
  return twos[0] + twos[1] + ones - pairs_count(size) * bits_of(rounder);
}

static uint64_t within_computed(const whole_groups *w, const int *members,
                                size_t size) {
  uint64_t sum = 0;
  for (size_t a = 0; a + 1 < size; a++)
    for (size_t b = a + 1; b < size; b++)
      sum += whole_distance(
          pairs_at(&w->d, (size_t)members[a], (size_t)members[b]), w->rounder);
  return sum;
}

/* The scratch holds a number for each group, first the end of its list and then
 * its sum, and after those the lists. */
static void evaluate(const void *self, void *scratch, const int *label,
                     double *value) {
  const whole_groups *w = self;
  const groups g = w->g;
  uint64_t *ends = scratch, *sums = scratch;
  int *members = (int *)(ends + g.count);
  for (size_t a = 0, start = 0; a < g.count; start += g.size[a++])
    ends[a] = start;
  for (size_t i = 0; i < g.n; i++) members[ends[label[i]]++] = (int)i;
  const bool plain = pairs_are_stored(&w->d, 1);
  const bool squared = pairs_are_stored(&w->d, 2);
  for (size_t a = 0; a < g.count; members += g.size[a++])
    sums[a] = g.coef[a] == 0 ? 0
              : plain        ? within_stored(w, members, g.size[a], false)
              : squared      ? within_stored(w, members, g.size[a], true)
                             : within_computed(w, members, g.size[a]);
  *value = whole_value(w, sums);
}

statistic gather_statistic(const whole_groups *w, const host *h) {
  whole_groups *k = h->alloc(1, sizeof *k);
  *k = *w;
  return (statistic){.self = k,
                     .n = w->g.n,
                     .items = w->g.label,
                     .width = 1,
                     .scratch =
                         w->g.count * sizeof(uint64_t) + w->g.n * sizeof(int),
                     .evaluate = evaluate};
}
