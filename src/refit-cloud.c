#include "refit-cloud.h"

#include "order.h"

#include <string.h>

/* Up to this many values, adding every pair is quicker than sorting. */
#define FEW_VALUES 400

void cloud_lay_out(cloud *c, lad_arena *arena) {
  const size_t n = c->measure.n, dims = c->measure.dims;
  c->points = arena_doubles(arena, n * dims);
  c->room = arena_doubles(arena, pairs_room(n, dims));
  c->buffer = arena_doubles(arena, n);
  c->triangle = arena_doubles(arena, dims * dims);
  c->kept = arena_take(arena, dims, sizeof(int));
}

static double mean_of(const double *x, size_t n) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) sum += x[i];
  return sum / (double)n;
}

static double sum_of_gaps(const double *x, size_t n, double *buffer) {
  double sum[4] = {0, 0, 0, 0};
  if (n > FEW_VALUES) {
    sort_rising(memcpy(buffer, x, n * sizeof *x), n);
    for (size_t i = 1; i < n; i++)
      sum[0] += (double)i * (double)(n - i) * (buffer[i] - buffer[i - 1]);
    return sum[0];
  }
  for (size_t j = 0; j < n; j++) {
    size_t i = 0;
    for (; i + 4 <= j; i += 4) {
      sum[0] += fabs(x[i] - x[j]);
      sum[1] += fabs(x[i + 1] - x[j]);
      sum[2] += fabs(x[i + 2] - x[j]);
      sum[3] += fabs(x[i + 3] - x[j]);
    }
    for (; i < j; i++) sum[0] += fabs(x[i] - x[j]);
  }
  return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* The sum over the pairs of n values of |difference|^power. */
static double sum_of_powers(const cloud *c, const double *x, size_t n) {
  const double power = c->measure.power;
  if (power == 1) return sum_of_gaps(x, n, c->buffer);
  double sum = 0;
  if (power == 2) {
    const double mean = mean_of(x, n);
    for (size_t i = 0; i < n; i++) sum += (x[i] - mean) * (x[i] - mean);
    return (double)n * sum;
  }
  for (size_t j = 0; j < n; j++) {
    poll_if_set(c->poll);
    for (size_t i = 0; i < j; i++) {
      const double gap = fabs(x[i] - x[j]);
      if (gap > c->measure.zero) sum += pow(gap, power);
    }
  }
  return sum;
}

/* Whether the distance is a sum over the coordinates of |difference|^power. */
static bool is_separable(const pairs *measure) {
  return isinf(measure->cap) &&
         (measure->dims == 1 ||
          (measure->kind == EUCLIDEAN && measure->power == 2) ||
          (measure->kind == MANHATTAN && measure->power == 1));
}

/* Orthonormal centred columns make Hotelling's distance the Euclidean one. */
static void commensurate(cloud *c) {
  const size_t n = c->measure.n, dims = c->measure.dims;
  for (double *x = c->points; x < c->points + n * dims; x += n) {
    if (c->scaling == BY_DISTANCE) {
      const double total = sum_of_powers(c, x, n);
      if (total > 0) rescale(x, pow(total, -1 / c->measure.power), n);
    } else {
      const double mean = mean_of(x, n);
      for (size_t i = 0; i < n; i++) x[i] -= mean;
    }
  }
  if (c->scaling == BY_DISTANCE) return;
  const size_t rank =
      orthonormalise(c->points, n, dims, 1e-7, c->triangle, c->kept, c->poll);
  memset(c->points + rank * n, 0, (dims - rank) * n * sizeof(double));
}

void cloud_ready(cloud *c) {
  if (c->scaling != AS_GIVEN && c->measure.dims > 1) commensurate(c);
  pairs_set_points(&c->measure, c->points, c->room);
}

double cloud_sum(const cloud *c, size_t first, size_t count) {
  double sum = 0;
  if (is_separable(&c->measure)) {
    for (size_t k = 0; k < c->measure.dims; k++)
      sum += sum_of_powers(c, c->points + k * c->measure.n + first, count);
    return sum;
  }
  for (size_t j = 1; j < count; j++) {
    poll_if_set(c->poll);
    const double *strip =
        pairs_strip(&c->measure, first + j, first, j, c->buffer);
    sum += (double)j * mean_of(strip, j);
  }
  return sum;
}

double cloud_distance(const cloud *c, size_t i, size_t j) {
  return pairs_at(&c->measure, i, j);
}
