/* The number of marked objects among `drawn`, taken without replacement from
 * `marked` + `others`. The total fits an int. */
#ifndef MRPP_HYPERGEOMETRIC_H
#define MRPP_HYPERGEOMETRIC_H

#include "job.h"
#include "random.h"

typedef struct {
  int marked, others, drawn;
} urn;

static inline int urn_least(urn u) {
  return u.drawn > u.others ? u.drawn - u.others : 0;
}

static inline int urn_most(urn u) {
  return u.drawn < u.marked ? u.drawn : u.marked;
}

static inline int urn_mode(urn u) {
  return (int)(((int64_t)u.drawn + 1) * ((int64_t)u.marked + 1) /
               ((int64_t)u.marked + u.others + 2));
}

/* The chance of t + 1 over that of t. */
static inline double urn_ratio(urn u, int t) {
  return (double)(u.marked - t) * (u.drawn - t) /
         ((t + 1.0) * (u.others - u.drawn + t + 1.0));
}

/* The chance of t - 1 over that of t. */
static inline double urn_back_ratio(urn u, int t) {
  return (double)t * (u.others - u.drawn + t) /
         ((u.marked - t + 1.0) * (u.drawn - t + 1.0));
}

/* choose(n, t) at [n * span + t], for n up to `top` and t below `span`. */
const double *pascal_triangle(size_t top, size_t span, const host *h);

/* log(k!) for k below SMALL_FACTORIALS, which urn_draw() needs. */
#define SMALL_FACTORIALS 4096
void fill_log_factorials(double *table);

int urn_draw(urn u, const double *log_factorial, stream *random);

#endif
