#include "sums.h"

#include <string.h>

#define POLL_MASK 0xfffffU
#define WIDEST_DIGIT 11

/* The objects from `first` up to `end`, all of one stratum, and the `count` of
 * each label, `total` in all, that they share. */
typedef struct {
  size_t first, end, total;
  int *count;
} piece;

typedef struct {
  const dealing *deal;
  const piece *last;
  int64_t *sums;
  size_t length;
} listing;

static void poll_at(const dealing *d, size_t i) {
  if ((i & POLL_MASK) == POLL_MASK && d->poll) d->poll();
}

/* Gives the `left` labels of piece `p` to its objects from `first` on. */
static void deal(listing *out, const piece *p, size_t first, size_t left,
                 int64_t sum) {
  while (left == 0 && p != out->last) {
    p++;
    first = p->first;
    left = p->total;
  }
  if (left == 0) {
    poll_at(out->deal, out->length);
    out->sums[out->length++] = sum;
    return;
  }
  const size_t labels = out->deal->labels;
  for (size_t l = 0; l < labels; l++) {
    if (p->count[l] == 0) continue;
    p->count[l]--;
    for (size_t i = first; i + left <= p->end; i++)
      deal(out, p, i + 1, left - 1, sum + out->deal->term[i * labels + l]);
    p->count[l]++;
  }
}

static size_t list_pieces(const dealing *d, const piece *first,
                          const piece *last, int64_t *sums) {
  listing out = {.deal = d, .last = last};
  out.sums = sums;
  deal(&out, first, first->first, first->total, 0);
  return out.length;
}

/* One piece for each stratum, with `counts` as their own copy. */
static void whole_strata(const dealing *d, piece *pieces, int *counts) {
  memcpy(counts, d->count, d->strata * d->labels * sizeof *counts);
  for (size_t s = 0, first = 0; s < d->strata; first = pieces[s++].end) {
    piece *p = pieces + s;
    *p = (piece){first, first + (size_t)d->size[s], 0, counts + s * d->labels};
    for (size_t l = 0; l < d->labels; l++) p->total += (size_t)p->count[l];
  }
}

void list_sums(const dealing *d, int64_t *sums, const host *h) {
  piece *pieces = h->alloc(d->strata, sizeof *pieces);
  whole_strata(d, pieces, h->alloc(d->strata * d->labels, sizeof(int)));
  list_pieces(d, pieces, pieces + d->strata - 1, sums);
}

static void exchange_lists(int64_t **a, int64_t **b) {
  int64_t *held = *a;
  *a = *b;
  *b = held;
}

/* A radix sort of `*list`, which may trade places with `*spare`. */
static void sort_sums(const dealing *d, int64_t **list, int64_t **spare,
                      size_t n) {
  int64_t least = (*list)[0], most = least;
  for (size_t i = 1; i < n; i++) {
    if ((*list)[i] < least) least = (*list)[i];
    if ((*list)[i] > most) most = (*list)[i];
  }
  unsigned bits = 4;
  while (bits < WIDEST_DIGIT && n >> bits > 1) bits++;
  const uint64_t mask = (UINT64_C(1) << bits) - 1;
  size_t place[1U << WIDEST_DIGIT];
  for (unsigned shift = 0; shift < 64 && (uint64_t)(most - least) >> shift;
       shift += bits) {
    const int64_t *from = *list;
    int64_t *to = *spare;
    memset(place, 0, (mask + 1) * sizeof *place);
    for (size_t i = 0; i < n; i++)
      place[(uint64_t)(from[i] - least) >> shift & mask]++;
    for (size_t digit = 0, start = 0; digit <= mask; digit++) {
      const size_t size = place[digit];
      place[digit] = start;
      start += size;
    }
    for (size_t i = 0; i < n; i++) {
      poll_at(d, i);
      to[place[(uint64_t)(from[i] - least) >> shift & mask]++] = from[i];
    }
    exchange_lists(list, spare);
  }
}

/* How many pairs from two rising lists sum to at most `bound`. */
static uint64_t pairs_up_to(const dealing *d, const int64_t *a, size_t na,
                            const int64_t *b, size_t nb, int64_t bound) {
  uint64_t count = 0;
  for (size_t i = 0; i < na && nb > 0;) {
    poll_at(d, i + nb);
    const bool within = a[i] + b[nb - 1] <= bound;
    count += within * (uint64_t)nb;
    i += within;
    nb -= !within;
  }
  return count;
}

/* Cuts the piece `right` in two, and puts the first part before it. The digits
 * of `unit` say how many of each label that part gets. False if they do not
 * fit the parts. */
static bool cut_piece(const meeting *m, piece *right, int *count,
                      uint64_t unit) {
  piece left = {right->first, right->first + m->cut, 0, count};
  for (size_t l = 0; l < m->deal.labels; l++) {
    const uint64_t base = (uint64_t)right->count[l] + 1;
    count[l] = (int)(unit % base);
    unit /= base;
    right->count[l] -= count[l];
    left.total += (size_t)count[l];
  }
  right->first = left.end;
  right->total -= left.total;
  right[-1] = left;
  return left.total <= m->cut && right->total <= right->end - right->first;
}

/* Scratch holds three lists, the pieces and then their counts. */
static double meet_step(const void *self, void *scratch, uint64_t unit,
                        size_t step, double *tally) {
  (void)step;
  const meeting *m = self;
  const dealing *d = &m->deal;
  int64_t *a = scratch, *b = a + m->capacity, *spare = b + m->capacity;
  piece *pieces = (piece *)(spare + m->capacity);
  int *counts = (int *)(pieces + d->strata + 1);
  whole_strata(d, pieces + 1, counts + d->labels);
  memmove(pieces, pieces + 1, m->stratum * sizeof *pieces);
  piece *right = pieces + m->stratum + 1;
  if (!cut_piece(m, right, counts, unit)) return 1;

  const size_t na = list_pieces(d, pieces, right - 1, a);
  const size_t nb = list_pieces(d, right, pieces + d->strata, b);
  sort_sums(d, &a, &spare, na);
  sort_sums(d, &b, &spare, nb);
  const uint64_t above =
      (uint64_t)na * nb - pairs_up_to(d, a, na, b, nb, m->upper - 1);
  *tally += (double)(above + pairs_up_to(d, a, na, b, nb, m->lower));
  return 1;
}

job meet_job(const meeting *m) {
  const dealing *d = &m->deal;
  uint64_t units = 1;
  for (size_t l = 0; l < d->labels; l++)
    units *= (uint64_t)d->count[m->stratum * d->labels + l] + 1;
  const size_t scratch =
      3 * m->capacity * sizeof(int64_t) +
      (d->strata + 1) * (sizeof(piece) + d->labels * sizeof(int));
  return (job){m, units, scratch, 1, meet_step};
}
