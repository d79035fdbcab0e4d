/* Declares POSIX under -std=c99, and Linux's sched_getaffinity(). */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "job.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* tools/cross/run shortens both, so that small jobs share and pause too. */
#ifndef SLICE_SECONDS
#define SLICE_SECONDS 0.1
/* Several times what it takes to start and join a thread. */
#define ALONE_SECONDS 5e-4
#endif

/* The usual size for a main thread. Others get only 512 KB on macOS. */
#define STACK_BYTES ((size_t)1 << 23)

/* What the threads of one time slice share. */
typedef struct {
  const crew *team;
  double deadline;
  size_t taken; /* units from team->next on; one word, so atomic everywhere */
  fenv_t arithmetic;
} slice;

struct helper {
  pthread_t thread;
  slice *shared;
  worker *place;
};

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static long usable_cores(void) {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return CPU_COUNT(&allowed);
#endif
#ifdef _WIN32
  return pthread_num_processors_np(); /* heeds the affinity mask */
#else
  return sysconf(_SC_NPROCESSORS_ONLN);
#endif
}

/* A limit that is not positive is unknown. */
static size_t capped(size_t count, long limit) {
  return limit > 0 && (size_t)limit < count ? (size_t)limit : count;
}

size_t job_threads(size_t wanted) {
  if (wanted <= 1) return 1;
  /* Clusters and CRAN set this to restrain threads of any kind. */
  const char *limit = getenv("OMP_THREAD_LIMIT");
  if (limit) wanted = capped(wanted, strtol(limit, NULL, 10));
  return capped(wanted, usable_cores());
}

crew crew_new(const job *task, uint64_t first, uint64_t end, size_t threads,
              const host *h) {
  crew c = {task, first, first, end, threads, NULL, NULL};
  if (end - first < threads) c.size = end > first ? (size_t)(end - first) : 1;
  c.workers = h->alloc(c.size, sizeof(worker));
  if (c.size > 1) c.helpers = h->alloc(c.size - 1, sizeof(struct helper));
  for (size_t t = 0; t < c.size; t++) {
    c.workers[t].scratch = h->alloc(task->scratch, 1);
    c.workers[t].tally = h->alloc(task->width, sizeof(double));
  }
  return c;
}

static bool take_unit(slice *s, worker *w) {
  w->unit = s->team->next + __atomic_fetch_add(&s->taken, 1, __ATOMIC_RELAXED);
  w->step = 0;
  return w->unit < s->team->end;
}

static void work(slice *s, worker *place) {
  const job *task = s->team->task;
  const double deadline = s->deadline;
  worker w = *place; /* a copy, so threads share no cache line */
  while (w.busy || take_unit(s, &w)) {
    w.share = task->step(task->self, w.scratch, w.unit, w.step++, w.tally);
    w.busy = w.share < 1;
    if (now() >= deadline) break;
  }
  *place = w;
}

static void *help(void *self) {
  const struct helper *h = self;
  /* A thread on Windows does not inherit the precision of pow() and log(). */
  fesetenv(&h->shared->arithmetic);
  work(h->shared, h->place);
  return NULL;
}

/* Threads inherit the signal mask, and R's handlers must run on R's thread. */
static bool start_deaf(struct helper *h, const pthread_attr_t *attributes) {
#ifdef _WIN32
  return pthread_create(&h->thread, attributes, help, h) == 0;
#else
  sigset_t blocked, before;
  sigfillset(&blocked);
  /* POSIX leaves a blocked fault undefined. */
  sigdelset(&blocked, SIGSEGV);
  sigdelset(&blocked, SIGBUS);
  sigdelset(&blocked, SIGFPE);
  sigdelset(&blocked, SIGILL);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  const bool started = pthread_create(&h->thread, attributes, help, h) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return started;
#endif
}

/* Gives workers 1 to `wanted` a thread each, and returns how many got one. */
static size_t start_helpers(slice *s, size_t wanted) {
  pthread_attr_t attributes;
  if (wanted == 0 || pthread_attr_init(&attributes) != 0) return 0;
  size_t started = 0;
  if (pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
      fegetenv(&s->arithmetic) == 0) {
    for (; started < wanted; started++) {
      struct helper *h = &s->team->helpers[started];
      h->shared = s;
      h->place = &s->team->workers[started + 1];
      if (!start_deaf(h, &attributes)) break;
    }
  }
  pthread_attr_destroy(&attributes);
  return started;
}

static void run_slice(crew *c, size_t helpers, double seconds) {
  slice s = {.team = c, .deadline = now() + seconds};
  const size_t started = start_helpers(&s, helpers);
  work(&s, &c->workers[0]);
  /* A worker that got no thread may hold a unit from an earlier slice. */
  for (size_t t = started + 1; t < c->size; t++)
    if (c->workers[t].busy) {
      work(&s, &c->workers[t]);
      if (now() >= s.deadline) break;
    }
  for (size_t t = 0; t < started; t++) pthread_join(c->helpers[t].thread, NULL);
  c->next = s.taken < c->end - c->next ? c->next + s.taken : c->end;
}

/* Whether there is work for the workers from number `from` on. */
static bool work_left(const crew *c, size_t from) {
  for (size_t t = from; t < c->size; t++)
    if (c->next < c->end || c->workers[t].busy) return true;
  return false;
}

bool crew_work(crew *c) {
  /* So that a tiny job ends before any thread starts. */
  if (c->size > 1 && c->next == c->first) run_slice(c, 0, ALONE_SECONDS);
  run_slice(c, work_left(c, 1) ? c->size - 1 : 0, SLICE_SECONDS);
  return work_left(c, 0);
}

double crew_progress(const crew *c) {
  double done = (double)(c->next - c->first);
  for (size_t t = 0; t < c->size; t++)
    if (c->workers[t].busy) done -= 1 - c->workers[t].share;
  return done / (double)(c->end - c->first);
}
