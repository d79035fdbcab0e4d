/* Resampling for at most 8 treatments, with a permutation in each vector lane.
 *
 * An object's distances to one block fit a register. A word of 4-bit fields
 * says which of that block's objects has each treatment, so a shift and a
 * lane-wise look-up fetch the object's distance to its partner, for 8
 * permutations at once. Distances are whole numbers of one or two 25-bit
 * digits, so that 128 digits add up in 32 bits and every sum is exact. */
#include "blocks.h"

#include <math.h>

#ifdef HAS_AVX2_BUILD
#include <immintrin.h>
#endif

#define DIGIT_BITS 25
#define RUN 128
#define VECTORS 4
#define LANES ((size_t)8 * VECTORS)
#define SETS 8

typedef struct {
  blocks size;
  size_t digits;
  double scale;
  const uint32_t *table; /* [object][later block][digit][8] */
  bool avx2;
} lanes;

/* Scratch is SETS sets of these rows: a sum in two rows, 4 times each object's
 * treatment, and each block's word. */
static size_t set_words(const lanes *k) {
  return (2 + (k->size.g + 1) * k->size.b) * LANES;
}

static void load(const void *self, void *scratch, size_t slot,
                 const int *label) {
  const lanes *k = self;
  const size_t n = k->size.g * k->size.b;
  uint32_t *shift = (uint32_t *)scratch + slot / LANES * set_words(k) +
                    2 * LANES + slot % LANES;
#pragma GCC unroll 4
  for (size_t i = 0; i < n; i++) shift[i * LANES] = 4 * (uint32_t)label[i];
}

/* Adds one object's distances to its partners in `count` blocks, in each lane.
 * Of every 8 sums, the even lanes' come first, as they widen. */
typedef void adder(const uint32_t *table, size_t digits, const u32x8 *shift,
                   const u32x8 *word, size_t count, uint64_t *sums);

static size_t sum_place(size_t lane) {
  return lane / 8 * 8 + lane % 2 * 4 + lane % 8 / 2;
}

static void add_portable(const uint32_t *table, size_t digits,
                         const u32x8 *shift, const u32x8 *word, size_t count,
                         uint64_t *sums) {
  for (size_t l = 0; l < LANES; l++) {
    const uint32_t by = ((const uint32_t *)shift)[l], *row = table;
    const uint32_t *fields = (const uint32_t *)word + l;
    uint64_t low = 0, high = 0;
    for (size_t s = 0; s < count; s++, row += 8 * digits) {
      const uint32_t *entry = row + (fields[s * LANES] >> by & 7);
      low += entry[0];
      high += entry[8 * (digits - 1)];
    }
    sums[sum_place(l)] += low + (digits - 1) * (high << DIGIT_BITS);
  }
}

#ifdef HAS_AVX2_BUILD
TARGET_AVX2 ALWAYS_INLINE u32x8 pick(const uint32_t *row, u32x8 index) {
  return (u32x8)_mm256_permutevar8x32_epi32((__m256i) * (const u32x8 *)row,
                                            (__m256i)index);
}

TARGET_AVX2 static inline void add_avx2(const uint32_t *table, size_t digits,
                                        const u32x8 *shift, const u32x8 *word,
                                        size_t count, uint64_t *sums) {
  u32x8 low[VECTORS] = {{0}}, high[VECTORS] = {{0}};
  for (size_t s = 0; s < count; s++, table += 8 * digits, word += VECTORS)
#pragma GCC unroll 4
    for (size_t v = 0; v < VECTORS; v++) {
      const u32x8 index = word[v] >> shift[v];
      low[v] += pick(table, index);
      if (digits == 2) high[v] += pick(table + 8, index);
    }
#pragma GCC unroll 4
  for (size_t v = 0; v < VECTORS; v++) {
    const u64x4 a = (u64x4)low[v], b = (u64x4)high[v];
    u64x4 *sum = (u64x4 *)sums + 2 * v;
    sum[0] += (a & UINT32_MAX) + ((b & UINT32_MAX) << DIGIT_BITS);
    sum[1] += (a >> 32) + (b >> 32 << DIGIT_BITS);
  }
}
#else
#define add_avx2 add_portable
#endif

