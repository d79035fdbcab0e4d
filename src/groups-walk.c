/* Exact enumeration for any distance, depth first.
 *
 * Every object starts in the largest group, the background, which is label 0.
 * The walk passes the objects in order and moves some into other groups, so a
 * design with one huge group has a shallow tree. It ends in a flat loop when
 * one object is left to move, and otherwise in the tail (groups-tail.h).
 *
 * Arrangements are ranked in the order of the walk, and a node knows how many
 * lie below it. A unit is a range of ranks, found by skipping subtrees. Of
 * groups with one size and weight, only the first unused one is tried, and its
 * subtree counts once for each. */
#include "groups-tail.h"
#include "groups.h"

#include <math.h>
#include <string.h>

#define CACHED_ENTRIES ((size_t)1 << 21)
#define STEP_WORK 500000

typedef struct {
  pairs d;
  enumeration e;
  size_t n, labels, strata, moved;
  const int *object;     /* at each place; places are sorted by stratum */
  const int *stratum;    /* of each place */
  const size_t *end;     /* of each stratum */
  const size_t *size;    /* [stratum][label] */
  const size_t *group;   /* of each label */
  const size_t *kin;     /* the first label that is interchangeable with it */
  const int64_t *cached; /* [label][place][place], or NULL */
  const int64_t *leave; /* what each object adds by leaving a full background */
  int64_t start, bound;
  uint64_t units;
  tail last;
} walk;

typedef struct {
  size_t place, label; /* the next move to try */
  int64_t sum;
  double weight, rank; /* arrangements under `place`; the next one's rank */
  double copies;       /* arrangements that each one visited stands for */
} frame;

/* A thread's scratch, in pointers to the memory that follows it. */
typedef struct {
  size_t depth;
  frame *stack;
  size_t *left;  /* [stratum][label]: objects still to get it */
  int64_t *gain; /* [label][place]: row 0 for leaving, plus a row for joining */
  int64_t *row;
  double *buffer;
} state;

/* What the pairs of `place` with later places add under `label`. */
static const int64_t *row_of(const walk *w, size_t label, size_t place,
                             int64_t *row, double *buffer) {
  if (w->cached) return w->cached + (label * w->n + place) * w->n;
  const size_t count = w->n - place - 1;
  const double *d = buffer;
  if (!w->e.strata && count > 0)
    d = pairs_strip(&w->d, place, place + 1, count, buffer);
  for (size_t i = 0; i < count && w->e.strata; i++)
    buffer[i] = pairs_at(&w->d, (size_t)w->object[place],
                         (size_t)w->object[place + 1 + i]);
  const double scale = w->e.scale[w->group[label]];
  const int64_t factor = (int64_t)w->e.factor[w->group[label]];
  for (size_t i = 0; i < count; i++)
    row[place + 1 + i] = factor * (int64_t)rint(scale * d[i]);
  return row;
}

/* Moves an object out of the background (`sign` 1) or back (-1). */
static void move(const walk *w, state *s, size_t place, size_t label,
                 int64_t sign) {
  s->left[(size_t)w->stratum[place] * w->labels + label] -= (size_t)sign;
  for (size_t a = 0; a <= label; a += label) {
    const int64_t *row = row_of(w, a, place, s->row, s->buffer);
    int64_t *gain = s->gain + a * w->n;
    for (size_t i = place + 1, n = w->n; i < n; i++) gain[i] += sign * row[i];
  }
}

/* One object is left to move: it can be any from here on in its stratum. */
static double count_last_move(const walk *w, const state *s, const frame *f,
                              double *kept) {
  size_t cell = (size_t)w->stratum[f->place] * w->labels;
  while (cell % w->labels == 0 || s->left[cell] == 0) cell++;
  const size_t stratum = cell / w->labels, end = w->end[stratum];
  const size_t first = stratum ? w->end[stratum - 1] : 0;
  const int64_t *join = s->gain + cell % w->labels * w->n;
  size_t count = 0;
  for (size_t i = first > f->place ? first : f->place; i < end; i++) {
    const int64_t sum = f->sum + s->gain[i] + join[i];
    count += sum <= w->bound;
    if (kept) *kept++ = (double)sum;
  }
  return (double)count;
}

