/* The shape of any distances, in memory that does not grow with their number.
 */
#include "moments.h"

#include "compensated.h"

#include <string.h>

#ifdef HAS_AVX2_BUILD
#include <immintrin.h>
#endif

#define TILE ((size_t)128)

shape pairs_shape(centred *c, const double *rows, const host *h) {
  const size_t n = c->d->n;
  double *a = h->alloc(n, sizeof *a), *buffer = h->alloc(n, sizeof *buffer);
  double *offset = c->offset = h->alloc(n, sizeof *offset);
  compensated a2 = {0}, a3 = {0}, b2 = {0}, b3 = {0}, aba = {0}, ab2 = {0};
  const double scale = c->scale, mean = sum_array(rows, n) / (double)n;
  for (size_t i = 0; i < n; i++) {
    a[i] = (rows[i] - mean) * scale / (double)(n - 2);
    offset[i] = a[i] + mean * scale / (double)(n - 1) / 2;
    sum_add(&a2, a[i] * a[i]);
    sum_add(&a3, a[i] * a[i] * a[i]);
  }
  for (size_t j = 0; j + 1 < n; j++) {
    const double *column = pairs_strip(c->d, j, j + 1, n - j - 1, buffer);
    double squares = 0, cubes = 0, ab = 0, abb = 0;
    for (size_t i = j + 1; i < n; i++) {
      const double b = column[i - j - 1] * scale - offset[i] - offset[j];
      squares += b * b;
      cubes += b * b * b;
      ab += a[i] * b;
      abb += a[i] * b * b;
    }
    sum_add(&b2, 2 * squares);
    sum_add(&b3, 2 * cubes);
    sum_add(&aba, 2 * a[j] * ab);
    sum_add(&ab2, abb + a[j] * squares);
    host_column_done(h, j, n);
  }
  return (shape){sum_value(a2),  sum_value(a3), sum_value(b2), sum_value(b3), 0,
                 sum_value(aba), sum_value(ab2)};
}

/* A tile of B by columns, with zeros on and above the diagonal and past the
 * last object. The zeros leave just the triangles i < j < k in the sum. */
static void pack(const centred *c, size_t row, size_t column, double *tile) {
  const size_t end = row + TILE < c->d->n ? row + TILE : c->d->n;
  if (row == column || end < row + TILE)
    memset(tile, 0, TILE * TILE * sizeof *tile);
  for (size_t j = column; j < column + TILE && j + 1 < end; j++) {
    const size_t from = row > j ? row : j + 1;
    double *out = tile + (j - column) * TILE + (from - row);
    const double *d = pairs_strip(c->d, j, from, end - from, out);
    const double *offset = c->offset + from, own = c->offset[j],
                 scale = c->scale;
    size_t i = 0;
    for (; i + 2 <= end - from; i += 2)
      *(f64x2 *)(out + i) =
          *(const f64x2 *)(d + i) * scale - *(const f64x2 *)(offset + i) - own;
    if (i < end - from) out[i] = d[i] * scale - offset[i] - own;
  }
}

/* The tiles ji, ki and kj, how far i, j and k run in them, and whether j shares
 * its objects with i, and k with j: half of that tile is then zeros. */
typedef struct {
  const double *ji, *ki, *kj;
  size_t counts[3];
  bool j_from_i, k_from_j;
} triple;

/* Sum of ji[j, i] * ki[k, i] * kj[k, j]. Eight inner products at a time stay in
 * registers. */
ALWAYS_INLINE double triangles_body(const triple *t) {
  const double *ji = t->ji, *ki = t->ki, *kj = t->kj;
  f64x4 total = {0};
  for (size_t i = 0; i < t->counts[0]; i += 4)
    for (size_t j = t->j_from_i ? i : 0; j < t->counts[1]; j += 2) {
      f64x4 dot[8] = {{0}};
      for (size_t k = t->k_from_j ? j / 4 * 4 : 0; k < t->counts[2]; k += 4)
#pragma GCC unroll 8
        for (size_t m = 0; m < 8; m++)
          dot[m] += *(const f64x4 *)(ki + (i + m / 2) * TILE + k) *
                    *(const f64x4 *)(kj + (j + m % 2) * TILE + k);
      f64x4 sum = {0};
#pragma GCC unroll 8
      for (size_t m = 0; m < 8; m++)
        sum += dot[m] * ji[(i + m / 2) * TILE + j + m % 2];
      total += sum;
    }
  return (total[0] + total[1]) + (total[2] + total[3]);
}

