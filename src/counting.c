#include "counting.h"

#include <math.h>

/* Euclid's algorithm; fmod() is exact. */
static double divisor_of_two(double a, double b) {
  while (b > 0) {
    const double rest = fmod(a, b);
    a = b;
    b = rest;
  }
  return a;
}

double common_divisor(const double *x, size_t n) {
  double divisor = 0;
  for (size_t i = 0; i < n && divisor != 1; i++)
    divisor = divisor_of_two(fabs(x[i]), divisor);
  return fmax(divisor, 1);
}

double clear_fractions(const double *above, const double *below, size_t n,
                       double *whole) {
  double multiple = 1;
  for (size_t i = 0; i < n; i++) {
    const double lowest = below[i] / divisor_of_two(above[i], below[i]);
    multiple *= lowest / divisor_of_two(multiple, lowest);
    if (multiple >= 0x1p53) return INFINITY;
  }
  for (size_t i = 0; i < n; i++) {
    const double shared = divisor_of_two(above[i], below[i]);
    whole[i] = above[i] / shared * (multiple / (below[i] / shared));
  }
  return multiple;
}

/* Each group multiplies the count by a binomial coefficient, one factor at a
 * time. Dividing first keeps every product at most the final count. */
double count_dealings(const double *size, const int *stratum, size_t n,
                      double *dealt) {
  double total = 1;
  for (size_t i = 0; i < n; i++) {
    double *before = dealt + stratum[i];
    const size_t fewer = (size_t)fmin(*before, size[i]);
    const double more = fmax(*before, size[i]);
    for (size_t k = 1; k <= fewer; k++) {
      const double shared = divisor_of_two(total, (double)k);
      total = total / shared * ((more + (double)k) / ((double)k / shared));
    }
    *before += size[i];
  }
  return total;
}
