#include "pairs.h"

#include "simd.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define VECTORS (PANEL / 4)
#define AHEAD                                                                  \
  512 /* distances: a page, across which the processor does not look */

void pairs_set_points(pairs *p, const double *points, double *room) {
  const size_t n = p->n, dims = p->dims, padded = (n / PANEL + 1) * PANEL;
  double *totals = room + padded * dims, *rows = totals + padded;
  memset(room + (padded - PANEL) * dims, 0,
         (PANEL * dims + padded) * sizeof *room);
  for (size_t first = 0; first < n; first += PANEL)
    for (size_t k = 0; k < dims; k++)
      for (size_t i = first; i < first + PANEL && i < n; i++) {
        const double x = points[k * n + i];
        room[first * dims + k * PANEL + i - first] = rows[i * dims + k] = x;
        totals[i] += x;
      }
  p->panels = room;
  p->rows = rows;
  p->totals = totals;
}

/* Below, `many` is a panel of objects and `a` one of them: both have a
 * coordinate every PANEL values. `one` has its coordinates side by side, so
 * that it takes little of the cache from the panel. */

/* Sums of squared or of absolute differences. */
ALWAYS_INLINE void sum_gaps(const double *many, const double *one, size_t dims,
                            bool squared, double *out) {
  f64x4 sum[VECTORS] = {{0}};
  for (size_t k = 0; k < dims; k++) {
    const f64x4 *x = (const f64x4 *)(many + k * PANEL);
#pragma GCC unroll 4
    for (size_t v = 0; v < VECTORS; v++) {
      const f64x4 gap = x[v] - one[k];
      if (squared)
        sum[v] += gap * gap;
      else
        sum[v] += (f64x4)((i64x4)gap & INT64_MAX);
    }
  }
#pragma GCC unroll 4
  for (size_t v = 0; v < VECTORS; v++) ((f64x4 *)out)[v] = sum[v];
}

static double largest_gap(const double *a, const double *one, size_t dims) {
  double most = 0;
  for (size_t k = 0; k < dims; k++) {
    const double gap = fabs(a[k * PANEL] - one[k]);
    most = gap > most ? gap : most;
  }
  return most;
}

/* Dividing by the largest gap keeps a high order from overflowing. */
static double minkowski(const double *a, const double *one, size_t dims,
                        double order) {
  const double most = largest_gap(a, one, dims);
  if (most == 0) return 0;
  double sum = 0;
  for (size_t k = 0; k < dims; k++)
    sum += pow(fabs(a[k * PANEL] - one[k]) / most, order);
  return most * pow(sum, 1 / order);
}

/* The mean over the coordinates that are not zero in both objects. */
static double canberra(const double *a, const double *one, size_t dims) {
  double sum = 0, used = 0;
  for (size_t k = 0; k < dims; k++) {
    const double size = fabs(a[k * PANEL]) + fabs(one[k]);
    if (size == 0) continue;
    sum += fabs(a[k * PANEL] - one[k]) / size;
    used++;
  }
  return used > 0 ? sum / used : 0;
}

static double single_distance(const pairs *p, const double *a,
                              const double *one) {
  if (p->kind == MINKOWSKI) return minkowski(a, one, p->dims, p->parameter);
  if (p->kind == CANBERRA) return canberra(a, one, p->dims);
  const double gap = largest_gap(a, one, p->dims);
  return p->kind == ARC && 2 * gap > p->parameter ? p->parameter - gap : gap;
}

static void finish(const pairs *p, const double *raw, size_t count,
                   double *out) {
  const double zero = p->zero, cap = p->cap, power = p->power;
  for (size_t i = 0; i < count; i++) {
    const double d = raw[i] <= zero ? 0 : raw[i] > cap ? cap : raw[i];
    out[i] = power == 1 ? d : power == 2 ? d * d : pow(d, power);
    /* Left at 0, distances that all underflow would pass for constant data. */
    if (out[i] == 0 && d > 0) out[i] = DBL_MIN;
  }
}

/* What finish() does for plain squares, two at a time. Returns how many it did.
 */