SIMD_DISPATCH(double, narrow_triangles, triangles_body, (const triple *t), (t))

#ifdef HAS_AVX2_BUILD
TARGET_AVX512 ALWAYS_INLINE __m512d join(__m256d low, __m256d high) {
  return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

TARGET_AVX512 ALWAYS_INLINE __m512d times(__m512d x, __m512d y) {
  __m512d product = x * y;
  UNFUSED(product);
  return product;
}

/* The same arithmetic, with j in the lower half of a vector and j + 2 above. */
static TARGET_AVX512 double wide_triangles(const triple *t) {
  f64x4 total = {0};
  for (size_t i = 0; i < t->counts[0]; i += 4)
    for (size_t j = t->j_from_i ? i : 0; j < t->counts[1]; j += 4) {
      const double *ji = t->ji + i * TILE + j;
      const double *ki = t->ki + i * TILE, *kj = t->kj + j * TILE;
      __m512d dot[8] = {{0}}, sum = {0};
      for (size_t k = t->k_from_j ? j : 0; k < t->counts[2]; k += 4)
#pragma GCC unroll 8
        for (size_t m = 0; m < 8; m++)
          dot[m] += times(
              _mm512_broadcast_f64x4(_mm256_loadu_pd(ki + m / 2 * TILE + k)),
              join(_mm256_loadu_pd(kj + m % 2 * TILE + k),
                   _mm256_loadu_pd(kj + (m % 2 + 2) * TILE + k)));
#pragma GCC unroll 8
      for (size_t m = 0; m < 8; m++) {
        const double *b = ji + m / 2 * TILE + m % 2;
        sum += times(dot[m], join(_mm256_set1_pd(b[0]), _mm256_set1_pd(b[2])));
      }
      total += (f64x4)_mm512_castpd512_pd256(sum);
      total += (f64x4)_mm512_extractf64x4_pd(sum, 1);
    }
  return (total[0] + total[1]) + (total[2] + total[3]);
}
#endif

static double sum_triangles(simd_level level, const triple *t) {
#ifdef HAS_AVX2_BUILD
  if (level == SIMD_AVX512) return wide_triangles(t);
#endif
  return narrow_triangles(level, t);
}

/* A unit is a tile of i; its steps are the tiles of j and k from there on. */
static double trace_step(const void *self, void *scratch, uint64_t unit,
                         size_t step, double *tally) {
  (void)tally;
  const centred *c = self;
  const size_t n = c->d->n, first = (size_t)unit * TILE;
  const size_t across = (n - first + TILE - 1) / TILE;
  size_t j = 0, k = step;
  while (k >= across - j) k -= across - j++;
  const size_t starts[3] = {first, first + j * TILE, first + (j + k) * TILE};
  double *tiles = scratch;
  triple t = {tiles, tiles + TILE * TILE, tiles + 2 * TILE * TILE, {0}, j == 0,
              k == 0};
  for (size_t m = 0; m < 3; m++)
    t.counts[m] = n - starts[m] < TILE ? n - starts[m] : TILE;
  if (k == 0) pack(c, starts[1], starts[0], tiles);
  pack(c, starts[2], starts[0], tiles + TILE * TILE);
  pack(c, starts[2], starts[1], tiles + 2 * TILE * TILE);
  c->traces[unit] += 6 * sum_triangles(c->d->simd, &t);
  return (double)(step + 1) / (double)pairs_count(across + 1);
}

job trace_job(centred *c, const host *h) {
  const size_t units = (c->d->n + TILE - 1) / TILE;
  c->traces = h->alloc(units, sizeof *c->traces);
  return (job){c, units, 3 * TILE * TILE * sizeof(double), 0, trace_step};
}
