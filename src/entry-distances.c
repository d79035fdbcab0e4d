#include "grid.h"
#include "rank.h"
#include "routines.h"
#include "sparse.h"

#include <float.h>

SEXP decimal_grid(SEXP x, SEXP lenient) {
  const grid found =
      find_grid(REAL_RO(x), (size_t)XLENGTH(x), Rf_asLogical(lenient) == TRUE);
  const char *names[] = {"step", "error", ""};
  return named_numbers(names, (const double[]){found.step, found.error});
}

/* The place of the first missing, infinite or negative value, or 0. R's own
 * tests would allocate a logical as long as the `dist`. */
SEXP first_invalid(SEXP x) {
  const double *d = REAL_RO(x);
  for (R_xlen_t i = 0, n = XLENGTH(x); i < n; i++)
    if (!(d[i] >= 0 && d[i] <= DBL_MAX)) return Rf_ScalarReal((double)i + 1);
  return Rf_ScalarReal(0);
}

/* Every distance, in the order of a `dist`; ranked, and then raised to a power,
 * if `distances` has a member `rank`. */
SEXP store_distances(SEXP distances, SEXP run) {
  const pairs from = read_pairs(distances, run);
  const size_t count = pairs_count(from.n);
  SEXP out = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)count));
  const pairs_copy copy = {&from, REAL(out)};
  const job task = pairs_copy_job(&copy);
  run_job(&task, run);
  SEXP rank = field(distances, "rank");
  if (rank != R_NilValue) {
    rank_distances(copy.out, count, size_field(rank, "zeros"),
                   number_field(rank, "relative"),
                   number_field(rank, "absolute"), &r_host);
    const pairs ranks = {.n = from.n,
                         .stored = copy.out,
                         .cap = R_PosInf,
                         .power = number_field(rank, "power")};
    const pairs_copy in_place = {&ranks, copy.out};
    const job raise = pairs_copy_job(&in_place);
    if (ranks.power != 1) run_job(&raise, run);
  }
  UNPROTECT(1);
  return out;
}

/* The distances between the rows of a table from R/input-sparse.R. */
SEXP sparse_distances(SEXP spec, SEXP run) {
  const size_t n = field_length(spec, "sizes");
  const size_t columns = size_field(spec, "columns");
  const int *sizes = ints_field(spec, "sizes", n);
  size_t *start = r_host.alloc(n + 1, sizeof *start);
  for (size_t i = 0; i < n; i++) start[i + 1] = start[i] + (size_t)sizes[i];
  const sparse_table table = {n, columns, start,
                              codes_field(spec, "column", start[n], columns),
                              reals_field(spec, "value", start[n])};
  SEXP out = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)pairs_count(n)));
  const job task =
      sparse_distances_job(&table, (metric)size_field(spec, "metric"),
                           flag_field(spec, "squared"), REAL(out), &r_host);
  run_job(&task, run);
  UNPROTECT(1);
  return out;
}
