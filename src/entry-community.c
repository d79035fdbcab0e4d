#include "routines.h"

#include "arrange.h"
#include "between.h"
#include "indicator.h"
#include "terms.h"

#include <string.h>

/* For the kernel "sets", those of R/problem-terms-sets.R; else the basis. */
static raw_columns read_raw_columns(SEXP spec, const terms *t) {
  if (!field_is(spec, "kernel", "sets"))
    return (raw_columns){.dense = t->columns, .values = t->basis};
  SEXP from = field(spec, "raw");
  raw_columns raw = {.factors = size_field(from, "factors"),
                     .indicators = size_field(from, "indicators"),
                     .dense = size_field(from, "dense")};
  raw.set =
      codes_field(from, "set", t->cells * raw.factors, raw.indicators + 1);
  raw.values = reals_field(from, "values", t->cells * raw.dense);
  raw.mix = reals_field(from, "mix", (raw.indicators + raw.dense) * t->columns);
  return raw;
}

/* `spec` is from R/problem-terms.R. */
SEXP terms_resample(SEXP spec, SEXP run) {
  terms t = {.n = size_field(spec, "n"),
             .cells = size_field(spec, "cells"),
             .count = size_field(spec, "count"),
             .columns = field_length(spec, "term"),
             .rank = size_field(spec, "rank"),
             .permutations = size_field(run, "permutations"),
             .total = number_field(spec, "total"),
             .error = number_field(spec, "error"),
             .blur = number_field(spec, "blur")};
  t.cell = codes_field(spec, "label", t.n, t.cells);
  t.basis = reals_field(spec, "basis", t.cells * t.columns);
  t.term = codes_field(spec, "term", t.columns, t.count + 1);
  t.output = field_is(spec, "output", "F")    ? TERM_RATIOS
             : field_is(spec, "output", "Qb") ? TERM_SQUARES
                                              : ALL_FORMS;
  SEXP distances = field(spec, "distances");
  statistic stat;
  if (field_is(spec, "kernel", "points")) {
    const size_t dims = size_field(distances, "dims");
    stat = terms_points_statistic(
        &t, reals_field(distances, "points", t.n * dims), dims, &r_host);
  } else {
    const pairs d = read_pairs(distances, run);
    if (field_is(spec, "kernel", "cells")) {
      stat = terms_cells_statistic(&t, &d, &r_host);
    } else {
      const raw_columns raw = read_raw_columns(spec, &t);
      stat = terms_columns_statistic(&t, &raw, &d, &r_host);
    }
  }
  return run_resampling(&stat, run);
}

/* `spec` has the groups, and `abundance` with `species` columns. */
SEXP indicator_resample(SEXP spec, SEXP run) {
  const groups g = read_groups(spec);
  const size_t species = size_field(spec, "species");
  const double *x = reals_field(spec, "abundance", g.n * species);
  const statistic stat =
      field_is(spec, "kernel", "tiles")
          ? indicator_tiles_statistic(&g, x, species, read_simd(run), &r_host)
          : indicator_statistic(&g, x, species, &r_host);
  return run_resampling(&stat, run);
}

/* See sum_between(). `spec` has the groups and the `distances`. */
SEXP groups_between(SEXP spec, SEXP run) {
  const groups g = read_groups(spec);
  const pairs d = read_pairs(field(spec, "distances"), run);
  SEXP out = PROTECT(Rf_allocMatrix(REALSXP, (int)g.count, (int)g.count));
  memset(REAL(out), 0, g.count * g.count * sizeof(double));
  sum_between(&d, g.label, g.count, REAL(out), &r_host);
  UNPROTECT(1);
  return out;
}

/* A matrix whose columns are the `count` arrangements that follow spec's
 * `items`, within its `strata`. */
SEXP list_arrangements(SEXP spec) {
  const size_t n = size_field(spec, "n"), count = size_field(spec, "count");
  const size_t strata = size_field(spec, "levels");
  const int *last = ints_field(spec, "items", n);
  size_t *ends = r_host.alloc(strata, sizeof *ends);
  int *order = r_host.alloc(n, sizeof *order);
  sort_by_code(codes_field(spec, "strata", n, strata), n, strata, ends, order);
  SEXP out = PROTECT(Rf_allocMatrix(INTSXP, (int)n, (int)count));
  for (size_t k = 0; k < count; k++) {
    int *items = memcpy(INTEGER(out) + k * n, last, n * sizeof *last);
    next_arrangement(items, order, ends, strata);
    last = items;
  }
  UNPROTECT(1);
  return out;
}
