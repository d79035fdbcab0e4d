#include "arrange.h"

#include <stdbool.h>

static void exchange_items(int *items, int i, int j) {
  const int held = items[i];
  items[i] = items[j];
  items[j] = held;
}

/* The next in dictionary order, at these `size` places; false if it wraps. */
static bool step_stratum(int *items, const int *place, size_t size) {
  if (size < 2) return false;
  size_t tail = size - 1; /* where the falling run at the end starts */
  while (tail > 0 && items[place[tail - 1]] >= items[place[tail]]) tail--;
  if (tail > 0) {
    size_t larger = size - 1;
    while (items[place[larger]] <= items[place[tail - 1]]) larger--;
    exchange_items(items, place[tail - 1], place[larger]);
  }
  for (size_t low = tail, high = size - 1; low < high; low++, high--)
    exchange_items(items, place[low], place[high]);
  return tail > 0;
}

void next_arrangement(int *items, const int *order, const size_t *ends,
                      size_t strata) {
  for (size_t c = 0, start = 0; c < strata; start = ends[c++])
    if (step_stratum(items, order + start, ends[c] - start)) return;
}
