#include "lad-simplex.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define EMPTY SIZE_MAX

void simplex_lay_out(lad_simplex *simplex, const lad_design *design,
                     lad_arena *arena) {
  const size_t n = design->n, p = design->p;
  simplex->basic = arena_take(arena, p, sizeof(size_t));
  simplex->rows = arena_take(arena, n, sizeof(size_t));
  simplex->edges = arena_doubles(arena, p * p);
  simplex->gradient = arena_doubles(arena, p);
  simplex->row = arena_doubles(arena, p);
  simplex->products = arena_doubles(arena, p);
  simplex->signs = arena_doubles(arena, n);
  simplex->rates = arena_doubles(arena, n);
  simplex->shadow = arena_doubles(arena, n);
  simplex->jitter = arena_doubles(arena, n);
  simplex->crossings = arena_take(arena, n, sizeof(keyed_row));
  if (!arena->base) return;
  for (size_t i = 0; i < n; i++) simplex->jitter[i] = index_jitter(i) - 0.5;
  simplex->slop = lad_slop(design);
  simplex->flat =
      simplex->slop * sqrt(dot(design->weights, design->weights, n));
}

static void empty_basis(lad_simplex *simplex, size_t p) {
  set_identity(simplex->edges, p);
  for (size_t j = 0; j < p; j++) simplex->basic[j] = EMPTY;
}

/* Fills simplex->products with the row's rate along every edge. */
static void express_row(lad_simplex *simplex, const lad_design *design,
                        size_t row) {
  const size_t p = design->p;
  for (size_t j = 0; j < p; j++)
    simplex->row[j] = design->basis[j * design->n + row];
  for (size_t j = 0; j < p; j++)
    simplex->products[j] = dot(simplex->edges + j * p, simplex->row, p);
}

/* Puts the row last expressed into the basis, at `place`. */
static void exchange(lad_simplex *simplex, size_t p, size_t place, size_t row) {
  double *edge = simplex->edges + place * p;
  rescale(edge, 1 / simplex->products[place], p);
  for (size_t j = 0; j < p; j++)
    if (j != place)
      add_multiple(simplex->edges + j * p, -simplex->products[j], edge, p);
  simplex->basic[place] = row;
}

/* Inverts a full basis afresh, with pivoting, and solves for coef. */
static void reinvert(lad_simplex *simplex, const lad_design *design,
                     const double *y, double *coef) {
  const size_t p = design->p;
  memcpy(simplex->rows, simplex->basic, p * sizeof(size_t));
  empty_basis(simplex, p);
  for (size_t k = 0; k < p; k++) {
    poll_if_set(design->poll);
    express_row(simplex, design, simplex->rows[k]);
    size_t place = 0;
    double best = -1;
    for (size_t j = 0; j < p; j++) {
      const double size =
          simplex->basic[j] == EMPTY ? fabs(simplex->products[j]) : -1;
      place = size > best ? j : place;
      best = larger(size, best);
    }
    exchange(simplex, p, place, simplex->rows[k]);
  }
  for (size_t j = 0; j < p; j++) simplex->row[j] = y[simplex->basic[j]];
  combine_columns(simplex->edges, p, p, simplex->row, coef);
}

/* A residual's rounding error is that of the basic rows' fitted values,
 * magnified by the conditioning of the basis. */
static void set_zero_tolerance(lad_simplex *simplex, const lad_design *design,
                               const double *coef) {
  const size_t p = design->p;
  double row_norm = 0;
  for (size_t j = 0; j < p; j++)
    if (simplex->basic[j] != EMPTY)
      row_norm = larger(row_norm, design->row_norms[simplex->basic[j]]);
  const double growth =
      1 + row_norm * sqrt(dot(simplex->edges, simplex->edges, p * p));
  simplex->reach = larger(simplex->reach, sqrt(dot(coef, coef, p)));
  simplex->zero =
      simplex->leniency *
      (growth * design->noise +
       (8 * DBL_EPSILON * growth + design->blur) * row_norm * simplex->reach);
}

/* Takes `step` times the rates off the residuals and `shadow_step` times them
 * off the shadow, and brings the signs and the gradient up to date. */
