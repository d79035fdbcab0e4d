#include "lad-sparse.h"

#include <string.h>

/* With more rows than this, a column is faster as a dense one. */
static size_t most_rows(size_t n) {
  return n / 8;
}

void sparse_lay_out(sparse_matrix *matrix, const double *values, size_t n,
                    size_t p, lad_arena *arena) {
  *matrix = (sparse_matrix){values, n, NULL, NULL};
  if (p < LEAST_SPARSE_COLUMNS) return;
  matrix->starts = arena_take(arena, p + 1, sizeof(size_t));
  matrix->rows = arena_take(arena, p * most_rows(n), sizeof(uint32_t));
}

void sparse_index(const sparse_matrix *matrix, size_t j) {
  if (!matrix->starts) return;
  if (j == 0) matrix->starts[0] = 0;
  const size_t n = matrix->n, start = matrix->starts[j];
  size_t count = 0;
  matrix->starts[j + 1] = start;
  for (size_t i = 0; i < n; i++) {
    if (matrix->values[j * n + i] == 0) continue;
    if (count == most_rows(n)) return;
    matrix->rows[start + count++] = (uint32_t)i;
  }
  matrix->starts[j + 1] += count;
}

void sparse_combine(const sparse_matrix *matrix, size_t p, const double *coef,
                    double *out) {
  if (!matrix->starts) {
    combine_columns(matrix->values, matrix->n, p, coef, out);
    return;
  }
  memset(out, 0, matrix->n * sizeof *out);
  for (size_t j = 0; j < p; j++) sparse_add(out, coef[j], matrix, j);
}

size_t sparse_orthonormalise(double *x, const sparse_matrix *basis, size_t p,
                             double tolerance, double *triangle, int *kept,
                             lad_poll poll) {
  const size_t n = basis->n;
  size_t rank = 0;
  for (size_t j = 0; j < p; j++) {
    double *column = x + rank * n, *coordinates = triangle + j * p;
    poll_if_set(poll);
    memset(coordinates, 0, p * sizeof *coordinates);
    /* Dividing by a power of two is exact, and keeps the squares in range. */
    double largest = 0;
    for (size_t i = 0; i < n; i++)
      largest = larger(largest, fabs(x[j * n + i]));
    const double unit = largest > 0 ? ldexp(1, ilogb(largest)) : 1;
    for (size_t i = 0; i < n; i++) column[i] = x[j * n + i] / unit;

    const double length = sqrt(dot(column, column, n));
    for (size_t step = 0; step < 2 * rank; step++) {
      const size_t k = step % rank;
      const double along = sparse_dot(basis, k, column);
      if (along == 0) continue;
      sparse_add(column, -along, basis, k);
      coordinates[k] += along * unit;
      poll_if_set(poll);
    }
    const double rest = sqrt(dot(column, column, n));
    kept[j] = rest > tolerance * length;
    if (!kept[j]) continue;
    rescale(column, 1 / rest, n);
    sparse_index(basis, rank);
    coordinates[rank++] = rest * unit;
  }
  return rank;
}
