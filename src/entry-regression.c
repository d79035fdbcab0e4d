#include "routines.h"

#include "lad-sparse.h"
#include "refit.h"

#include <string.h>

static SEXP matrix_copy(const double *values, size_t rows, size_t columns) {
  SEXP matrix = Rf_allocMatrix(REALSXP, (int)rows, (int)columns);
  if (rows * columns > 0)
    memcpy(REAL(matrix), values, rows * columns * sizeof *values);
  return matrix;
}

/* x: double matrix. See orthonormalise(). */
SEXP column_basis(SEXP x, SEXP tolerance) {
  const size_t n = (size_t)Rf_nrows(x), p = (size_t)Rf_ncols(x);
  const char *names[] = {"basis", "triangle", "kept", "row_norms", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  double *basis = REAL(SET_VECTOR_ELT(result, 0, matrix_copy(REAL(x), n, p)));
  SEXP triangle =
      SET_VECTOR_ELT(result, 1, Rf_allocMatrix(REALSXP, (int)p, (int)p));
  SEXP kept = SET_VECTOR_ELT(result, 2, Rf_allocVector(LGLSXP, (R_xlen_t)p));
  SEXP norms = SET_VECTOR_ELT(result, 3, Rf_allocVector(REALSXP, (R_xlen_t)n));
  sparse_matrix index;
  lad_arena arena = {NULL, 0};
  sparse_lay_out(&index, basis, n, p, &arena);
  arena = (lad_arena){R_alloc(arena.used, 1), 0};
  sparse_lay_out(&index, basis, n, p, &arena);
  const size_t rank = sparse_orthonormalise(
      basis, &index, p, Rf_asReal(tolerance), REAL(triangle), LOGICAL(kept),
      R_CheckUserInterrupt);
  double *lengths = REAL(norms);
  for (size_t i = 0; i < n; i++) lengths[i] = row_length(basis, n, rank, i);
  if (rank < p) SET_VECTOR_ELT(result, 0, matrix_copy(basis, n, rank));
  UNPROTECT(1);
  return result;
}

/* model: a list from solver_model(). */
static lad_design read_design(SEXP model, size_t responses) {
  const size_t n = size_field(model, "n"), p = size_field(model, "p");
  return (lad_design){.n = n,
                      .p = p,
                      .responses = responses,
                      .basis = reals_field(model, "basis", n * p),
                      .row_norms = reals_field(model, "row_norms", n),
                      .weights = reals_field(model, "weights", n),
                      .blur = number_field(model, "blur"),
                      .noise = number_field(model, "noise"),
                      .max_steps = size_field(model, "max_steps"),
                      .interior = flag_field(model, "interior")};
}

/* y: double matrix with a column per response. */
SEXP fit_lad(SEXP model, SEXP y) {
  lad_design design = read_design(model, (size_t)Rf_ncols(y));
  design.check_unique = true;
  design.poll = R_CheckUserInterrupt;
  void *memory = R_alloc(lad_solver_bytes(&design), 1);
  const lad_fit *fit = lad_solve(lad_solver_init(&design, memory), REAL(y));

  const char *names[] = {"coef",  "residuals", "converged", "unique",
                         "steps", "settled",   ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  SET_VECTOR_ELT(result, 0, matrix_copy(fit->coef, design.p, design.responses));
  SET_VECTOR_ELT(result, 1,
                 matrix_copy(fit->residuals, design.n, design.responses));
  SET_VECTOR_ELT(result, 2, Rf_ScalarLogical(fit->converged));
  SET_VECTOR_ELT(result, 3, Rf_ScalarLogical(fit->unique));
  SET_VECTOR_ELT(result, 4, Rf_ScalarReal((double)fit->steps));
  SET_VECTOR_ELT(result, 5, Rf_ScalarLogical(fit->settled));
  UNPROTECT(1);
  return result;
}

static cloud read_cloud(SEXP measure, size_t n, size_t dims, SEXP run) {
  return (cloud){.measure = {.n = n,
                             .dims = dims,
                             .kind = (metric)size_field(measure, "metric"),
                             .parameter = number_field(measure, "order"),
                             .zero = number_field(measure, "zero"),
                             .cap = number_field(measure, "cap"),
                             .power = number_field(measure, "v"),
                             .simd = read_simd(run)},
                 .scaling = field_is(measure, "commensurate", "none") ? AS_GIVEN
                            : field_is(measure, "commensurate", "hotelling")
                                ? BY_COVARIANCE
                                : BY_DISTANCE};
}

/* `spec` is described in R/problem-refit.R. */
SEXP refit_resample(SEXP spec, SEXP run) {
  const size_t responses = size_field(spec, "responses");
  refitting problem = {.design = read_design(field(spec, "model"), responses),
                       .least_squares = field_is(spec, "fit", "ols")};
  const size_t n = problem.design.n;
  problem.errors = reals_field(spec, "errors", n * responses);
  if (field_is(spec, "kind", "groups")) {
    problem.kind = GROUP_RATIO;
    problem.cells = read_groups(spec);
    problem.members = codes_field(spec, "members", n, n);
    problem.distances = read_cloud(field(spec, "measure"), n, responses, run);
  } else if (field_is(spec, "kind", "agreement")) {
    problem.kind = AGREEMENT_RATIO;
    problem.base = reals_field(spec, "base", n * responses);
    problem.distances =
        read_cloud(field(spec, "measure"), 2 * n, responses, run);
  } else if (field_is(spec, "kind", "objective")) {
    problem.kind = OBJECTIVE_RATIO;
    problem.wider = read_design(field(spec, "wider"), responses);
  } else {
    problem.kind = NEW_RESIDUALS;
  }
  /* A lone thread is R's own, so it may look for an interrupt within a fit. */
  if (size_field(run, "threads") == 1 && flag_field(spec, "slow"))
    problem.design.poll = problem.wider.poll = problem.distances.poll =
        R_CheckUserInterrupt;
  const statistic stat = refit_statistic(&problem);
  return run_resampling(&stat, run);
}
