/* Long work, cut so that threads can share it and the user can stop it.
 *
 * A job is a range of independent units. A thread takes a unit and calls
 * `step` on it until it is done. Threads run for a tenth of a second at a
 * time, and the caller looks for an interrupt in between. The clock decides
 * only when they pause, never what they compute.
 *
 * No thread outlives its time slice. So the caller may jump out between two
 * slices, and a forked child inherits nothing that it could wait for. */
#ifndef MRPP_JOB_H
#define MRPP_JOB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What a kernel may ask of its caller, on the main thread only. Either call
 * may jump out and never return, so kernels hold no other resource. */
typedef struct {
  void *(*alloc)(size_t count, size_t size); /* zeroed, 64-byte aligned */
  void (*poll)(void);                        /* looks for an interrupt */
  /* Shows the share that is done of a pass on the main thread; may be NULL. */
  void (*report)(void *listener, double share);
  void *listener;
} host;

/* Call after column j of a pass over the pairs of n objects. */
static inline void host_column_done(const host *h, size_t j, size_t n) {
  const double left = (double)(n - j) / (double)n;
  h->poll();
  if (h->report && j % 64 == 63) h->report(h->listener, 1 - left * left);
}

typedef struct {
  const void *self; /* the kernel's data, shared by all threads */
  uint64_t units;
  size_t scratch; /* bytes for each thread, zeroed before the first unit */
  size_t width;   /* length of `tally` */
  /* Does piece number `step` (from 0) of `unit`, in 1 microsecond to about
   * 0.3 s, and returns the share of the unit now done: 1 ends it. It may add
   * whole numbers to `tally`, whose sum then does not depend on the threads;
   * other results go to a place that belongs to the unit. */
  double (*step)(const void *self, void *scratch, uint64_t unit, size_t step,
                 double *tally);
} job;

typedef struct {
  void *scratch;
  double *tally;
  uint64_t unit;
  size_t step;
  double share;
  bool busy;
} worker;

typedef struct {
  const job *task;
  uint64_t first, next, end;
  size_t size;
  worker *workers;
  struct helper *helpers; /* threads for all workers but the first */
} crew;

/* How many of `wanted` threads the usable cores and OMP_THREAD_LIMIT allow. */
size_t job_threads(size_t wanted);

/* Readies threads for the units from `first` up to, not including, `end`. */
crew crew_new(const job *task, uint64_t first, uint64_t end, size_t threads,
              const host *h);

/* Works for one time slice. Returns false once every unit is done. */
bool crew_work(crew *c);

double crew_progress(const crew *c);

#endif