static size_t square(const double *raw, size_t count, double *out) {
  const f64x2 zero = {0, 0}, least = {DBL_MIN, DBL_MIN};
  size_t i = 0;
  for (; i + 2 <= count; i += 2) {
    if (i + AHEAD < count) __builtin_prefetch(raw + i + AHEAD);
    const f64x2 d = *(const f64x2 *)(raw + i), squared = d * d;
    const u64x2 lifted =
        (u64x2)squared | ((u64x2)(squared == zero) & (u64x2)least);
    *(u64x2 *)(out + i) = lifted & (u64x2)(d > zero);
  }
  return i;
}

/* Squared Euclidean distances skip the root, so whole numbers stay whole. */
ALWAYS_INLINE void panel_body(const pairs *p, size_t j, size_t panel,
                              double *out) {
  const double *many = p->panels + panel * p->dims * PANEL;
  const double *one = p->rows + j * p->dims;
  if (p->kind == EUCLIDEAN) {
    sum_gaps(many, one, p->dims, true, out);
    if (p->power == 2) {
      const double cap = p->cap * p->cap;
      for (size_t i = 0; i < PANEL; i++) out[i] = out[i] > cap ? cap : out[i];
      return;
    }
    for (size_t i = 0; i < PANEL; i++) out[i] = sqrt(out[i]);
  } else if (p->kind == MANHATTAN) {
    sum_gaps(many, one, p->dims, false, out);
  } else if (p->kind == BRAY || p->kind == JACCARD) {
    sum_gaps(many, one, p->dims, false, out);
    for (size_t i = 0; i < PANEL; i++) {
      const double both = p->totals[panel * PANEL + i] + p->totals[j];
      out[i] /= p->kind == BRAY ? both : (both + out[i]) / 2;
    }
  } else {
    for (size_t i = 0; i < PANEL; i++)
      out[i] = single_distance(p, many + i, one);
  }
  if (p->power != 1 || p->zero > 0 || p->cap < INFINITY)
    finish(p, out, PANEL, out);
}

SIMD_DISPATCH(void, measure_panel, panel_body,
              (const pairs *p, size_t j, size_t panel, double *out),
              (p, j, panel, out))

const double *pairs_strip(const pairs *p, size_t j, size_t i, size_t count,
                          double *buffer) {
  if (p->stored) {
    const double *raw = p->stored + (pairs_column(p->n, j) + i - 1);
    if (pairs_are_stored(p, 1)) return raw;
    const size_t done = pairs_are_stored(p, 2) ? square(raw, count, buffer) : 0;
    finish(p, raw + done, count - done, buffer + done);
    return buffer;
  }
  for (size_t done = 0; done < count;) {
    const size_t skip = (i + done) % PANEL, left = count - done;
    const size_t take = left < PANEL - skip ? left : PANEL - skip;
    double part[PANEL];
    double *out = take == PANEL ? buffer + done : part;
    measure_panel(p->simd, p, j, (i + done) / PANEL, out);
    if (take < PANEL) memcpy(buffer + done, part + skip, take * sizeof *part);
    done += take;
  }
  return buffer;
}

double pairs_at(const pairs *p, size_t i, size_t j) {
  double d = 0;
  return *pairs_strip(p, i < j ? i : j, i < j ? j : i, 1, &d);
}

/* A unit is one panel of columns, and a step is the panels of rows that fit a
 * core's cache, so that each is used PANEL times while it is there. */
static double copy_step(const void *self, void *scratch, uint64_t unit,
                        size_t step, double *tally) {
  (void)scratch;
  (void)tally;
  const pairs_copy *copy = self;
  const pairs *p = copy->from;
  const size_t rows = (256 / (p->dims + 1) + 1) * PANEL;
  const size_t first = (size_t)unit * PANEL, from = first + step * rows;
  const size_t end = from + rows < p->n ? from + rows : p->n;
  for (size_t j = first; j < first + PANEL && j + 1 < end; j++) {
    const size_t i = from > j ? from : j + 1;
    double *out = copy->out + (pairs_column(p->n, j) + i - 1);
    const double *d = pairs_strip(p, j, i, end - i, out);
    if (d != out) memcpy(out, d, (end - i) * sizeof *d);
  }
  return (double)(end - first) / (double)(p->n - first);
}

job pairs_copy_job(const pairs_copy *copy) {
  return (job){copy, (copy->from->n + PANEL - 1) / PANEL, 0, 0, copy_step};
}
