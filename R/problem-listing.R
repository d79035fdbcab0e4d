# Problems whose statistics depend on a label for each row, and have only a
# resampling kernel. Their exact test feeds that kernel every arrangement.

# `label` has codes from 1, and `strata` is a factor or NULL. `routes` are the
# resampling routes, whose kernels shuffle `label`.
labels_problem <- function(label, strata, routes) {
  design <- cross_strata(
    list(label = label, sizes = tabulate(label), strata = strata)
  )
  list(
    n = length(label), strata = design$strata,
    arrangements = design$arrangements, resample = routes,
    exact = lapply(routes, listing_route, design)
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
  work <- ceiling(total / batch) * route$work + total * (route$each + 2 * n)
  new_route(
    call_listing, spec, if (total < 2^50) work else Inf,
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

# run_test() for a problem with `width` statistics: `null` has a column for each.
run_statistics <- function(problem, control, width) {
  values <- problem$arrangements * width
  if (width > 1 && !wants_null(control, values)) {
    problem$exact <- lapply(problem$exact, replace, "keeps", FALSE)
  } else if (width > 1 && control$method == "exact") {
    check_memory(16 * values, "Keeping the null distribution", "Use `keep = FALSE`")
  } else if (width > 1 && 16 * values > memory_limit()) {
    problem$exact <- list()
  }
  fields <- run_test(problem, control)
  if (!is.null(fields$null) && !is.matrix(fields$null)) {
    fields$null <- matrix(fields$null, ncol = width, byrow = TRUE)
  }
  fields
}
