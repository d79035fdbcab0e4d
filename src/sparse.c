#include "sparse.h"

#include <math.h>
#include <string.h>

/* The table by columns too. Entry e of the rows is followed, in its column, by
 * the entries from below[e] up to column_end[column[e]]. */
typedef struct {
  sparse_table t;
  const size_t *below, *column_end;
  const int *row;
  const double *by_column;
  const double *total; /* each row's sum, of squares if Euclidean */
  metric kind;
  bool squared;
  double *out;
} overlap;

/* The sum over the columns of the gaps between rows i and j, or their squares.
 */
static double merged_gaps(const overlap *k, size_t i, size_t j) {
  const sparse_table *t = &k->t;
  size_t a = t->start[i], b = t->start[j];
  double sum = 0;
  while (a < t->start[i + 1] || b < t->start[j + 1]) {
    const size_t first =
        a < t->start[i + 1] ? (size_t)t->column[a] : t->columns;
    const size_t second =
        b < t->start[j + 1] ? (size_t)t->column[b] : t->columns;
    const double one = first <= second ? t->value[a++] : 0;
    const double other = second <= first ? t->value[b++] : 0;
    sum += k->kind == EUCLIDEAN ? (one - other) * (one - other)
                                : fabs(one - other);
  }
  return sum;
}

/* `shared` has a place for each row after j, from j + 1 on. */
static void add_overlap(const overlap *k, size_t j, size_t entry,
                        double *shared) {
  const double own = k->t.value[entry];
  const size_t end = k->column_end[k->t.column[entry]];
  const bool product = k->kind == EUCLIDEAN;
  for (size_t p = k->below[entry]; p < end; p++) {
    const double other = k->by_column[p];
    const double least = other < own ? other : own;
    shared[(size_t)k->row[p] - j - 1] += product ? own * other : least;
  }
}

/* A unit is a row, with its distances to the rows after it. */
static double measure_row(const void *self, void *scratch, uint64_t unit,
                          size_t step, double *tally) {
  (void)scratch;
  (void)step;
  (void)tally;
  const overlap *k = self;
  const size_t n = k->t.n, j = (size_t)unit;
  double *d = k->out + pairs_column(n, j) + j;
  memset(d, 0, (n - j - 1) * sizeof *d);
  for (size_t e = k->t.start[j]; e < k->t.start[j + 1]; e++)
    add_overlap(k, j, e, d);
  for (size_t i = j + 1; i < n; i++, d++) {
    const double both = k->total[i] + k->total[j];
    double gaps = both - 2 * *d;
    if (gaps * SPARSE_CANCELLATION < both) gaps = merged_gaps(k, i, j);
    if (k->kind == BRAY) gaps /= both;
    if (k->kind == JACCARD) gaps /= (both + gaps) / 2;
    *d = k->kind == EUCLIDEAN && !k->squared ? sqrt(gaps) : gaps;
  }
  return 1;
}

job sparse_distances_job(const sparse_table *t, metric kind, bool squared,
                         double *out, const host *h) {
  const size_t entries = t->start[t->n];
  size_t *next = h->alloc(t->columns, sizeof *next);
  for (size_t e = 0; e < entries; e++) next[t->column[e]]++;
  for (size_t c = 0, first = 0; c < t->columns; c++) {
    const size_t size = next[c];
    next[c] = first;
    first += size;
  }
  size_t *below = h->alloc(entries, sizeof *below);
  int *row = h->alloc(entries, sizeof *row);
  double *by_column = h->alloc(entries, sizeof *by_column);
  double *total = h->alloc(t->n, sizeof *total);
  for (size_t i = 0; i < t->n; i++)
    for (size_t e = t->start[i]; e < t->start[i + 1]; e++) {
      const double x = t->value[e];
      const size_t place = next[t->column[e]]++;
      row[place] = (int)i;
      by_column[place] = x;
      below[e] = place + 1;
      total[i] += kind == EUCLIDEAN ? x * x : x;
    }
  overlap *k = h->alloc(1, sizeof *k);
  *k = (overlap){*t, below, next, row, by_column, total, kind, squared, out};
  return (job){.self = k, .units = t->n - 1, .step = measure_row};
}
