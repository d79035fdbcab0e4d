#ifndef MRPP_ENTRY_COMMUNITY_H
#define MRPP_ENTRY_COMMUNITY_H

#include "entry.h"

SEXP terms_resample(SEXP spec, SEXP run);
SEXP indicator_resample(SEXP spec, SEXP run);
SEXP groups_between(SEXP spec, SEXP run);
SEXP list_arrangements(SEXP spec);

#define COMMUNITY_ROUTINES                                                     \
  ROUTINE(terms_resample, 2)                                                   \
  ROUTINE(indicator_resample, 2)                                               \
  ROUTINE(groups_between, 2)                                                   \
  ROUTINE(list_arrangements, 1)

#endif
