/* The sums of squares of a linear model's terms, from squared distances.
 *
 * Objects with the same row of the model matrix form a cell, and a permutation
 * deals the objects into the cells. For a centred column q of length 1, the sum
 * of squares is minus the sum over pairs of q[i] * q[j] * distance.
 * A "form" adds such columns up: there is one for
 * each term, and a last one for the whole model. */
#ifndef MRPP_TERMS_H
#define MRPP_TERMS_H

#include "pairs.h"
#include "resample.h"

/* What a permutation yields: each term's form and then the residual sum of
 * squares; each term's form, negated; or that divided by the residual sum of
 * squares. */
typedef enum { ALL_FORMS, TERM_SQUARES, TERM_RATIOS } terms_output;

typedef struct {
  size_t n, cells, count; /* `count` terms */
  const int *cell;        /* each object's, from 0 */
  size_t columns, rank;   /* the first `rank` columns span the model */
  const double *basis;    /* cells x columns */
  const int *term;        /* each column's, from 0; `count` for none */
  terms_output output;
  size_t permutations; /* so that no batch has room for more */
  double total;        /* the total sum of squares */
  /* How far a sum of squares may lie from its value on paper: by `error`, and
   * by what a change of `blur` in its root makes. */
  double error, blur;
} terms;

size_t terms_width(const terms *t);

/* Adds the sum of squares of a column to the forms that hold it. */
void terms_add(const terms *t, size_t column, double squares, double *forms);

void terms_values(const terms *t, const double *forms, double residual,
                  double *values);

/* From n x dims coordinates, by columns, with no distances. */
statistic terms_points_statistic(const terms *t, const double *points,
                                 size_t dims, const host *h);

/* From squared distances, at one addition for each pair, however many columns
 * there are. It needs a table of the pairs of cells. */
statistic terms_cells_statistic(const terms *t, const pairs *d, const host *h);

/* Simpler columns that span the basis: first `indicators` of sets of cells,
 * then `dense` ones with any values. Each of `factors` puts a cell in at most
 * one set. The first factor has the first sets, and leaves out no cell. */
typedef struct {
  size_t factors, indicators, dense;
  const int *set;       /* cells x factors, from 0; `indicators` for none */
  const double *values; /* cells x dense */
  /* (indicators + dense) x columns, which turns these into the basis; or NULL
   * if `values` is the basis itself. */
  const double *mix;
} raw_columns;

/* From squared distances. Each pair costs one addition for each factor, and one
 * product for each dense column. */
statistic terms_columns_statistic(const terms *t, const raw_columns *raw,
                                  const pairs *d, const host *h);

#endif