static void advance(lad_simplex *simplex, const lad_design *design, double step,
                    double shadow_step, double *residuals) {
  const size_t n = design->n, p = design->p;
  const double zero = simplex->zero;
  double *signs = simplex->signs, *shadow = simplex->shadow;
  double *changes = simplex->rates;
  size_t changed = 0;
  for (size_t i = 0; i < n; i++) {
    const double rate = simplex->rates[i];
    const double moved = residuals[i] - step * rate;
    const double sides[2] = {shadow[i] - shadow_step * rate, moved};
    const bool nonzero = fabs(moved) > zero;
    const double sign = copysign(signs[i], sides[nonzero]);
    shadow[i] = sides[0];
    residuals[i] = moved * nonzero;
    simplex->rows[changed] = i;
    changes[changed] = sign - signs[i];
    changed += sign != signs[i];
    signs[i] = sign;
  }
  for (size_t k = 0; k < changed; k++) {
    const size_t i = simplex->rows[k];
    const double change = changes[k] * design->weights[i];
    for (size_t j = 0; j < p; j++)
      simplex->gradient[j] += change * design->basis[j * n + i];
  }
}

/* Recomputes from coef all that the pivots update. Returns the objective. */
static double refresh(lad_simplex *simplex, const lad_design *design,
                      const double *y, lad_fit *fit) {
  const size_t n = design->n, p = design->p;
  double *residuals = fit->residuals, objective = 0;
  simplex->reach = 0;
  set_zero_tolerance(simplex, design, fit->coef);
  combine_columns(design->basis, n, p, fit->coef, simplex->rates);
  for (size_t i = 0; i < n; i++) {
    const double sides[2] = {simplex->shadow[i], y[i] - simplex->rates[i]};
    const bool basic = simplex->signs[i] == 0;
    const bool nonzero = (fabs(sides[1]) > simplex->zero) & !basic;
    residuals[i] = sides[1] * nonzero;
    simplex->signs[i] = copysign(simplex->signs[i], sides[nonzero]);
    simplex->rates[i] = design->weights[i] * simplex->signs[i];
    objective += simplex->rates[i] * residuals[i];
  }
  for (size_t j = 0; j < p; j++)
    simplex->gradient[j] = dot(design->basis + j * n, simplex->rates, n);
  return objective;
}

typedef struct {
  size_t place;
  double side; /* +1 or -1: which way along the edge is downhill */
  double gain; /* how fast the objective falls at first */
  double
      length; /* of the edge; also of its rates, as the basis is orthonormal */
} lad_edge;

static inline lad_edge price(const lad_simplex *simplex,
                             const lad_design *design, size_t place) {
  const size_t p = design->p, row = simplex->basic[place];
  const double *edge = simplex->edges + place * p;
  const double pull = dot(simplex->gradient, edge, p);
  return (lad_edge){place, copysign(1, pull),
                    fabs(pull) - (row == EMPTY ? 0 : design->weights[row]),
                    sqrt(dot(edge, edge, p))};
}

/* The steepest edge, among the empty places while there are any. Its place is
 * EMPTY if no edge leads down. */
static lad_edge steepest_edge(const lad_simplex *simplex,
                              const lad_design *design, bool filling) {
  lad_edge best = {EMPTY, 0, 0, 0};
  double steepest = filling ? -1 : simplex->flat;
  for (size_t j = 0; j < design->p; j++) {
    if (filling && simplex->basic[j] != EMPTY) continue;
    const lad_edge edge = price(simplex, design, j);
    if (edge.gain > steepest * edge.length) {
      steepest = edge.gain / edge.length;
      best = edge;
    }
  }
  return best;
}

/* The row at which the objective stops falling along the edge, or EMPTY. Rows
 * at zero are crossed first, in the order that their shadows give. */
static size_t entering_row(lad_simplex *simplex, const lad_design *design,
                           lad_edge edge, const double *residuals) {
  const double least_rate = 10 * simplex->slop * edge.length;
  const double *rates = simplex->rates;
  size_t count = 0, zeros = 0;
  for (size_t i = 0; i < design->n; i++) {
    simplex->rows[count] = i;
    count += edge.side * simplex->signs[i] * rates[i] >
             least_rate * design->row_norms[i];
  }
  if (count == 0) return EMPTY;

  keyed_row *crossings = simplex->crossings;
  double zero_weight = 0;
  for (size_t k = 0; k < count; k++) {
    const size_t i = simplex->rows[k];
    const double weight = design->weights[i] * fabs(rates[i]);
    crossings[k] = (keyed_row){fabs(residuals[i] / rates[i]), weight, i};
    simplex->rows[zeros] = k;
    zeros += residuals[i] == 0;
    zero_weight += weight * (residuals[i] == 0);
  }
  const double target = (edge.gain - simplex->flat * edge.length) / 2;
  if (zeros > 0 && zero_weight >= target) {
    for (size_t k = 0; k < zeros; k++) {
      crossings[k] = crossings[simplex->rows[k]];
      const size_t i = crossings[k].row;
      crossings[k].key = fabs(simplex->shadow[i] / rates[i]);
    }
    count = zeros;
  }
  return weighted_select(crossings, count, target).row;
}

