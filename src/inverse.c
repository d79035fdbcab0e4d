#include "inverse.h"

/* The moved items follow the kernel's own scratch. */
static size_t items_offset(const statistic *stat) {
  return (stat->scratch + 63) / 64 * 64;
}

static const int *move_items(const statistic *stat, void *scratch,
                             const int *p) {
  int *moved = (int *)scratch + items_offset(stat) / sizeof(int);
  for (size_t i = 0; i < stat->n; i++) moved[p[i]] = stat->items[i];
  return moved;
}

static void evaluate(const void *self, void *scratch, const int *p,
                     double *values) {
  const statistic *stat = self;
  stat->evaluate(stat->self, scratch, move_items(stat, scratch, p), values);
}

static void load(const void *self, void *scratch, size_t slot, const int *p) {
  const statistic *stat = self;
  stat->load(stat->self, scratch, slot, move_items(stat, scratch, p));
}

static void advance(const void *self, void *scratch, size_t slots,
                    size_t step) {
  const statistic *stat = self;
  stat->advance(stat->self, scratch, slots, step);
}

static void read_slot(const void *self, const void *scratch, size_t slot,
                      double *values) {
  const statistic *stat = self;
  stat->read(stat->self, scratch, slot, values);
}

statistic inverse_statistic(const statistic *stat, const host *h) {
  statistic *held = h->alloc(1, sizeof *held);
  *held = *stat;
  return (statistic){.self = held,
                     .n = stat->n,
                     .width = stat->width,
                     .scratch = items_offset(stat) + stat->n * sizeof(int),
                     .evaluate = stat->evaluate ? evaluate : NULL,
                     .batch = stat->batch,
                     .steps = stat->steps,
                     .load = stat->load ? load : NULL,
                     .advance = advance,
                     .read = read_slot};
}
