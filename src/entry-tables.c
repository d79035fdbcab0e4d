/* `spec` has the margins `rows` and `cols`: see R/problem-tables.R. */
#include "routines.h"

#include "moments.h"
#include "tables-sums.h"
#include "ties.h"

#include <math.h>
#include <string.h>

static margins any_margins(SEXP spec) {
  const size_t rows = field_length(spec, "rows"),
               cols = field_length(spec, "cols");
  return (margins){rows, cols, ints_field(spec, "rows", rows),
                   ints_field(spec, "cols", cols)};
}

static margins read_margins(SEXP spec) {
  const margins m = any_margins(spec);
  if (m.rows < 2 || m.cols < 2)
    Rf_error("Internal error in mrpp: a flat table.");
  return m;
}

static scoring scoring_with(SEXP spec, margins m) {
  scoring s = {.m = m, .kind = CONCORDANCE};
  if (field_is(spec, "kind", "concordance")) return s;
  s.kind = field_is(spec, "kind", "squares") ? SQUARES : GAPS;
  s.by_row = reals_field(spec, "by_row", s.m.rows);
  s.by_col = reals_field(spec, "by_col", s.m.cols);
  if (s.kind == GAPS) s.power = (int)size_field(spec, "power");
  return s;
}

static scoring read_scoring(SEXP spec) {
  return scoring_with(spec, read_margins(spec));
}

/* From spec's `x`, `y` and `count`. */
static entries read_entries(SEXP spec, const margins *m) {
  const size_t n = field_length(spec, "x");
  const int *y = codes_field(spec, "y", n, m->cols);
  const int *given = ints_field(spec, "count", n);
  size_t *ends = r_host.alloc(m->rows, sizeof *ends);
  int *col = r_host.alloc(n, sizeof *col),
      *count = r_host.alloc(n, sizeof *col);
  sort_by_code(codes_field(spec, "x", n, m->rows), n, m->rows, ends, col);
  for (size_t k = 0; k < n; k++) {
    count[k] = given[col[k]];
    col[k] = y[col[k]];
  }
  return (entries){ends, col, count};
}

SEXP tables_score(SEXP spec) {
  const scoring s = read_scoring(spec);
  const entries e = read_entries(spec, &s.m);
  const table_score t = score_table(&s, &e, r_host.alloc(score_scratch(&s), 1));
  const char *names[] = {"score", "untied", ""};
  return named_numbers(names, (const double[]){t.score, t.untied});
}

SEXP tables_chisq(SEXP spec) {
  const margins m = read_margins(spec);
  const entries e = read_entries(spec, &m);
  return Rf_ScalarReal(table_chisq(&m, &e, &r_host));
}

/* Unlike the kernels, this takes a single row or column. */
SEXP tables_gaps_mean(SEXP spec) {
  const scoring s = scoring_with(spec, any_margins(spec));
  return Rf_ScalarReal(gaps_mean(&s));
}

SEXP tables_gaps_spread(SEXP spec, SEXP error) {
  const scoring s = read_scoring(spec);
  return spread_numbers(gaps_spread(&s, Rf_asReal(error), &r_host));
}

/* Shuffles the objects `x` and `y` if there are any, or else draws tables. */
SEXP tables_resample(SEXP spec, SEXP run) {
  scoring s = read_scoring(spec);
  const double *limits = reals_field(spec, "limits", 2);
  s.low = limits[0];
  s.high = limits[1];
  s.ratio = flag_field(spec, "ratio");
  const size_t n = field_length(spec, "x");
  const statistic stat =
      n ? shuffled_table_statistic(&s, codes_field(spec, "x", n, s.m.rows),
                                   codes_field(spec, "y", n, s.m.cols), n,
                                   &r_host)
        : drawn_table_statistic(&s, &r_host);
  return run_resampling(&stat, run);
}

static ratings read_ratings(SEXP spec) {
  ratings r = {.objects = size_field(spec, "objects"),
               .raters = size_field(spec, "raters"),
               .categories = field_length(spec, "values"),
               .power = (int)size_field(spec, "power"),
               .unanimity = flag_field(spec, "unanimity")};
  r.category = codes_field(spec, "codes", r.objects * r.raters, r.categories);
  r.value = reals_field(spec, "values", r.categories);
  return r;
}

static const int *rating_margins(const ratings *r) {
  int *margin = r_host.alloc(r->categories * r->raters, sizeof *margin);
  for (size_t k = 0; k < r->raters; k++)
    for (size_t i = 0; i < r->objects; i++)
      margin[k * r->categories + (size_t)r->category[k * r->objects + i]]++;
  return margin;
}

SEXP ratings_sums(SEXP spec) {
  const ratings r = read_ratings(spec);
  const char *names[] = {"observed", "expected", ""};
  return list_with_numbers(
      names, NULL, 0,
      (const double[]){ratings_observed(&r, &r_host),
                       ratings_mean(&r, rating_margins(&r))});
}

