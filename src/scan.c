#include "scan.h"

#include "compensated.h"

#include <math.h>

survey scan_pairs(const pairs *d, const int *label, size_t count, double *rows,
                  double *within, const host *h) {
  const size_t n = d->n;
  double *buffer = h->alloc(n, sizeof *buffer);
  compensated *sums = h->alloc(count, sizeof *sums), total = {0};
  double largest = 0, smallest = INFINITY;
  bool whole = true;
  for (size_t i = 0; i < n; i++) rows[i] = 0;
  for (size_t j = 0; j + 1 < n; j++) {
    const size_t size = n - j - 1;
    const double *column = pairs_strip(d, j, j + 1, size, buffer);
    double sum = 0, own = 0;
    for (size_t i = 0; i < size; i++) {
      const double x = column[i];
      sum += x;
      own += x * (label[j + 1 + i] == label[j]);
      rows[j + 1 + i] += x;
      if (x > largest) largest = x;
      if (x < smallest && x > 0) smallest = x;
    }
    for (size_t i = 0; i < size && whole; i++)
      whole = column[i] < 0x1p53 && column[i] == (double)(int64_t)column[i];
    rows[j] += sum;
    sum_add(&total, sum);
    sum_add(&sums[label[j]], own);
    host_column_done(h, j, n);
  }
  for (size_t a = 0; a < count; a++) within[a] = sum_value(sums[a]);
  return (survey){sum_value(total), largest, smallest, whole};
}

double scan_form(const pairs *d, const double *v, const host *h) {
  double *buffer = h->alloc(d->n, sizeof *buffer);
  compensated total = {0};
  for (size_t j = 0; j + 1 < d->n; j++) {
    if (v[j] == 0) continue;
    const size_t size = d->n - j - 1;
    const double *column = pairs_strip(d, j, j + 1, size, buffer);
    double sum = 0;
    for (size_t i = 0; i < size; i++) sum += column[i] * v[j + 1 + i];
    sum_add(&total, sum * v[j]);
    h->poll();
  }
  return sum_value(total);
}
