/* Resampling by bit planes, with one permutation in each lane of a vector.
 *
 * A word holds one bit of the labels of 30 objects, the columns; there is such
 * a plane for each bit. For one more object, the row, XOR each plane with that
 * bit of the row's own label and OR the results: the zeros mark the columns in
 * the row's group. A few of those marks at a time index a table of the subset
 * sums of the row's distances. The table fits in registers, so a lane permute
 * looks it up for every permutation at once, whatever the number of groups.
 *
 * A step rounds one tile of the distances to digits (groups-whole.h), and the
 * batch uses it a bundle of permutations at a time, whose planes for the tile's
 * columns stay in the cache. */
#include "groups-whole.h"

#ifdef HAS_AVX2_BUILD
#include <immintrin.h>
#include <math.h>

#define WORD ((size_t)30)
#define COLUMNS (36 * WORD)
#define ROWS 16
#define BUNDLE ((size_t)512)
#define LINE 16 /* lanes in a cache line */
#define MOST_PLANES 8
#define LEAST_BYTES ((size_t)1 << 20)
#define BATCH_BYTES ((size_t)1 << 25)

/* Distances as two digits. With one in use, it is the first. */
typedef struct {
  uint32_t digit[2][COLUMNS + LINE];
} digit_row;

/* A thread's scratch. After it come the planes, as [words][stride] with
 * [batch / LINE][depth][LINE] in each stride, and then sums[batch][groups]. */
typedef struct {
  digit_row tile[ROWS];
  /* For one row and one bundle: the bits of the row's label, each filling its
   * lane; the sums of each digit in this run; and the sums of earlier runs, for
   * the even and the odd lanes. */
  uint32_t own[BUNDLE * MOST_PLANES], run[2][BUNDLE + LINE];
  uint64_t total[2][BUNDLE / 2 + LINE];
  slot_list pending;  /* the slot in each lane of this pass */
  size_t row, column; /* where the next tile starts */
} state;

/* One row of a tile, for one bundle. */
typedef struct {
  const digit_row *distances;
  size_t row, first_word, words;
  size_t first_lane, lanes;
  size_t digits, shift; /* how many are in use, and the place of the first */
} row_task;

typedef struct {
  whole_groups w;
  size_t depth; /* planes */
  size_t words, stride, tiles;
  size_t run;   /* words whose digits add up in 32 bits */
  bool screens; /* whether the low digits wait for a second pass */
} planes;

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

/* A lane's word in the first plane. Each further plane is LINE values on. */
static inline uint32_t *word_of(const planes *k, state *s, size_t word,
                                size_t lane) {
  uint32_t *all = (uint32_t *)s + (sizeof *s / 64 + 1) * LINE;
  return all + word * k->stride + lane / LINE * LINE * k->depth + lane % LINE;
}

static uint64_t *sums_of(const planes *k, state *s) {
  return (uint64_t *)word_of(k, s, k->words, 0);
}

#define LEVEL(name) name##_avx2
#define TARGET TARGET_AVX2
#define LANES 8
#define MARKS 3
#define LOOK_UP(table, marks)                                                  \
  _mm256_permutevar8x32_epi32((__m256i)(table)[0], (__m256i)(marks))
#include "groups-planes-row.h"

#define LEVEL(name) name##_avx512
#define TARGET TARGET_AVX512
#define LANES 16
#define MARKS 5
#define LOOK_UP(table, marks)                                                  \
  _mm512_permutex2var_epi32((__m512i)(table)[0], (__m512i)(marks),             \
                            (__m512i)(table)[1])
#include "groups-planes-row.h"

