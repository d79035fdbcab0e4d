/* Sums of distances among points that change with every permutation, and so
 * can be neither stored nor tabulated. */
#ifndef MRPP_REFIT_CLOUD_H
#define MRPP_REFIT_CLOUD_H

#include "lad-algebra.h"
#include "pairs.h"

typedef enum { AS_GIVEN, BY_DISTANCE, BY_COVARIANCE } commensuration;

typedef struct {
  pairs measure; /* n, dims and the definition of a distance */
  commensuration scaling;
  lad_poll poll;
  double *points; /* n x dims: the caller fills it, then calls cloud_ready() */
  double *room, *buffer, *triangle;
  int *kept;
} cloud;

/* Gives memory to a cloud whose first three members are set. */
void cloud_lay_out(cloud *c, lad_arena *arena);

void cloud_ready(cloud *c);

/* The sum over the pairs among `count` consecutive points. */
double cloud_sum(const cloud *c, size_t first, size_t count);

double cloud_distance(const cloud *c, size_t i, size_t j);

#endif
