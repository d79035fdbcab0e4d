#ifndef MRPP_ENTRY_REGRESSION_H
#define MRPP_ENTRY_REGRESSION_H

#include "entry.h"

SEXP column_basis(SEXP x, SEXP tolerance);
SEXP fit_lad(SEXP model, SEXP y);
SEXP refit_resample(SEXP spec, SEXP run);

#define REGRESSION_ROUTINES                                                    \
  ROUTINE(column_basis, 2) ROUTINE(fit_lad, 2) ROUTINE(refit_resample, 2)

#endif
