/* The least-squares point among the minimisers of a LAD problem.
 *
 * Over the set of minimisers, each residual keeps its direction and only its
 * length changes: lengths - slopes t >= 0, for t in a few dimensions. Choosing
 * t is a projection onto a polytope, done by the dual active-set method of
 * Goldfarb and Idnani (1983), which degenerate vertices do not trouble.
 *
 * Dimensions that share no row are never mixed, and each row has a tolerance of
 * its own, so a light or a huge part of the problem leaves the rest alone. */
#ifndef MRPP_LAD_FACE_H
#define MRPP_LAD_FACE_H

#include "lad-sparse.h"
#include "lad.h"

typedef struct {
  /* Set by the caller, for one minimiser. */
  size_t dimension;
  double *lengths; /* n lengths of its residuals */
  double *slopes;  /* n x dimension: how fast each length falls, with no
                      rounding error in place of a zero */
  double *moves;   /* unknowns x dimension: how fast each coefficient rises */
  double zero;     /* lengths up to this are rounding error */
  double slop;     /* relative error of slopes */

  double rounding; /* of a fall, relative to its terms */
  size_t active_count;
  size_t *active;
  double *rotation, *triangle, *multipliers, *target, *point, *normal, *trade;
  double *falls, *bounds, *weights;
  sparse_matrix matrix; /* the slopes */
} lad_face;

void face_lay_out(lad_face *face, size_t n, size_t unknowns, lad_arena *arena);

/* Whether the face is a single point. The rows of length zero must bound t in
 * every dimension, as they do at a vertex. */
bool face_is_point(lad_face *face, const lad_design *design);

/* Moves face->lengths and coef to the least-squares point. Returns false,
 * and moves nothing, if it was not found. */
bool face_least_squares(lad_face *face, const lad_design *design, double *coef);

#endif
