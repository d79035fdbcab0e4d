#include "ties.h"

#include <string.h>

static uint64_t hash_row(const double *x, size_t n, size_t dims) {
  uint64_t hash = 0;
  for (size_t k = 0; k < dims; k++) {
    const double value = x[k * n] + 0.0; /* -0 becomes 0 */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits ^ (bits >> 32)) * UINT64_C(0x9e3779b97f4a7c15);
    hash ^= hash >> 32;
  }
  return hash;
}

static bool same_row(const double *a, const double *b, size_t n, size_t dims) {
  for (size_t k = 0; k < dims; k++)
    if (a[k * n] != b[k * n]) return false;
  return true;
}

size_t classify_points(const double *x, size_t n, size_t dims, size_t most,
                       int *class_of, const host *h) {
  size_t slots = 1024, classes = 0;
  while (slots < 4 * most) slots *= 2;
  const double **first = (const double **)h->alloc(slots, sizeof *first);
  for (size_t i = 0; i < n; i++) {
    size_t slot = (size_t)(hash_row(x + i, n, dims) & (slots - 1));
    while (first[slot] && !same_row(first[slot], x + i, n, dims))
      slot = (slot + 1) & (slots - 1);
    if (!first[slot]) {
      if (classes == most) return 0;
      first[slot] = x + i;
      class_of[i] = (int)classes++;
    }
    class_of[i] = class_of[first[slot] - x];
  }
  return classes;
}

static double stored_at(const pairs *d, size_t j, size_t i) {
  return d->stored[pairs_column(d->n, j) + i - 1];
}

size_t classify_stored(const pairs *d, size_t most, int *class_of,
                       const host *h) {
  size_t classes = 0, *first = h->alloc(most, sizeof *first);
  double *between = h->alloc(most * most, sizeof *between);
  for (size_t i = 0; i < d->n; i++) {
    size_t a = 0;
    while (a < classes && stored_at(d, first[a], i) != 0) a++;
    if (a == most) return 0;
    class_of[i] = (int)a;
    if (a < classes) continue;
    first[classes++] = i;
    for (size_t b = 0; b < a; b++)
      between[a * most + b] = between[b * most + a] = stored_at(d, first[b], i);
  }
  for (size_t j = 0; j < d->n; j++) {
    const double *expected = between + (size_t)class_of[j] * most;
    for (size_t i = j + 1; i < d->n; i++)
      if (stored_at(d, j, i) != expected[class_of[i]]) return 0;
    h->poll();
  }
  return classes;
}
