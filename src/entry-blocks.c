/* `spec` has `g`, `b` and `distances`: see R/problem-blocks.R. */
#include "routines.h"

#include "blocks.h"
#include "compensated.h"
#include "moments.h"

static blocks size_of(SEXP spec) {
  const blocks size = {size_field(spec, "g"), size_field(spec, "b")};
  if (size.g < 2 || size.b < 2 ||
      size.g * size.b != size_field(field(spec, "distances"), "n"))
    Rf_error("Internal error in mrpp: the blocks are malformed.");
  return size;
}

static gram points_of(SEXP spec) {
  SEXP distances = field(spec, "distances");
  const size_t n = size_field(distances, "n");
  const size_t dims = size_field(distances, "dims");
  return (gram){n, dims, reals_field(distances, "points", n * dims), NULL};
}

/* Adds the blocks' shares in one order, whatever the threads. */
static SEXP add_shares(const block_sums *shares, size_t count) {
  compensated total = {0}, squares = {0}, cubes = {0}, triangles = {0};
  for (size_t r = 0; r < count; r++) {
    sum_add(&total, shares[r].total);
    sum_add(&squares, shares[r].squares);
    sum_add(&cubes, shares[r].cubes);
    sum_add(&triangles, shares[r].triangles);
  }
  const char *names[] = {"total", "squares", "cubes", "triangles", ""};
  return named_numbers(
      names, (const double[]){sum_value(total), sum_value(squares),
                              sum_value(cubes), sum_value(triangles)});
}

static double cube_trace(const double *lower, size_t n, SEXP run) {
  const pairs matrix = {.n = n,
                        .stored = lower,
                        .cap = R_PosInf,
                        .power = 1,
                        .simd = read_simd(run)};
  centred c = {&matrix, 1, r_host.alloc(n, sizeof(double)), NULL};
  const job task = trace_job(&c, &r_host);
  run_job(&task, run);
  return sum_array(c.traces, task.units);
}

SEXP blocks_scan(SEXP spec, SEXP run) {
  const blocks size = size_of(spec);
  const pairs d = read_pairs(field(spec, "distances"), run);
  const size_t contrasts = size.b * (size.g - 1);
  block_scan scan = {size, &d, number_field(spec, "scale"),
                     r_host.alloc(size.b, sizeof(block_sums)), NULL};
  /* Not zeroed, which for a large matrix could not be interrupted. */
  if (flag_field(spec, "third") && size.b > 2)
    scan.reduced = (double *)R_alloc(pairs_count(contrasts), sizeof(double));
  const job task = block_scan_job(&scan);
  run_job(&task, run);
  if (scan.reduced)
    scan.sums->triangles = cube_trace(scan.reduced, contrasts, run) / 6;
  return add_shares(scan.sums, size.b);
}

SEXP blocks_line(SEXP spec, SEXP run) {
  const blocks size = size_of(spec);
  const block_line line = {size, reals_field(spec, "sorted", size.g * size.b),
                           flag_field(spec, "third"),
                           r_host.alloc(size.b, sizeof(block_sums))};
  const job task = block_line_job(&line);
  run_job(&task, run);
  return add_shares(line.sums, size.b);
}

SEXP blocks_squares(SEXP spec, SEXP run) {
  (void)run;
  const blocks size = size_of(spec);
  const gram x = points_of(spec);
  const block_sums sums =
      block_squares(size, &x, flag_field(spec, "third"), &r_host);
  return add_shares(&sums, 1);
}

SEXP blocks_walk(SEXP spec, SEXP run) {
  const blocks size = size_of(spec);
  const pairs d = read_pairs(field(spec, "distances"), run);
  double total = 1;
  for (size_t i = size.g; i < d.n; i++) total *= (double)(i % size.g + 1);
  if (total >= 0x1p53) Rf_error("There are too many arrangements to count.");
  SEXP null =
      PROTECT(flag_field(run, "keep") ? Rf_allocVector(REALSXP, (R_xlen_t)total)
                                      : R_NilValue);
  const job task = block_walk_job(
      size, &d, number_field(spec, "scale"), number_field(spec, "slack"),
      null == R_NilValue ? NULL : REAL(null), &r_host);
  SEXP out = run_enumeration(&task, null, run);
  UNPROTECT(1);
  return out;
}

SEXP blocks_totals(SEXP spec, SEXP run) {
  (void)run;
  const blocks size = size_of(spec);
  const block_tail tail = block_totals(
      size, reals_field(spec, "sorted", size.g * size.b),
      size_field(spec, "base"), reals_field(spec, "observed", size.g), &r_host);
  const char *names[] = {"extreme", "all", ""};
  return named_numbers(names, (const double[]){tail.extreme, tail.all});
}

SEXP blocks_resample(SEXP spec, SEXP run) {
  const blocks size = size_of(spec);
  const int *label = codes_field(spec, "label", size.g * size.b, size.g);
  SEXP distances = field(spec, "distances");
  statistic stat;
  if (field_is(spec, "kernel", "lanes")) {
    const pairs d = read_pairs(distances, run);
    stat = block_lanes_statistic(size, label, &d, number_field(spec, "scale"),
                                 size_field(spec, "bits"), screening_bound(run),
                                 &r_host);
  } else {
    const gram x = points_of(spec);
    direct_metric kind = DIRECT_EUCLIDEAN;
    if (size_field(distances, "metric") == MANHATTAN) kind = DIRECT_MANHATTAN;
    if (number_field(distances, "power") == 2) kind = DIRECT_SQUARED;
    stat = block_direct_statistic(size, label, &x, kind, &r_host);
  }
  return run_resampling(&stat, run);
}