/* The low bytes of 32 labels. */
TARGET_AVX2 ALWAYS_INLINE __m256i label_bytes(const int *label) {
  const u32x8 *x = (const u32x8 *)label;
  const __m256i mixed =
      _mm256_packus_epi16(_mm256_packus_epi32((__m256i)x[0], (__m256i)x[1]),
                          _mm256_packus_epi32((__m256i)x[2], (__m256i)x[3]));
  return _mm256_permutevar8x32_epi32(mixed,
                                     _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

/* The two bits that a word has to spare are never looked at. */
static TARGET_AVX2 void load(const void *self, void *scratch, size_t slot,
                             const int *label) {
  const planes *k = self;
  const size_t n = k->w.g.n, depth = k->depth, stride = k->stride;
  uint32_t *word = word_of(k, scratch, 0, slot);
  int padded[32] = {0};
  for (size_t from = 0; from < n; from += WORD, word += stride) {
    const int *some = label + from;
    if (n - from < 32) some = memcpy(padded, some, (n - from) * sizeof *some);
    const u32x8 bytes = (u32x8)label_bytes(some);
    for (size_t plane = 0; plane < depth; plane++)
      word[plane * LINE] =
          (uint32_t)_mm256_movemask_epi8((__m256i)(bytes << (7 - plane)));
  }
}

/* Moves the pending slots' planes to the first lanes. */
static void close_ranks(const planes *k, state *s) {
  for (size_t word = 0; word < k->words; word++)
    for (size_t lane = 0; lane < s->pending.count; lane++) {
      const uint32_t *from = word_of(k, s, word, s->pending.slot[lane]);
      uint32_t *to = word_of(k, s, word, lane);
      for (size_t plane = 0; plane < k->depth; plane++)
        to[plane * LINE] = from[plane * LINE];
    }
}

/* The row's distances to the objects from `start` up to `end`, with zeros for
 * those that do not come after it, and zeros to fill the last word. */
static TARGET_AVX2 void round_row(const whole_groups *w, size_t row,
                                  size_t start, size_t end, bool low_first,
                                  digit_row *out) {
  const size_t from = start > row ? start : row + 1, count = end - from;
  double buffer[COLUMNS];
  const double *d = pairs_strip(&w->d, row, from, count, buffer);
  const double rounder = w->rounder;
  const uint64_t shift = w->shift, low_bits = ((uint64_t)1 << shift) - 1;
  uint32_t *high = out->digit[low_first], *low = out->digit[!low_first];
  for (size_t m = 0; m < 2; m++) {
    memset(out->digit[m], 0, WORD * sizeof *low);
    memset(out->digit[m] + (end - start - 1) / WORD * WORD, 0,
           WORD * sizeof *low);
  }
  high += from - start;
  low += from - start;
  size_t i = 0;
  for (; i + 4 <= count; i += 4) {
    const u64x4 whole =
        (u64x4)(*(const f64x4 *)(d + i) + rounder) - bits_of(rounder);
    const __m256i both = _mm256_permutevar8x32_epi32(
        (__m256i)(whole >> shift | (whole & low_bits) << 32),
        _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
    _mm_storeu_si128((__m128i *)(high + i), _mm256_castsi256_si128(both));
    _mm_storeu_si128((__m128i *)(low + i), _mm256_extracti128_si256(both, 1));
  }
  for (; i < count; i++) {
    const uint64_t whole = whole_distance(d[i], rounder);
    high[i] = (uint32_t)(whole >> shift);
    low[i] = (uint32_t)(whole & low_bits);
  }
}

/* The tile's columns stop at `end`. */
static void add_tile(const planes *k, state *s, size_t end, bool second) {
  const size_t rows = smaller(ROWS, end - 1 - s->row), count = s->pending.count;
  const size_t bundles = (count + BUNDLE - 1) / BUNDLE;
  const size_t size = ((count - 1) / bundles / LINE + 1) * LINE;
  row_task task = {.digits = k->w.shift && !k->screens ? 2 : 1,
                   .shift = second ? 0 : k->w.shift};
  for (; task.first_lane < count; task.first_lane += size) {
    task.lanes = smaller(size, count - task.first_lane);
    for (size_t r = 0; r < rows; r++) {
      task.row = s->row + r;
      task.distances = s->tile + r;
      task.first_word =
          (s->column > task.row ? s->column : task.row + 1) / WORD;
      task.words = (end + WORD - 1) / WORD - task.first_word;
      if (task.first_lane == 0)
        round_row(&k->w, task.row, task.first_word * WORD, end, second,
                  s->tile + r);
      (k->w.d.simd == SIMD_AVX512 ? add_row_avx512 : add_row_avx2)(k, s, &task);
    }
  }
}

static void advance(const void *self, void *scratch, size_t slots,
                    size_t step) {
  const planes *k = self;
  state *s = scratch;
  const bool second = step >= k->tiles;
  if (step % k->tiles == 0) {
    s->row = s->column = 0;
    whole_start_pass(&k->w, sums_of(k, s), slots, second, &s->pending);
    if (second) close_ranks(k, s);
  }
  if (s->pending.count == 0) return;
  const size_t end = smaller(s->column + COLUMNS, k->w.g.n);
  add_tile(k, s, end, second);
  s->row += ROWS;
  if (s->row + 1 >= end) {
    s->row = 0;
    s->column = end;
  }
}

static void read_slot(const void *self, const void *scratch, size_t slot,
                      double *value) {
  const planes *k = self;
  *value =
      whole_value(&k->w, sums_of(k, (state *)scratch) + slot * k->w.g.count);
}

static statistic wide_statistic(const whole_groups *w, size_t most,
                                const host *h) {
  const size_t n = w->g.n;
  planes *k = h->alloc(1, sizeof *k);
  *k = (planes){.w = *w,
                .depth = 1,
                .words = (n + WORD - 1) / WORD,
                .screens = w->shift && isfinite(w->bound)};
  /* Digits that are summed together add up for longest if they are equally
   * wide. */
  size_t width = DIGIT_BITS;
  if (w->shift && !k->screens)
    k->w.shift = width = (w->shift + DIGIT_BITS + 1) / 2;
  k->run = ((size_t)1 << (32 - width)) / WORD;
  while ((w->g.count - 1) >> k->depth) k->depth++;
  for (size_t column = 0; column < n; column += COLUMNS)
    k->tiles += (smaller(column + COLUMNS, n) - 1 + ROWS - 1) / ROWS;
  const size_t sums = w->g.count * sizeof(uint64_t);
  const size_t per_slot = k->words * k->depth * sizeof(uint32_t) + sums;
  /* Few stored distances are quicker to read again than fresh memory is to
   * touch. */
  const size_t bytes = w->d.stored
                           ? smaller(LEAST_BYTES + pairs_count(n), BATCH_BYTES)
                           : BATCH_BYTES;
  const size_t batch =
      smaller((smaller(bytes / per_slot, most) / LINE + 1) * LINE, MOST_SLOTS);
  /* The spare line spreads one slot's words over the sets of the cache. */
  k->stride = batch * k->depth + LINE;
  return (statistic){.self = k,
                     .n = n,
                     .items = w->g.label,
                     .width = 1,
                     .scratch = sizeof(state) + 64 +
                                k->words * k->stride * sizeof(uint32_t) +
                                batch * sums,
                     .batch = batch,
                     .steps = k->screens ? 2 * k->tiles : k->tiles,
                     .load = load,
                     .advance = advance,
                     .read = read_slot};
}
#endif

statistic planes_statistic(const whole_groups *w, size_t most, const host *h) {
#ifdef HAS_AVX2_BUILD
  if (w->d.simd >= SIMD_AVX2 && w->g.count <= (size_t)1 << MOST_PLANES)
    return wide_statistic(w, most, h);
#else
  (void)most;
#endif
  return gather_statistic(w, h);
}
