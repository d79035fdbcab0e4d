/* Routines on a numeric matrix `x` with a row for each object. They leave it as
 * it is, and return NULL where the result would overflow. */
#include "routines.h"

#include "align.h"
#include "coordinates.h"
#include "grid.h"
#include "line.h"
#include "order.h"

static size_t rows_of(SEXP x) {
  const int n = Rf_nrows(x);
  if (n < 1) Rf_error("Internal error in mrpp: a matrix with no rows.");
  return (size_t)n;
}

static size_t columns_of(SEXP x) {
  return (size_t)XLENGTH(x) / rows_of(x);
}

static SEXP new_zeros(size_t n) {
  SEXP out = Rf_allocVector(REALSXP, (R_xlen_t)n);
  for (size_t i = 0; i < n; i++) REAL(out)[i] = 0;
  return out;
}

/* A matrix with the range and then the size of each column. */
SEXP column_extents(SEXP x) {
  const size_t n = rows_of(x), dims = columns_of(x);
  SEXP values = PROTECT(Rf_coerceVector(x, REALSXP));
  SEXP out = Rf_allocMatrix(REALSXP, (int)dims, 2);
  for (size_t k = 0; k < dims; k++) {
    const extent found = extent_of(REAL_RO(values) + k * n, n);
    REAL(out)[k] = found.range;
    REAL(out)[dims + k] = found.size;
  }
  UNPROTECT(1);
  return out;
}

/* Centres the columns, or else divides them by `divisors`. `given` has
 * `points`, `relative`, and an `error` for each column or one for all. */
SEXP adjust_coordinates(SEXP given, SEXP divisors) {
  SEXP points = PROTECT(real_copy(field(given, "points")));
  const size_t dims = columns_of(points);
  const bool shared = field_length(given, "error") == 1;
  const double *known = reals_field(given, "error", shared ? 1 : dims);
  SEXP error = PROTECT(new_zeros(dims));
  coordinates c = {.n = rows_of(points),
                   .dims = dims,
                   .points = REAL(points),
                   .error = REAL(error),
                   .relative = number_field(given, "relative")};
  for (size_t k = 0; k < dims; k++) c.error[k] = known[shared ? 0 : k];
  SEXP out = R_NilValue;
  if (divisors == R_NilValue) Rf_setAttrib(points, R_DimNamesSymbol, divisors);
  if (divisors == R_NilValue ? centre_columns(&c, &r_host)
                             : (size_t)XLENGTH(divisors) == dims &&
                                   divide_columns(&c, REAL_RO(divisors))) {
    const char *names[] = {"points", "error", "unit", "relative", ""};
    out = list_with_numbers(names, (const SEXP[]){points, error}, 2,
                            (const double[]){c.unit, c.relative});
  }
  UNPROTECT(2);
  return out;
}

SEXP unit_rows(SEXP x, SEXP roots) {
  SEXP out = PROTECT(real_copy(x));
  normalise_rows(REAL(out), rows_of(x), columns_of(x),
                 Rf_asLogical(roots) == TRUE, &r_host);
  UNPROTECT(1);
  return out;
}

/* list(x, offsets, blur): see take_offsets(). */
SEXP less_offsets(SEXP x) {
  const size_t n = (size_t)Rf_nrows(x), dims = (size_t)Rf_ncols(x);
  SEXP moved = PROTECT(real_copy(x)), offsets = PROTECT(new_zeros(dims));
  const double blur =
      take_offsets(REAL(moved), n, dims, REAL(offsets), &r_host);
  const char *names[] = {"x", "offsets", "blur", ""};
  SEXP out = list_with_numbers(names, (const SEXP[]){moved, offsets}, 2, &blur);
  UNPROTECT(2);
  return out;
}

/* list(x, noise, times). `spec` has `x` in blocks of `g` rows, their `centre`,
 * and whether to `snap` each column to its grid for the subtraction. A value
 * and its centre each bring their error. */
SEXP align_blocks(SEXP spec) {
  SEXP x = PROTECT(real_copy(field(spec, "x")));
  const size_t n = rows_of(x), dims = columns_of(x), g = size_field(spec, "g");
  SEXP noise = PROTECT(new_zeros(dims));
  const centre_kind kind = field_is(spec, "centre", "mean")     ? MEAN
                           : field_is(spec, "centre", "median") ? MEDIAN
                                                                : LOW_MEDIAN;
  const double times = centre_denominator(kind, g);
  const bool snap = flag_field(spec, "snap");
  double *scratch = r_host.alloc(g, sizeof *scratch);
  bool finite = true;
  for (size_t k = 0; k < dims; k++) {
    double *column = REAL(x) + k * n;
    const snapped paper =
        snap ? snap_to_grid(column, n, 0, column) : (snapped){1, 0};
    centre_blocks(column, g, n / g, kind, scratch);
    for (size_t i = 0; i < n; i++) {
      column[i] *= paper.unit;
      finite = finite && R_FINITE(column[i]);
    }
    REAL(noise)[k] = 2 * times * paper.error;
    r_host.poll();
  }
  const char *names[] = {"x", "noise", "times", ""};
  SEXP out = list_with_numbers(names, (const SEXP[]){x, noise}, 2, &times);
  UNPROTECT(2);
  return finite ? out : R_NilValue;
}

/* spec's `x`, less the low medians of each `class` of its rows. */
SEXP centre_classes(SEXP spec) {
  SEXP x = PROTECT(real_copy(field(spec, "x")));
  const size_t n = rows_of(x);
  const partition by = partition_field(spec, "class", n);
  size_t *ends = r_host.alloc(by.count, sizeof *ends);
  int *order = r_host.alloc(n, sizeof *order);
  double *scratch = r_host.alloc(n, sizeof *scratch);
  sort_by_code(by.of, n, by.count, ends, order);
  for (size_t k = 0; k < columns_of(x); k++)
    centre_runs(REAL(x) + k * n, order, ends, by.count, scratch);
  UNPROTECT(1);
  return x;
}

/* list(points, miss), or NULL: see recover_line(). */
SEXP line_points(SEXP distances) {
  const size_t n = size_field(distances, "n");
  SEXP points = PROTECT(new_zeros(n));
  const double miss =
      recover_line(reals_field(distances, "stored", pairs_count(n)), n,
                   number_field(distances, "relative"),
                   number_field(distances, "absolute"), REAL(points), &r_host);
  const char *names[] = {"points", "miss", ""};
  SEXP out =
      miss < 0 ? R_NilValue : list_with_numbers(names, &points, 1, &miss);
  UNPROTECT(1);
  return out;
}

SEXP sort_columns(SEXP x) {
  const size_t n = rows_of(x), dims = columns_of(x);
  SEXP out = real_copy(x);
  for (size_t k = 0; k < dims; k++) sort_rising(REAL(out) + k * n, n);
  return out;
}

/* The sums of blocks.h but for the total: see sum_mirrored_pairs(). */
SEXP mirror_sums(SEXP x) {
  const size_t b = rows_of(x) / 2;
  double sums[] = {NA_REAL, 0, 0, 0};
  sum_mirrored_pairs(REAL_RO(x), b, sums + 1, sums + 3,
                     r_host.alloc(b, sizeof(double)));
  const char *names[] = {"total", "squares", "cubes", "triangles", ""};
  return named_numbers(names, sums);
}
