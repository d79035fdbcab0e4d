#ifndef MRPP_LINE_H
#define MRPP_LINE_H

#include "pairs.h"

/* Whether the `stored` distances of n objects, in the order of a `dist`, are
 * those between points on a line. Writes the points, as distances from one end,
 * and returns the largest miss; or a negative number as soon as a miss exceeds
 * what three distances' errors allow, each `relative` to the longest or
 * `absolute`. */
double recover_line(const double *stored, size_t n, double relative,
                    double absolute, double *points, const host *h);

#endif
