#include "grid.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

/* Beyond SURE_DIGITS, one arbitrary double in a hundred passes for a decimal.
 */
#define SURE_DIGITS 13
#define MOST_DIGITS 15

typedef enum { ROUNDING, CANCELLATION, ANY_CAUSE } excuse;

/* The value of x's last non-zero bit. A difference of two large numbers has
 * few bits, and the last one shows the rounding error of those numbers. */
static double last_bit(double x) {
  int exponent = 0;
  const uint64_t bits = (uint64_t)ldexp(frexp(fabs(x), &exponent), 53);
  return ldexp((double)(bits & (0 - bits)), exponent - 53);
}

/* The largest distance from a multiple of `step`, or -1 if one is too far. */
static double largest_miss(const double *x, size_t n, double step, excuse why) {
  double largest = 0;
  for (size_t i = 0; i < n; i++) {
    const double miss = fabs(x[i] - rint(x[i] / step) * step);
    if (miss > 4 * DBL_EPSILON * fabs(x[i])) {
      if (why == ROUNDING || miss > 1e-6 * step) return -1;
      if (why == CANCELLATION && miss > 4 * last_bit(x[i])) return -1;
    }
    if (miss > largest) largest = miss;
  }
  return largest;
}

/* Whether a fit with over SURE_DIGITS digits can be believed: the numbers are
 * exactly whole, or only a few outliers need so many. */
static bool believable(const double *x, size_t n, double step) {
  size_t whole = 0, long_ones = 0, short_ones = 0;
  for (size_t i = 0; i < n; i++) {
    whole += x[i] == rint(x[i]);
    long_ones += fabs(x[i]) >= 1e11 * step;
    short_ones += fabs(x[i]) < 1e11 * step && x[i] != 0;
  }
  return (whole == n && step >= 1) || short_ones > long_ones;
}

grid find_grid(const double *x, size_t n, bool lenient) {
  double top = 0;
  for (size_t i = 0; i < n; i++)
    if (fabs(x[i]) > top) top = fabs(x[i]);
  if (top == 0) return (grid){1, 0};
  if (top > DBL_MAX) return (grid){0, 0};
  const int first = (int)floor(log10(top) + 1e-6);
  /* A strict fit on a fine grid beats an excused one on a coarse grid. */
  const excuse excuses[] = {ROUNDING, lenient ? ANY_CAUSE : CANCELLATION};
  for (size_t e = 0; e < 2 && first > -290; e++)
    for (int digits = 0; digits < MOST_DIGITS; digits++) {
      const double step = pow(10, first - digits);
      const double miss = largest_miss(x, n, step, excuses[e]);
      if (miss >= 0 && (digits < SURE_DIGITS || believable(x, n, step)))
        return (grid){step, miss};
    }
  double error = 4 * DBL_EPSILON * top, finest = top;
  for (size_t i = 0; i < n && finest > error; i++)
    if (x[i] != 0) finest = fmin(finest, last_bit(x[i]));
  /* Few bits in every value, yet too many to be meant: cancellation. Single
   * precision data have fewer still, and are taken as they stand. */
  if (finest < 1e-9 * top && finest > error / 2) error = 2 * finest;
  return (grid){0, error};
}

snapped snap_to_grid(const double *x, size_t n, double noise, double *points) {
  const grid found = find_grid(x, n, false);
  for (size_t i = 0; i < n; i++)
    points[i] = found.step > 0 ? rint(x[i] / found.step) : x[i];
  return found.step > 0 ? (snapped){found.step, 0}
                        : (snapped){1, found.error + noise};
}
