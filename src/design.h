/* Where the user's permutations can take a row, and a pair of rows.
 *
 * A permute::how() design draws uniformly from a group. Blocks move apart from
 * each other; in a block the plots move as wholes, and then the rows in each
 * plot, all alike if `constant`. A row is therefore equally likely to go to any
 * place in its orbit, and so is an ordered pair of rows in the pair's orbit. */
#ifndef MRPP_DESIGN_H
#define MRPP_DESIGN_H

#include "job.h"

/* A series is a torus with one column. A mirror reverses each axis or not. */
typedef struct {
  enum { FIXED, SHUFFLED, TORUS } kind;
  size_t height; /* of a grid; 0 for a series */
  bool mirror;
} motion;

/* The n rows are in order of block and then of plot, and so are the plots. */
typedef struct {
  size_t n, plots;
  const int *block; /* of each plot */
  const int *size;  /* of each plot; positive */
  motion between, within;
  bool constant;
} design;

/* The mean of Kendall's S between the codes x and y, in O(n^2). `orbit` numbers
 * the rows' orbits from 0, and has no gaps. */
double mean_concordance(const design *d, const int *x, const int *y,
                        const int *orbit, const host *h);

/* For `count` permutations of 1 to n, by columns: writes for each row the first
 * row, from 0, of those that any chain of them links it to. */
void linked_rows(const int *permutations, size_t n, size_t count, int *first);

#endif
