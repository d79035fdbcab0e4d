#include "groups.h"

typedef struct {
  groups g;
  pairs d;
} gather;

/* `members` are in rising order. Four sums hide the latency of addition. */
static double within_stored(const pairs *d, const int *members, size_t size) {
  double total = 0;
  for (size_t a = 0; a + 1 < size; a++) {
    const double *column = d->stored + pairs_column(d->n, (size_t)members[a]);
    double sum[4] = {0};
    size_t b = a + 1;
    for (; b + 4 <= size; b += 4)
#pragma GCC unroll 4
      for (size_t k = 0; k < 4; k++) sum[k] += column[members[b + k] - 1];
    for (; b < size; b++) sum[0] += column[members[b] - 1];
    total += (sum[0] + sum[1]) + (sum[2] + sum[3]);
  }
  return total;
}

static double within_computed(const pairs *d, const int *members, size_t size) {
  double total = 0;
  for (size_t a = 0; a + 1 < size; a++) {
    double sum = 0;
    for (size_t b = a + 1; b < size; b++)
      sum += pairs_at(d, (size_t)members[a], (size_t)members[b]);
    total += sum;
  }
  return total;
}

static void evaluate(const void *self, void *scratch, const int *label,
                     double *value) {
  const gather *k = self;
  size_t *ends = scratch;
  int *members = (int *)(ends + k->g.count);
  for (size_t a = 0, start = 0; a < k->g.count; start += k->g.size[a++])
    ends[a] = start;
  for (size_t i = 0; i < k->g.n; i++) members[ends[label[i]]++] = (int)i;
  const bool ready = pairs_ready(&k->d);
  double total = 0;
  for (size_t a = 0; a < k->g.count; members += k->g.size[a++])
    if (k->g.coef[a] != 0)
      total += k->g.coef[a] * (ready ? within_stored : within_computed)(
                                  &k->d, members, k->g.size[a]);
  *value = total;
}

statistic gather_statistic(const groups *g, const pairs *d, const host *h) {
  gather *k = h->alloc(1, sizeof *k);
  *k = (gather){*g, *d};
  return (statistic){.self = k,
                     .n = g->n,
                     .items = g->label,
                     .width = 1,
                     .scratch = g->count * sizeof(size_t) + g->n * sizeof(int),
                     .evaluate = evaluate};
}
