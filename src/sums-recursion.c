/* Objects are dealt one at a time, smallest first. There is a table for each
 * vector k of how many the groups hold so far, and object i updates it in
 * place:
 *
 *   table[k](s) += sum over groups a of  table[k - 1 at a](s - value[i] at a).
 *
 * What the table held already stands for the object going to the last group. */
#include "sums.h"

#include <string.h>

typedef struct {
  recursion r;
  size_t tables, rest;  /* `rest` is the size of the last group */
  const double *prefix; /* the sum of the i smallest values */
  double **table;       /* by k, its first element varying fastest */
  size_t *k;            /* this and the next three have `dims` elements */
  size_t *extent;       /* the part of the source that is in use */
  size_t *from_stride, *to_stride;
  void (*poll)(void);
} dealer;

/* How many sums k of the first i objects can give on axis a. */
static size_t extent_of(const dealer *d, size_t a, size_t k, size_t i) {
  const double span = d->prefix[i] - d->prefix[i - k] - d->prefix[k];
  return (size_t)span + (size_t)d->r.extent[a];
}

/* Sets k to that of table number `index`, and returns its total. */
static size_t select_table(const dealer *d, size_t index) {
  size_t total = 0;
  for (size_t a = 0; a < d->r.dims; a++) {
    total += d->k[a] = index % ((size_t)d->r.size[a] + 1);
    index /= (size_t)d->r.size[a] + 1;
  }
  return total;
}

/* The strides of table k, and its number of cells. It is last updated while
 * enough objects remain to fill each group. */
static size_t lay_out(const dealer *d, size_t *stride) {
  size_t cells = 1;
  for (size_t a = 0; a < d->r.dims; a++) {
    stride[a] = cells;
    cells *= extent_of(d, a, d->k[a], d->r.n - (size_t)d->r.size[a] + d->k[a]);
  }
  return cells;
}

/* to += factor * from, on the axes up to `axis`. */
static void add_box(const dealer *d, size_t axis, double *restrict to,
                    const double *restrict from, double factor) {
  const size_t n = d->extent[axis];
  if (axis > 0) {
    for (size_t i = 0; i < n; i++)
      add_box(d, axis - 1, to + i * d->to_stride[axis],
              from + i * d->from_stride[axis], factor);
    return;
  }
  size_t i = 0;
  for (; i + 4 <= n; i += 4)
    *(f64x4 *)(to + i) += factor * *(const f64x4 *)(from + i);
  for (; i < n; i++) to[i] += factor * from[i];
}

/* Updates table number `index`, which is selected and holds `held` objects.
 * With `shares`, each table sums to 1. */
static size_t update_table(const dealer *d, size_t index, size_t held,
                           size_t i) {
  const recursion *r = &d->r;
  double *to = d->table[index];
  const size_t cells = lay_out(d, d->to_stride);
  if (r->shares) {
    const double share = (double)(i + 1 - held) / (double)(i + 1);
    size_t c = 0;
    for (; c + 4 <= cells; c += 4) *(f64x4 *)(to + c) *= share;
    for (; c < cells; c++) to[c] *= share;
  }
  for (size_t a = 0, back = 1; a < r->dims; back *= (size_t)r->size[a++] + 1) {
    if (d->k[a] == 0) continue;
    const double share = r->shares ? (double)d->k[a] / (double)(i + 1) : 1;
    const size_t shift = (size_t)(r->value[i] - r->value[--d->k[a]]);
    lay_out(d, d->from_stride);
    for (size_t b = 0; b < r->dims; b++)
      d->extent[b] = extent_of(d, b, d->k[b], i);
    add_box(d, r->dims - 1, to + shift * d->to_stride[a],
            d->table[index - back], share);
    d->k[a]++;
  }
  return cells;
}

static double deal_object(const void *self, void *scratch, uint64_t unit,
                          size_t i, double *tally) {
  (void)scratch, (void)unit, (void)tally;
  const dealer *d = self;
  size_t cells = 0;
  for (size_t index = d->tables - 1; index > 0; index--) {
    const size_t held = select_table(d, index);
    if (held > i + 1 || i + 1 - held > d->rest) continue;
    cells += update_table(d, index, held, i);
    if (cells > 10000000) {
      d->poll();
      cells = 0;
    }
  }
  return (double)(i + 1) / (double)d->r.n;
}

job recursion_job(const recursion *r, const double **table, size_t *cells,
                  const host *h) {
  dealer *d = h->alloc(1, sizeof *d);
  double *prefix = h->alloc(r->n + 1, sizeof *prefix);
  for (size_t i = 0; i < r->n; i++) prefix[i + 1] = prefix[i] + r->value[i];
  size_t *work = h->alloc(4 * r->dims, sizeof *work);
  *d = (dealer){.r = *r,
                .tables = 1,
                .rest = r->n,
                .prefix = prefix,
                .k = work,
                .extent = work + r->dims,
                .from_stride = work + 2 * r->dims,
                .to_stride = work + 3 * r->dims,
                .poll = h->poll};
  for (size_t a = 0; a < r->dims; a++) {
    d->tables *= (size_t)r->size[a] + 1;
    d->rest -= (size_t)r->size[a];
  }
  d->table = h->alloc(d->tables, sizeof *d->table);
  for (size_t index = 0; index < d->tables; index++) {
    h->poll();
    select_table(d, index);
    *cells = lay_out(d, d->to_stride);
    *table = d->table[index] = h->alloc(*cells, sizeof(double));
    if (index == 0) memcpy(d->table[0], r->start, *cells * sizeof(double));
  }
  return (job){d, 1, 0, 0, deal_object};
}

typedef struct {
  const double *value;
  size_t n;
  double factor;
  double *table;
} choice;

/* Scratch holds the total of the values so far. */
static double choose_value(const void *self, void *scratch, uint64_t unit,
                           size_t i, double *tally) {
  (void)unit, (void)tally;
  const choice *c = self;
  const size_t value = (size_t)c->value[i];
  const double factor = c->factor;
  double *table = c->table;
  size_t *total = scratch, end = (*total += value) + 1;
  for (; end >= value + 4; end -= 4) {
    f64x4 *to = (f64x4 *)(table + end - 4);
    *to = factor * (*to + *(const f64x4 *)(table + end - 4 - value));
  }
  for (; end > value; end--)
    table[end - 1] = factor * (table[end - 1] + table[end - 1 - value]);
  for (; end > 0; end--) table[end - 1] *= factor;
  return (double)(i + 1) / (double)c->n;
}

job choice_job(const double *value, size_t n, bool shares, double *table,
               const host *h) {
  choice *c = h->alloc(1, sizeof *c);
  *c = (choice){value, n, shares ? 0.5 : 1, table};
  table[0] = 1;
  return (job){c, 1, sizeof(size_t), 0, choose_value};
}
