/* Steps through every distinct arrangement of labels within strata. */
#ifndef MRPP_ARRANGE_H
#define MRPP_ARRANGE_H

#include <stddef.h>

/* Turns `items` into the next arrangement; the last is followed by the first.
 * `order` and `ends` list the objects by stratum, as sort_by_code() does. */
void next_arrangement(int *items, const int *order, const size_t *ends,
                      size_t strata);

#endif
