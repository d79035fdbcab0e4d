/* Permutation number k of n items: drawn freely, drawn within strata, or read
 * from the user's matrix. */
#ifndef MRPP_SHUFFLE_H
#define MRPP_SHUFFLE_H

#include "job.h"

/* One Fisher-Yates exchange: place `last` of the objects sorted by stratum
 * trades with one of the `choices` places that end at it. */
typedef struct {
  uint32_t last, choices;
} exchange;

/* Exchanges that one random word serves. A stratum of up to 8 objects is never
 * split between two runs. */
typedef struct {
  uint64_t product; /* of their choices */
  size_t end;
} exchange_run;

typedef struct {
  size_t n;
  uint64_t key;
  const int *given;     /* n x permutations, counting from 1; or NULL */
  const int *order;     /* objects by stratum; NULL if already so sorted */
  const exchange *plan; /* NULL without strata */
  const exchange_run *runs;
  size_t run_count;
} shuffler;

/* `strata` is NULL or n codes from 0. */
shuffler shuffler_new(size_t n, uint64_t key, const int *strata,
                      const int *given, const host *h);

/* Sets out[i] = items[p[i]], with p permutation number k. */
void shuffle(const shuffler *s, uint64_t k, const int *items, int *out);

/* A stable counting sort: lists objects by their code (0 to codes - 1) in
 * `order`, and leaves in ends[c] the place after the last one with code c. */
void sort_by_code(const int *code, size_t n, size_t codes, size_t *ends,
                  int *order);

#endif
