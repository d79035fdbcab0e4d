/* The inner loops of groups-planes.c, which includes this once for each level.
 * It defines LEVEL() to name the copy, its TARGET, the LANES of a vector, how
 * many MARKS index a table, and LOOK_UP(). */

#define TABLES (WORD / MARKS)
#define PARTS ((1 << MARKS) / LANES) /* vectors in a table */
#define ABREAST (LINE / LANES)       /* vectors in a cache line */
#define narrow LEVEL(narrow)
#define signed_narrow LEVEL(signed_narrow)
#define wide LEVEL(wide)

typedef uint32_t narrow
    __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t signed_narrow
    __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef uint64_t wide
    __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* Entry m is the sum of the digits at which m has a zero bit. */
TARGET ALWAYS_INLINE void LEVEL(fill_table)(const uint32_t *digit,
                                            narrow *table) {
  static const uint32_t entries[] = {0, 1, 2,  3,  4,  5,  6,  7,
                                     8, 9, 10, 11, 12, 13, 14, 15};
  const narrow entry = *(const narrow *)entries;
  narrow sum = {0};
#pragma GCC unroll 4
  for (size_t bit = 0; bit < MARKS + 1 - PARTS; bit++)
    sum += ((entry >> bit & 1) - 1) & digit[bit];
  table[PARTS - 1] = sum;
  if (PARTS == 2) table[0] = sum + digit[MARKS - 1];
}

/* Adds one word of the row to the run. */
TARGET ALWAYS_INLINE void LEVEL(add_word)(state *s, const uint32_t *word,
                                          const uint32_t *digit, size_t vectors,
                                          size_t depth, size_t digits) {
  narrow table[2][TABLES][PARTS];
#pragma GCC unroll 2
  for (size_t m = 0; m < digits; m++)
#pragma GCC unroll 10
    for (size_t t = 0; t < TABLES; t++)
      LEVEL(fill_table)(digit + m * (COLUMNS + LINE) + t * MARKS, table[m][t]);
  const uint32_t *own = s->own;
  for (size_t v = 0; v < vectors; v += ABREAST) {
    narrow marks[ABREAST], sum[2][ABREAST];
#pragma GCC unroll 2
    for (size_t i = 0; i < ABREAST; i++) {
      marks[i] = (narrow){0};
#pragma GCC unroll 8
      for (size_t plane = 0; plane < depth; plane++)
        marks[i] |= ((const narrow *)word)[plane * ABREAST + i] ^
                    ((const narrow *)own)[plane * ABREAST + i];
#pragma GCC unroll 2
      for (size_t m = 0; m < digits; m++)
        sum[m][i] = ((narrow *)s->run[m])[v + i];
    }
#pragma GCC unroll 10
    for (size_t t = 0; t < TABLES; t++)
#pragma GCC unroll 4
      for (size_t j = 0; j < digits * ABREAST; j++) {
        const size_t m = j / ABREAST, i = j % ABREAST;
        sum[m][i] += (narrow)LOOK_UP(table[m][t], marks[i] >> t * MARKS);
        /* Left to regroup the sums, a compiler runs out of registers. */
        __asm__("" : "+v"(sum[m][i]));
      }
#pragma GCC unroll 4
    for (size_t j = 0; j < digits * ABREAST; j++)
      ((narrow *)s->run[j / ABREAST])[v + j % ABREAST] =
          sum[j / ABREAST][j % ABREAST];
    word += depth * LINE;
    own += depth * LINE;
  }
}

/* Moves the run's sums to the totals. */
TARGET ALWAYS_INLINE void LEVEL(end_run)(state *s, size_t vectors, size_t shift,
                                         size_t digits) {
  for (size_t v = 0; v < vectors; v++) {
    wide *first = (wide *)s->run[0] + v, *second = (wide *)s->run[1] + v;
    wide even = (*first & UINT32_MAX) << shift, odd = *first >> 32 << shift;
    *first = (wide){0};
    if (digits == 2) {
      even += *second & UINT32_MAX;
      odd += *second >> 32;
      *second = (wide){0};
    }
    ((wide *)s->total[0])[v] += even;
    ((wide *)s->total[1])[v] += odd;
  }
}

