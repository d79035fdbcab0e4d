/* A column space, written so that rows of very different importance stay apart.
 *
 * In an orthonormal basis every column touches every row, so the rounding of a
 * heavy row swamps a light one. In a tableau each column is 1 in its own pivot
 * row and 0 in the other pivot rows, and a row that depends on heavier ones is
 * exactly 0 in the columns of lighter ones. In a designed experiment the other
 * entries are simple fractions, whatever the coding, and can be made exact. */
#ifndef MRPP_LAD_TABLEAU_H
#define MRPP_LAD_TABLEAU_H

#include "lad-wide.h"

typedef struct {
  size_t n, p;
  double *columns; /* n x p, of full rank */
  size_t extra;
  double *passengers; /* extra x p, which undergo the same column operations */
  size_t *pivots;     /* p rows, the heaviest first */
  double *scratch;    /* 2 n */
} lad_tableau;

/* Turns the columns into a tableau for the rows' positive `importance`. An
 * entry that cancels to within a relative `slop` is zero. Returns false if
 * that leaves too few rows to pivot on. */
bool tableau_reduce(const lad_tableau *tableau, const double *importance,
                    double slop, lad_poll poll);

/* Whether x is within `error` of a fraction too simple for that to be chance.
 * Sets `value` to the fraction, or else to x. */
bool simple_fraction(double x, double error, wide *value);

#endif
