#include "line.h"

#include <math.h>

static double between(const double *stored, size_t n, size_t a, size_t b) {
  if (a == b) return 0;
  return stored[pairs_column(n, a < b ? a : b) + (a < b ? b : a) - 1];
}

/* On a line, the farthest object from any one is an end. */
double recover_line(const double *stored, size_t n, double relative,
                    double absolute, double *points, const host *h) {
  size_t end = 0;
  for (size_t i = 1; i < n; i++)
    if (between(stored, n, 0, i) > between(stored, n, 0, end)) end = i;
  double longest = 0, worst = 0;
  for (size_t i = 0; i < n; i++) {
    points[i] = between(stored, n, end, i);
    longest = fmax(longest, points[i]);
  }
  const double allowed = 3 * (relative * longest + absolute);
  for (size_t j = 0; j + 1 < n; j++) {
    for (size_t i = j + 1; i < n; i++) {
      const double miss = fabs(fabs(points[i] - points[j]) - *stored++);
      if (!(miss <= allowed)) return -1;
      worst = miss > worst ? miss : worst;
    }
    h->poll();
  }
  return worst;
}