/* Objects from `place` on in its stratum that stay in the background. */
static size_t staying(const walk *w, const size_t *left, size_t place) {
  size_t count = w->end[w->stratum[place]] - place;
  for (size_t a = 1; a < w->labels; a++) count -= left[a];
  return count;
}

static double count_tail(const walk *w, state *s, const frame *f,
                         double *kept) {
  int64_t gain[2 * TAIL_PATTERNS];
  size_t *left = s->left + (w->strata - 1) * w->labels;
  left[0] = staying(w, left, f->place);
  for (size_t i = f->place; i < w->n; i++)
    for (size_t a = 1; a < w->labels; a++)
      gain[(i - f->place) * w->labels + a] = s->gain[i] + s->gain[a * w->n + i];
  return tail_count(&w->last, left, gain, f->sum, w->bound, kept);
}

/* How many choices of label this one stands for at `place`; 0 to skip it. */
static double copies_of(const walk *w, const size_t *left, size_t label,
                        size_t place) {
  if (w->e.strata || w->e.kept) return 1;
  if (place > 0 && (label == 0 || left[label] < w->size[label])) return 1;
  double copies = 0;
  for (size_t a = place > 0; a < w->labels; a++)
    if (w->kin[a] == w->kin[label] && (place == 0 || left[a] == w->size[a])) {
      if (a < label) return 0;
      copies++;
    }
  return copies;
}

static void start_unit(const walk *w, state *s) {
  s->stack = (frame *)(s + 1);
  s->gain = (int64_t *)(s->stack + w->moved);
  s->row = s->gain + w->labels * w->n;
  s->buffer = (double *)(s->row + w->n);
  s->left = (size_t *)(s->buffer + w->n);
  memset(s->gain, 0, w->labels * w->n * sizeof *s->gain);
  memcpy(s->gain, w->leave, w->n * sizeof *s->gain);
  memcpy(s->left, w->size, w->strata * w->labels * sizeof *s->left);
  s->depth = 0;
  s->stack[0] = (frame){0, 1, w->start, w->e.total, 0, 1};
}

/* Tries the frame's next label. Returns false when it has none left. */
static bool descend(const walk *w, state *s, double from) {
  frame *f = s->stack + s->depth;
  const size_t stratum = (size_t)w->stratum[f->place];
  const size_t *left = s->left + stratum * w->labels;
  const size_t label = f->label < w->labels ? f->label++ : 0;
  const size_t ways = label ? left[label] : staying(w, left, f->place);
  if (ways == 0) return label > 0;
  const double copies = copies_of(w, left, label, f->place);
  const double share = (double)ways / (double)(w->end[stratum] - f->place);
  frame next = *f;
  next.place++;
  next.label = 1;
  next.weight = (double)(int64_t)(f->weight * share + 0.5) * copies;
  next.copies *= copies;
  if (label == 0) {
    *f = next;
    return true;
  }
  f->rank += next.weight;
  if (copies > 0 && f->rank > from) {
    next.sum += s->gain[f->place] + s->gain[label * w->n + f->place];
    move(w, s, f->place, label, 1);
    s->stack[++s->depth] = next;
  }
  return true;
}

static double step(const void *self, void *scratch, uint64_t unit, size_t turn,
                   double *tally) {
  const walk *w = self;
  state *s = scratch;
  const double width = ceil(w->e.total / (double)w->units);
  const double from = (double)unit * width, to = from + width;
  if (turn == 0) start_unit(w, s);
  for (size_t work = 0; work < STEP_WORK; work += w->n) {
    const frame *f = s->stack + s->depth;
    if (f->rank >= to) return 1;
    const bool last_move = s->depth + 1 == w->moved;
    if (!last_move && f->place + w->last.size < w->n) {
      if (descend(w, s, from)) continue;
    } else if (f->rank >= from) {
      double *kept = w->e.kept ? w->e.kept + (size_t)f->rank : NULL;
      *tally += f->copies * (last_move ? count_last_move(w, s, f, kept)
                                       : count_tail(w, s, f, kept));
    }
    if (s->depth == 0) return 1;
    f = s->stack + --s->depth;
    move(w, s, f->place, f->label - 1, -1);
  }
  return fmax(0, fmin((s->stack[s->depth].rank - from) / width, 0.99));
}

