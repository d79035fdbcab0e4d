# Exact routes for a `linear` (R/problem-linear.R), and the one among them that
# works for any values: meeting in the middle, or listing every sum to keep it.

# `tails` is from linear_tails(), and counts are out of `total`.
linear_exact_routes <- function(linear, tails, total, report = identity) {
  spec <- list(linear = linear, tails = tails, total = total)
  c(meet_routes(spec, report), linear_recursion_routes(spec))
}

meet_routes <- function(spec, report) {
  linear <- spec$linear
  meet <- listing <- Inf
  if (linear$distinct < 1e22) {
    spec$strata <- movable_strata(linear)
    spec <- c(spec, cut_in_half(lapply(spec$strata, `[[`, "count")))
    # Whole sums have fewer digits to sort.
    meet <- 2e5 + 300 * spec$lists + spec$sums * if (linear$whole) 35 else 55
    meet <- last_resort(meet, 24 * spec$capacity)
    listing <- last_resort(1e5 + 40 * linear$distinct, 16 * linear$distinct)
  }
  list(
    meet = new_route(call_linear_meet, spec, new_cost(steps = meet), splits = FALSE),
    list = new_route(
      call_linear_list, spec, new_cost(steps = listing),
      report = report, keeps = TRUE, splits = FALSE,
      copies = round(spec$total / linear$distinct)
    )
  )
}

# For each stratum in which `b` varies (or the first, if there is none): its
# `rows`, and the `level` and `count` of each value of `b`, the commonest first.
movable_strata <- function(linear) {
  codes <- as.integer(linear$strata %||% rep(1L, length(linear$b)))
  moves <- codes %in% codes[linear$b != linear$b[match(codes, codes)]]
  rows <- if (any(moves)) which(moves) else 1L
  lapply(unname(split(rows, codes[rows])), function(rows) {
    level <- unique(linear$b[rows])
    count <- tabulate(match(linear$b[rows], level))
    order <- order(-count)
    list(rows = rows, level = level[order], count = count[order])
  })
}

# Where to cut so that the halves have about as many sums. `counts` has each
# stratum's labels. Gives the `stratum` and the `cut` in it, the `capacity` of the
# longest list, and how many `sums` and `lists` there are in all.
cut_in_half <- function(counts) {
  logs <- vapply(counts, function(k) lfactorial(sum(k)) - sum(lfactorial(k)), 1)
  stratum <- which.max(cumsum(logs) >= sum(logs) / 2)
  others <- c(sum(logs[seq_len(stratum - 1)]), sum(logs[-seq_len(stratum)]))
  count <- counts[[stratum]]
  share <- (sum(logs) / 2 - others[1]) / max(logs[stratum], 0.1)
  sizes <- round(sum(count) * min(1, max(0, share)))
  sizes <- c(sizes, sum(count) - sizes)
  # A half has most orders when its labels are as even as they can be.
  even <- c(0, cumsum(log(sort(sequence(count)))))
  longest <- exp(others + lfactorial(sizes) - even[sizes + 1])
  list(
    stratum = stratum, cut = sizes[1], capacity = ceiling(1.0001 * max(longest)),
    sums = sum(exp(others) * vapply(sizes, count_sequences, 1, count)),
    lists = prod(count[-1] + 1)
  )
}

# How many sequences of `size` labels can be drawn from `count` of each.
count_sequences <- function(size, count) {
  ways <- 1
  for (most in count[-1]) {
    ways <- vapply(seq_len(length(ways) + most) - 1, function(length) {
      k <- max(0, length - length(ways) + 1):min(most, length)
      sum(choose(length, k) * ways[length - k + 1])
    }, 1)
  }
  rare <- seq_along(ways) - 1
  sum((choose(size, rare) * ways)[size - rare <= count[1]])
}

# Adds the `dealing` of src/sums.h, in which a sum is (the true one - `base`) *
# `scale`, and the `tails` on that scale. Terms that are not whole are rounded to
# the finest step that fits, and the tails widen to match.
with_terms <- function(spec) {
  linear <- spec$linear
  labels <- max(2, lengths(lapply(spec$strata, `[[`, "count"))) - 1
  padded <- function(x) c(x[-1], integer(labels + 1 - length(x)))
  resting <- linear$b
  for (stratum in spec$strata) resting[stratum$rows] <- stratum$level[1]
  term <- unlist(lapply(spec$strata, function(stratum) {
    outer(padded(stratum$level - stratum$level[1]), linear$a[stratum$rows])
  }))
  count <- unlist(lapply(spec$strata, function(x) padded(x$count)))
  base <- sum(linear$a * resting)
  exact <- linear$whole || linear$reach == 0
  scale <- if (exact) 1 else 2^floor(58 - log2(linear$reach))
  widening <- if (exact) 0 else c(1, -1) * sum(count)
  tails <- pmin(pmax((spec$tails - base) * scale + widening, -2^62), 2^62)
  if (tails[2] - tails[1] < 1) tails <- c(2^61, 2^62)
  spec[c("labels", "size", "count", "term", "distinct", "base", "scale")] <- list(
    labels, lengths(lapply(spec$strata, `[[`, "rows")), count,
    round(term * scale), linear$distinct, base, scale
  )
  spec$tails <- c(floor(tails[1]), ceiling(tails[2]))
  spec
}

call_linear_meet <- function(spec, run) {
  check_exact_memory(24 * spec$capacity, spec$total)
  spec <- with_terms(spec)
  # Threads cannot be interrupted within a list, and add up only exact counts.
  shared <- spec$capacity < 2^20 && spec$distinct < 2^53 &&
    24 * spec$capacity * run$threads <= memory_limit()
  if (!shared) run$threads <- 1
  share_of(.Call(C_sums_meet, spec, run), spec$distinct, spec$total)
}

call_linear_list <- function(spec, run) {
  check_exact_memory(16 * spec$linear$distinct, spec$total)
  spec <- with_terms(spec)
  sums <- .Call(C_sums_list, spec)
  out <- share_of(sum(in_tails(sums, spec$tails)), spec$distinct, spec$total)
  out$null <- if (run$keep) sums / spec$scale + spec$base
  out
}
