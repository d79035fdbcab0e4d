/* The sums behind the moments, for the two distances that need no matrix.
 *
 * For squared distances, A[r, s] is -2 X[r] X[s]', with each block's
 * coordinates X centred. So the sums need only each block's own sums of
 * products, of two and of three coordinates.
 *
 * On a line, |x - y| is the integral over z of the squared difference between
 * the indicators of x <= z and y <= z: a squared distance with a coordinate for
 * every z. With p(z) the share of a block at or below z, and x <= y <= z, its
 * sums of products are g p(x) (1 - p(y)) and g p(x) (1 - 2 p(y)) (1 - p(z)).
 * Sums over coordinates become integrals, which one sweep evaluates. */
#include "blocks.h"

#include "compensated.h"

#include <math.h>

#define POLL_WORK 10000000

/* The integrals of f(x), of f(x) g(y) over x < y, and of f(x) g(y) h(z) over
 * x < y < z, up to the point that the sweep has reached. */
typedef struct {
  double one, two, three;
} nested;

/* Crosses a gap on which f, g and h are constant. */
static inline void integrate(nested *sum, double gap, double f, double g,
                             double h) {
  const double area = gap * f;
  sum->three += gap * h * (sum->two + gap * g * (sum->one + area / 3) / 2);
  sum->two += gap * g * (sum->one + area / 2);
  sum->one += area;
}

/* Visits the values of two or three blocks in rising order. */
typedef struct {
  const double *values[3];
  size_t passed[3];
  double p[3], at;
} sweep;

/* Passes the next value, and returns the gap from it to the one after. */
static inline double next_gap(sweep *w, size_t count, size_t g, size_t *next) {
  w->p[*next] = (double)++w->passed[*next] / (double)g;
  double least = INFINITY;
  for (size_t k = 0; k < count; k++)
    if (w->passed[k] < g && w->values[k][w->passed[k]] < least) {
      least = w->values[k][w->passed[k]];
      *next = k;
    }
  const double gap = least - w->at;
  w->at = least;
  return gap;
}

/* Starts at the least value, and returns which block has it. */
static inline size_t start_sweep(sweep *w, size_t count) {
  size_t first = 0;
  for (size_t k = 1; k < count; k++)
    if (w->values[k][0] < w->values[first][0]) first = k;
  w->at = w->values[first][0];
  return first;
}

static void add_pair(const double *r, const double *s, size_t g, bool third,
                     block_sums *sums) {
  sweep w = {.values = {r, s}};
  nested squares = {0}, cubes = {0};
  size_t next = start_sweep(&w, 2);
  for (size_t i = 1; i < 2 * g; i++) {
    const double gap = next_gap(&w, 2, g, &next), p = w.p[0], q = w.p[1];
    integrate(&squares, gap, p * q, (1 - p) * (1 - q), 0);
    if (third)
      integrate(&cubes, gap, p * q, (1 - 2 * p) * (1 - 2 * q),
                (1 - p) * (1 - q));
  }
  sums->squares += 8 * (double)g * (double)g * squares.two;
  sums->cubes -= 48 * (double)g * (double)g * cubes.three;
}

/* The three blocks take the sides xy, yz and xz in all six ways. */
static double line_triangle(const double *r, const double *s, const double *t,
                            size_t g) {
  sweep w = {.values = {r, s, t}};
  nested ways[6] = {{0}};
  size_t next = start_sweep(&w, 3);
  for (size_t i = 1; i < 3 * g; i++) {
    const double gap = next_gap(&w, 3, g, &next);
    for (size_t way = 0; way < 6 && gap > 0; way++) {
      const double xy = w.p[way / 2], yz = w.p[(way / 2 + 1 + way % 2) % 3];
      const double xz = w.p[(way / 2 + 2 - way % 2) % 3];
      integrate(ways + way, gap, xy * xz, (1 - xy) * yz, (1 - yz) * (1 - xz));
    }
  }
  double sum = 0;
  for (size_t way = 0; way < 6; way++) sum += ways[way].three;
  return -8 * (double)g * (double)g * (double)g * sum;
}

/* A unit is a block. It meets the later ones all in one step, or with
 * triangles, in a step each. */
