#include "paper.h"

#include <math.h>

/* The error is that of the largest value; a tiny one is known more closely. */
#define TINY_SHARE 1e-9

void rank_on_paper(double *x, const int *order, size_t n, double noise) {
  const double error = snap_to_grid(x, n, noise, x).error;
  for (size_t from = 0, end = 1; from < n; from = end++) {
    for (; end < n; end++) {
      const double value = x[order[end]];
      const double reach = fmin(error, noise + TINY_SHARE * fabs(value));
      if (value - x[order[end - 1]] > reach) break;
    }
    for (size_t i = from; i < end; i++)
      x[order[i]] = (double)(from + end + 1) / 2;
  }
}

snapped subtract_on_paper(double *parts, size_t n, double *points) {
  const snapped all = snap_to_grid(parts, 3 * n, 0, parts);
  for (size_t i = 0; i < n; i++) {
    const double x = parts[i], y = parts[n + i], mu = parts[2 * n + i];
    const double size = fabs(x) + fabs(y) + fabs(mu), gap = x - y - mu;
    points[i] = fabs(gap) <= fmin(2 * all.error, TINY_SHARE * size) ? 0 : gap;
  }
  return (snapped){all.unit, 2 * all.error};
}
