# The arguments that every test shares, checked, as the `control` list.

test_control <- function(method = "auto", permutations = NULL, parallel = NULL,
                         keep = "auto", progress = FALSE) {
  methods <- c("auto", "exact", "resample", "pearson3")
  method <- check_choice(method, methods, "method")
  if (!identical(keep, "auto") && !isTRUE(keep) && !isFALSE(keep)) {
    stop_argument("keep", "TRUE, FALSE or \"auto\"", keep)
  }
  c(
    check_permutations(permutations, method),
    check_parallel(parallel),
    list(keep = keep, progress = check_flag(progress, "progress"))
  )
}

# Gives `method` ("none" for statistics only), `count`, and `design`: the
# user's matrix or how() object, if any.
check_permutations <- function(permutations, method) {
  if (is.null(permutations)) {
    return(list(method = method, count = 9999, design = NULL))
  }
  if (is.matrix(permutations) || inherits(permutations, "how")) {
    if (!method %in% c("auto", "resample")) {
      fail(
        "`method = \"%s\"` cannot use the given `permutations`. Drop one.",
        method
      )
    }
    return(list(method = "resample", count = NA_real_, design = permutations))
  }
  count <- check_whole(permutations, "permutations", method == "resample")
  if (method == "auto") method <- if (count == 0) "none" else "resample"
  list(method = method, count = count, design = NULL)
}

# Gives `threads`, and `cluster`: NULL, a cluster or "future".
check_parallel <- function(parallel) {
  option <- getOption("mrpp.threads", 2)
  if (inherits(parallel, "cluster") || identical(parallel, "future")) {
    if (is.character(parallel)) check_installed("future", "`parallel`")
    if (length(parallel) == 0) fail("The cluster in `parallel` has no workers.")
    threads <- check_whole(option, "mrpp.threads", 1)
    return(list(threads = threads, cluster = parallel))
  }
  threads <- parallel %||% option
  if (!is_number(threads) || threads < 1 || threads != round(threads)) {
    stop_argument(
      "parallel", "a number of threads, a cluster or \"future\"", threads
    )
  }
  list(threads = min(threads, 1024), cluster = NULL)
}

# The how() object behind the user's permutations, if there is one.
how_of <- function(design) {
  how <- if (is.matrix(design)) attr(design, "control") else design
  if (inherits(how, "how") && !is.null(how$plots)) how
}

# What is known of the user's permutations: "free" (within any strata),
# "restricted" in another way, or "unknown".
design_kind <- function(design) {
  how <- how_of(design)
  if (is.null(how)) {
    return(if (is.null(design)) "free" else "unknown")
  }
  free <- identical(how$within$type, "free") && is.null(how$plots$strata)
  if (free) "free" else "restricted"
}

# The strata of `n` rows, as a factor or NULL: the user's `strata`, or else the
# blocks of a how() design.
design_strata <- function(control, strata, n) {
  how <- how_of(control$design)
  for (size in lengths(list(how$blocks, how$plots$strata))) {
    if (size > 0 && size != n) {
      fail(
        "`permutations` is a design for %d rows, but the test uses %d.", size, n
      )
    }
  }
  if (is.null(strata) && !is.null(how$blocks)) factor(how$blocks) else strata
}

# The user's permutations of `n` rows as an integer matrix, one per column.
design_matrix <- function(control, n, strata) {
  design <- control$design
  strata <- design_strata(control, strata, n)
  if (!is.matrix(design)) {
    check_installed("permute", "A how() design")
    if (!is.null(strata) && is.null(design$blocks)) {
      permute::setBlocks(design) <- factor(strata)
    }
    design <- permute::shuffleSet(n, control = design)
  }
  if (ncol(design) != n || nrow(design) == 0) {
    fail(
      "`permutations` has %s and %s, but needs one column for each of %s.",
      counted(nrow(design), "row"), counted(ncol(design), "column"),
      paste("the", counted(n, "row"), "in the test")
    )
  }
  columns <- t(matrix(match(design, seq_len(n)), nrow(design)))
  valid <- apply(columns, 2, function(p) all(tabulate(p, n) == 1))
  if (!all(valid) || !is.numeric(design)) {
    fail(
      "Each row of `permutations` must be a permutation of 1:%d; see %s.",
      n, name_rows(if (all(valid)) 1 else which(!valid))
    )
  }
  codes <- as.integer(strata)
  if (!is.null(strata) && any(codes[columns] != codes)) {
    fail("`permutations` moves rows from one stratum or block to another.")
  }
  columns
}
