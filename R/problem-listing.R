# Problems whose statistics depend on a label for each row, and have only a
# resampling kernel. Their exact test feeds that kernel every arrangement.

# `label` has codes from 1, and `strata` is a factor or NULL. `routes` are the
# resampling routes, whose kernels shuffle `label`. `...` goes to new_problem().
labels_problem <- function(label, strata, routes, ...) {
  design <- cross_strata(list(label = label, sizes = tabulate(label), strata = strata))
  new_problem(
    length(label), design$arrangements, routes, lapply(routes, listing_route, design),
    design$strata, ...
  )
}

listing_route <- function(route, design) {
  n <- length(design$label)
  total <- design$arrangements
  batch <- ceiling(2^20 / max(n, length(route$bound)))
  spec <- list(
    route = route, total = total, batch = batch,
    listing = list(
      n = n, items = match(design$label, design$label),
      strata = design$codes %||% rep(1L, n), levels = nrow(design$cells)
    )
  )
  steps <- ceiling(total / batch) * route$cost$steps + total * (route$cost$steps_each + 2 * n)
  new_route(
    call_listing, spec, new_cost(if (total < 2^50) steps else Inf, 0, route$cost$ns_per_step),
    bound = route$bound, report = route$report, keeps = TRUE, splits = FALSE
  )
}

# Each row's item is the first row with its label, so that an arrangement of the
# items reads as a permutation of the labels.
call_listing <- function(spec, run) {
  listing <- spec$listing
  progress <- run$progress %||% function(share) NULL
  run$progress <- NULL
  count <- done <- 0
  null <- list()
  while (done < spec$total) {
    listing$count <- min(spec$batch, spec$total - done)
    rows <- .Call(C_list_arrangements, listing)
    counts <- call_route(spec$route, run, listing$count, rows)
    count <- count + counts$count
    null[[length(null) + 1]] <- counts$null
    listing$items <- rows[, listing$count]
    done <- done + listing$count
    progress(done / spec$total)
  }
  list(count = count, null = unlist(null))
}
