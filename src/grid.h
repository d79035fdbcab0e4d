/* Recovers the short decimals that doubles stand for, so that ties on paper
 * can be settled in whole numbers. */
#ifndef MRPP_GRID_H
#define MRPP_GRID_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  double step;  /* the largest power of ten that divides every value, or 0 */
  double error; /* how far a value may lie from what it is on paper */
} grid;

/* With `lenient`, any miss of under a millionth of a step is forgiven. */
grid find_grid(const double *x, size_t n, bool lenient);

#endif
