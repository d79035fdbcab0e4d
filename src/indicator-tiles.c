/* Indicator values of a table with few zeros. A tile of species stays in the
 * cache while a batch of permutations adds up its rows, group by group, in
 * registers. Each sum takes its rows in rising order, as in indicator.c, so the
 * two kernels give the same values to the last bit. */
#include "indicator.h"

#include "simd.h"

#define TILE 16
#define VECTORS (TILE / 4)
#define BATCH 32

typedef struct {
  groups g;
  size_t species, tiles, tiles_per_step;
  const double *table; /* [tiles][n][TILE], padded with zeros */
  simd_level simd;
} tiled;

/* A thread's scratch: the values, [BATCH][tiles * TILE]; room for the ends of
 * the groups; and the rows by group, [BATCH][n]. */
static double *values_in(const tiled *k, void *scratch, size_t slot) {
  return (double *)scratch + slot * k->tiles * TILE;
}

static size_t *ends_in(const tiled *k, void *scratch) {
  return (size_t *)values_in(k, scratch, BATCH);
}

static int *rows_in(const tiled *k, void *scratch, size_t slot) {
  return (int *)(ends_in(k, scratch) + k->g.count) + slot * k->g.n;
}

static void load(const void *self, void *scratch, size_t slot,
                 const int *label) {
  const tiled *k = self;
  sort_by_code(label, k->g.n, k->g.count, ends_in(k, scratch),
               rows_in(k, scratch, slot));
}

ALWAYS_INLINE void tile_body(const groups *g, const double *tile,
                             const int *rows, double *values) {
  double all[TILE] = {0}, best[TILE] = {0};
  for (size_t a = 0; a < g->count; a++) {
    f64x4 total[VECTORS] = {{0}};
    i64x4 absent[VECTORS] = {{0}};
    for (const int *end = rows + g->size[a]; rows < end; rows++) {
      const f64x4 *x = (const f64x4 *)(tile + (size_t)*rows * TILE);
#pragma GCC unroll 4
      for (size_t v = 0; v < VECTORS; v++) {
        total[v] += x[v];
        /* The bits of zero, and of nothing positive, turn negative. */
        absent[v] += (i64x4)(((u64x4)x[v] - 1) >> 63);
      }
    }
    const double size = (double)g->size[a], inverse = 1 / size;
    for (size_t s = 0; s < TILE; s++) {
      const double mean = total[s / 4][s % 4] * inverse;
      const size_t vector = s / 4;
      const double present = size - (double)absent[vector][s % 4];
      const double product = mean * (present * inverse);
      all[s] += mean;
      best[s] = product > best[s] ? product : best[s];
    }
  }
  for (size_t s = 0; s < TILE; s++)
    values[s] = all[s] > 0 ? best[s] / all[s] : best[s];
}

SIMD_DISPATCH(void, measure_tile, tile_body,
              (const groups *g, const double *tile, const int *rows,
               double *values),
              (g, tile, rows, values))

static void advance(const void *self, void *scratch, size_t slots,
                    size_t step) {
  const tiled *k = self;
  const size_t first = step * k->tiles_per_step;
  for (size_t t = first; t < first + k->tiles_per_step && t < k->tiles; t++)
    for (size_t slot = 0; slot < slots; slot++)
      measure_tile(k->simd, &k->g, k->table + t * k->g.n * TILE,
                   rows_in(k, scratch, slot),
                   values_in(k, scratch, slot) + t * TILE);
}

static void read_slot(const void *self, const void *scratch, size_t slot,
                      double *values) {
  const tiled *k = self;
  const double *best = (const double *)scratch + slot * k->tiles * TILE;
  double largest = 0;
  for (size_t s = 0; s < k->species; s++) {
    largest = best[s] > largest ? best[s] : largest;
    values[s] = -best[s];
  }
  for (size_t s = 0; s < k->species; s++) values[k->species + s] = -largest;
}

statistic indicator_tiles_statistic(const groups *g, const double *abundance,
                                    size_t species, simd_level simd,
                                    const host *h) {
  const size_t n = g->n, tiles = (species + TILE - 1) / TILE;
  double *table = h->alloc(tiles * TILE, n * sizeof *table);
  for (size_t s = 0; s < species; s++) {
    double *column = table + s / TILE * n * TILE + s % TILE;
    for (size_t i = 0; i < n; i++)
      if (abundance[s * n + i] > 0) column[i * TILE] = abundance[s * n + i];
    h->poll();
  }
  tiled *k = h->alloc(1, sizeof *k);
  *k = (tiled){*g, species, tiles, 10000 / (n + 1) + 1, table, simd};
  return (statistic){.self = k,
                     .n = n,
                     .items = g->label,
                     .width = 2 * species,
                     .scratch = BATCH * tiles * TILE * sizeof(double) +
                                g->count * sizeof(size_t) +
                                BATCH * n * sizeof(int),
                     .batch = BATCH,
                     .steps = (tiles - 1) / k->tiles_per_step + 1,
                     .load = load,
                     .advance = advance,
                     .read = read_slot};
}
