/* A growing hash table of weights, for recursions over sparse states. */
#ifndef MRPP_STATES_H
#define MRPP_STATES_H

#include "job.h"

typedef struct {
  uint64_t key; /* the state plus 1, or 0 for an empty slot */
  double weight;
} entry;

typedef struct {
  entry *slots;
  unsigned bits;
  size_t used;
} table;

static inline size_t capacity(const table *t) {
  return (size_t)1 << t->bits;
}

static inline table table_new(unsigned bits, const host *h) {
  return (table){h->alloc((size_t)1 << bits, sizeof(entry)), bits, 0};
}

static inline void add(table *t, uint64_t key, double weight) {
  size_t i = (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - t->bits));
  while (t->slots[i].key != key && t->slots[i].key != 0)
    i = (i + 1) & (capacity(t) - 1);
  t->used += t->slots[i].key == 0;
  t->slots[i].key = key;
  t->slots[i].weight += weight;
}

static inline void make_room(table *t, const host *h) {
  if (2 * t->used < capacity(t)) return;
  table larger = table_new(t->bits + 1, h);
  for (size_t i = 0; i < capacity(t); i++)
    if (t->slots[i].key) add(&larger, t->slots[i].key, t->slots[i].weight);
  *t = larger;
}

#endif
