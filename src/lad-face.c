#include "lad-face.h"

#include <math.h>
#include <string.h>

/* With k dimensions and q active rows, the active rows' slopes are the columns
 * of rotation[, 1:q] %*% triangle[1:q, 1:q], and rotation (k x k) is
 * orthogonal: its other columns span the moves that keep those rows at zero. */

void face_lay_out(lad_face *face, size_t n, size_t unknowns, lad_arena *arena) {
  face->lengths = arena_doubles(arena, n);
  face->falls = arena_doubles(arena, n);
  face->bounds = arena_doubles(arena, n);
  face->slopes = arena_doubles(arena, n * unknowns);
  face->moves = arena_doubles(arena, unknowns * unknowns);
  face->rotation = arena_doubles(arena, unknowns * unknowns);
  face->triangle = arena_doubles(arena, unknowns * unknowns);
  face->active = arena_take(arena, unknowns, sizeof(size_t));
  face->multipliers = arena_doubles(arena, unknowns);
  face->target = arena_doubles(arena, unknowns);
  face->point = arena_doubles(arena, unknowns);
  face->normal = arena_doubles(arena, unknowns);
  face->trade = arena_doubles(arena, unknowns);
}

void face_prepare(lad_face *face, const lad_design *design) {
  const size_t n = design->n, unknowns = design->p * design->responses;
  double *weighted = face->falls;
  for (size_t j = 0; j < face->dimension; j++) {
    double *slope = face->slopes + j * n, *move = face->moves + j * unknowns;
    for (size_t i = 0; i < n; i++) weighted[i] = design->weights[i] * slope[i];
    const double squared = dot(weighted, slope, n);
    for (size_t l = j + 1; l < face->dimension; l++) {
      const double along = dot(weighted, face->slopes + l * n, n) / squared;
      add_multiple(face->slopes + l * n, -along, slope, n);
      add_multiple(face->moves + l * unknowns, -along, move, unknowns);
      poll_if_set(design->poll);
    }
    rescale(slope, 1 / sqrt(squared), n);
    rescale(move, 1 / sqrt(squared), unknowns);
  }
}

static inline void rotate(double *x, double *y, double cosine, double sine) {
  const double first = cosine * *x + sine * *y;
  *y = cosine * *y - sine * *x;
  *x = first;
}

/* Turns axes j and j + 1 so that entry j + 1 of `column` becomes zero, in
 * face->rotation, in `column` and in the `later` columns that follow it. */
static void turn_axes(lad_face *face, size_t j, double *column, size_t later) {
  const size_t k = face->dimension;
  const double length = sqrt(dot(column + j, column + j, 2));
  if (column[j + 1] == 0 || length == 0) return;
  const double cosine = column[j] / length, sine = column[j + 1] / length;
  for (size_t l = 0; l <= later; l++)
    rotate(column + l * k + j, column + l * k + j + 1, cosine, sine);
  double *axis = face->rotation + j * k;
  for (size_t l = 0; l < k; l++) rotate(axis + l, axis + k + l, cosine, sine);
}

static void release(lad_face *face, size_t position) {
  const size_t k = face->dimension, count = --face->active_count;
  for (size_t j = position; j < count; j++) {
    face->active[j] = face->active[j + 1];
    face->multipliers[j] = face->multipliers[j + 1];
    memcpy(face->triangle + j * k, face->triangle + (j + 1) * k,
           k * sizeof(double));
  }
  for (size_t j = position; j < count; j++)
    turn_axes(face, j, face->triangle + j * k, count - j - 1);
}

/* Puts the row's slopes, on the rotated axes, in face->normal, and in
 * face->trade the combination of active rows that comes closest to them.
 * Returns the squared length of what is left, or 0 if that is rounding. */
static double decompose(lad_face *face, size_t n, size_t row) {
  const size_t k = face->dimension, count = face->active_count;
  double *normal = face->normal, *trade = face->trade;
  for (size_t j = 0; j < k; j++) trade[j] = face->slopes[j * n + row];
  for (size_t j = 0; j < k; j++)
    normal[j] = dot(face->rotation + j * k, trade, k);
  memcpy(trade, normal, count * sizeof *trade);
  for (size_t j = count; j-- > 0;) {
    trade[j] /= face->triangle[j * k + j];
    add_multiple(trade, -trade[j], face->triangle + j * k, j);
  }
  const double rest = dot(normal + count, normal + count, k - count);
  const double least = 100 * face->slop;
  return rest > least * least * dot(normal, normal, k) ? rest : 0;
}

