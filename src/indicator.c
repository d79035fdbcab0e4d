#include "indicator.h"

#include <string.h>

/* A total abundance and a number of occurrences, added in one instruction. */
typedef double tally __attribute__((vector_size(16), aligned(8), may_alias));

/* Community tables are mostly zeros, so only the rest is kept, row by row. */
typedef struct {
  groups g;
  size_t species;
  const size_t *ends; /* of each row's entries */
  const int *column;
  const double *value;
  const double *inverse; /* of each group's size */
} indicator;

static void evaluate(const void *self, void *scratch, const int *label,
                     double *values) {
  const indicator *k = self;
  const size_t species = k->species;
  tally *tallies = scratch; /* [groups][species] */
  memset(tallies, 0, k->g.count * species * sizeof *tallies);
  for (size_t i = 0, p = 0; i < k->g.n; i++) {
    tally *own = tallies + (size_t)label[i] * species;
    for (const size_t end = k->ends[i]; p < end; p++)
      own[k->column[p]] += (tally){k->value[p], 1};
  }
  double largest = 0;
  for (size_t s = 0; s < species; s++) {
    double all = 0, best = 0;
    for (size_t a = 0; a < k->g.count; a++) {
      const tally mean = tallies[a * species + s] * k->inverse[a];
      const double product = mean[0] * mean[1];
      all += mean[0];
      best = product > best ? product : best;
    }
    if (all > 0) best /= all;
    largest = best > largest ? best : largest;
    values[s] = -best;
  }
  for (size_t s = 0; s < species; s++) values[species + s] = -largest;
}

statistic indicator_statistic(const groups *g, const double *abundance,
                              size_t species, const host *h) {
  const size_t n = g->n;
  size_t *ends = h->alloc(n, sizeof *ends), entries = 0;
  for (size_t s = 0; s < species; s++)
    for (size_t i = 0; i < n; i++) ends[i] += abundance[s * n + i] > 0;
  for (size_t i = 0; i < n; i++) {
    const size_t size = ends[i];
    ends[i] = entries;
    entries += size;
  }
  int *column = h->alloc(entries, sizeof *column);
  double *value = h->alloc(entries, sizeof *value);
  for (size_t s = 0; s < species; s++) {
    for (size_t i = 0; i < n; i++)
      if (abundance[s * n + i] > 0) {
        column[ends[i]] = (int)s;
        value[ends[i]++] = abundance[s * n + i];
      }
    h->poll();
  }
  double *inverse = h->alloc(g->count, sizeof *inverse);
  for (size_t a = 0; a < g->count; a++) inverse[a] = 1 / (double)g->size[a];
  indicator *k = h->alloc(1, sizeof *k);
  *k = (indicator){*g, species, ends, column, value, inverse};
  return (statistic){.self = k,
                     .n = n,
                     .items = g->label,
                     .width = 2 * species,
                     .scratch = g->count * species * sizeof(tally),
                     .evaluate = evaluate};
}
