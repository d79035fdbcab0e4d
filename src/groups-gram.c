/* Resampling in O(n), for the distances of gram.h.
 *
 * The bound for ties allows about n / 2 + 2 * groups roundings, each of the
 * size of max(coef * size) times the sum of the objects' norms. Tied data round
 * the same way at every step, so no chain of additions may be longer than that.
 */
#include "groups.h"

#include "compensated.h"

#include <string.h>

/* Neighbouring objects add to different copies of a group's sum, so that no
 * addition waits for the one before it. */
#define COPIES 4

/* A line is summed this many objects at a time, to keep the chains short. */
#define STRETCH 16

typedef struct {
  groups g;
  gram x;
  const double *value;  /* x in rising order; or each object's squared length */
  const double *weight; /* of each place in each group; or of each group */
  const double *totals; /* of each coordinate, then of the squared lengths */
} linear;

/* The k-th smallest of a group's m values is the larger one in k - 1 of its
 * pairs and the smaller one in m - k. */
static void evaluate_line(const void *self, void *scratch, const int *label,
                          double *value) {
  const linear *k = self;
  const int *order = k->x.order;
  size_t *next = scratch;
  for (size_t a = 0, start = 0; a < k->g.count; start += k->g.size[a++])
    next[a] = start;
  double sum = 0;
  for (size_t from = 0; from < k->g.n; from += STRETCH) {
    const size_t end = from + STRETCH < k->g.n ? from + STRETCH : k->g.n;
    double part = 0;
    for (size_t i = from; i < end; i++)
      part += k->value[i] * k->weight[next[label[order[i]]]++];
    sum += part;
  }
  *value = sum;
}

/* With two groups, a label gives a factor of 0 or 1, so the sum of the group
 * that is not `other` is a dot product. */
ALWAYS_INLINE double sum_without(const double *x, const int *label, size_t n,
                                 int other) {
  double part[2 * COPIES] = {0}, sum = 0;
  const size_t width = sizeof part / sizeof *part;
  size_t i = 0;
  for (; i + width <= n; i += width)
#pragma GCC unroll 8
    for (size_t c = 0; c < width; c++)
      part[c] += x[i + c] * (label[i + c] ^ other);
  for (; i < n; i++) sum += x[i] * (label[i] ^ other);
  for (size_t c = 0; c < width; c++) sum += part[c];
  return sum;
}

/* Of two groups, the larger has what the smaller leaves. The other way round, a
 * small group would inherit the error of a long sum, and weight it heavily. */
static void add_by_group(const groups *g, const double *x, double total,
                         const int *label, double *sums) {
  const size_t n = g->n, count = g->count;
  if (count == 2) {
    const size_t small = g->size[1] <= g->size[0];
    sums[small] =
        small ? sum_without(x, label, n, 0) : sum_without(x, label, n, 1);
    sums[1 - small] = total - sums[small];
    return;
  }
  memset(sums, 0, COPIES * count * sizeof *sums);
  size_t i = 0;
  for (; i + COPIES <= n; i += COPIES)
#pragma GCC unroll 4
    for (size_t c = 0; c < COPIES; c++)
      sums[(size_t)label[i + c] * COPIES + c] += x[i + c];
  for (; i < n; i++) sums[(size_t)label[i] * COPIES] += x[i];
  for (size_t a = 0; a < count; a++) {
    const double *part = sums + a * COPIES;
    sums[a] = (part[0] + part[1]) + (part[2] + part[3]);
  }
}

/* A group's squared distances sum to m * (its squared lengths) - |its sum|^2.
 * Without `weight`, the first terms have the same total in every arrangement.
 */
static void evaluate_squares(const void *self, void *scratch, const int *label,
                             double *value) {
  const linear *k = self;
  const size_t n = k->g.n, count = k->g.count;
  double *sums = scratch, total = 0;
  if (k->weight) {
    add_by_group(&k->g, k->value, k->totals[k->x.dims], label, sums);
    for (size_t a = 0; a < count; a++) total += k->weight[a] * sums[a];
  } else {
    total = k->g.coef[0] * (double)k->g.size[0] * k->totals[k->x.dims];
  }
  for (size_t dim = 0; dim < k->x.dims; dim++) {
    add_by_group(&k->g, k->x.x + dim * n, k->totals[dim], label, sums);
    /* Taken from `total` one by one, these would make a chain of dims * count.
     */
    double between = 0;
    for (size_t a = 0; a < count; a++)
      between += k->g.coef[a] * sums[a] * sums[a];
    total -= between;
  }
  *value = total;
}

static void prepare_line(linear *k, double *value, const host *h) {
  double *weight = h->alloc(k->g.n, sizeof *weight);
  k->weight = weight;
  for (size_t i = 0; i < k->g.n; i++) value[i] = k->x.x[k->x.order[i]];
  for (size_t a = 0; a < k->g.count; a++)
    for (size_t i = 0; i < k->g.size[a]; i++)
      *weight++ = k->g.coef[a] * ((double)(2 * i + 1) - (double)k->g.size[a]);
}

static void prepare_squares(linear *k, double *value, const host *h) {
  double *weight = h->alloc(k->g.count, sizeof *weight);
  for (size_t a = 0; a < k->g.count; a++) {
    weight[a] = k->g.coef[a] * (double)k->g.size[a];
    if (weight[a] != weight[0]) k->weight = weight;
  }
  const size_t n = k->g.n, dims = k->x.dims;
  double *totals = h->alloc(dims + 1, sizeof *totals);
  for (size_t i = 0; i < n; i++) value[i] = gram_norm(&k->x, i);
  for (size_t dim = 0; dim < dims; dim++)
    totals[dim] = sum_array(k->x.x + dim * n, n);
  totals[dims] = sum_array(value, n);
  k->totals = totals;
}

statistic gram_statistic(const groups *g, const gram *x, const host *h) {
  linear *k = h->alloc(1, sizeof *k);
  double *value = h->alloc(g->n, sizeof *value);
  *k = (linear){*g, *x, value, NULL, NULL};
  (x->order ? prepare_line : prepare_squares)(k, value, h);
  return (statistic){.self = k,
                     .n = g->n,
                     .items = g->label,
                     .width = 1,
                     .scratch = COPIES * g->count * sizeof(double),
                     .evaluate = x->order ? evaluate_line : evaluate_squares};
}
