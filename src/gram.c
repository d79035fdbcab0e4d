/* Sums over pairs run over the objects seen so far. The shorter way, a total
 * less its diagonal, loses every digit to one large outlier. */
#include "gram.h"

#include "compensated.h"

#include <math.h>
#include <string.h>

#define POLL_WORK 10000000
#define BLOCK 256

double gram_norm(const gram *x, size_t i) {
  if (x->order) return fabs(x->x[i]);
  double sum = 0;
  for (size_t k = 0; k < x->dims; k++)
    sum += x->x[k * x->n + i] * x->x[k * x->n + i];
  return sum;
}

/* One side of the line, from its far end in to 0. */
typedef struct {
  const gram *x;
  size_t size;
  bool positive;
} side;

static side side_of(const gram *x, bool positive) {
  side s = {x, 0, positive};
  for (size_t i = 0; i < x->n; i++) s.size += (x->x[i] > 0) == positive;
  return s;
}

static size_t object_at(const side *s, size_t k) {
  return (size_t)s->x->order[s->positive ? s->x->n - 1 - k : k];
}

/* out = (G's entries, squared if asked) v, where NULL stands for ones. */
static void line_multiply(const gram *x, const double *v, bool squared,
                          double *out) {
  for (int positive = 0; positive < 2; positive++) {
    const side s = side_of(x, positive);
    compensated farther = {0}, nearer = {0};
    for (size_t k = 0; k < s.size; k++) {
      const size_t i = object_at(&s, k);
      out[i] = sum_value(farther);
      sum_add(&farther, v ? v[i] : 1);
    }
    for (size_t k = s.size; k-- > 0;) {
      const size_t i = object_at(&s, k);
      const double entry = squared ? x->x[i] * x->x[i] : fabs(x->x[i]);
      out[i] = out[i] * entry + sum_value(nearer);
      sum_add(&nearer, v ? entry * v[i] : entry);
    }
  }
}

void gram_multiply(const gram *x, const double *v, double *out) {
  if (x->order) {
    line_multiply(x, v, false, out);
    return;
  }
  memset(out, 0, x->n * sizeof *out);
  for (size_t k = 0; k < x->dims; k++) {
    const double *column = x->x + k * x->n;
    compensated before = {0}, after = {0};
    for (size_t i = 0, j = x->n - 1; i < x->n; i++, j--) {
      out[i] += column[i] * sum_value(before);
      out[j] += column[j] * sum_value(after);
      sum_add(&before, column[i] * v[i]);
      sum_add(&after, column[j] * v[j]);
    }
  }
}

/* Each gap along the line lengthens the distance to every member already seen,
 * so all terms are positive. Objects are fetched a block at a time, so that the
 * scattered reads overlap. */
static void line_within(const gram *x, const int *label, size_t count,
                        double *sums, const host *h) {
  struct running {
    compensated reach, total; /* of distances to the last member; of all */
    double last, seen;
  } *group = h->alloc(count, sizeof *group);
  for (size_t from = 0; from < x->n; from += BLOCK) {
    const size_t size = x->n - from < BLOCK ? x->n - from : BLOCK;
    double values[BLOCK];
    int labels[BLOCK];
    for (size_t b = 0; b < size; b++) {
      values[b] = x->x[x->order[from + b]];
      labels[b] = label[x->order[from + b]];
    }
    for (size_t b = 0; b < size; b++) {
      struct running *a = group + labels[b];
      sum_add(&a->reach, a->seen * (values[b] - a->last));
      sum_add(&a->total, sum_value(a->reach));
      a->last = values[b];
      a->seen++;
    }
  }
  for (size_t a = 0; a < count; a++) sums[a] = sum_value(group[a].total);
  h->poll();
}

/* One coordinate of one group, measured from `origin`. */
typedef struct {
  double size, mean, origin;
  compensated sum, squares;
} spread;

/* Sets each group's origin to its member nearest the mean. Some member lies
 * within a standard deviation of the mean, so the squares about it are at most
 * twice those about the mean, and the subtraction in squares_within() costs one
 * bit at most. Unlike the mean, a member also keeps whole numbers whole. */
static void choose_origins(const double *column, const int *label, size_t n,
                           spread *group, size_t count) {
  for (size_t a = 0; a < count; a++) group[a] = (spread){.origin = INFINITY};
  for (size_t i = 0; i < n; i++) {
    sum_add(&group[label[i]].sum, column[i]);
    group[label[i]].size++;
  }
  for (spread *a = group; a < group + count; a++) {
    a->mean = sum_value(a->sum) / a->size;
    a->sum = (compensated){0};
  }
  for (size_t i = 0; i < n; i++) {
    spread *a = group + label[i];
    if (fabs(column[i] - a->mean) < fabs(a->origin - a->mean))
      a->origin = column[i];
  }
}

