/* Dense linear algebra and selection for the regression kernels. Matrices are
 * stored by column, as in R. */
#ifndef MRPP_LAD_ALGEBRA_H
#define MRPP_LAD_ALGEBRA_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Called often during long work, unless NULL. It need not return: the kernels
 * own no memory, so it may jump out of them. */
typedef void (*lad_poll)(void);

static inline void poll_if_set(lad_poll poll) {
  if (poll) poll();
}

/* Hands out consecutive pieces of one block. With a NULL base it only counts,
 * so the code that lays out a workspace also measures it. */
typedef struct {
  char *base;
  size_t used;
} lad_arena;

static inline void *arena_take(lad_arena *arena, size_t count, size_t size) {
  void *piece = arena->base ? arena->base + arena->used : NULL;
  arena->used += (count * size + 15) / 16 * 16;
  return piece;
}

static inline double *arena_doubles(lad_arena *arena, size_t count) {
  return arena_take(arena, count, sizeof(double));
}

static inline double larger(double a, double b) {
  return a > b ? a : b;
}

/* Four running sums, which compilers turn into vector code. */
static inline double dot(const double *x, const double *y, size_t n) {
  double sum[4] = {0, 0, 0, 0};
  size_t i = 0;
  for (; i + 4 <= n; i += 4) {
    sum[0] += x[i] * y[i];
    sum[1] += x[i + 1] * y[i + 1];
    sum[2] += x[i + 2] * y[i + 2];
    sum[3] += x[i + 3] * y[i + 3];
  }
  for (; i < n; i++) sum[0] += x[i] * y[i];
  return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* y += factor * x */
static inline void add_multiple(double *restrict y, double factor,
                                const double *restrict x, size_t n) {
  size_t i = 0;
  for (; i + 2 <= n; i += 2) {
    y[i] += factor * x[i];
    y[i + 1] += factor * x[i + 1];
  }
  if (i < n) y[i] += factor * x[i];
}

static inline void rescale(double *x, double factor, size_t n) {
  for (size_t i = 0; i < n; i++) x[i] *= factor;
}

/* The length of a row of an n x columns matrix. */
static inline double row_length(const double *matrix, size_t n, size_t columns,
                                size_t row) {
  double sum = 0;
  for (size_t k = 0; k < columns; k++)
    sum += matrix[k * n + row] * matrix[k * n + row];
  return sqrt(sum);
}

/* A fixed number in (0, 1) for each index, with no pattern that a design could
 * share. */
double index_jitter(size_t index);

void swap_columns(double *matrix, size_t n, size_t j, size_t k);

void set_identity(double *matrix, size_t p);

/* out = matrix (n x p) times coef. */
void combine_columns(const double *matrix, size_t n, size_t p,
                     const double *coef, double *out);

/* out (p x p, rows `stride` apart) = x' diag(weights) x, for x of n x p. */
void weighted_crossproduct(const double *x, size_t n, size_t p,
                           const double *weights, double *out, size_t stride,
                           lad_poll poll);

/* Replaces the upper triangle of a positive semidefinite matrix by U, where
 * U'U is the matrix. A column that depends on earlier ones, to within
 * `tolerance` times its diagonal entry, gets a zero row. */
void cholesky_factor(double *matrix, size_t p, double tolerance, lad_poll poll);

/* Fills the first columns of `vectors` (p x p) with a basis of the null space
 * of a positive semidefinite matrix, and returns their number. Pivots up to
 * `tolerance` count as zero. Reads the upper triangle; destroys the matrix. */
size_t null_space(double *matrix, size_t p, double tolerance, double *vectors,
                  lad_poll poll);

/* Solves U'U x = rhs in place. Dependent columns get zero. */
void cholesky_solve(const double *factor, size_t p, double *rhs);

/* Gram-Schmidt, twice over, on the columns of x (n x p), in order. Columns
 * within a relative `tolerance` of the span of earlier ones are skipped. The
 * first `rank` columns of x become the basis, and triangle (p x p) holds the
 * coordinates of every original column. Returns the rank. */
size_t orthonormalise(double *x, size_t n, size_t p, double tolerance,
                      double *triangle, int *kept, lad_poll poll);

typedef struct {
  double key, weight;
  size_t row;
} keyed_row;

/* The item at which the weights, added in order of key, first reach `target`;
 * the last item if they never do. Reorders the items. Needs count > 0. */
keyed_row weighted_select(keyed_row *items, size_t count, double target);

#endif
