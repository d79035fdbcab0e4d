/* Resampling by subset sums. The distances are cut into tiles of 16 rows by
 * 128 columns. For every 8 columns a table holds the 256 sums of their subsets,
 * 16 rows wide, so one byte of a group's bit mask fetches 128 distances' worth
 * in a single cache line. A whole batch of permutations uses a tile's tables.
 *
 * One pass over the tiles sums the high digits (groups-whole.h), and a second
 * the low ones. */
#include "groups-whole.h"

#define ROWS 16
#define TABLES 16
#define COLUMNS ((size_t)8 * TABLES)
#define BATCH_BYTES ((size_t)1 << 25)

typedef struct {
  u32x8 half[2];
} line;

typedef struct {
  whole_groups w;
  size_t blocks; /* of COLUMNS objects */
  size_t tiles, batch;
  u32x8 lanes[256]; /* a byte's bits, each spread over a lane */
} lookup;

/* A thread's scratch. After it come sums[batch][groups] and the bit masks
 * [blocks][batch][groups][TABLES]. */
typedef struct {
  line table[TABLES][256];
  slot_list pending;  /* that this pass works on */
  size_t row, column; /* where the next tile starts */
  uint64_t sums[];
} state;

static uint8_t *masks_of(const lookup *k, state *s, size_t object) {
  const size_t cells = k->batch * k->w.g.count;
  return (uint8_t *)(s->sums + cells) + object / COLUMNS * cells * TABLES;
}

static void load(const void *self, void *scratch, size_t slot,
                 const int *label) {
  const lookup *k = self;
  const size_t count = k->w.g.count, n = k->w.g.n;
  for (size_t from = 0; from < n; from += COLUMNS) {
    uint8_t *mask = masks_of(k, scratch, from) + slot * count * TABLES;
    const size_t size = n - from < COLUMNS ? n - from : COLUMNS;
    memset(mask, 0, count * TABLES);
    /* Bit by bit, so that neighbouring writes go to different bytes. */
    for (size_t bit = 0; bit < 8; bit++)
      for (size_t i = bit; i < size; i += 8)
        mask[(size_t)label[from + i] * TABLES + i / 8] |= (uint8_t)(1U << bit);
  }
}

/* One digit of column j's distances to the tile's rows below the diagonal. */
ALWAYS_INLINE line digits(const lookup *k, size_t row, size_t j, bool low) {
  uint32_t digit[ROWS] = {0};
  const size_t from = row > j ? row : j + 1;
  const size_t end = row + ROWS < k->w.g.n ? row + ROWS : k->w.g.n;
  if (from < end) {
    double buffer[ROWS];
    const double *d = pairs_strip(&k->w.d, j, from, end - from, buffer);
    const uint64_t low_bits = ((uint64_t)1 << k->w.shift) - 1;
    for (size_t i = from; i < end; i++) {
      const uint64_t whole = whole_distance(d[i - from], k->w.rounder);
      digit[i - row] = (uint32_t)(low ? whole & low_bits : whole >> k->w.shift);
    }
  }
  line out;
  memcpy(&out, digit, sizeof out);
  return out;
}

ALWAYS_INLINE void fill_tables(const lookup *k, state *s, size_t tables,
                               bool low) {
  for (size_t t = 0; t < tables; t++)
    for (size_t bit = 0; bit < 8; bit++) {
      const line column = digits(k, s->row, s->column + 8 * t + bit, low);
      const size_t size = (size_t)1 << bit;
      line *entry = s->table[t];
      for (size_t m = 0; m < size; m++) {
        entry[size + m].half[0] = entry[m].half[0] + column.half[0];
        entry[size + m].half[1] = entry[m].half[1] + column.half[1];
      }
    }
}

/* The total of the lanes that two bytes of a mask select. */
ALWAYS_INLINE uint64_t total_of(const lookup *k, const line *sum,
                                const uint8_t *rows) {
  const u64x4 a = (u64x4)(sum->half[0] & k->lanes[rows[0]]);
  const u64x4 b = (u64x4)(sum->half[1] & k->lanes[rows[1]]);
  const u64x4 wide =
      (a & UINT32_MAX) + (a >> 32) + ((b & UINT32_MAX) + (b >> 32));
  return (wide[0] + wide[2]) + (wide[1] + wide[3]);
}

