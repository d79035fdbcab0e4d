/* For R/utils-numbers.R and R/problem-counting.R. */
#include "routines.h"

#include "compensated.h"
#include "counting.h"
#include "order.h"
#include "paper.h"

#include <Rmath.h>

static SEXP snapped_list(SEXP points, snapped found) {
  const char *names[] = {"points", "unit", "error", ""};
  return list_with_numbers(names, &points, 1,
                           (const double[]){found.unit, found.error});
}

/* Whole numbers, such as a large table of counts, are not copied. */
SEXP snap_values(SEXP x, SEXP noise) {
  const size_t n = (size_t)XLENGTH(x);
  if (TYPEOF(x) == REALSXP) {
    const grid found = find_grid(REAL_RO(x), n, false);
    if (found.step == 1 && found.error == 0)
      return snapped_list(x, (snapped){1, 0});
  }
  SEXP points = PROTECT(real_copy(x));
  SEXP out = snapped_list(
      points, snap_to_grid(REAL(points), n, Rf_asReal(noise), REAL(points)));
  UNPROTECT(1);
  return out;
}

/* `spec` has `x`, its `order` and its `noise`. */
SEXP paper_rank(SEXP spec) {
  const size_t n = field_length(spec, "x");
  SEXP ranks = PROTECT(real_copy(field(spec, "x")));
  rank_on_paper(REAL(ranks), codes_field(spec, "order", n, n), n,
                number_field(spec, "noise"), &r_host);
  UNPROTECT(1);
  return ranks;
}

SEXP paper_differences(SEXP parts) {
  const R_xlen_t n = XLENGTH(parts) / 3;
  SEXP copy = PROTECT(real_copy(parts));
  SEXP points = PROTECT(Rf_allocVector(REALSXP, n));
  SEXP out = snapped_list(
      points, subtract_on_paper(REAL(copy), (size_t)n, REAL(points), &r_host));
  UNPROTECT(2);
  return out;
}

SEXP low_median(SEXP x) {
  const size_t n = (size_t)XLENGTH(x);
  if (n == 0) return Rf_ScalarReal(NA_REAL);
  return Rf_ScalarReal(
      low_median_of(REAL_RO(x), n, r_host.alloc(n, sizeof(double))));
}

SEXP common_step(SEXP x) {
  return Rf_ScalarReal(common_divisor(REAL_RO(x), (size_t)XLENGTH(x)));
}

/* list(values, multiple), for spec's `above` and `below`. */
SEXP whole_ratios(SEXP spec) {
  const size_t n = field_length(spec, "below");
  SEXP values = PROTECT(real_copy(field(spec, "below")));
  const double multiple =
      clear_fractions(reals_field(spec, "above", n),
                      reals_field(spec, "below", n), n, REAL(values));
  const char *names[] = {"values", "multiple", ""};
  SEXP out = list_with_numbers(names, &values, 1, &multiple);
  UNPROTECT(1);
  return out;
}

static double log_factorials(const double *x, size_t n) {
  compensated sum = {0};
  for (size_t i = 0; i < n; i++)
    if (x[i] > 1) sum_add(&sum, lgammafn(x[i] + 1));
  return sum_value(sum);
}

/* `spec` has the groups' `sizes` and `strata`. */
SEXP count_arrangements(SEXP spec) {
  const size_t n = field_length(spec, "sizes");
  const double *size = reals_field(spec, "sizes", n);
  const partition strata = partition_field(spec, "strata", n);
  double *total = r_host.alloc(strata.count, sizeof *total);
  for (size_t i = 0; i < n; i++) total[strata.of[i]] += size[i];
  const double rough =
      log_factorials(total, strata.count) - log_factorials(size, n);
  if (rough > 53 * M_LN2) return Rf_ScalarReal(exp(rough));
  return Rf_ScalarReal(count_dealings(
      size, strata.of, n, r_host.alloc(strata.count, sizeof *total)));
}
