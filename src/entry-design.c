/* For R/problem-design.R. */
#include "routines.h"

#include "design.h"

/* From the `within` or `plots` of a how() design. */
static motion read_motion(SEXP level) {
  if (field_is(level, "type", "none")) return (motion){FIXED, 0, false};
  if (field_is(level, "type", "free")) return (motion){SHUFFLED, 0, false};
  const bool grid = field_is(level, "type", "grid");
  return (motion){TORUS, grid ? size_field(level, "nrow") : 0,
                  flag_field(level, "mirror")};
}

SEXP design_concordance(SEXP spec) {
  design d = {.n = field_length(spec, "x"),
              .plots = field_length(spec, "size"),
              .between = read_motion(field(spec, "plots")),
              .within = read_motion(field(spec, "within")),
              .constant = flag_field(field(spec, "within"), "constant")};
  d.block = ints_field(spec, "block", d.plots);
  d.size = ints_field(spec, "size", d.plots);
  return Rf_ScalarReal(mean_concordance(
      &d, ints_field(spec, "x", d.n), ints_field(spec, "y", d.n),
      codes_field(spec, "orbit", d.n, d.n), &r_host));
}

/* `permutations` is from design_matrix(). */
SEXP design_links(SEXP permutations) {
  const int n = Rf_nrows(permutations);
  SEXP first = Rf_allocVector(INTSXP, n);
  linked_rows(INTEGER_RO(permutations), (size_t)n,
              (size_t)Rf_ncols(permutations), INTEGER(first));
  return first;
}
