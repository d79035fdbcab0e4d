#include "coordinates.h"

#include "compensated.h"
#include "grid.h"
#include "order.h"

#include <float.h>
#include <string.h>

extent extent_of(const double *x, size_t n) {
  double least = x[0], most = x[0];
  for (size_t i = 1; i < n; i++) {
    least = x[i] < least ? x[i] : least;
    most = x[i] > most ? x[i] : most;
  }
  return (extent){most - least, fmax(most, -least)};
}

/* The factor and the product are each rounded, unless `exact`. */
static void scale_column(coordinates *c, size_t k, double factor, bool exact) {
  double *x = c->points + k * c->n;
  for (size_t i = 0; i < c->n; i++) x[i] *= factor;
  c->error[k] *= factor;
  if (!exact) c->error[k] += 2 * DBL_EPSILON * extent_of(x, c->n).size;
}

/* The finest of the columns' units keeps whole numbers whole. `size` is each
 * column's in its own `unit`, which is overwritten. */
static bool share_unit(coordinates *c, const double *size, double *unit) {
  double finest = INFINITY, largest = 0;
  for (size_t k = 0; k < c->dims; k++) {
    if (size[k] > 0) finest = fmin(finest, unit[k]);
    largest = fmax(largest, size[k] * unit[k]);
  }
  if (!isfinite(4 * (double)c->n * largest)) return false;
  c->unit = isinf(finest) || largest / finest > 1e100 ? 1 : finest;
  bool whole = true, alike = true;
  for (size_t k = 0; k < c->dims; k++) {
    unit[k] = size[k] > 0 ? unit[k] / c->unit : 1;
    /* A binary unit need not be a multiple of a decimal one. */
    const bool multiple =
        fabs(unit[k] - rint(unit[k])) <= 4 * DBL_EPSILON * unit[k];
    whole = whole && multiple && c->error[k] == 0 && size[k] * unit[k] < 1e15;
  }
  for (size_t k = 0; k < c->dims; k++) {
    if (whole) unit[k] = rint(unit[k]);
    alike = alike && unit[k] == 1;
  }
  for (size_t k = 0; k < c->dims && !alike; k++)
    scale_column(c, k, unit[k], whole);
  return true;
}

bool centre_columns(coordinates *c, const host *h) {
  double *scratch = h->alloc(c->n, sizeof *scratch);
  double *size = h->alloc(c->dims, sizeof *size);
  double *unit = h->alloc(c->dims, sizeof *unit);
  for (size_t k = 0; k < c->dims; k++) {
    double *x = c->points + k * c->n;
    const snapped column = snap_to_grid(x, c->n, c->error[k], x);
    const double median = low_median_of(x, c->n, scratch);
    for (size_t i = 0; i < c->n; i++) x[i] -= median;
    size[k] = extent_of(x, c->n).size;
    unit[k] = column.unit;
    c->error[k] = column.error;
    if (size[k] <= column.error) {
      memset(x, 0, c->n * sizeof *x);
      size[k] = c->error[k] = 0;
    }
    h->poll();
  }
  c->relative = 0;
  return share_unit(c, size, unit);
}

static double mean_deviation(const double *x, size_t n) {
  const double mean = sum_array(x, n) / (double)n;
  compensated sum = {0};
  for (size_t i = 0; i < n; i++) sum_add(&sum, fabs(x[i] - mean));
  return sum_value(sum) / (double)n;
}

/* A divisor is a measure of spread, so the column's error moves it by about
 * that error's share of the mean deviation. */
bool divide_columns(coordinates *c, const double *divisor) {
  double worst = 0;
  for (size_t k = 0; k < c->dims; k++) {
    const double factor = divisor[k] > 0 ? 1 / divisor[k] : 0;
    if (!isfinite(divisor[k]) || !isfinite(factor)) return false;
    const double spread = mean_deviation(c->points + k * c->n, c->n);
    if (spread > 0) worst = fmax(worst, c->error[k] / spread);
    scale_column(c, k, factor, false);
  }
  c->relative += 8 * DBL_EPSILON + worst;
  c->unit = 1;
  return true;
}

/* Rows are first divided by a power of two near their size, which is exact and
 * keeps their sums in range. */
void normalise_rows(double *x, size_t n, size_t dims, bool roots,
                    const host *h) {
  double *divisor = h->alloc(n, sizeof *divisor);
  compensated *sum = h->alloc(n, sizeof *sum);
  double *const end = x + n * dims;
  for (const double *column = x; column < end; column += n)
    for (size_t i = 0; i < n; i++)
      divisor[i] = fmax(divisor[i], fabs(column[i]));
  for (size_t i = 0; i < n; i++)
    divisor[i] = divisor[i] > 0 ? ldexp(1, ilogb(divisor[i])) : 1;
  for (double *column = x; column < end; column += n, h->poll())
    for (size_t i = 0; i < n; i++) {
      column[i] /= divisor[i];
      sum_add(sum + i, roots ? column[i] : column[i] * column[i]);
    }
  for (size_t i = 0; i < n; i++)
    divisor[i] = roots ? sum_value(sum[i]) : sqrt(sum_value(sum[i]));
  for (double *column = x; column < end; column += n, h->poll())
    for (size_t i = 0; i < n; i++)
      column[i] = roots ? sqrt(column[i] / divisor[i]) : column[i] / divisor[i];
}

double take_offsets(double *x, size_t n, size_t dims, double *offset,
                    const host *h) {
  if (n < 2 || dims < 2 || x[0] != 1 || extent_of(x, n).range > 0) return 0;
  double *points = h->alloc(n, sizeof *points), blur = 0;
  for (size_t k = 1; k < dims; k++) {
    double *column = x + k * n;
    const double range = extent_of(column, n).range;
    if (range == 0 || fabs(column[0]) <= 100 * range) continue;
    const snapped paper = snap_to_grid(column, n, 0, points);
    /* What would be left is mostly rounding error, so let it be aliased. */
    if (paper.error > 1e-8 * range) continue;
    offset[k] = column[0];
    for (size_t i = 0; i < n; i++)
      column[i] = (points[i] - points[0]) * paper.unit;
    blur = fmax(blur, paper.error / range);
  }
  return blur;
}