/* Sorts the objects by stratum and makes the largest group label 0. Returns
 * the observed label of each place. */
static const size_t *arrange(walk *w, const groups *g, const host *h) {
  const int *code = w->e.strata ? w->e.strata : h->alloc(w->n, sizeof(int));
  size_t largest = 0;
  for (size_t i = 0; i < w->n; i++)
    if ((size_t)code[i] >= w->strata) w->strata = (size_t)code[i] + 1;
  for (size_t a = 0; a < w->labels; a++)
    if (g->size[a] > g->size[largest]) largest = a;
  size_t *group = h->alloc(w->labels, sizeof *group);
  size_t *kin = h->alloc(w->labels, sizeof *kin);
  for (size_t a = 0; a < w->labels; a++) {
    group[a] = a == 0 ? largest : a == largest ? 0 : a;
    while (g->size[group[kin[a]]] != g->size[group[a]] ||
           g->coef[group[kin[a]]] != g->coef[group[a]])
      kin[a]++;
  }
  int *object = h->alloc(w->n, sizeof *object);
  int *stratum = h->alloc(w->n, sizeof *stratum);
  size_t *end = h->alloc(w->strata, sizeof *end);
  size_t *size = h->alloc(w->strata * w->labels, sizeof *size);
  size_t *label = h->alloc(w->n, sizeof *label);
  sort_by_code(code, w->n, w->strata, end, object);
  for (size_t i = 0; i < w->n; i++) {
    stratum[i] = code[object[i]];
    label[i] = group[g->label[object[i]]]; /* a swap is its own inverse */
    size[(size_t)stratum[i] * w->labels + label[i]]++;
  }
  w->moved = w->n - g->size[largest];
  w->group = group;
  w->kin = kin;
  w->object = object;
  w->stratum = stratum;
  w->end = end;
  w->size = size;
  return label;
}

/* One pass over the distances gives the starting sums and the observed one. */
static void tabulate(walk *w, const size_t *label, const host *h) {
  const size_t n = w->n, size = w->e.tail, head = n - size;
  const bool small = w->labels * n <= CACHED_ENTRIES / n;
  int64_t *cached = small ? h->alloc(w->labels * n * n, sizeof *cached) : NULL;
  int64_t *leave = h->alloc(n, sizeof *leave);
  int64_t *within = h->alloc(w->labels * size * size, sizeof *within);
  int64_t *spare = h->alloc(n, sizeof *spare);
  double *buffer = h->alloc(n, sizeof *buffer);
  w->bound = (int64_t)fmin(w->e.slack, 0x1p60);
  for (size_t j = 0; j < n; j++) {
    for (size_t a = 0; a < w->labels; a++) {
      if (!small && a != 0 && a != label[j] && j < head) continue;
      const int64_t *row =
          row_of(w, a, j, small ? cached + (a * n + j) * n : spare, buffer);
      for (size_t i = j + 1; i < n; i++) {
        if (a == label[j] && a == label[i]) w->bound += row[i];
        if (j >= head) within[(a * size + j - head) * size + i - head] = row[i];
        if (a != 0) continue;
        w->start += row[i];
        leave[i] -= row[i];
        leave[j] -= row[i];
      }
    }
    h->poll();
  }
  w->cached = cached;
  w->leave = leave;
  w->last = tail_new(size, w->labels, within, w->d.simd, h);
}

job walk_job(const groups *g, const pairs *d, const enumeration *e,
             const host *h) {
  walk *w = h->alloc(1, sizeof *w);
  *w = (walk){.d = *d, .e = *e, .n = g->n, .labels = g->count};
  tabulate(w, arrange(w, g, h), h);
  /* Reaching a unit's first rank costs up to moved * n steps. */
  const double per_unit = 1e5 + 20 * (double)w->moved * (double)w->n;
  w->units = (uint64_t)fmin(4096, ceil(e->total / per_unit));
  const size_t scratch = sizeof(state) + w->moved * sizeof(frame) +
                         (w->labels + 2) * w->n * sizeof(int64_t) +
                         w->strata * w->labels * sizeof(size_t);
  return (job){w, w->units, scratch, 1, step};
}