ALWAYS_INLINE void sum_set(const lanes *k, uint32_t *set, size_t digits,
                           adder *add) {
  const size_t g = k->size.g, b = k->size.b;
  uint64_t *sums = (uint64_t *)set;
  const u32x8 *shift = (const u32x8 *)(set + 2 * LANES);
  u32x8 *word = (u32x8 *)(set + (2 + g * b) * LANES);
  for (size_t l = 0; l < LANES; l++) sums[l] = 0;
  for (size_t r = 0; r < b; r++)
    for (size_t v = 0; v < VECTORS; v++) {
      u32x8 fields = {0}, place = {0};
      for (size_t i = r * g; i < (r + 1) * g; i++, place += 1)
        fields |= place << shift[i * VECTORS + v];
      word[r * VECTORS + v] = fields;
    }
  const uint32_t *table = k->table;
  for (size_t r = 1; r < b; r++)
    for (size_t i = 0; i < g; i++, shift += VECTORS)
      for (size_t s = r; s < b; s += RUN) {
        const size_t count = b - s < RUN ? b - s : RUN;
        add(table, digits, shift, word + s * VECTORS, count, sums);
        table += count * digits * 8;
      }
}

TARGET_AVX2 static void sum_avx2(const lanes *k, uint32_t *set) {
  if (k->digits == 1)
    sum_set(k, set, 1, add_avx2);
  else
    sum_set(k, set, 2, add_avx2);
}

static void advance(const void *self, void *scratch, size_t slots,
                    size_t step) {
  (void)step;
  const lanes *k = self;
  uint32_t *set = scratch;
  for (size_t done = 0; done < slots; done += LANES, set += set_words(k)) {
    if (k->avx2)
      sum_avx2(k, set);
    else
      sum_set(k, set, k->digits, add_portable);
  }
}

static void read_sum(const void *self, const void *scratch, size_t slot,
                     double *value) {
  const lanes *k = self;
  const uint64_t *sums =
      (const uint64_t *)scratch + slot / LANES * set_words(k) / 2;
  *value = (double)sums[sum_place(slot % LANES)] / k->scale;
}

statistic block_lanes_statistic(blocks size, const int *label, const pairs *d,
                                double scale, size_t bits, const host *h) {
  const size_t g = size.g, digits = bits > DIGIT_BITS ? 2 : 1;
  lanes *k = h->alloc(1, sizeof *k);
  uint32_t *row = h->alloc(g * pairs_count(size.b) * digits, 8 * sizeof *row);
  double *buffer = h->alloc(d->n, sizeof *buffer);
  *k = (lanes){size, digits, scale, row, d->avx2};
  for (size_t i = 0; i + g < d->n; i++) {
    const size_t from = (i / g + 1) * g;
    const double *strip = pairs_strip(d, i, from, d->n - from, buffer);
    for (size_t s = from; s < d->n; s += g, row += 8 * digits)
      for (size_t t = 0; t < g; t++) {
        const uint64_t whole = (uint64_t)llrint(*strip++ * scale);
        row[t] = (uint32_t)(whole % (1U << DIGIT_BITS));
        if (digits == 2) row[8 + t] = (uint32_t)(whole >> DIGIT_BITS);
      }
    h->poll();
  }
  return (statistic){.self = k,
                     .n = d->n,
                     .items = label,
                     .width = 1,
                     .scratch = SETS * set_words(k) * sizeof(uint32_t),
                     .batch = SETS * LANES,
                     .steps = 1,
                     .load = load,
                     .advance = advance,
                     .read = read_sum};
}
