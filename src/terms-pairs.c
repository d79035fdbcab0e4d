/* The terms' sums of squares from a band of 32 rows of the distances at a time.
 * A whole batch of permutations uses the band while it is in the cache, so the
 * distances are read, squared or computed once for each batch. Each object
 * before the band's end has a line there: its distances to the band's later
 * rows, with zeros for the rest.
 *
 * By cells, a permutation adds up the lines of each cell's objects, and weights
 * each row's total by the forms' entries for that pair of cells. By columns, it
 * adds up all the lines, each times the object's entry in the column. */
#include "simd.h"
#include "terms.h"

#include <string.h>

#define ROWS 32
#define VECTORS (ROWS / 4)
#define MOST_SLOTS 256
#define LINES_PER_STEP 4e7
#define BATCH_BYTES ((size_t)1 << 24)

typedef union {
  f64x4 vector[VECTORS];
  double row[ROWS];
} line;

typedef struct {
  terms t;
  pairs d;
  size_t quads;        /* vectors that hold the forms */
  const f64x4 *weight; /* [quads][cells][cells], or NULL to go by columns */
  const size_t *ends;  /* of each cell, among the objects sorted by cell */
  size_t slot_bytes;
} banded;

/* A thread's scratch has the band's n lines, work space for the sorting, and
 * then the slots. `cell` is padded with a band of zeros. */
typedef struct {
  f64x4 *forms;
  int *cell, *order;
} slot_view;

static size_t band_bytes(const banded *k) {
  return k->t.n * sizeof(line) + k->t.cells * sizeof(size_t);
}

static size_t slot_offset(const banded *k, size_t slot) {
  return band_bytes(k) + slot * k->slot_bytes;
}

static slot_view view_of(const banded *k, void *scratch, size_t slot) {
  f64x4 *forms = (f64x4 *)((char *)scratch + slot_offset(k, slot));
  int *cell = (int *)(forms + k->quads);
  return (slot_view){forms, cell, cell + k->t.n + ROWS};
}

static void load(const void *self, void *scratch, size_t slot,
                 const int *cell) {
  const banded *k = self;
  const slot_view s = view_of(k, scratch, slot);
  memset(s.forms, 0, k->quads * sizeof *s.forms);
  memcpy(s.cell, cell, k->t.n * sizeof *cell);
  if (k->weight)
    sort_by_code(cell, k->t.n, k->t.cells, (size_t *)((line *)scratch + k->t.n),
                 s.order);
}

static void fill_band(const pairs *d, line *band, size_t row, size_t end) {
  for (size_t j = 0; j < end; j++) {
    const size_t from = row > j ? row : j + 1;
    if (end - from < ROWS) memset(band + j, 0, sizeof *band);
    if (from == end) continue;
    double *out = band[j].row + (from - row);
    const double *values = pairs_strip(d, j, from, end - from, out);
    if (values != out) memcpy(out, values, (end - from) * sizeof *out);
  }
}

/* The sum over the band's rows of `totals` times the weight of the row's cell.
 * Four sums hide the latency of addition. */
