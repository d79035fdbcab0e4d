/* Recovers the short decimals that doubles stand for, so that ties on paper
 * can be settled in whole numbers. */
#ifndef MRPP_GRID_H
#define MRPP_GRID_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  /* The largest power of ten that divides every value; failing that, 1 or a
   * power of two below it, for values that are exact as they stand; or 0. */
  double step;
  double error; /* how far a value may lie from what it is on paper */
} grid;

/* With `lenient`, any miss of under a millionth of a step is forgiven. */
grid find_grid(const double *x, size_t n, bool lenient);

/* The `error` of a set of values is that of its largest. This is the part of it
 * that the one value x may have. */
double value_error(double x, double error);

/* Values as they are on paper: each is a point times `unit`, give or take
 * `error`. */
typedef struct {
  double unit, error;
} snapped;

/* Writes the points: whole numbers with no error if `x` has a grid, and else x
 * itself. `noise` is any error known to be in x. `points` may be x. */
snapped snap_to_grid(const double *x, size_t n, double noise, double *points);

#endif