static void set_sign(lad_simplex *simplex, const lad_design *design, size_t row,
                     double sign) {
  const double change = (sign - simplex->signs[row]) * design->weights[row];
  simplex->signs[row] = sign;
  for (size_t j = 0; j < design->p; j++)
    simplex->gradient[j] += change * design->basis[j * design->n + row];
}

static bool pivot(lad_simplex *simplex, const lad_design *design, lad_edge edge,
                  lad_fit *fit) {
  const size_t p = design->p, leaving = simplex->basic[edge.place];
  const double *move = simplex->edges + edge.place * p;
  combine_columns(design->basis, design->n, p, move, simplex->rates);
  const size_t row = entering_row(simplex, design, edge, fit->residuals);
  if (row == EMPTY) return false;

  const double step = fit->residuals[row] / simplex->rates[row];
  const double shadow_step = simplex->shadow[row] / simplex->rates[row];
  add_multiple(fit->coef, step, move, p);
  express_row(simplex, design, row);
  exchange(simplex, p, edge.place, row);
  set_sign(simplex, design, row, 0);
  if (leaving != EMPTY) set_sign(simplex, design, leaving, -edge.side);
  set_zero_tolerance(simplex, design, fit->coef);
  advance(simplex, design, step, shadow_step, fit->residuals);
  fit->residuals[row] = simplex->shadow[row] = 0;
  return true;
}

/* Pivots until a freshly computed vertex has no edge that leads down. */
static bool descend(lad_simplex *simplex, const lad_design *design,
                    const double *y, lad_fit *fit) {
  const size_t p = design->p, refresh_every = 50 + 2 * p;
  double objective = refresh(simplex, design, y, fit);
  size_t stale = 0;
  for (;;) {
    poll_if_set(design->poll);
    const lad_edge edge = steepest_edge(simplex, design, fit->steps < p);
    const bool level = edge.place == EMPTY;
    if (level && fit->steps < p) return false;
    if (level && stale == 0) return true;
    if (level || stale == refresh_every) {
      reinvert(simplex, design, y, fit->coef);
      const double previous = objective;
      objective = refresh(simplex, design, y, fit);
      if (level && objective >= previous && fit->steps > stale)
        simplex->leniency = fmin(2 * simplex->leniency, 1024);
      stale = 0;
      continue;
    }
    if (fit->steps >= design->max_steps || !pivot(simplex, design, edge, fit))
      return false;
    fit->steps++;
    stale++;
  }
}

/* The minimisers lie along the level edges of the optimal vertex, as far as
 * every residual keeps its sign. */
static void describe_face(lad_simplex *simplex, const lad_design *design,
                          lad_face *face) {
  const size_t n = design->n, p = design->p;
  face->dimension = 0;
  face->zero = simplex->zero;
  face->slop = simplex->slop;
  for (size_t j = 0; j < p; j++) {
    const lad_edge edge = price(simplex, design, j);
    if (edge.gain < -simplex->flat * edge.length) continue;
    poll_if_set(design->poll);
    simplex->signs[simplex->basic[j]] = -edge.side;
    double *move = face->moves + face->dimension * p;
    double *slopes = face->slopes + face->dimension++ * n;
    memcpy(move, simplex->edges + j * p, p * sizeof *move);
    combine_columns(design->basis, n, p, move, slopes);
    const double least_rate = simplex->slop * edge.length;
    for (size_t i = 0; i < n; i++)
      slopes[i] *= simplex->signs[i] *
                   (fabs(slopes[i]) > least_rate * design->row_norms[i]);
  }
}

void simplex_solve(lad_simplex *simplex, const lad_design *design,
                   const double *y, lad_face *face, lad_fit *fit) {
  const size_t n = design->n;
  empty_basis(simplex, design->p);
  memcpy(simplex->shadow, simplex->jitter, n * sizeof(double));
  for (size_t i = 0; i < n; i++) simplex->signs[i] = 1;
  simplex->leniency = 1;
  fit->converged = descend(simplex, design, y, fit);
  if (!fit->converged) return;

  describe_face(simplex, design, face);
  if (face->dimension == 0) return;
  for (size_t i = 0; i < n; i++) face->lengths[i] = fabs(fit->residuals[i]);
  face_prepare(face, design);
  fit->unique = design->check_unique && face_is_point(face, design);
  if (fit->unique) return;
  fit->converged = face_least_squares(face, design, fit->coef);
  for (size_t i = 0; i < n; i++)
    fit->residuals[i] = simplex->signs[i] * face->lengths[i];
}
