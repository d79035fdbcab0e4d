/* The sums behind the moments, for any distances, in O(n) working memory. */
#include "blocks.h"

#include "compensated.h"

#include <math.h>
#include <string.h>

/* One block against the `later` ones. Places count from the next block. */
typedef struct {
  size_t later;
  double *strip;   /* one object's distances */
  double *columns; /* each later object's sum over this block */
  double *rows;    /* [g][later]: each object's sum over each later block */
  double *grand;   /* the sum for each later block */
  double *pivot;   /* the centred distances of this block's last object */
} margins;

static margins margins_in(double *scratch, blocks size, size_t block) {
  const size_t n = size.g * size.b;
  return (margins){size.b - block - 1, scratch,         scratch + n,
                   scratch + 2 * n,    scratch + 3 * n, scratch + 4 * n};
}

static void add_row(const margins *m, size_t g, size_t row, const double *d,
                    block_sums *sums) {
  compensated total = {0};
  for (size_t s = 0; s < m->later; s++) {
    double sum = 0;
    for (size_t i = s * g; i < (s + 1) * g; i++) {
      sum += d[i];
      m->columns[i] += d[i];
    }
    m->rows[row * m->later + s] = sum;
    m->grand[s] += sum;
    sum_add(&total, sum);
  }
  sums->total += sum_value(total);
}

/* Leaves the centred row in `strip`. */
static void centre_row(const margins *m, size_t g, size_t row, const double *d,
                       double scale, block_sums *sums) {
  const double share = 1 / (double)g;
  double squares = 0, cubes = 0;
  for (size_t s = 0; s < m->later; s++) {
    const double shift =
        (m->rows[row * m->later + s] - m->grand[s] * share) * share;
    for (size_t i = s * g; i < (s + 1) * g; i++) {
      const double a = (d[i] - m->columns[i] * share - shift) * scale;
      m->strip[i] = a;
      squares += a * a;
      cubes += a * a * a;
    }
  }
  sums->squares += squares;
  sums->cubes += cubes;
}

/* The reflection that takes the constant vector to the last axis takes a vector
 * a with sum 0 to a[i] - a[last] / (sqrt(g) + 1). It is applied to both sides.
 */
static void reduce_row(const margins *m, size_t g, double *out) {
  const double c = 1 / (sqrt((double)g) + 1);
  for (size_t s = 0; s < m->later; s++) {
    const double *a = m->strip + s * g, *pivot = m->pivot + s * g;
    const double last = a[g - 1] - c * pivot[g - 1];
    for (size_t i = 0; i + 1 < g; i++) *out++ = a[i] - c * (pivot[i] + last);
  }
}

/* A unit is a block. Its first g steps find the margins, and the next g centre
 * its rows, the last one first. */
static double scan_step(const void *self, void *scratch, uint64_t unit,
                        size_t step, double *tally) {
  (void)tally;
  const block_scan *k = self;
  const size_t g = k->size.g, block = (size_t)unit, row = g - 1 - step % g;
  const margins m = margins_in(scratch, k->size, block);
  const size_t count = m.later * g;
  if (step == 0) {
    memset(m.columns, 0, count * sizeof *m.columns);
    memset(m.grand, 0, m.later * sizeof *m.grand);
  }
  const double *d = count == 0 ? m.strip
                               : pairs_strip(k->d, block * g + row,
                                             (block + 1) * g, count, m.strip);
  if (step < g) {
    add_row(&m, g, row, d, k->sums + block);
  } else {
    centre_row(&m, g, row, d, k->scale, k->sums + block);
    if (step == g) {
      memcpy(m.pivot, m.strip, count * sizeof *m.pivot);
    } else if (k->reduced) {
      const size_t j = block * (g - 1) + row, own = g - 2 - row;
      double *column = k->reduced + (pairs_column(k->size.b * (g - 1), j) + j);
      memset(column, 0, own * sizeof *column); /* within the block */
      reduce_row(&m, g, column + own);
    }
  }
  return (double)(step + 1) / (double)(2 * g);
}

job block_scan_job(const block_scan *scan) {
  /* The last block meets no later one, but has its zeros to write. */
  return (job){scan, scan->size.b, 5 * scan->d->n * sizeof(double), 0,
               scan_step};
}
