/* The least-squares point among the minimisers of a LAD problem.
 *
 * Over the set of minimisers, each residual keeps its direction and only its
 * length changes: lengths - slopes t >= 0, for t in a few dimensions. Choosing
 * t is a projection onto a polytope, done by the dual active-set method of
 * Goldfarb and Idnani (1983), which degenerate vertices do not trouble. */
#ifndef MRPP_LAD_FACE_H
#define MRPP_LAD_FACE_H

#include "lad.h"

typedef struct {
  /* Set by the caller, for one minimiser. */
  size_t dimension;
  double *lengths; /* n lengths of its residuals */
  double *slopes;  /* n x dimension: how fast each length falls */
  double *moves;   /* unknowns x dimension: how fast each coefficient rises */
  double zero;     /* lengths up to this are rounding error */
  double slop;     /* relative error of slopes */

  size_t active_count;
  size_t *active;
  double *rotation, *triangle, *multipliers, *target, *point, *normal, *trade;
  double *falls, *bounds;
} lad_face;

void face_lay_out(lad_face *face, size_t n, size_t unknowns, lad_arena *arena);

/* Makes the slopes orthonormal under the weights. Call it first. */
void face_prepare(lad_face *face, const lad_design *design);

/* Whether the face is a single point. The rows of length zero must bound t in
 * every dimension, as they do at a vertex. */
bool face_is_point(lad_face *face, const lad_design *design);

/* Moves face->lengths and coef to the least-squares point. Returns false,
 * and moves nothing, if it was not found. */
bool face_least_squares(lad_face *face, const lad_design *design, double *coef);

#endif
