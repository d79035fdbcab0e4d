#ifndef MRPP_ENTRY_BLOCKS_H
#define MRPP_ENTRY_BLOCKS_H

#include "entry.h"

SEXP blocks_scan(SEXP spec, SEXP run);
SEXP blocks_line(SEXP spec, SEXP run);
SEXP blocks_squares(SEXP spec, SEXP run);
SEXP blocks_walk(SEXP spec, SEXP run);
SEXP blocks_totals(SEXP spec, SEXP run);
SEXP blocks_resample(SEXP spec, SEXP run);

#define BLOCKS_ROUTINES                                                        \
  ROUTINE(blocks_scan, 2)                                                      \
  ROUTINE(blocks_line, 2)                                                      \
  ROUTINE(blocks_squares, 2)                                                   \
  ROUTINE(blocks_walk, 2)                                                      \
  ROUTINE(blocks_totals, 2)                                                    \
  ROUTINE(blocks_resample, 2)

#endif
