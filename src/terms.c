#include "terms.h"

#include "compensated.h"

#include <math.h>
#include <string.h>

size_t terms_width(const terms *t) {
  return t->count + (t->output == ALL_FORMS);
}

void terms_add(const terms *t, size_t column, double squares, double *forms) {
  if ((size_t)t->term[column] < t->count) forms[t->term[column]] += squares;
  if (column < t->rank) forms[t->count] += squares;
}

/* From coordinates, a residual under this share of the total is summed from the
 * rows. A larger one is the total less the model's form. Each of those has the
 * error of a root at most 4 times the residual's, which makes the factor. */
#define LEAST_SHARE (1.0 / 16)
#define RESIDUAL_FACTOR 8

static double squares_error(const terms *t, double squares, double factor) {
  return t->error + factor * t->blur * (2 * sqrt(fabs(squares)) + t->blur);
}

/* The largest that the ratio can be on paper, so that no tie is lost however
 * small the residual is. With no residual it is infinite, or 0 for 0 / 0. */
static double upper_ratio(const terms *t, double squares, double residual) {
  const double above = squares_error(t, squares, 1);
  const double below = squares_error(t, residual, RESIDUAL_FACTOR);
  if (fabs(residual) <= below) return squares > above ? INFINITY : 0;
  const double ratio = squares / residual;
  return ratio + (above + fabs(ratio) * below) / (fabs(residual) - below);
}

void terms_values(const terms *t, const double *forms, double residual,
                  double *values) {
  if (t->output == ALL_FORMS) {
    memcpy(values, forms, t->count * sizeof *values);
    values[t->count] = residual;
    return;
  }
  for (size_t k = 0; k < t->count; k++)
    values[k] = t->output == TERM_SQUARES ? -forms[k]
                                          : -upper_ratio(t, forms[k], residual);
}

typedef struct {
  terms t;
  const double *points, *mean;
  size_t dims;
} projection;

static void total_by_cell(const terms *t, const double *x, const int *cell,
                          double *totals) {
  memset(totals, 0, t->cells * sizeof *totals);
  for (size_t i = 0; i < t->n; i++) totals[cell[i]] += x[i];
}

static double effect_of(const terms *t, size_t column, const double *totals) {
  const double *q = t->basis + column * t->cells;
  double effect = 0;
  for (size_t a = 0; a < t->cells; a++) effect += q[a] * totals[a];
  return effect;
}

/* `totals` has room for the cells twice over. */
static double sum_residuals(const projection *k, const int *cell,
                            double *totals) {
  const terms *t = &k->t;
  double *fitted = totals + t->cells, sum = 0;
  for (size_t r = 0; r < k->dims; r++) {
    const double *x = k->points + r * t->n;
    total_by_cell(t, x, cell, totals);
    for (size_t a = 0; a < t->cells; a++) fitted[a] = k->mean[r];
    for (size_t column = 0; column < t->rank; column++) {
      const double effect = effect_of(t, column, totals);
      for (size_t a = 0; a < t->cells; a++)
        fitted[a] += effect * t->basis[column * t->cells + a];
    }
    double squares = 0;
    for (size_t i = 0; i < t->n; i++)
      squares += (x[i] - fitted[cell[i]]) * (x[i] - fitted[cell[i]]);
    sum += squares;
  }
  return sum;
}

/* The scratch holds the forms, then two values for each cell. */
static void evaluate(const void *self, void *scratch, const int *cell,
                     double *values) {
  const projection *k = self;
  const terms *t = &k->t;
  double *forms = scratch, *totals = forms + t->count + 1;
  memset(forms, 0, (t->count + 1) * sizeof *forms);
  for (size_t r = 0; r < k->dims; r++) {
    total_by_cell(t, k->points + r * t->n, cell, totals);
    for (size_t column = 0; column < t->columns; column++) {
      const double effect = effect_of(t, column, totals);
      terms_add(t, column, effect * effect, forms);
    }
  }
  double residual = t->total - forms[t->count];
  if (t->output != TERM_SQUARES && residual < LEAST_SHARE * t->total)
    residual = sum_residuals(k, cell, totals);
  terms_values(t, forms, residual, values);
}

statistic terms_points_statistic(const terms *t, const double *points,
                                 size_t dims, const host *h) {
  projection *k = h->alloc(1, sizeof *k);
  double *mean = h->alloc(dims, sizeof *mean);
  for (size_t r = 0; r < dims; r++)
    mean[r] = sum_array(points + r * t->n, t->n) / (double)t->n;
  *k = (projection){*t, points, mean, dims};
  return (statistic){.self = k,
                     .n = t->n,
                     .items = t->cell,
                     .width = terms_width(t),
                     .scratch = (t->count + 1 + 2 * t->cells) * sizeof(double),
                     .evaluate = evaluate};
}
