#include "lad-wide.h"

void wide_lay_out(wide_system *system, size_t size, lad_arena *arena) {
  system->size = size;
  system->matrix = arena_take(arena, size * size, sizeof(wide));
  system->rhs = arena_take(arena, size, sizeof(wide));
  system->floors = arena_doubles(arena, size);
  system->errors = arena_doubles(arena, size);
  system->order = arena_take(arena, size, sizeof(size_t));
}

void wide_clear(wide_system *system) {
  const size_t size = system->size;
  memset(system->matrix, 0, size * size * sizeof(wide));
  memset(system->rhs, 0, size * sizeof(wide));
  memset(system->floors, 0, size * sizeof(double));
  memset(system->errors, 0, size * sizeof(double));
}

/* Brings the largest pivot that is left to order[rank], if there is one. */
static bool find_pivot(wide_system *system) {
  size_t *order = system->order, best = system->rank;
  double largest = 0;
  for (size_t at = system->rank; at < system->size; at++) {
    const double pivot = wide_entry(system, order[at], order[at])->high;
    if (pivot > largest && pivot > system->floors[order[at]]) {
      largest = pivot;
      best = at;
    }
  }
  if (largest == 0) return false;
  const size_t unknown = order[best];
  order[best] = order[system->rank];
  order[system->rank] = unknown;
  return true;
}

void wide_eliminate(wide_system *system, lad_poll poll) {
  const size_t size = system->size, *order = system->order;
  for (size_t j = 0; j < size; j++) system->order[j] = j;
  for (system->rank = 0; find_pivot(system); system->rank++) {
    poll_if_set(poll);
    const size_t j = order[system->rank];
    const wide inverse = wide_divide(widen(-1), *wide_entry(system, j, j));
    for (size_t at = system->rank + 1; at < size; at++) {
      const size_t k = order[at];
      if (wide_entry(system, j, k)->high == 0) continue;
      const wide factor = wide_multiply(*wide_entry(system, j, k), inverse);
      for (size_t later = at; later < size; later++) {
        const wide above = *wide_entry(system, j, order[later]);
        wide *entry = wide_entry(system, k, order[later]);
        if (above.high != 0) *entry = wide_add_product(*entry, factor, above);
      }
      system->rhs[k] = wide_add_product(system->rhs[k], factor, system->rhs[j]);
      system->errors[k] += fabs(factor.high) * system->errors[j];
    }
    if (fabs(system->rhs[j].high) <= system->errors[j])
      system->rhs[j] = widen(0);
  }
}

void wide_substitute(const wide_system *system, wide *x) {
  for (size_t at = system->rank; at-- > 0;) {
    const size_t j = system->order[at];
    wide known = widen(0);
    for (size_t later = at + 1; later < system->size; later++) {
      const size_t k = system->order[later];
      const wide entry = *wide_entry(system, j, k);
      if (entry.high != 0) known = wide_add_product(known, entry, x[k]);
    }
    x[j] = wide_divide(wide_subtract(system->rhs[j], known),
                       *wide_entry(system, j, j));
  }
}
