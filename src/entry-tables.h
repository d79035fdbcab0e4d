#ifndef MRPP_ENTRY_TABLES_H
#define MRPP_ENTRY_TABLES_H

#include "entry.h"

SEXP tables_score(SEXP spec);
SEXP tables_resample(SEXP spec, SEXP run);
SEXP ratings_resample(SEXP spec, SEXP run);
SEXP tables_walk(SEXP spec, SEXP run);
SEXP tables_recur(SEXP spec);
SEXP tables_moments(SEXP rows, SEXP cols);
SEXP tie_classes(SEXP distances, SEXP most);

#define TABLES_ROUTINES                                                        \
  ROUTINE(tables_score, 1)                                                     \
  ROUTINE(tables_resample, 2)                                                  \
  ROUTINE(ratings_resample, 2)                                                 \
  ROUTINE(tables_walk, 2)                                                      \
  ROUTINE(tables_recur, 1)                                                     \
  ROUTINE(tables_moments, 2)                                                   \
  ROUTINE(tie_classes, 2)

#endif
