/* The distances between n objects, either stored as in a `dist` or computed
 * from coordinates when asked for. Kernels read both through pairs_strip(). */
#ifndef MRPP_PAIRS_H
#define MRPP_PAIRS_H

#include "job.h"
#include "simd.h"

/* In the order of `c_metrics` in R/problem-metrics.R. */
typedef enum {
  EUCLIDEAN,
  MANHATTAN,
  MAXIMUM,
  MINKOWSKI,
  BRAY,
  JACCARD,
  CANBERRA,
  ARC,
  METRICS
} metric;

#define PANEL 16

typedef struct {
  size_t n;
  const double *stored; /* the lower triangle by columns, or NULL */
  const double *panels; /* coordinates: [n / PANEL][dims][PANEL] */
  const double *rows;   /* the same again: [n][dims] */
  const double *totals; /* each object's sum of coordinates */
  size_t dims;
  metric kind;
  double parameter; /* Minkowski's order, or the period of an arc */
  /* A distance of at most `zero` is rounding error and counts as 0. It is then
   * capped at `cap`, and raised to `power`. */
  double zero, cap, power;
  simd_level simd;
} pairs;

static inline size_t pairs_count(size_t n) {
  return n * (n - 1) / 2;
}

/* The stored distance between i and j < i is at pairs_column(n, j) + i - 1. */
static inline size_t pairs_column(size_t n, size_t j) {
  return j * (2 * n - j - 3) / 2;
}

/* Whether the final values are those in `stored`, raised to this `power`. */
static inline bool pairs_are_stored(const pairs *p, double power) {
  return p->stored && p->power == power && p->zero == 0 && !(p->cap < 1e308);
}

static inline size_t pairs_room(size_t n, size_t dims) {
  return (n + PANEL) * (2 * dims + 1);
}

/* Lays out the n x dims coordinates, given by columns, in pairs_room() values.
 */
void pairs_set_points(pairs *p, const double *points, double *room);

/* The distances from j to the `count` objects from i on; i must exceed j
 * unless they come from coordinates. Returns `buffer`, filled, or a pointer
 * into the stored values. */
const double *pairs_strip(const pairs *p, size_t j, size_t i, size_t count,
                          double *buffer);

/* Announces such a strip, where one follows another from far apart in memory.
 */
static inline void pairs_prefetch(const pairs *p, size_t j, size_t i,
                                  size_t count) {
  if (!p->stored) return;
  const double *strip = p->stored + (pairs_column(p->n, j) + i - 1);
  for (size_t k = 0; k < count; k += 8) __builtin_prefetch(strip + k);
  __builtin_prefetch(strip + count - 1);
}

/* One distance, for any two different objects. */
double pairs_at(const pairs *p, size_t i, size_t j);

typedef struct {
  const pairs *from;
  double *out; /* pairs_count(n) values, in the order of a `dist` */
} pairs_copy;

job pairs_copy_job(const pairs_copy *copy);

#endif
