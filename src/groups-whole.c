#include "groups-whole.h"

#include <math.h>

whole_groups whole_groups_new(const groups *g, const pairs *d, double scale,
                              size_t bits, double bound) {
  return (whole_groups){.g = *g,
                        .d = *d,
                        .scale = scale,
                        .bound = bound,
                        .rounder = 0x1p52 / scale,
                        .shift = bits > DIGIT_BITS ? bits - DIGIT_BITS : 0};
}

/* The value if each pair's distance were `extra` units larger. Rounding is
 * monotone, so two values of `extra` bracket what lies between them. */
ALWAYS_INLINE double value_with(const whole_groups *w, const uint64_t *sums,
                                uint64_t extra) {
  double value = 0;
  for (size_t a = 0; a < w->g.count; a++)
    value += w->g.coef[a] *
             (double)(int64_t)(sums[a] + extra * pairs_count(w->g.size[a]));
  return value / w->scale;
}

double whole_value(const whole_groups *w, const uint64_t *sums) {
  return value_with(w, sums, 0);
}

static bool is_undecided(const whole_groups *w, const uint64_t *sums) {
  const uint64_t most = ((uint64_t)1 << w->shift) - 1;
  return !isfinite(w->bound) || (value_with(w, sums, 0) <= w->bound &&
                                 value_with(w, sums, most) > w->bound);
}

void whole_start_pass(const whole_groups *w, uint64_t *sums, size_t slots,
                      bool second, slot_list *pending) {
  if (!second) memset(sums, 0, slots * w->g.count * sizeof *sums);
  pending->count = 0;
  for (size_t slot = 0; slot < slots; slot++)
    if (!second || is_undecided(w, sums + slot * w->g.count))
      pending->slot[pending->count++] = (uint32_t)slot;
}
