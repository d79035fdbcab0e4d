#include "grid.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

/* Beyond SURE_DIGITS, one arbitrary double in a hundred passes for a decimal.
 */
#define SURE_DIGITS 13
#define MOST_DIGITS 15

/* A multiple of this is a whole number or a simple binary fraction, such as a
 * time at 1,024 Hz. Cancellation leaves so coarse a last bit only from operands
 * over 4e12, so such a value is believed. */
#define SIMPLE_BIT 0x1p-10

typedef enum { ROUNDING, CANCELLATION, ANY_CAUSE } excuse;

/* The value of x's last non-zero bit. A difference of two large numbers has
 * few bits, and the last one shows the rounding error of those numbers. */
static double last_bit(double x) {
  int exponent = 0;
  const uint64_t bits = (uint64_t)ldexp(frexp(fabs(x), &exponent), 53);
  return ldexp((double)(bits & (0 - bits)), exponent - 53);
}

static bool may_have_cancelled(double x, double miss) {
  const double bit = last_bit(x);
  return miss <= 4 * bit && bit < SIMPLE_BIT;
}

/* The largest distance from a multiple of `step`, or -1 if one is too far. */
static double largest_miss(const double *x, size_t n, double step, excuse why) {
  double largest = 0;
  for (size_t i = 0; i < n; i++) {
    const double miss = fabs(x[i] - rint(x[i] / step) * step);
    if (miss > 4 * DBL_EPSILON * fabs(x[i])) {
      if (why == ROUNDING || miss > 1e-6 * step) return -1;
      if (why == CANCELLATION && !may_have_cancelled(x[i], miss)) return -1;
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

/* The largest and the least size of the values that are not 0. */
typedef struct {
  double top, least;
} sizes;

static sizes sizes_of(const double *x, size_t n) {
  sizes s = {0, INFINITY};
  for (size_t i = 0; i < n; i++) {
    if (fabs(x[i]) > s.top) s.top = fabs(x[i]);
    if (fabs(x[i]) < s.least && x[i] != 0) s.least = fabs(x[i]);
  }
  return s;
}

/* The least last bit, or any one of at most `enough`. */
static double finest_bit(const double *x, size_t n, double enough) {
  double finest = INFINITY;
  for (size_t i = 0; i < n && finest > enough; i++)
    if (x[i] != 0 && !isnan(x[i])) finest = fmin(finest, last_bit(x[i]));
  return finest;
}

/* The step, at most 1, of values that are exact as they stand; or 0. Any double
 * over 4e12 is a multiple of SIMPLE_BIT, so there must be a sign that these
 * were meant: six bits to spare in the least of them, or, in whole numbers, two
 * to spare in all or nothing but the last digits to tell them apart. */
static double binary_step(const double *x, size_t n, sizes s) {
  const double step = fmin(finest_bit(x, n, SIMPLE_BIT / 2), 1);
  if (step < SIMPLE_BIT || s.top > 0x1p53 * step) return 0;
  const bool meant =
      s.least < 0x1p47 * step ||
      (step == 1 && (s.top < 0x1p51 || s.least > (1 - 1e-9) * s.top));
  return meant ? step : 0;
}

/* The coarsest fit, or a step of 0. One that changes a value must have sure
 * digits and leave some difference, if the values could be `exact` instead. */
static grid decimal_fit(const double *x, size_t n, sizes s, excuse why,
                        bool exact) {
  const int first = (int)floor(log10(s.top) + 1e-6);
  for (int digits = 0; digits < MOST_DIGITS && first > -290; digits++) {
    const double step = pow(10, first - digits);
    const double miss = largest_miss(x, n, step, why);
    const bool sure = digits < SURE_DIGITS;
    if (miss < 0 ||
        (miss > 0 && exact && (!sure || s.top - s.least < step / 2)))
      continue;
    if (sure || believable(x, n, step)) return (grid){step, miss};
  }
  return (grid){0, 0};
}

/* Rounding error makes tight clusters that lie far apart. A value that is
 * beyond the cluster of the largest or the least, yet close to it, is meant. */
static bool uses_last_bits(const double *x, size_t n, sizes s, double bit) {
  for (size_t i = 0; i < n; i++) {
    const double gaps[] = {s.top - fabs(x[i]), fabs(x[i]) - s.least};
    for (size_t k = 0; k < 2; k++)
      if (gaps[k] > 4 * bit && gaps[k] <= 1000 * bit) return true;
  }
  return false;
}

grid find_grid(const double *x, size_t n, bool lenient) {
  const sizes s = sizes_of(x, n);
  if (s.top == 0) return (grid){1, 0};
  if (s.top > DBL_MAX) return (grid){0, 0};
  /* A strict fit on a fine grid beats an excused one on a coarse grid. */
  grid found = decimal_fit(x, n, s, ROUNDING, false);
  if (found.step > 0 && found.error == 0) return found;
  const double binary = lenient ? 0 : binary_step(x, n, s);
  if (binary > 0 && found.step > 0)
    found = decimal_fit(x, n, s, ROUNDING, true);
  if (found.step == 0) found.step = binary;
  if (found.step == 0)
    found = decimal_fit(x, n, s, lenient ? ANY_CAUSE : CANCELLATION, false);
  if (found.step > 0) return found;
  const double error = 4 * DBL_EPSILON * s.top;
  const double finest = finest_bit(x, n, error / 2);
  /* Few bits in every value, yet too many to be meant: cancellation. Single
   * precision data have fewer still, and are taken as they stand. */
  const bool cancelled = finest > error / 2 && finest < 1e-9 * s.top &&
                         !uses_last_bits(x, n, s, finest);
  return (grid){0, cancelled ? 2 * finest : error};
}

/* SURE_DIGITS of any value are believed, unless its last bit shows that it lost
 * more to cancellation; nine are believed even then. */
double value_error(double x, double error) {
  if (error == 0 || x == 0 || !isfinite(x)) return 0;
  const double size = fabs(x), bit = last_bit(x);
  if (bit >= 1 && size < 0x1p51) return 0;
  if (bit >= SIMPLE_BIT) return fmin(error, 4 * DBL_EPSILON * size);
  return fmin(error, fmax(1e-13 * size, fmin(1e-9 * size, 4 * bit)));
}

snapped snap_to_grid(const double *x, size_t n, double noise, double *points) {
  const grid found = find_grid(x, n, false);
  for (size_t i = 0; i < n; i++)
    points[i] = found.step > 0 ? rint(x[i] / found.step) : x[i];
  return found.step > 0 ? (snapped){found.step, 0}
                        : (snapped){1, found.error + noise};
}
