#include "design.h"

#include "compensated.h"

#include <string.h>

typedef struct {
  size_t row, col;
} spot;

/* Some plots or rows that move among themselves. */
typedef struct {
  const motion *move;
  size_t height, width;
} lattice;

static lattice lattice_of(const motion *move, size_t size) {
  const bool grid = move->height > 0 && size % move->height == 0;
  const size_t height = grid ? move->height : size;
  return (lattice){move, height, size / height};
}

static spot spot_of(const lattice *l, size_t place) {
  return (spot){place % l->height, place / l->height};
}

static inline size_t lag(size_t from, size_t to, size_t length, bool mirror) {
  const size_t ahead = to >= from ? to - from : to + length - from;
  return mirror && 2 * ahead > length ? length - ahead : ahead;
}

/* What the motion preserves of where `to` is, seen from `from`: a number under
 * the lattice's size. */
static inline size_t bearing(const lattice *l, spot from, spot to) {
  if (l->move->kind == FIXED) return to.col * l->height + to.row;
  if (l->move->kind == SHUFFLED)
    return from.row != to.row || from.col != to.col;
  return lag(from.col, to.col, l->width, l->move->mirror) * l->height +
         lag(from.row, to.row, l->height, l->move->mirror);
}

typedef struct {
  size_t start;        /* its first row */
  size_t first, count; /* the plots of its block */
} plot;

static const plot *lay_out(const design *d, const host *h) {
  plot *p = h->alloc(d->plots, sizeof *p);
  for (size_t k = 1; k < d->plots; k++) {
    p[k].start = p[k - 1].start + (size_t)d->size[k - 1];
    p[k].first = d->block[k] == d->block[k - 1] ? p[k - 1].first : k;
  }
  for (size_t k = d->plots; k-- > 0;) {
    const bool last = k + 1 == d->plots || p[k + 1].first != p[k].first;
    p[k].count = last ? k + 1 - p[k].first : p[k + 1].count;
  }
  return p;
}

/* Over one orbit of pairs: how many, and the sums of the signs in x and in y.
 */
typedef struct {
  int64_t pairs, x, y;
} tally;

/* Adds the pairs that start at row i, of plot `own`. Among pairs whose first
 * rows share an orbit, two share one if their second rows have the same
 * bearings, which therefore index the tallies. */
static void add_pairs(const design *d, const plot *p, size_t own, size_t i,
                      const int *x, const int *y, tally *tallies) {
  const lattice block = lattice_of(&d->between, p[own].count);
  const spot home = spot_of(&block, own - p[own].first);
  for (size_t k = 0; k < d->plots; k++) {
    const bool beside = p[k].first == p[own].first;
    size_t seen = d->between.kind == FIXED ? k : p[k].first;
    if (beside)
      seen =
          p[k].first + bearing(&block, home, spot_of(&block, k - p[k].first));
    const bool linked =
        d->within.kind == FIXED || k == own || (beside && d->constant);
    const size_t size = (size_t)d->size[k];
    const lattice rows = lattice_of(&d->within, size);
    const spot from = spot_of(&rows, (i - p[own].start) % size);
    spot to = {0, 0};
    for (size_t j = p[k].start; j < p[k].start + size; j++) {
      tally *t =
          tallies + p[seen].start + (linked ? bearing(&rows, from, to) : 0);
      t->pairs++;
      t->x += (x[i] > x[j]) - (x[i] < x[j]);
      t->y += (y[i] > y[j]) - (y[i] < y[j]);
      if (++to.row == rows.height) to = (spot){0, to.col + 1};
    }
  }
}

/* Twice S is the sum over ordered pairs of their signs in x times those in y,
 * and the mean of the latter is their mean over the pair's orbit. */
double mean_concordance(const design *d, const int *x, const int *y,
                        const int *orbit, const host *h) {
  const plot *p = lay_out(d, h);
  /* Twice what a valid design needs, as plots may be given unequal sizes. */
  const size_t room = 2 * d->n;
  tally *tallies = h->alloc(room, sizeof *tallies);
  compensated twice = {0};
  for (size_t done = 0, current = 0; done < d->n && current < d->n; current++) {
    for (size_t k = 0, i = 0; k < d->plots; k++)
      for (; i < p[k].start + (size_t)d->size[k]; i++) {
        if ((size_t)orbit[i] != current) continue;
        add_pairs(d, p, k, i, x, y, tallies);
        done++;
        h->poll();
      }
    for (const tally *t = tallies; t < tallies + room; t++)
      if (t->pairs > 0)
        sum_add(&twice, (double)t->x * (double)t->y / (double)t->pairs);
    memset(tallies, 0, room * sizeof *tallies);
  }
  return sum_value(twice) / 2;
}

static int root_of(int *parent, int i) {
  for (; parent[i] != i; i = parent[i]) parent[i] = parent[parent[i]];
  return i;
}

void linked_rows(const int *permutations, size_t n, size_t count, int *first) {
  for (size_t i = 0; i < n; i++) first[i] = (int)i;
  for (size_t k = 0; k < count; k++)
    for (size_t i = 0; i < n; i++) {
      const int a = root_of(first, (int)i);
      const int b = root_of(first, permutations[k * n + i] - 1);
      first[a > b ? a : b] = a > b ? b : a;
    }
  for (size_t i = 0; i < n; i++) first[i] = first[first[i]];
}
