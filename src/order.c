#include "order.h"

#include "random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FEW_VALUES 16

static int compare(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

void sort_rising(double *x, size_t n) {
  if (n > FEW_VALUES) {
    qsort(x, n, sizeof *x, compare);
    return;
  }
  for (size_t i = 1; i < n; i++) {
    const double value = x[i];
    size_t place = i;
    for (; place > 0 && x[place - 1] > value; place--) x[place] = x[place - 1];
    x[place] = value;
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

/* Pivots are random, so that no order of the input is slow. */
double select_value(double *x, size_t n, size_t k) {
  for (uint64_t round = 0; n > FEW_VALUES; round++) {
    stream random = stream_new(n, round);
    const double pivot = x[stream_bits(&random) % n];
    const size_t end = move_forward(x, n, pivot);
    if (k >= end) {
      x += end;
      n -= end;
      k -= end;
      continue;
    }
    n = move_forward(x, end, nextafter(pivot, -INFINITY));
    if (k >= n || n == end) return pivot;
  }
  sort_rising(x, n);
  return x[k];
}

double low_median_of(const double *x, size_t n, double *scratch) {
  return select_value(memcpy(scratch, x, n * sizeof *x), n, (n - 1) / 2);
}
