/* Shapes of matrices that are never formed: the weights, and the distances of
 * gram.h. Each is e[i] + e[j] + factor * G[i, j] for a G whose sums are easy.
 */
#include "moments.h"

#include <float.h>
#include <math.h>

typedef struct {
  size_t n;
  const void *self;
  void (*multiply)(const void *self, const double *v, double *out);
  const double *squares; /* row sums of G's squared entries */
  double cubes, trace;   /* sum of its cubed entries; trace of its cube */
  double factor;
  double *a; /* e on entry */
} structured;

/* Sets b so that the rows of G - b[i] - b[j] sum to zero, and turns e into a.
 * An a that is only rounding error becomes zero. */
static void split_additive(const structured *m, const double *rows, double *b) {
  const size_t n = m->n;
  long double total = 0, mean = 0;
  for (size_t i = 0; i < n; i++) total += rows[i];
  const double shared = (double)(total / (2 * (n - 1)));
  double size = 0, spread = 0;
  for (size_t i = 0; i < n; i++) {
    b[i] = (rows[i] - shared) / (double)(n - 2);
    mean += m->a[i] += m->factor * b[i];
  }
  const double centre = (double)(mean / n);
  for (size_t i = 0; i < n; i++) {
    if (fabs(m->a[i]) > size) size = fabs(m->a[i]);
    m->a[i] -= centre;
    if (fabs(m->a[i]) > spread) spread = fabs(m->a[i]);
  }
  if (spread <= 16 * DBL_EPSILON * size)
    for (size_t i = 0; i < n; i++) m->a[i] = 0;
}

/* With M = G + 2 diag(b), B is M centred on both sides, which gives its trace
 * from M's and from the powers of M applied to a vector of ones. */
static shape shape_of(const structured *m, const host *h) {
  const size_t n = m->n;
  const long double size = n;
  const double *a = m->a, *q = m->squares;
  double *rows = h->alloc(n, sizeof *rows), *b = h->alloc(n, sizeof *b);
  double *product = h->alloc(n, sizeof *product);
  for (size_t i = 0; i < n; i++) b[i] = 1;
  m->multiply(m->self, b, rows);
  split_additive(m, rows, b);
  h->poll();

  long double a2 = 0, a3 = 0, aba = 0, p1 = 0, p2 = 0, p3 = 0;
  m->multiply(m->self, a, product);
  for (size_t i = 0; i < n; i++) {
    a2 += a[i] * a[i];
    a3 += a[i] * a[i] * a[i];
    aba += a[i] * (product[i] + 2 * b[i] * a[i]);
    p1 += b[i];
    p2 += b[i] * b[i];
    p3 += b[i] * b[i] * b[i];
  }
  h->poll();

  long double g2 = 0, b2 = 0, ab2 = 0, bq = 0, bbr = 0, bgb = 0;
  m->multiply(m->self, b, product);
  for (size_t i = 0; i < n; i++) {
    const long double row = q[i] - 2 * (b[i] * rows[i] + product[i]) +
                            (size - 4) * b[i] * b[i] + 2 * b[i] * p1 + p2;
    g2 += q[i];
    b2 += row;
    ab2 += a[i] * row;
    bq += b[i] * q[i];
    bbr += b[i] * b[i] * rows[i];
    bgb += b[i] * product[i];
  }
  shape s = {.a2 = (double)a2, .a3 = (double)a3};
  if (b2 <= 64 * DBL_EPSILON * g2) return s; /* G is additive */

  const long double m1 = 2 * size * p1;
  const long double m2 = size * (size * p2 + 3 * p1 * p1);
  const long double bm1 = size * p2 + p1 * p1;
  const long double m3 =
      size * size * (bgb + 2 * p3) + 2 * size * p1 * bm1 + p1 * p1 * m1;
  const double f = m->factor;
  s.b2 = f * f * (double)b2;
  s.ab2 = f * f * (double)ab2;
  s.aba = f * (double)aba;
  s.b3 = f * f * f *
         (double)(m->cubes - 6 * bq + 6 * (bbr + bgb) -
                  ((2 * size - 8) * p3 + 6 * p1 * p2));
  s.trace = f * f * f *
            (double)(m->trace + 6 * bq + 8 * p3 - 3 * m3 / size +
                     3 * m1 * m2 / (size * size) - 8 * p1 * p1 * p1);
  return s;
}

typedef struct {
  const groups *g;
  long double *sums;
} group_matrix;

static void multiply_groups(const void *self, const double *v, double *out) {
  const group_matrix *m = self;
  const groups *g = m->g;
  for (size_t a = 0; a < g->count; a++) m->sums[a] = 0;
  for (size_t i = 0; i < g->n; i++) m->sums[g->label[i]] += v[i];
  for (size_t i = 0; i < g->n; i++)
    out[i] = g->coef[g->label[i]] * (double)(m->sums[g->label[i]] - v[i]);
}

shape groups_shape(const groups *g, const host *h) {
  const group_matrix self = {g, h->alloc(g->count, sizeof(long double))};
  double *squares = h->alloc(g->n, sizeof *squares);
  structured m = {g->n,
                  &self,
                  multiply_groups,
                  squares,
                  0,
                  0,
                  0.5,
                  h->alloc(g->n, sizeof(double))};
  for (size_t i = 0; i < g->n; i++) {
    const double coef = g->coef[g->label[i]];
    squares[i] = coef * coef * (double)(g->size[g->label[i]] - 1);
  }
  for (size_t a = 0; a < g->count; a++) {
    const double size = (double)g->size[a];
    const double cubes = pow(g->coef[a], 3) * size * (size - 1);
    m.cubes += cubes;
    m.trace += cubes * (size - 2);
  }
  return shape_of(&m, h);
}

static void multiply_gram(const void *self, const double *v, double *out) {
  gram_multiply(self, v, out);
}

shape gram_shape(const gram *x, bool third, const host *h) {
  double *squares = h->alloc(x->n, sizeof *squares);
  structured m = {x->n,
                  x,
                  multiply_gram,
                  squares,
                  0,
                  0,
                  -2,
                  h->alloc(x->n, sizeof(double))};
  for (size_t i = 0; i < x->n; i++) m.a[i] = gram_norm(x, i);
  gram_squares(x, squares, h);
  if (third) gram_cubes(x, &m.cubes, &m.trace, h);
  return shape_of(&m, h);
}