static double line_step(const void *self, void *scratch, uint64_t unit,
                        size_t step, double *tally) {
  (void)scratch;
  (void)tally;
  const block_line *k = self;
  const size_t g = k->size.g, b = k->size.b, r = (size_t)unit;
  const size_t first = r + 1 + step, end = k->third ? first + 1 : b;
  const double *x = k->sorted;
  block_sums sums = k->sums[r];
  for (size_t s = first; s < end; s++)
    add_pair(x + r * g, x + s * g, g, k->third, &sums);
  for (size_t t = end; t < b; t++)
    sums.triangles += line_triangle(x + r * g, x + first * g, x + t * g, g);
  k->sums[r] = sums;
  return (double)(end - r - 1) / (double)(b - r - 1);
}

job block_line_job(const block_line *line) {
  return (job){line, line->size.b - 1, 0, 0, line_step};
}

/* Running sums over the blocks so far, so that nothing is subtracted. */
typedef struct {
  size_t g, dims, work;
  double *x, *product; /* this block, centred; two of its columns multiplied */
  double *own;         /* its matrix C of sums of products */
  double *singles;     /* the sum of C[r] */
  double *doubles;     /* the sum of C[r] C[s], over r < s */
  double *triples;     /* the sums of products of coordinates i >= j >= k */
  compensated squares, cubes, triangles;
  const host *h;
} running;

static double dot(running *run, const double *a, const double *b, size_t n) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) sum += a[i] * b[i];
  run->work += n + 8;
  if (run->work > POLL_WORK) {
    run->work = 0;
    run->h->poll();
  }
  return sum;
}

static void load_block(running *run, const gram *x, size_t block) {
  const size_t g = run->g, dims = run->dims;
  for (size_t i = 0; i < dims; i++) {
    const double *from = x->x + i * x->n + block * g;
    double *column = run->x + i * g;
    for (size_t t = 0; t < g; t++) column[t] = from[t] - from[0];
    const double mean = sum_array(column, g) / (double)g;
    for (size_t t = 0; t < g; t++) column[t] -= mean;
    for (size_t j = 0; j <= i; j++)
      run->own[i * dims + j] = run->own[j * dims + i] =
          dot(run, column, run->x + j * g, g);
  }
}

static void add_third(running *run) {
  const size_t g = run->g, dims = run->dims;
  sum_add(&run->triangles, dot(run, run->doubles, run->own, dims * dims));
  double *triple = run->triples;
  for (size_t i = 0; i < dims; i++) {
    for (size_t j = 0; j < dims; j++)
      run->doubles[i * dims + j] +=
          dot(run, run->singles + i * dims, run->own + j * dims, dims);
    for (size_t j = 0; j <= i; j++) {
      for (size_t t = 0; t < g; t++)
        run->product[t] = run->x[i * g + t] * run->x[j * g + t];
      for (size_t k = 0; k <= j; k++, triple++) {
        const double own = dot(run, run->product, run->x + k * g, g);
        const double orders = i == k ? 1 : i == j || j == k ? 3 : 6;
        sum_add(&run->cubes, orders * own * *triple);
        *triple += own;
      }
    }
  }
}

block_sums block_squares(blocks size, const gram *x, bool third,
                         const host *h) {
  const size_t dims = x->dims, cells = dims * dims;
  running run = {.g = size.g,
                 .dims = dims,
                 .x = h->alloc(size.g * dims, sizeof(double)),
                 .product = h->alloc(size.g, sizeof(double)),
                 .own = h->alloc(cells, sizeof(double)),
                 .singles = h->alloc(cells, sizeof(double)),
                 .doubles = h->alloc(cells, sizeof(double)),
                 .h = h};
  if (third)
    run.triples = h->alloc(dims * (dims + 1) * (dims + 2) / 6, sizeof(double));
  for (size_t block = 0; block < size.b; block++) {
    load_block(&run, x, block);
    sum_add(&run.squares, dot(&run, run.singles, run.own, cells));
    if (third) add_third(&run);
    for (size_t i = 0; i < cells; i++) run.singles[i] += run.own[i];
  }
  return (block_sums){0, 4 * sum_value(run.squares), -8 * sum_value(run.cubes),
                      -8 * sum_value(run.triangles)};
}
