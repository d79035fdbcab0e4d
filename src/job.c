#include "job.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <unistd.h>
#endif

#define SLICE_SECONDS 0.1

static double now(void) {
#ifdef _OPENMP
  return omp_get_wtime();
#else
  return (double)clock() / CLOCKS_PER_SEC;
#endif
}

/* GNU OpenMP hangs in a forked child whose parent has used threads, whichever
 * package started them. This is the one process that may use them: it is set
 * when the library loads, and is 0 if that already happened in a child. */
static long threaded_process;

static long this_process(void) {
#ifdef _WIN32
  return 1;
#else
  return (long)getpid();
#endif
}

/* Linux marks a process that forked without exec; see proc(5). */
static bool born_by_fork(void) {
#ifdef __linux__
  const unsigned forked_without_exec = 0x40;
  char line[512];
  FILE *file = fopen("/proc/self/stat", "r");
  if (!file) return false;
  const char *field = fgets(line, sizeof line, file);
  (void)fclose(file);
  if (field) field = strrchr(field, ')');
  unsigned flags = 0;
  if (field && sscanf(field, ") %*c %*d %*d %*d %*d %*d %u", &flags) == 1)
    return (flags & forked_without_exec) != 0;
#endif
  return false;
}

void job_init(void) {
  threaded_process = born_by_fork() ? 0 : this_process();
}

size_t job_threads(size_t wanted) {
  if (wanted <= 1 || this_process() != threaded_process) return 1;
#ifdef _OPENMP
  const size_t cores = (size_t)omp_get_num_procs();
  const size_t limit = (size_t)omp_get_thread_limit();
  const size_t most = cores < limit ? cores : limit;
  return wanted < most ? wanted : most;
#else
  return 1;
#endif
}

crew crew_new(const job *task, uint64_t first, uint64_t end, size_t threads,
              const host *h) {
  crew c = {task, first, first, end, threads, NULL};
  if (end - first < threads) c.size = end > first ? (size_t)(end - first) : 1;
  c.workers = h->alloc(c.size, sizeof(worker));
  for (size_t t = 0; t < c.size; t++) {
    c.workers[t].scratch = h->alloc(task->scratch, 1);
    c.workers[t].tally = h->alloc(task->width, sizeof(double));
  }
  return c;
}

static bool take_unit(crew *c, worker *w) {
  uint64_t unit;
#ifdef _OPENMP
#pragma omp atomic capture
#endif
  unit = c->next++;
  w->unit = unit;
  w->step = 0;
  return unit < c->end;
}

static void work_until(crew *c, size_t t, double deadline) {
  const job *task = c->task;
  worker w = c->workers[t]; /* a copy, so threads share no cache line */
  while (w.busy || take_unit(c, &w)) {
    w.share = task->step(task->self, w.scratch, w.unit, w.step++, w.tally);
    w.busy = w.share < 1;
    if (now() >= deadline) break;
  }
  c->workers[t] = w;
}

bool crew_work(crew *c) {
  const double deadline = now() + SLICE_SECONDS;
  if (c->size == 1) {
    work_until(c, 0, deadline);
  } else {
#ifdef _OPENMP
#pragma omp parallel for num_threads((int)c->size) schedule(static, 1)
#endif
    for (size_t t = 0; t < c->size; t++) work_until(c, t, deadline);
  }
  if (c->next > c->end) c->next = c->end;
  bool more = c->next < c->end;
  for (size_t t = 0; t < c->size; t++) more = more || c->workers[t].busy;
  return more;
}

double crew_progress(const crew *c) {
  double done = (double)(c->next - c->first);
  for (size_t t = 0; t < c->size; t++)
    if (c->workers[t].busy) done -= 1 - c->workers[t].share;
  return done / (double)(c->end - c->first);
}
