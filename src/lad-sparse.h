/* Products with a matrix of which many columns are nearly all zero, as those of
 * a factor with many levels are. The matrix stays dense, and an index lists the
 * rows that matter. A matrix of few columns gets no index. */
#ifndef MRPP_LAD_SPARSE_H
#define MRPP_LAD_SPARSE_H

#include "lad-algebra.h"

enum { LEAST_SPARSE_COLUMNS = 64 };

typedef struct {
  const double *values;
  size_t n;
  /* Column j is zero but for rows[starts[j]] to rows[starts[j + 1] - 1]. If it
   * lists none, it is dense. */
  size_t *starts;
  uint32_t *rows;
} sparse_matrix;

void sparse_lay_out(sparse_matrix *matrix, const double *values, size_t n,
                    size_t p, lad_arena *arena);

/* Lists the rows of column j. Those before it must have been listed. */
void sparse_index(const sparse_matrix *matrix, size_t j);

static inline bool is_sparse(const sparse_matrix *matrix, size_t j) {
  return matrix->starts && matrix->starts[j + 1] > matrix->starts[j];
}

/* The product of column j and x. */
static inline double sparse_dot(const sparse_matrix *matrix, size_t j,
                                const double *x) {
  const double *column = matrix->values + j * matrix->n;
  if (!is_sparse(matrix, j)) return dot(column, x, matrix->n);
  double sum = 0;
  for (size_t at = matrix->starts[j]; at < matrix->starts[j + 1]; at++)
    sum += column[matrix->rows[at]] * x[matrix->rows[at]];
  return sum;
}

/* y += factor * column j */
static inline void sparse_add(double *y, double factor,
                              const sparse_matrix *matrix, size_t j) {
  const double *column = matrix->values + j * matrix->n;
  if (factor == 0) return;
  if (!is_sparse(matrix, j)) {
    add_multiple(y, factor, column, matrix->n);
    return;
  }
  for (size_t at = matrix->starts[j]; at < matrix->starts[j + 1]; at++)
    y[matrix->rows[at]] += factor * column[matrix->rows[at]];
}

/* out = the first p columns times coef. */
void sparse_combine(const sparse_matrix *matrix, size_t p, const double *coef,
                    double *out);

/* orthonormalise(), for which `basis` is laid out on x. */
size_t sparse_orthonormalise(double *x, const sparse_matrix *basis, size_t p,
                             double tolerance, double *triangle, int *kept,
                             lad_poll poll);

#endif
