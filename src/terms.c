#include "terms.h"

#include <math.h>
#include <string.h>

size_t terms_width(const terms *t) {
  return t->count + (t->output == ALL_FORMS);
}

void terms_add(const terms *t, size_t column, double squares, double *forms) {
  if ((size_t)t->term[column] < t->count) forms[t->term[column]] += squares;
  if (column < t->rank) forms[t->count] += squares;
}

/* The largest that the ratio can be on paper, so that no tie is lost however
 * small the residual is. With no residual it is infinite, or 0 for 0 / 0. */
static double upper_ratio(double squares, double residual, double error) {
  if (fabs(residual) <= error) return squares > error ? INFINITY : 0;
  const double ratio = squares / residual;
  return ratio + error * (1 + fabs(ratio)) / (fabs(residual) - error);
}

void terms_values(const terms *t, const double *forms, double *values) {
  if (t->output == ALL_FORMS) {
    memcpy(values, forms, terms_width(t) * sizeof *values);
    return;
  }
  const double residual = t->total - forms[t->count];
  for (size_t k = 0; k < t->count; k++)
    values[k] = t->output == TERM_SQUARES
                    ? -forms[k]
                    : -upper_ratio(forms[k], residual, t->error);
}

typedef struct {
  terms t;
  const double *points;
  size_t dims;
} projection;

/* The scratch holds the forms, then one coordinate's total in each cell. */
static void evaluate(const void *self, void *scratch, const int *cell,
                     double *values) {
  const projection *k = self;
  const terms *t = &k->t;
  double *forms = scratch, *totals = forms + t->count + 1;
  memset(forms, 0, (t->count + 1) * sizeof *forms);
  for (size_t r = 0; r < k->dims; r++) {
    const double *x = k->points + r * t->n;
    memset(totals, 0, t->cells * sizeof *totals);
    for (size_t i = 0; i < t->n; i++) totals[cell[i]] += x[i];
    for (size_t column = 0; column < t->columns; column++) {
      const double *q = t->basis + column * t->cells;
      double effect = 0;
      for (size_t a = 0; a < t->cells; a++) effect += q[a] * totals[a];
      terms_add(t, column, effect * effect, forms);
    }
  }
  terms_values(t, forms, values);
}

statistic terms_points_statistic(const terms *t, const double *points,
                                 size_t dims, const host *h) {
  projection *k = h->alloc(1, sizeof *k);
  *k = (projection){*t, points, dims};
  return (statistic){.self = k,
                     .n = t->n,
                     .items = t->cell,
                     .width = terms_width(t),
                     .scratch = (t->count + 1 + t->cells) * sizeof(double),
                     .evaluate = evaluate};
}
