/* Resampling in O(n), for the distances of gram.h. */
#include "groups.h"

#include <string.h>

/* Neighbouring objects add to different copies of a group's sum, so that no
 * addition waits for the one before it. */
#define COPIES 4

typedef struct {
  groups g;
  gram x;
  const double *value;  /* x in rising order; or each object's squared length */
  const double *weight; /* of each place in each group; or of each group */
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
  for (size_t i = 0; i < k->g.n; i++)
    sum += k->value[i] * k->weight[next[label[order[i]]]++];
  *value = sum;
}

static void add_by_group(const double *x, const int *label, size_t n,
                         size_t count, double *sums) {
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
 * Without `weight`, the first term is the same in every arrangement, and
 * value[0] holds it. */
static void evaluate_squares(const void *self, void *scratch, const int *label,
                             double *value) {
  const linear *k = self;
  const size_t n = k->g.n, count = k->g.count;
  double *sums = scratch, total = 0;
  if (k->weight) {
    add_by_group(k->value, label, n, count, sums);
    for (size_t a = 0; a < count; a++) total += k->weight[a] * sums[a];
  } else {
    total = k->value[0];
  }
  for (size_t dim = 0; dim < k->x.dims; dim++) {
    add_by_group(k->x.x + dim * n, label, n, count, sums);
    for (size_t a = 0; a < count; a++)
      total -= k->g.coef[a] * sums[a] * sums[a];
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
  long double total = 0;
  for (size_t i = 0; i < k->g.n; i++) total += value[i] = gram_norm(&k->x, i);
  if (!k->weight) value[0] = weight[0] * (double)total;
}

statistic gram_statistic(const groups *g, const gram *x, const host *h) {
  linear *k = h->alloc(1, sizeof *k);
  double *value = h->alloc(g->n, sizeof *value);
  *k = (linear){*g, *x, value, NULL};
  (x->order ? prepare_line : prepare_squares)(k, value, h);
  return (statistic){.self = k,
                     .n = g->n,
                     .items = g->label,
                     .width = 1,
                     .scratch = COPIES * g->count * sizeof(double),
                     .evaluate = x->order ? evaluate_line : evaluate_squares};
}