/* See unanimous_sets(). NULL if more than `most` objects can be unanimous. */
SEXP ratings_unanimous(SEXP spec, SEXP most) {
  const ratings r = read_ratings(spec);
  const int *margin = rating_margins(&r);
  const size_t largest = most_unanimous(&r, margin);
  if ((double)largest > Rf_asReal(most)) return R_NilValue;
  SEXP out = Rf_allocVector(REALSXP, (R_xlen_t)largest + 1);
  unanimous_sets(&r, margin, REAL(out));
  return out;
}

SEXP ratings_resample(SEXP spec, SEXP run) {
  const double *limits = reals_field(spec, "limits", 2);
  ratings r = read_ratings(spec);
  r.low = limits[0];
  r.high = limits[1];
  const statistic stat = ratings_statistic(&r);
  return run_resampling(&stat, run);
}

static second_look read_look(SEXP look, const margins *m) {
  if (look == R_NilValue) return (second_look){.doubt = -1};
  return (second_look){number_field(look, "doubt"),
                       number_field(look, "error"),
                       reals_field(look, "observed", m->rows * m->cols),
                       reals_field(look, "by_cell", m->rows * m->cols),
                       reals_field(look, "by_col", m->cols),
                       reals_field(look, "between", m->rows * m->rows)};
}

/* Keeps `kept` values, unless that is 0. */
SEXP tables_walk(SEXP spec, SEXP run) {
  const margins m = read_margins(spec);
  const size_t free = (m.rows - 1) * (m.cols - 1);
  const size_t kept = size_field(spec, "kept");
  const double *limits = reals_field(spec, "limits", 2);
  SEXP null =
      PROTECT(kept ? Rf_allocVector(REALSXP, (R_xlen_t)kept) : R_NilValue);
  const table_walk w = {.m = m,
                        .origin = ints_field(spec, "origin", free),
                        .slope = reals_field(spec, "slope", free),
                        .curve = reals_field(spec, "curve", free * free),
                        .low = limits[0],
                        .high = limits[1],
                        .look = read_look(field(spec, "look"), &m),
                        .counting = kept || flag_field(spec, "counting"),
                        .units = kept ? 1 : size_field(spec, "units"),
                        .kept = kept ? REAL(null) : NULL};
  const job task = table_walk_job(&w, &r_host);
  SEXP out = run_enumeration(&task, null, run);
  UNPROTECT(1);
  return out;
}

/* list(ways, least): the ways to reach each whole score from the least up. */
SEXP tables_recur(SEXP spec) {
  const scoring s = read_scoring(spec);
  const score_ways found =
      flag_field(spec, "inversions")
          ? recur_over_inversions(&s.m, &r_host)
          : recur_over_rows(&s, flag_field(spec, "into_rows"), &r_host);
  const char *names[] = {"ways", "least", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  SEXP ways =
      SET_VECTOR_ELT(out, 0, Rf_allocVector(REALSXP, (R_xlen_t)found.length));
  memcpy(REAL(ways), found.ways, found.length * sizeof(double));
  SET_VECTOR_ELT(out, 1, Rf_ScalarReal(-(double)found.middle));
  UNPROTECT(1);
  return out;
}

/* Of the sum, over the pairs that share a group in both `rows` and `cols`, of
 * the product of the two groups' `coef`. Both are as for read_groups(). */
SEXP tables_moments(SEXP rows, SEXP cols) {
  const groups a = read_groups(rows), b = read_groups(cols);
  const shape w = groups_shape(&a, &r_host), d = groups_shape(&b, &r_host);
  const double sd = sqrt(moments_variance(&w, &d, a.n));
  const char *names[] = {"sd", "skewness", ""};
  return named_numbers(
      names, (const double[]){2 * sd, moments_third(&w, &d, a.n) / pow(sd, 3)});
}

/* Each object's class, from 1; NULL if there are more than `most`. */
SEXP tie_classes(SEXP distances, SEXP most) {
  const size_t n = size_field(distances, "n");
  const size_t limit = (size_t)Rf_asInteger(most);
  int *class_of = r_host.alloc(n, sizeof *class_of);
  size_t classes;
  if (field(distances, "points") == R_NilValue) {
    const pairs d = {
        .n = n, .stored = reals_field(distances, "stored", pairs_count(n))};
    classes = classify_stored(&d, limit, class_of, &r_host);
  } else {
    const size_t dims = size_field(distances, "dims");
    classes = classify_points(reals_field(distances, "points", n * dims), n,
                              dims, limit, class_of, &r_host);
  }
  if (classes == 0) return R_NilValue;
  SEXP out = Rf_allocVector(INTSXP, (R_xlen_t)n);
  int *codes = INTEGER(out);
  for (size_t i = 0; i < n; i++) codes[i] = class_of[i] + 1;
  return out;
}
