/* A state packs each group's code, members * span + sum, into one word. Groups
 * of one size are kept in rising order of their codes, so a state's weight
 * counts the arrangements that give any order of them. */
#include "states.h"
#include "sums.h"

#include <string.h>

#define MOST_GROUPS 64
#define POLL_MASK 0xffffU

typedef struct {
  exchangeable e;
  table *tables; /* two: object i moves the states from table i % 2 */
  const host *h;
} dealer;

static void unpack(const exchangeable *e, uint64_t key, uint64_t *code) {
  const uint64_t mask = (UINT64_C(1) << e->bits) - 1;
  for (size_t a = 0; a < e->groups; a++)
    code[a] = (key - 1) >> (a * e->bits) & mask;
}

/* The key once the code of group `a` has risen to `raised`. Differences of
 * codes may wrap around, and the key still comes out right. */
static uint64_t raise_code(const exchangeable *e, uint64_t key,
                           const uint64_t *code, size_t a, uint64_t raised) {
  for (; a + 1 < e->groups && e->size[a + 1] == e->size[a] &&
         code[a + 1] < raised;
       a++)
    key += (code[a + 1] - code[a]) << (a * e->bits);
  return key + ((raised - code[a]) << (a * e->bits));
}

static double deal_object(const void *self, void *scratch, uint64_t unit,
                          size_t i, double *tally) {
  (void)scratch, (void)unit, (void)tally;
  const dealer *d = self;
  const exchangeable *e = &d->e;
  table *from = d->tables + i % 2, *to = d->tables + (i + 1) % 2;
  /* States arrive nearly in slot order, and would pile up in a small table. */
  unsigned bits = to->bits;
  while ((size_t)1 << bits < 3 * from->used) bits++;
  if (bits > to->bits) *to = table_new(bits, d->h);
  const uint64_t gain = e->span + (uint64_t)e->value[i];
  uint64_t code[MOST_GROUPS];
  for (size_t slot = 0; slot < capacity(from); slot++) {
    if ((slot & POLL_MASK) == POLL_MASK) d->h->poll();
    const entry state = from->slots[slot];
    if (state.key == 0) continue;
    unpack(e, state.key, code);
    for (size_t a = 0; a < e->groups; a++) {
      if (code[a] >= (uint64_t)e->size[a] * e->span) continue;
      make_room(to, d->h);
      add(to, raise_code(e, state.key, code, a, code[a] + gain), state.weight);
    }
  }
  memset(from->slots, 0, capacity(from) * sizeof(entry));
  from->used = 0;
  return (double)(i + 1) / (double)e->n;
}

job states_job(const exchangeable *e, const host *h) {
  dealer *d = h->alloc(1, sizeof *d);
  *d = (dealer){*e, h->alloc(2, sizeof(table)), h};
  d->tables[0] = table_new(4, h);
  d->tables[1] = table_new(4, h);
  add(d->tables, 1, 1);
  return (job){d, 1, 0, 0, deal_object};
}

size_t count_states(const job *task) {
  const dealer *d = task->self;
  return d->tables[d->e.n % 2].used;
}

void read_states(const job *task, double *out) {
  const dealer *d = task->self;
  const table *last = d->tables + d->e.n % 2;
  uint64_t code[MOST_GROUPS];
  for (size_t slot = 0; slot < capacity(last); slot++) {
    if (last->slots[slot].key == 0) continue;
    unpack(&d->e, last->slots[slot].key, code);
    for (size_t a = 0; a < d->e.groups; a++)
      out[a * last->used] = (double)(code[a] % d->e.span);
    out++ [d->e.groups * last->used] = last->slots[slot].weight;
  }
}