/* Makes active a row that overshoots its bound by `excess`, releasing the rows
 * whose multipliers reach zero on the way. The polytope is never empty, so if
 * the row cannot be met its excess is rounding error, and is forgiven. */
static void activate(lad_face *face, size_t n, size_t row, double excess) {
  const size_t k = face->dimension;
  double multiplier = 0;
  for (;;) {
    const size_t count = face->active_count;
    const double rest = decompose(face, n, row);
    double step = rest > 0 ? excess / rest : INFINITY;
    size_t blocking = count;
    for (size_t j = 0; j < count; j++) {
      if (face->trade[j] > 100 * face->slop &&
          face->multipliers[j] < step * face->trade[j]) {
        step = face->multipliers[j] / face->trade[j];
        blocking = j;
      }
    }
    if (isinf(step)) {
      face->bounds[row] = INFINITY;
      return;
    }
    add_multiple(face->multipliers, -step, face->trade, count);
    multiplier += step;
    excess -= step * rest;
    if (blocking == count) break;
    release(face, blocking);
  }
  const size_t last = face->active_count++;
  for (size_t j = k - 1; j > last; j--) turn_axes(face, j - 1, face->normal, 0);
  memcpy(face->triangle + last * k, face->normal, k * sizeof(double));
  face->active[last] = row;
  face->multipliers[last] = multiplier;
}

/* The point nearest the target with the active rows at their bounds. It is
 * solved afresh, as a far target would leave its rounding in an update. */
static void locate(lad_face *face) {
  const size_t k = face->dimension;
  double *turned = face->normal;
  for (size_t j = 0; j < k; j++) {
    const double *column = face->triangle + j * k;
    turned[j] = j < face->active_count
                    ? (face->bounds[face->active[j]] - dot(column, turned, j)) /
                          column[j]
                    : dot(face->rotation + j * k, face->target, k);
  }
  combine_columns(face->rotation, k, k, turned, face->point);
}

/* Projects face->target onto slopes t <= bounds, leaving t in face->point and
 * slopes t in face->falls. Returns the size of a fall that is only rounding,
 * or -1 on failure. */
static double project(lad_face *face, const lad_design *design, double zero) {
  const size_t n = design->n, k = face->dimension;
  face->active_count = 0;
  set_identity(face->rotation, k);
  for (size_t step = 0; step < 100 * k + n; step++) {
    poll_if_set(design->poll);
    locate(face);
    combine_columns(face->slopes, n, k, face->point, face->falls);
    size_t worst = 0;
    double excess = 0, size = 0;
    for (size_t i = 0; i < n; i++) {
      const double over = face->falls[i] - face->bounds[i];
      worst = over > excess ? i : worst;
      excess = larger(over, excess);
      size = larger(fabs(face->falls[i]), size);
    }
    const double tolerance = zero + face->slop * size;
    if (excess <= tolerance) return tolerance;
    activate(face, n, worst, excess);
  }
  return -1;
}

/* The sum of the zero rows' lengths rises along every ray of the cone they
 * bound, so its gradient projects to the apex only if there is no ray. */
bool face_is_point(lad_face *face, const lad_design *design) {
  const size_t n = design->n, k = face->dimension;
  for (size_t i = 0; i < n; i++) {
    face->bounds[i] = face->lengths[i] == 0 ? 0 : INFINITY;
    face->falls[i] = face->lengths[i] == 0 ? -1 : 0;
  }
  for (size_t j = 0; j < k; j++)
    face->target[j] = dot(face->slopes + j * n, face->falls, n);
  const double least =
      100 * face->slop * sqrt(dot(face->target, face->target, k));
  project(face, design, least / 100);
  return sqrt(dot(face->point, face->point, k)) <= least;
}

bool face_least_squares(lad_face *face, const lad_design *design,
                        double *coef) {
  const size_t n = design->n, unknowns = design->p * design->responses;
  for (size_t i = 0; i < n; i++) {
    face->bounds[i] = face->lengths[i];
    face->falls[i] = design->weights[i] * face->lengths[i];
  }
  for (size_t j = 0; j < face->dimension; j++)
    face->target[j] = dot(face->slopes + j * n, face->falls, n);
  const double zero = project(face, design, face->zero);
  if (zero < 0) return false;
  for (size_t i = 0; i < n; i++) {
    const double length = face->lengths[i] - face->falls[i];
    face->lengths[i] = fabs(length) > zero ? length : 0;
  }
  for (size_t j = 0; j < face->dimension; j++)
    add_multiple(coef, face->point[j], face->moves + j * unknowns, unknowns);
  return true;
}
