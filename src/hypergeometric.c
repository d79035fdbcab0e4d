#include "hypergeometric.h"

#include "compensated.h"

#include <math.h>

/* Up to this many objects are drawn one by one. */
#define FEW_DRAWS 16

const double *pascal_triangle(size_t top, size_t span, const host *h) {
  double *first = h->alloc((top + 1) * span, sizeof *first), *row = first;
  row[0] = 1;
  for (size_t n = 1; n <= top; n++, row += span) {
    row[span] = 1;
    for (size_t t = 1; t < span; t++) row[span + t] = row[t - 1] + row[t];
  }
  return first;
}

void fill_log_factorials(double *table) {
  compensated sum = {0};
  table[0] = 0;
  for (int k = 1; k < SMALL_FACTORIALS; k++) {
    sum_add(&sum, log(k));
    table[k] = sum_value(sum);
  }
}

/* log(a! / b!). Two large logarithms are never subtracted: Stirling's series
 * is differenced term by term. */
static double log_factorial_ratio(int a, int b, const double *table) {
  const int last = SMALL_FACTORIALS - 1;
  if (a <= last && b <= last) return table[a] - table[b];
  const double x = a > last ? a : last, y = b > last ? b : last;
  return (y + 0.5) * log1p((x - y) / y) + (x - y) * (log(x) - 1) +
         (y - x) / (12 * x * y) + table[a > last ? last : a] -
         table[b > last ? last : b];
}

static double uniform(stream *random) {
  return ((double)(stream_bits(random) >> 12) + 0.5) * 0x1p-52;
}

static int draw_singly(urn u, stream *random) {
  const uint64_t total = (uint64_t)u.marked + (uint64_t)u.others;
  int found = 0;
  for (int k = 0; k < u.drawn; k++) {
    const uint64_t pick = stream_below(random, total - (uint64_t)k);
    found += pick < (uint64_t)(u.marked - found);
  }
  return found;
}

/* Inversion, outwards from the mode, for a total that the table covers. Should
 * rounding leave the chances short of the uniform, it starts again. */
static int draw_by_search(urn u, const double *table, stream *random) {
  const int mode = urn_mode(u), total = u.marked + u.others;
  const double peak = exp(
      table[u.marked] - table[mode] - table[u.marked - mode] + table[u.others] -
      table[u.drawn - mode] - table[u.others - u.drawn + mode] - table[total] +
      table[u.drawn] + table[total - u.drawn]);
  for (;;) {
    double rest = uniform(random) - peak, above = peak, below = peak;
    if (rest <= 0) return mode;
    for (int up = mode, down = mode; up < u.drawn || down > 0; up++, down--) {
      above *= urn_ratio(u, up < u.drawn ? up : u.drawn);
      below *= urn_back_ratio(u, down > 0 ? down : 0);
      if ((rest -= above + below) <= 0)
        return rest + below <= 0 ? up + 1 : down - 1;
    }
  }
}

/* Stadlober's ratio of uniforms, whose hat is 2 sqrt(2 / e) times
 * sqrt(variance + 1/2), plus 3 - 2 sqrt(3 / e), wide. */
static int draw_by_ratio(urn u, const double *table, stream *random) {
  const double total = (double)u.marked + u.others;
  const double mean = u.drawn * (u.marked / total);
  const double variance =
      mean * (u.others / total) * (total - u.drawn) / (total - 1);
  const double width = 1.7155277700 * sqrt(variance + 0.5) + 0.8989161621;
  const int mode = urn_mode(u), spare = u.others - u.drawn;
  for (;;) {
    const double height = uniform(random);
    const double x = mean + 0.5 + width * (uniform(random) - 0.5) / height;
    if (x < 0 || x >= u.drawn + 1.0) continue;
    const int t = (int)x;
    const double log_ratio =
        log_factorial_ratio(mode, t, table) +
        log_factorial_ratio(u.marked - mode, u.marked - t, table) +
        log_factorial_ratio(u.drawn - mode, u.drawn - t, table) +
        log_factorial_ratio(spare + mode, spare + t, table);
    if (2 * log(height) <= log_ratio) return t;
  }
}

/* By symmetry, `drawn` becomes the least of the four margins. */
int urn_draw(urn u, const double *log_factorial, stream *random) {
  const int total = u.marked + u.others;
  if (u.marked > u.others)
    return u.drawn -
           urn_draw((urn){u.others, u.marked, u.drawn}, log_factorial, random);
  if (u.drawn > total - u.drawn)
    return u.marked - urn_draw((urn){u.marked, u.others, total - u.drawn},
                               log_factorial, random);
  if (u.drawn > u.marked) u = (urn){u.drawn, total - u.drawn, u.marked};
  if (u.drawn <= FEW_DRAWS) return draw_singly(u, random);
  return total < SMALL_FACTORIALS ? draw_by_search(u, log_factorial, random)
                                  : draw_by_ratio(u, log_factorial, random);
}
