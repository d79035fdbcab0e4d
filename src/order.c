#include "order.h"

#include "random.h"

#include <math.h>
#include <string.h>

#define FEW_VALUES 16

/* Each place gets the middle one of its own value, the one before it and the
 * new one. That takes no branch on the values, which would be mispredicted. */
static void insertion_sort(double *x, size_t n) {
  for (size_t i = 1; i < n; i++) {
    const double value = x[i];
    for (size_t place = i; place > 0; place--) {
      const double lesser = x[place] < value ? x[place] : value;
      x[place] = x[place - 1] > lesser ? x[place - 1] : lesser;
    }
    x[0] = x[0] < value ? x[0] : value;
  }
}

/* Moves the values of at most `limit` to the front, and counts them. */
static size_t move_forward(double *x, size_t n, double limit) {
  size_t moved = 0;
  for (size_t i = 0; i < n; i++) {
    const double value = x[i];
    x[i] = x[moved];
    x[moved] = value;
    moved += value <= limit;
  }
  return moved;
}

/* The values before `below` are at most the pivot, those from `above` on exceed
 * it, and any between equal it. */
typedef struct {
  size_t below, above;
} parting;

/* Pivots are random, so that no order of the input is slow. Copies of the pivot
 * are set apart only when the parts are uneven, as they may be the cause. */
static parting part_values(double *x, size_t n, stream *random) {
  const double a = x[stream_below(random, n)], b = x[stream_below(random, n)];
  const double c = x[stream_below(random, n)];
  const double low = a < b ? a : b, high = a < b ? b : a;
  const double pivot = c < low ? low : c > high ? high : c;
  /* NaN has no order, but must not make the parting go on for ever. */
  if (isnan(pivot)) return (parting){0, n};
  const size_t above = move_forward(x, n, pivot);
  if (above < n - n / 8) return (parting){above, above};
  const size_t below = move_forward(x, above, nextafter(pivot, -INFINITY));
  return (parting){pivot == -INFINITY ? 0 : below, above};
}

/* The smaller part goes first, so the depth is at most log2(n). */
static void sort_parts(double *x, size_t n, stream *random) {
  while (n > FEW_VALUES) {
    const parting p = part_values(x, n, random);
    if (p.below < n - p.above) {
      sort_parts(x, p.below, random);
      x += p.above;
      n -= p.above;
    } else {
      sort_parts(x + p.above, n - p.above, random);
      n = p.below;
    }
  }
  insertion_sort(x, n);
}

void sort_rising(double *x, size_t n) {
  stream random = stream_new(n, 0);
  sort_parts(x, n, &random);
}

double select_value(double *x, size_t n, size_t k) {
  stream random = stream_new(n, 0);
  while (n > FEW_VALUES) {
    const parting p = part_values(x, n, &random);
    if (k >= p.below && k < p.above) return x[k];
    if (k < p.below) {
      n = p.below;
    } else {
      x += p.above;
      n -= p.above;
      k -= p.above;
    }
  }
  insertion_sort(x, n);
  return x[k];
}

double low_median_of(const double *x, size_t n, double *scratch) {
  return select_value(memcpy(scratch, x, n * sizeof *x), n, (n - 1) / 2);
}
