#include "paper.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  double value, error;
  size_t place;
} inexact;

/* The end of the run of tied values that starts at `from`, among n rising ones.
 * Each must be close to its neighbour and to the run's `anchor`, a member about
 * as precise as any. So neither a dense sample nor one vague value can chain
 * together values that differ. */
static size_t end_of_tie(const inexact *x, size_t from, size_t n,
                         double *anchor) {
  const inexact *best = x + from;
  size_t end = from + 1;
  for (; end < n; end++) {
    const inexact *next = x + end, *last = next - 1;
    if (next->value - last->value > fmax(next->error, last->error) ||
        next->value - best->value > next->error + best->error)
      break;
    if (next->error < best->error / 2) best = next;
  }
  *anchor = best->value;
  return end;
}

void rank_on_paper(double *x, const int *order, size_t n, double noise,
                   const host *h) {
  const double error = snap_to_grid(x, n, noise, x).error;
  inexact *sorted = h->alloc(n, sizeof *sorted);
  for (size_t i = 0; i < n; i++) {
    const size_t place = (size_t)order[i];
    sorted[i] = (inexact){x[place], value_error(x[place], error), place};
  }
  double anchor = 0;
  for (size_t from = 0, end = 0; from < n; from = end) {
    end = end_of_tie(sorted, from, n, &anchor);
    for (size_t i = from; i < end; i++)
      x[sorted[i].place] = (double)(from + end + 1) / 2;
  }
}

/* The error breaks ties, so that the order of the rows cannot matter. */
static int compare(const void *a, const void *b) {
  const inexact *x = a, *y = b;
  if (x->value != y->value) return x->value < y->value ? -1 : 1;
  return (x->error > y->error) - (x->error < y->error);
}

snapped subtract_on_paper(double *parts, size_t n, double *points,
                          const host *h) {
  const snapped all = snap_to_grid(parts, 3 * n, 0, parts);
  for (size_t i = 0; i < n; i++)
    points[i] = parts[i] - parts[n + i] - parts[2 * n + i];
  if (all.error == 0) return all;
  inexact *sizes = h->alloc(n, sizeof *sizes);
  size_t count = 0;
  for (size_t i = 0; i < n; i++) {
    double error = 0;
    for (size_t k = i; k < 3 * n; k += n)
      error += value_error(parts[k], all.error);
    if (fabs(points[i]) <= error)
      points[i] = 0;
    else if (isfinite(points[i]))
      sizes[count++] = (inexact){fabs(points[i]), error, i};
  }
  qsort(sizes, count, sizeof *sizes, compare);
  double anchor = 0;
  for (size_t from = 0, end = 0; from < count; from = end) {
    end = end_of_tie(sizes, from, count, &anchor);
    for (size_t i = from; i < end; i++)
      points[sizes[i].place] = copysign(anchor, points[sizes[i].place]);
  }
  return (snapped){all.unit, 2 * all.error};
}
