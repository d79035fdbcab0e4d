#include "rank.h"

#include "random.h"

#include <math.h>

#define POLL_MASK 0xfffffU
#define CACHED_VALUES 1024

typedef struct {
  double *value;
  uint32_t *origin;
  stream random; /* pivots, so that no order of the input is slow */
  size_t ticks;
  const host *h;
} sorter;

ALWAYS_INLINE void trade(sorter *s, size_t i, size_t j) {
  const double value = s->value[i];
  const uint32_t origin = s->origin[i];
  s->value[i] = s->value[j];
  s->origin[i] = s->origin[j];
  s->value[j] = value;
  s->origin[j] = origin;
}

ALWAYS_INLINE void tick(sorter *s) {
  if ((++s->ticks & POLL_MASK) == 0) s->h->poll();
}

/* Moves the values under `pivot` to the front, without branching on them. */
static size_t partition(sorter *s, size_t from, size_t end, double pivot,
                        bool or_equal) {
  size_t split = from;
  for (size_t i = from; i < end; i++) {
    const bool low = or_equal ? s->value[i] <= pivot : s->value[i] < pivot;
    trade(s, i, split);
    split += low;
    tick(s);
  }
  return split;
}

static void sort(sorter *s, size_t from, size_t end) {
  while (end - from > 12) {
    const double pivot =
        s->value[from + stream_bits(&s->random) % (end - from)];
    const size_t split = partition(s, from, end, pivot, false);
    if (split == from) { /* the least value: set all its copies aside */
      from = partition(s, from, end, pivot, true);
    } else if (split - from < end - split) {
      sort(s, from, split);
      from = split;
    } else {
      sort(s, split, end);
      end = split;
    }
  }
  for (size_t i = from + 1; i < end; i++)
    for (size_t j = i; j > from && s->value[j] < s->value[j - 1]; j--)
      trade(s, j, j - 1);
}

/* Puts each value back where it came from. Following the cycles of the whole
 * permutation would miss the cache at every step, so halve it until it fits. */
static void restore(sorter *s, size_t from, size_t end) {
  while (end - from > CACHED_VALUES) {
    const size_t middle = from + (end - from) / 2;
    for (size_t i = from, split = from; i < end; i++) {
      const bool low = s->origin[i] < middle;
      trade(s, i, split);
      split += low;
      tick(s);
    }
    restore(s, from, middle);
    from = middle;
  }
  for (size_t i = from; i < end; i++)
    while (s->origin[i] != i) trade(s, i, s->origin[i]);
}

void rank_distances(double *d, size_t count, size_t zeros, double relative,
                    double absolute, const host *h) {
  for (size_t i = 0; i < count; i++)
    if (!isfinite(d[i])) return;
  sorter s = {d, h->alloc(count, sizeof(uint32_t)), stream_new(0, 0), 0, h};
  for (size_t i = 0; i < count; i++) s.origin[i] = (uint32_t)i;
  sort(&s, 0, count);

  size_t nil = 0;
  for (; nil < count && d[nil] <= absolute; nil++) d[nil] = 0;
  for (size_t from = nil, end = nil; from < count; from = end) {
    for (end++; end < count; end++)
      if (d[end] - d[end - 1] > relative * d[end] + absolute) break;
    for (size_t i = from; i < end; i++) {
      d[i] = (double)(from + end + zeros - nil);
      tick(&s);
    }
  }
  restore(&s, 0, count);
}
