#include "linear.h"

#include "compensated.h"
#include "coordinates.h"

#include <string.h>

product_survey survey_products(const product_terms *p) {
  compensated observed = {0}, size_a = {0}, size_b = {0};
  bool whole = true;
  for (size_t i = 0; i < p->n; i++) {
    const double a = p->a[i], b = p->b[i];
    sum_add(&observed, a * b);
    sum_add(&size_a, fabs(a));
    sum_add(&size_b, fabs(b));
    whole = whole && a == rint(a) && b == rint(b);
  }
  const double reach = fmin(sum_value(size_a) * extent_of(p->b, p->n).size,
                            sum_value(size_b) * extent_of(p->a, p->n).size);
  return (product_survey){sum_value(observed), reach, sum_value(size_a),
                          sum_value(size_b), whole};
}

typedef struct {
  compensated sum;
  int64_t size;
} class_total;

static const class_total *totals_by(const double *x, size_t n,
                                    const partition *by, const host *h) {
  class_total *total = h->alloc(by->count, sizeof *total);
  for (size_t i = 0; i < n; i++) {
    sum_add(&total[by->of[i]].sum, x[i]);
    total[by->of[i]].size++;
  }
  return total;
}

typedef struct {
  int64_t quotient, rest;
} division;

/* Of a whole total by its size. The total may pass 2^53, but both its parts are
 * whole, and the quotient is under 2^50. */
static division divide_total(const class_total *total) {
  const double n = (double)total->size;
  const double rest =
      fmod(fmod(total->sum.rounded, n) + fmod(total->sum.lost, n), n);
  return (division){llrint((sum_value(total->sum) - rest) / n), (int64_t)rest};
}

/* With totals qn + r and sn + t, a stratum's mean is qsn + qt + rs + rt / n. */
void mean_of_products(const product_terms *p, const partition *strata,
                      bool whole, double mean[2], const host *h) {
  const class_total *of_a = totals_by(p->a, p->n, strata, h);
  const class_total *of_b = totals_by(p->b, p->n, strata, h);
  compensated first = {0}, second = {0};
  for (size_t k = 0; k < strata->count; k++) {
    const int64_t n = of_a[k].size;
    const double a = sum_value(of_a[k].sum), b = sum_value(of_b[k].sum);
    if (n == 0 || a == 0 || b == 0) continue;
    if (!whole) {
      sum_add(&first, a * b / (double)n);
      continue;
    }
    const division x = divide_total(of_a + k), y = divide_total(of_b + k);
    const int64_t rests = x.rest * y.rest, left = (rests % n + n) % n;
    const int64_t part = x.quotient * y.quotient * n + x.quotient * y.rest +
                         x.rest * y.quotient + (rests - left) / n;
    sum_add(&first, (double)part);
    sum_add(&second, (double)left / (double)n);
  }
  mean[0] = sum_value(first);
  mean[1] = sum_value(second);
}

typedef struct {
  double squares, cubes;
} powers;

static powers central_powers(const double *x, size_t n) {
  const double mean = sum_array(x, n) / (double)n;
  compensated squares = {0}, cubes = {0};
  for (size_t i = 0; i < n; i++) {
    const double gap = x[i] - mean;
    sum_add(&squares, gap * gap);
    sum_add(&cubes, gap * gap * gap);
  }
  return (powers){sum_value(squares), sum_value(cubes)};
}

null_spread spread_of_products(const product_terms *p, bool signs) {
  const powers a = central_powers(p->a, p->n), b = central_powers(p->b, p->n);
  if (signs) return (null_spread){sqrt(a.squares / 2), 0};
  const double n = (double)p->n, sd = sqrt(a.squares * (b.squares / (n - 1)));
  const double third = n > 2 ? a.cubes * b.cubes * n / (n - 1) / (n - 2) : 0;
  return (null_spread){sd, third / (sd * sd * sd)};
}

/* Less its first member, a constant class is exactly 0. */
static void take_means(double *x, size_t n, const partition *by,
                       const host *h) {
  double *first = h->alloc(by->count, sizeof *first);
  for (size_t i = n; i-- > 0;) first[by->of[i]] = x[i];
  for (size_t i = 0; i < n; i++) x[i] -= first[by->of[i]];
  const class_total *total = totals_by(x, n, by, h);
  for (size_t i = 0; i < n; i++)
    x[i] -= sum_value(total[by->of[i]].sum) / (double)total[by->of[i]].size;
}

static double squares_of(const double *x, size_t n, double unit, double blur) {
  if (extent_of(x, n).size <= blur) return 0;
  compensated sum = {0};
  for (size_t i = 0; i < n; i++) sum_add(&sum, x[i] * unit * (x[i] * unit));
  return sum_value(sum);
}

void split_squares(const double *y, size_t n, const partition *groups,
                   const partition *blocks, double unit, double blur,
                   double squares[2], const host *h) {
  double *between = h->alloc(n, sizeof *y), *within = h->alloc(n, sizeof *y);
  take_means(memcpy(between, y, n * sizeof *y), n, blocks, h);
  take_means(memcpy(within, between, n * sizeof *y), n, groups, h);
  for (size_t i = 0; i < n; i++) between[i] -= within[i];
  squares[0] = squares_of(between, n, unit, blur);
  squares[1] = squares_of(within, n, unit, blur);
}
