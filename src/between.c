#include "between.h"

#include <string.h>

void sum_between(const pairs *d, const int *label, size_t count, double *sums,
                 const host *h) {
  double *buffer = h->alloc(d->n, sizeof *buffer);
  /* One object's sums come first, which keeps the rounding error small. */
  double *own = h->alloc(count, sizeof *own);
  for (size_t j = 0; j + 1 < d->n; j++) {
    const size_t size = d->n - j - 1;
    const double *column = pairs_strip(d, j, j + 1, size, buffer);
    memset(own, 0, count * sizeof *own);
    for (size_t i = 0; i < size; i++) own[label[j + 1 + i]] += column[i];
    double *out = sums + (size_t)label[j] * count;
    for (size_t a = 0; a < count; a++) out[a] += own[a];
    h->poll();
  }
}