ALWAYS_INLINE void use_tables(const lookup *k, state *s, size_t tables,
                              size_t shift) {
  const size_t last = k->w.g.count - 1, count = s->pending.count;
  const uint8_t *column_masks = masks_of(k, s, s->column);
  const uint8_t *row_masks = masks_of(k, s, s->row) + s->row % COLUMNS / 8;
  line all = s->table[0][255];
  for (size_t t = 1; t < tables; t++) {
    all.half[0] += s->table[t][255].half[0];
    all.half[1] += s->table[t][255].half[1];
  }
  for (size_t p = 0; p < count; p++) {
    const size_t cell = s->pending.slot[p] * (last + 1);
    const uint8_t *columns = column_masks + cell * TABLES;
    const uint8_t *rows = row_masks + cell * TABLES;
    line rest = all; /* the last group has what the others leave */
    for (size_t a = 0; a < last; a++, columns += TABLES, rows += TABLES) {
      line sum = {{{0}, {0}}};
#pragma GCC unroll 16
      for (size_t t = 0; t < tables; t++) {
        sum.half[0] += s->table[t][columns[t]].half[0];
        sum.half[1] += s->table[t][columns[t]].half[1];
      }
      rest.half[0] -= sum.half[0];
      rest.half[1] -= sum.half[1];
      s->sums[cell + a] += total_of(k, &sum, rows) << shift;
    }
    s->sums[cell + last] += total_of(k, &rest, rows) << shift;
  }
}

ALWAYS_INLINE void tile_body(const lookup *k, state *s, bool low) {
  const size_t reach = (s->row + ROWS - s->column) / 8;
  const size_t tables = reach < TABLES ? reach : TABLES;
  const size_t shift = low ? 0 : k->w.shift;
  fill_tables(k, s, tables, low);
  if (tables == TABLES)
    use_tables(k, s, TABLES, shift);
  else
    use_tables(k, s, tables, shift);
}

SIMD_DISPATCH(void, add_tile, tile_body, (const lookup *k, state *s, bool low),
              (k, s, low))

static void advance(const void *self, void *scratch, size_t slots,
                    size_t step) {
  const lookup *k = self;
  state *s = scratch;
  const bool low = step >= k->tiles;
  if (step % k->tiles == 0) {
    s->row = s->column = 0;
    whole_start_pass(&k->w, s->sums, slots, low, &s->pending);
  }
  if (s->pending.count == 0) return;
  add_tile(k->w.d.simd, k, s, low);
  s->row += ROWS;
  if (s->row >= k->w.g.n) s->row = s->column += COLUMNS;
}

static void read_slot(const void *self, const void *scratch, size_t slot,
                      double *value) {
  const lookup *k = self;
  const state *s = scratch;
  *value = whole_value(&k->w, s->sums + slot * k->w.g.count);
}

statistic lookup_statistic(const whole_groups *w, const host *h) {
  const groups *g = &w->g;
  lookup *k = h->alloc(1, sizeof *k);
  k->w = *w;
  for (size_t column = 0; column < g->n; column += COLUMNS) {
    k->blocks++;
    k->tiles += (g->n - column + ROWS - 1) / ROWS;
  }
  for (size_t byte = 0; byte < 256; byte++)
    for (size_t bit = 0; bit < 8; bit++)
      k->lanes[byte][bit] = byte >> bit & 1 ? UINT32_MAX : 0;
  const size_t per_slot = g->count * (sizeof(uint64_t) + k->blocks * TABLES);
  k->batch = BATCH_BYTES / per_slot + 1;
  if (k->batch > MOST_SLOTS) k->batch = MOST_SLOTS;
  return (statistic){.self = k,
                     .n = g->n,
                     .items = g->label,
                     .width = 1,
                     .scratch = sizeof(state) + k->batch * per_slot,
                     .batch = k->batch,
                     .steps = k->w.shift ? 2 * k->tiles : k->tiles,
                     .load = load,
                     .advance = advance,
                     .read = read_slot};
}