/* A group's squared distances sum to m * (its squares) - (its sum)^2. */
static void squares_within(const gram *x, const int *label, size_t count,
                           double *sums, const host *h) {
  spread *group = h->alloc(count, sizeof *group);
  compensated *totals = h->alloc(count, sizeof *totals);
  for (size_t k = 0; k < x->dims; k++) {
    const double *column = x->x + k * x->n;
    choose_origins(column, label, x->n, group, count);
    for (size_t i = 0; i < x->n; i++) {
      spread *a = group + label[i];
      const double value = column[i] - a->origin;
      sum_add(&a->sum, value);
      sum_add(&a->squares, value * value);
    }
    for (size_t a = 0; a < count; a++) {
      const double sum = sum_value(group[a].sum);
      sum_add(totals + a,
              group[a].size * sum_value(group[a].squares) - sum * sum);
    }
    h->poll();
  }
  for (size_t a = 0; a < count; a++) sums[a] = sum_value(totals[a]);
}

void gram_within(const gram *x, const int *label, size_t count, double *sums,
                 const host *h) {
  (x->order ? line_within : squares_within)(x, label, count, sums, h);
}

static void read_row(const gram *x, size_t i, double *row) {
  for (size_t k = 0; k < x->dims; k++) row[k] = x->x[k * x->n + i];
}

/* Returns u' m u and sets product = m u; then adds v u' to m. */
static double apply_and_add(double *m, size_t dims, const double *u,
                            const double *v, double *product) {
  double form = 0;
  for (size_t a = 0; a < dims; a++) {
    double sum = 0;
    for (size_t b = 0; b < dims; b++) {
      sum += m[a * dims + b] * u[b];
      m[a * dims + b] += v[a] * u[b];
    }
    product[a] = sum;
    form += u[a] * sum;
  }
  return form;
}

void gram_squares(const gram *x, double *out, const host *h) {
  if (x->order) {
    line_multiply(x, NULL, true, out);
    return;
  }
  const size_t dims = x->dims, every = POLL_WORK / (dims * dims) + 1;
  double *row = h->alloc(2 * dims, sizeof *row);
  memset(out, 0, x->n * sizeof *out);
  for (int backwards = 0; backwards < 2; backwards++) {
    double *cross = h->alloc(dims * dims, sizeof *cross);
    for (size_t k = 0; k < x->n; k++) {
      const size_t i = backwards ? x->n - 1 - k : k;
      read_row(x, i, row);
      out[i] += apply_and_add(cross, dims, row, row, row + dims);
      if (k % every == 0) h->poll();
    }
  }
}

/* From the far end in, a triangle i, j, k is e[j] * e[k]^2. */
static void line_cubes(const gram *x, compensated *pairs,
                       compensated *triangles) {
  for (int positive = 0; positive < 2; positive++) {
    const side s = side_of(x, positive);
    compensated farther_pairs = {0};
    for (size_t k = 0; k < s.size; k++) {
      const double e = fabs(x->x[object_at(&s, k)]);
      sum_add(pairs, (double)k * e * e * e);
      sum_add(triangles, sum_value(farther_pairs) * e * e);
      sum_add(&farther_pairs, (double)k * e);
    }
  }
}

/* The cubed inner products of `row` with the earlier rows, whose products of
 * three coordinates a >= b >= c are summed in `triples`; adds this row's. */
static double cubed_products(double *triples, size_t dims, const double *row) {
  double sum = 0;
  for (size_t a = 0; a < dims; a++)
    for (size_t b = 0; b <= a; b++)
      for (size_t c = 0; c <= b; c++, triples++) {
        const double product = row[a] * row[b] * row[c];
        const double orders = a == c ? 1 : a == b || b == c ? 3 : 6;
        sum += orders * product * *triples;
        *triples += product;
      }
  return sum;
}

static void square_cubes(const gram *x, compensated *pairs,
                         compensated *triangles, const host *h) {
  const size_t dims = x->dims, size = dims * (dims + 1) * (dims + 2) / 6;
  double *triples = h->alloc(size, sizeof *triples);
  double *cross = h->alloc(dims * dims, sizeof *cross);
  double *paths = h->alloc(dims * dims, sizeof *paths);
  double *row = h->alloc(3 * dims, sizeof *row);
  for (size_t i = 0, every = POLL_WORK / size + 1; i < x->n; i++) {
    read_row(x, i, row);
    sum_add(pairs, cubed_products(triples, dims, row));
    apply_and_add(cross, dims, row, row, row + dims);
    sum_add(triangles,
            apply_and_add(paths, dims, row, row + dims, row + 2 * dims));
    if (i % every == 0) h->poll();
  }
}

void gram_cubes(const gram *x, double *cubes, double *trace, const host *h) {
  compensated pairs = {0}, triangles = {0};
  if (x->order)
    line_cubes(x, &pairs, &triangles);
  else
    square_cubes(x, &pairs, &triangles, h);
  *cubes = 2 * sum_value(pairs);
  *trace = 6 * sum_value(triangles);
}
