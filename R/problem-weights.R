# How the groups count in delta.

weight_names <- c(
  n = "group size, n", "n-1" = "degrees of freedom, n - 1",
  pairs = "pairs, n(n - 1)", equal = "equal"
)

# Which levels of the factor `group` form the excess group.
check_excess <- function(excess, group, name) {
  if (length(excess) == 0) {
    return(logical(nlevels(group)))
  }
  if (!is.atomic(excess)) stop_argument("excess", "group labels", excess)
  unknown <- setdiff(as.character(excess), levels(group))
  if (length(unknown)) {
    fail(
      "`excess` names %s, but the groups of `%s` are %s.",
      quoted(unknown), name, quoted(levels(group))
    )
  }
  spare <- levels(group) %in% as.character(excess)
  if (all(spare)) fail("`excess` leaves no group of `%s` to test.", name)
  spare
}

# MRPP needs a distance within each group. `sizes` is named by group.
check_group_sizes <- function(sizes, name) {
  single <- names(sizes)[sizes == 1]
  if (length(single)) {
    fail(
      "In `%s`, %s %s only one row, and so no distance within. %s",
      name, paste(if (length(single) > 1) "groups" else "group", quoted(single)),
      if (length(single) > 1) "have" else "has",
      "Drop or merge such groups, or name them in `excess`."
    )
  }
}

# Positive numbers for the groups with the named `sizes`, not yet summing to 1.
group_weights <- function(weights, sizes) {
  if (!is.numeric(weights)) {
    return(switch(check_choice(weights, names(weight_names), "weights"),
      n = sizes,
      "n-1" = sizes - 1,
      pairs = sizes * (sizes - 1),
      equal = sizes^0
    ))
  }
  if (length(weights) != length(sizes) || !all(is.finite(weights) & weights > 0)) {
    fail(
      "`weights` needs a positive number for each of the %s, or a name: %s.",
      counted(length(sizes), "group"), quoted(names(weight_names), last = "or")
    )
  }
  if (!is.null(names(weights))) {
    if (!setequal(names(weights), names(sizes))) {
      fail("The names of `weights` must be %s.", quoted(names(sizes)))
    }
    weights <- weights[match(names(sizes), names(weights))]
  }
  weights <- bound_coordinates(snap_values(as.double(weights)), 1)$points
  stats::setNames(weights, names(sizes))
}

# Numbers in proportion to `weights / pairs`: small whole ones if there are any,
# so that sums of whole distances stay exact. `whole` says which.
pair_coefficients <- function(weights, pairs) {
  ratios <- weights / pairs
  found <- if (all_whole(weights) && max(weights) <= 2^40) whole_ratios(weights, pairs)
  if (is.null(found) || found$multiple > 2^50 || found$multiple * max(ratios) > 2^40) {
    return(list(values = unname(ratios / max(ratios)), whole = FALSE))
  }
  list(values = found$values / common_step(found$values), whole = TRUE)
}
