/* Resampling for a few long blocks, where a permutation needs so few of the
 * distances that each is best computed from the coordinates on its own. */
#include "blocks.h"

#include <math.h>

typedef struct {
  blocks size;
  size_t dims;
  const double *x; /* [object][dims] */
  direct_metric kind;
} direct;

ALWAYS_INLINE double treatment_sum(const direct *k, const int *members,
                                   direct_metric kind) {
  const size_t dims = k->dims;
  double total = 0;
  for (size_t r = 1; r < k->size.b; r++) {
    double row = 0;
    for (size_t s = 0; s < r; s++) {
      const double *one = k->x + (size_t)members[r] * dims;
      const double *other = k->x + (size_t)members[s] * dims;
      double sum = 0;
      for (size_t j = 0; j < dims; j++) {
        const double gap = one[j] - other[j];
        sum += kind == DIRECT_MANHATTAN ? fabs(gap) : gap * gap;
      }
      row += kind == DIRECT_EUCLIDEAN ? sqrt(sum) : sum;
    }
    total += row;
  }
  return total;
}

static void evaluate(const void *self, void *scratch, const int *label,
                     double *value) {
  const direct *k = self;
  const size_t g = k->size.g, b = k->size.b;
  int *members = scratch;
  for (size_t r = 0; r < b; r++)
    for (size_t i = r * g; i < (r + 1) * g; i++)
      members[(size_t)label[i] * b + r] = (int)i;
  double total = 0;
  for (size_t t = 0; t < g; t++, members += b)
    if (k->kind == DIRECT_EUCLIDEAN)
      total += treatment_sum(k, members, DIRECT_EUCLIDEAN);
    else if (k->kind == DIRECT_SQUARED)
      total += treatment_sum(k, members, DIRECT_SQUARED);
    else
      total += treatment_sum(k, members, DIRECT_MANHATTAN);
  *value = total;
}

statistic block_direct_statistic(blocks size, const int *label, const gram *x,
                                 direct_metric kind, const host *h) {
  direct *k = h->alloc(1, sizeof *k);
  double *rows = h->alloc(x->n * x->dims, sizeof *rows);
  for (size_t j = 0; j < x->dims; j++)
    for (size_t i = 0; i < x->n; i++)
      rows[i * x->dims + j] = x->x[j * x->n + i];
  *k = (direct){size, x->dims, rows, kind};
  return (statistic){.self = k,
                     .n = x->n,
                     .items = label,
                     .width = 1,
                     .scratch = x->n * sizeof(int),
                     .evaluate = evaluate};
}