ALWAYS_INLINE void weigh_rows(const f64x4 *weight, const int *cell,
                              const line *totals, f64x4 *forms) {
  f64x4 sum[4] = {{0}};
  for (size_t i = 0; i < ROWS; i += 4)
#pragma GCC unroll 4
    for (size_t m = 0; m < 4; m++)
      sum[m] += weight[cell[i + m]] * totals->row[i + m];
  *forms += (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

ALWAYS_INLINE void by_cells(const banded *k, const line *band, slot_view s,
                            size_t row, size_t end) {
  const size_t cells = k->t.cells;
  for (size_t b = 0, start = 0; b < cells; start = k->ends[b++]) {
    if ((size_t)s.order[start] >= end) continue;
    f64x4 sum[VECTORS] = {{0}};
    for (size_t p = start; p < k->ends[b] && (size_t)s.order[p] < end; p++)
#pragma GCC unroll 8
      for (size_t m = 0; m < VECTORS; m++) sum[m] += band[s.order[p]].vector[m];
    line totals;
#pragma GCC unroll 8
    for (size_t m = 0; m < VECTORS; m++) totals.vector[m] = sum[m];
    for (size_t quad = 0; quad < k->quads; quad++)
      weigh_rows(k->weight + (quad * cells + b) * cells, s.cell + row, &totals,
                 s.forms + quad);
  }
}

ALWAYS_INLINE void by_columns(const banded *k, const line *band, slot_view s,
                              size_t row, size_t end) {
  for (size_t column = 0; column < k->t.columns; column++) {
    const double *q = k->t.basis + column * k->t.cells;
    f64x4 sum[VECTORS] = {{0}};
    for (size_t j = 0; j < end; j++) {
      const double entry = q[s.cell[j]];
#pragma GCC unroll 8
      for (size_t m = 0; m < VECTORS; m++) sum[m] += band[j].vector[m] * entry;
    }
    f64x4 total = {0};
#pragma GCC unroll 8
    for (size_t m = 0; m < VECTORS; m++) {
      const int *cell = s.cell + row + 4 * m;
      total += sum[m] * (f64x4){q[cell[0]], q[cell[1]], q[cell[2]], q[cell[3]]};
    }
    terms_add(&k->t, column, -((total[0] + total[1]) + (total[2] + total[3])),
              (double *)s.forms);
  }
}

ALWAYS_INLINE void band_body(const banded *k, void *scratch, size_t slots,
                             size_t row, size_t end) {
  for (size_t slot = 0; slot < slots; slot++)
    if (k->weight)
      by_cells(k, scratch, view_of(k, scratch, slot), row, end);
    else
      by_columns(k, scratch, view_of(k, scratch, slot), row, end);
}

SIMD_DISPATCH(void, add_band, band_body,
              (const banded *k, void *scratch, size_t slots, size_t row,
               size_t end),
              (k, scratch, slots, row, end))

static void advance(const void *self, void *scratch, size_t slots,
                    size_t step) {
  const banded *k = self;
  const size_t row = step * ROWS;
  const size_t end = row + ROWS < k->t.n ? row + ROWS : k->t.n;
  fill_band(&k->d, scratch, row, end);
  add_band(k->d.simd, k, scratch, slots, row, end);
}

static void read_slot(const void *self, const void *scratch, size_t slot,
                      double *values) {
  const banded *k = self;
  const double *forms =
      (const double *)((const char *)scratch + slot_offset(k, slot));
  terms_values(&k->t, forms, k->t.total - forms[k->t.count], values);
}

/* What one squared distance adds to each form, for each pair of cells. */
static const f64x4 *cell_weights(const banded *k, const host *h) {
  const terms *t = &k->t;
  const size_t cells = t->cells;
  f64x4 *weight = h->alloc(k->quads * cells * cells, sizeof *weight);
  double *sums = h->alloc(cells, sizeof *sums);
  for (size_t form = 0; form <= t->count; form++)
    for (size_t b = 0; b < cells; b++) {
      memset(sums, 0, cells * sizeof *sums);
      for (size_t column = 0; column < t->columns; column++) {
        if (form < t->count ? (size_t)t->term[column] != form
                            : column >= t->rank)
          continue;
        const double *q = t->basis + column * cells;
        for (size_t a = 0; a < cells; a++) sums[a] -= q[a] * q[b];
      }
      for (size_t a = 0; a < cells; a++)
        weight[(form / 4 * cells + b) * cells + a][form % 4] = sums[a];
      h->poll();
    }
  return weight;
}

statistic terms_pairs_statistic(const terms *t, const pairs *d, bool use_cells,
                                const host *h) {
  banded *k = h->alloc(1, sizeof *k);
  *k = (banded){.t = *t, .d = *d, .quads = t->count / 4 + 1};
  k->slot_bytes = k->quads * sizeof(f64x4) + (2 * t->n + ROWS) * sizeof(int);
  double lines = (double)t->n * (double)t->columns;
  if (use_cells) {
    size_t *ends = h->alloc(t->cells, sizeof *ends);
    sort_by_code(t->cell, t->n, t->cells, ends, h->alloc(t->n, sizeof(int)));
    k->ends = ends;
    k->weight = cell_weights(k, h);
    lines = (double)t->n + 8 * (double)t->cells * (double)k->quads;
  }
  size_t batch = (size_t)(LINES_PER_STEP / (lines + 1));
  if (batch > BATCH_BYTES / k->slot_bytes) batch = BATCH_BYTES / k->slot_bytes;
  batch = batch < MOST_SLOTS ? batch + 1 : MOST_SLOTS;
  return (statistic){.self = k,
                     .n = t->n,
                     .items = t->cell,
                     .width = terms_width(t),
                     .scratch = slot_offset(k, batch),
                     .batch = batch,
                     .steps = (t->n + ROWS - 1) / ROWS,
                     .load = load,
                     .advance = advance,
                     .read = read_slot};
}
