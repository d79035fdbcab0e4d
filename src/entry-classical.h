#ifndef MRPP_ENTRY_CLASSICAL_H
#define MRPP_ENTRY_CLASSICAL_H

#include "entry.h"

SEXP sums_resample(SEXP spec, SEXP run);
SEXP sums_list(SEXP spec);
SEXP sums_meet(SEXP spec, SEXP run);
SEXP sums_recursion(SEXP spec, SEXP run);
SEXP sums_states(SEXP spec, SEXP run);
SEXP sums_choice(SEXP spec, SEXP run);

#define CLASSICAL_ROUTINES                                                     \
  ROUTINE(sums_resample, 2)                                                    \
  ROUTINE(sums_list, 1)                                                        \
  ROUTINE(sums_meet, 2)                                                        \
  ROUTINE(sums_recursion, 2)                                                   \
  ROUTINE(sums_states, 2)                                                      \
  ROUTINE(sums_choice, 2)

#endif