/* Moves each lane's total to the sum of the row's group. */
TARGET ALWAYS_INLINE void LEVEL(end_row)(const planes *k, state *s,
                                         const row_task *task, size_t vectors,
                                         size_t depth) {
  const size_t count = k->w.g.count, lanes = task->lanes;
  const uint32_t *slot = s->pending.slot + task->first_lane;
  uint32_t *cell = s->run[0];
  for (size_t v = 0; v < vectors; v++) {
    narrow label = {0};
#pragma GCC unroll 8
    for (size_t plane = 0; plane < depth; plane++)
      label |=
          ((const narrow *)
               s->own)[(v / ABREAST * depth + plane) * ABREAST + v % ABREAST] &
          1U << plane;
    ((narrow *)cell)[v] = ((const narrow *)slot)[v] * (uint32_t)count + label;
  }
  uint64_t *sums = sums_of(k, s);
#pragma GCC unroll 4
  for (size_t two = 0; two < lanes / 2; two++) {
    sums[cell[2 * two]] += s->total[0][two];
    sums[cell[2 * two + 1]] += s->total[1][two];
  }
  if (lanes % 2) sums[cell[lanes - 1]] += s->total[0][lanes / 2];
  for (size_t v = 0; v < vectors; v++)
    ((wide *)cell)[v] = ((wide *)s->total[0])[v] = ((wide *)s->total[1])[v] =
        (wide){0};
}

TARGET ALWAYS_INLINE void LEVEL(add_words)(const planes *k, state *s,
                                           const row_task *task, size_t depth,
                                           size_t digits) {
  const size_t vectors = (task->lanes + LINE - 1) / LINE * ABREAST;
  const uint32_t *own = word_of(k, s, task->row / WORD, task->first_lane);
  const size_t above = 31 - task->row % WORD;
  for (size_t v = 0; v < vectors * depth; v++)
    ((signed_narrow *)s->own)[v] =
        (signed_narrow)(((const narrow *)own)[v] << above) >> 31;
  for (size_t i = 0; i < task->words;) {
    for (const size_t end = smaller(i + k->run, task->words); i < end; i++) {
      const uint32_t *word =
          word_of(k, s, task->first_word + i, task->first_lane);
      const uint32_t *digit = (const uint32_t *)task->distances + i * WORD;
      LEVEL(add_word)(s, word, digit, vectors, depth, digits);
    }
    LEVEL(end_run)(s, vectors, task->shift, digits);
  }
  LEVEL(end_row)(k, s, task, vectors, depth);
}

TARGET ALWAYS_INLINE void LEVEL(add_digits)(const planes *k, state *s,
                                            const row_task *task,
                                            size_t depth) {
  if (task->digits == 2)
    LEVEL(add_words)(k, s, task, depth, 2);
  else
    LEVEL(add_words)(k, s, task, depth, 1);
}

/* Each common depth has loops of its own. */
static TARGET void LEVEL(add_row)(const planes *k, state *s,
                                  const row_task *task) {
  switch (k->depth) {
  case 1:
    LEVEL(add_digits)(k, s, task, 1);
    break;
  case 2:
    LEVEL(add_digits)(k, s, task, 2);
    break;
  case 3:
    LEVEL(add_digits)(k, s, task, 3);
    break;
  case 4:
    LEVEL(add_digits)(k, s, task, 4);
    break;
  case 5:
    LEVEL(add_digits)(k, s, task, 5);
    break;
  default:
    LEVEL(add_digits)(k, s, task, k->depth);
  }
}

#undef LEVEL
#undef TARGET
#undef LANES
#undef MARKS
#undef LOOK_UP
#undef TABLES
#undef PARTS
#undef ABREAST
#undef narrow
#undef signed_narrow
#undef wide
