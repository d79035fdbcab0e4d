/* Observed statistics, their null moments, and the p-value from three moments.
 */
#include "routines.h"

#include <Rmath.h>

/* `linear` is from R/problem-linear.R. */
static product_terms read_products(SEXP linear) {
  const size_t n = field_length(linear, "a");
  if (n == 0) Rf_error("Internal error in mrpp: an empty sum.");
  return (product_terms){n, reals_field(linear, "a", n),
                         reals_field(linear, "b", n)};
}

SEXP linear_survey(SEXP linear) {
  const product_terms p = read_products(linear);
  const product_survey s = survey_products(&p);
  const char *names[] = {"observed", "reach", "size_a", "size_b", "whole", ""};
  return list_with_numbers(
      names, NULL, 0,
      (const double[]){s.observed, s.reach, s.size_a, s.size_b, s.whole});
}

SEXP linear_mean(SEXP linear) {
  const product_terms p = read_products(linear);
  const partition strata = partition_field(linear, "strata", p.n);
  SEXP out = PROTECT(Rf_allocVector(REALSXP, 2));
  mean_of_products(&p, &strata, flag_field(linear, "whole"), REAL(out),
                   &r_host);
  UNPROTECT(1);
  return out;
}

SEXP linear_spread(SEXP linear) {
  const product_terms p = read_products(linear);
  return spread_numbers(spread_of_products(&p, flag_field(linear, "signs")));
}

/* `spec` has one column of `points` and their `unit`, `group`, `block`, `blur`.
 */
SEXP sums_of_squares(SEXP spec) {
  const size_t n = field_length(spec, "points");
  const partition group = partition_field(spec, "group", n);
  const partition block = partition_field(spec, "block", n);
  double squares[2];
  split_squares(reals_field(spec, "points", n), n, &group, &block,
                number_field(spec, "unit"), number_field(spec, "blur"), squares,
                &r_host);
  const char *names[] = {"between", "within", ""};
  return named_numbers(names, squares);
}

/* The chance of at most t under a standardised Pearson type III distribution.
 * Near a skewness of 0 the gamma's argument has no digits left, and the normal
 * is right to more of them. */
static double lower_tail(double t, double skewness) {
  if (ISNAN(skewness)) return NA_REAL;
  if (fabs(skewness) < 1e-7) return pnorm(t, 0, 1, TRUE, FALSE);
  const double shape = 4 / (skewness * skewness);
  return pgamma(shape + 2 * t / skewness, shape, 1, skewness > 0, FALSE);
}

/* `spec` has `z`, its `skewness` and the `alternative`. */
SEXP pearson3_tails(SEXP spec) {
  const double z = number_field(spec, "z");
  const double skewness = number_field(spec, "skewness");
  if (field_is(spec, "alternative", "less"))
    return Rf_ScalarReal(lower_tail(z, skewness));
  if (field_is(spec, "alternative", "greater"))
    return Rf_ScalarReal(lower_tail(-z, -skewness));
  const double both =
      lower_tail(-fabs(z), skewness) + lower_tail(-fabs(z), -skewness);
  return Rf_ScalarReal(both > 1 ? 1 : both);
}

/* The fields of a result that follow from spec's `delta` and its `expected`
 * value, the `gap` between them, `sd` and `skewness`, any of which may be NA.
 */
SEXP moment_fields(SEXP spec) {
  const double delta = number_field(spec, "delta");
  const double mean = number_field(spec, "expected");
  const double sd = number_field(spec, "sd");
  const double t = sd > 0 ? number_field(spec, "gap") / sd : NA_REAL;
  const double skewness = sd > 0 ? number_field(spec, "skewness") : NA_REAL;
  const char *names[] = {"delta", "expected", "R",          "variance",
                         "T",     "skewness", "p.pearson3", ""};
  return list_with_numbers(
      names, NULL, 0,
      (const double[]){delta, mean, mean > 0 ? 1 - delta / mean : NA_REAL,
                       ISNAN(sd) ? NA_REAL : sd * sd, t, skewness,
                       sd == 0 ? 1 : lower_tail(t, skewness)});
}
