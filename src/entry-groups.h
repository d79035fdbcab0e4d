#ifndef MRPP_ENTRY_GROUPS_H
#define MRPP_ENTRY_GROUPS_H

#include "entry.h"
#include "groups.h"

/* From spec's `n`, `label` and `coef`. */
groups read_groups(SEXP spec);

SEXP decimal_grid(SEXP x, SEXP lenient);
SEXP store_distances(SEXP distances, SEXP run);
SEXP first_invalid(SEXP x);
SEXP groups_survey(SEXP spec, SEXP run);
SEXP groups_form(SEXP spec, SEXP run);
SEXP groups_moments(SEXP spec, SEXP run);
SEXP groups_resample(SEXP spec, SEXP run);
SEXP groups_walk(SEXP spec, SEXP run);

#define GROUPS_ROUTINES                                                        \
  ROUTINE(decimal_grid, 2)                                                     \
  ROUTINE(store_distances, 2)                                                  \
  ROUTINE(first_invalid, 1)                                                    \
  ROUTINE(groups_survey, 2)                                                    \
  ROUTINE(groups_form, 2)                                                      \
  ROUTINE(groups_moments, 2)                                                   \
  ROUTINE(groups_resample, 2)                                                  \
  ROUTINE(groups_walk, 2)

#endif
