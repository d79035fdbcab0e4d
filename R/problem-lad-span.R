# The column space of a model matrix, and the way back from a fit in that space
# to the coefficients of the columns.

# column_basis() for a fit. A factor with many levels has a sparse basis if its
# columns come before the dense ones. Then `sparse` gives the `order` of the kept
# columns in the basis, and the `offsets` that were taken from them.
lad_span <- function(x) {
  span <- if (ncol(x) >= 64) sparse_span(x)
  span %||% column_basis(x)
}

# NULL if too few columns are sparse.
sparse_span <- function(x) {
  dense <- colSums(x != 0) > nrow(x) / 8
  if (mean(dense) > 0.5 || !is.finite(largest_size(x))) {
    return(NULL)
  }
  moved <- .Call(C_less_offsets, x)
  order <- order(dense)
  span <- column_basis(moved$x[, order, drop = FALSE])
  if (span$rank == 0) {
    return(NULL)
  }
  aliased <- if (span$rank < ncol(x)) last_aliased(span, moved$x, order)
  if (!setequal(aliased, order[!span$kept])) {
    order <- setdiff(order, aliased)
    span <- column_basis(moved$x[, order, drop = FALSE])
    if (span$rank < length(order)) {
      return(NULL)
    }
  }
  order <- order[span$kept]
  span$kept <- seq_len(ncol(x)) %in% order
  span$blur <- max(span$blur, moved$blur)
  span$sparse <- list(order = rank(order), offsets = moved$offsets[span$kept])
  span
}

# The columns of `x` that depend on earlier ones, which lm() would leave out.
# `span` is the column_basis() of x[, order].
last_aliased <- function(span, x, order) {
  spare <- order[!span$kept]
  relations <- matrix(0, ncol(x), length(spare))
  relations[cbind(spare, seq_along(spare))] <- -1
  for (k in seq_along(spare)) {
    rows <- which(x[, spare[k]] != 0)
    coordinates <- crossprod(span$basis[rows, , drop = FALSE], x[rows, spare[k]])
    relations[order[span$kept], k] <- backsolve(span$triangle, coordinates)
  }
  sizes <- apply(abs(x), 2, max)
  relations <- t(relations * ifelse(sizes > 0, sizes, 1))
  relations[abs(relations) < 1e-7 * apply(abs(relations), 1, max)] <- 0
  involved <- rev(which(colSums(relations != 0) > 0))
  involved[qr(relations[, involved, drop = FALSE])$pivot[seq_along(spare)]]
}

# Coefficients of the kept columns, from those of the basis. `given` is from
# condition_response().
original_coefficients <- function(span, coef, given) {
  if (span$rank == 0) {
    return(coef)
  }
  constant <- from_basis(span, span$ones * span$has_constant)
  near <- abs(constant - round(constant)) < max(1e-12, 100 * span$blur)
  whole <- which(near & round(constant) != 0)
  constant[whole] <- round(constant[whole])
  coef <- from_basis(span, coef) * given$unit + constant %*% given$centre
  if (!all(is.finite(coef))) {
    fail("The coefficients are too large to hold. Change the units of the predictors.")
  }
  coef
}

# A coefficient that moves the fit by no more than rounding is zero. It must be
# so before the earlier ones are solved for, or they would make up for it.
from_basis <- function(span, coef) {
  least <- 16 * span$blur * sqrt(colSums(coef^2))
  for (j in rev(seq_len(span$rank))) {
    coef[j, ] <- coef[j, ] * (abs(coef[j, ]) > least) / span$triangle[j, j]
    before <- seq_len(j - 1)
    coef[before, ] <- coef[before, ] - tcrossprod(span$triangle[before, j], coef[j, ])
  }
  if (!is.null(span$sparse)) {
    coef[span$sparse$order, ] <- coef
    coef[1, ] <- coef[1, ] - crossprod(span$sparse$offsets, coef)
  }
  coef
}

# On an orthonormal basis, the rounding of one huge fitted value reaches every
# coefficient. Where they then miss the fitted values of a response, they are
# solved for again, from the rows whose fitted values are known best.
mend_coefficients <- function(coef, x, span, y, residuals) {
  if (!all(span$kept)) x <- x[, span$kept, drop = FALSE]
  for (k in seq_len(ncol(y) * (span$rank > 0))) {
    fitted <- y[, k] - residuals[, k]
    sizes <- abs(y[, k]) + abs(residuals[, k])
    sizes <- sizes + min(sizes[sizes > 0], Inf)
    miss <- worst_miss(x, coef[, k], fitted, sizes)
    if (miss == 0) next
    rows <- first_independent_rows(span$basis, order(sizes))
    mended <- solve_refined(x[rows, , drop = FALSE], fitted[rows])
    if (all(is.finite(mended)) && worst_miss(x, mended, fitted, sizes) < miss / 10) {
      coef[, k] <- mended
    }
  }
  coef
}

# How far x %*% coef is from `fitted`, relative to the rows' `sizes`. It is 0 if
# that is negligible, or only the rounding of the product.
worst_miss <- function(x, coef, fitted, sizes) {
  misses <- abs(fitted - c(x %*% coef))
  rows <- which(misses > 1e-8 * sizes)
  rounding <- 16 * epsilon * drop(abs(x[rows, , drop = FALSE]) %*% abs(coef))
  max((misses[rows] - rounding) / sizes[rows], 0)
}

# The first rows in `order` that together have the rank of the orthonormal
# `basis`, taken in batches because qr() is slow to set many aside.
first_independent_rows <- function(basis, order) {
  rows <- integer()
  for (batch in split(order, seq_along(order) %/% (ncol(basis) + 100))) {
    rows <- c(rows, batch)
    parts <- qr(t(basis[rows, , drop = FALSE]), tol = 1e-4 / sqrt(nrow(basis)))
    rows <- rows[parts$pivot[seq_len(parts$rank)]]
    if (parts$rank == ncol(basis)) break
  }
  rows
}

# Refinement leaves each equation with no more than its own rounding.
solve_refined <- function(x, y) {
  parts <- qr(x, tol = 0)
  coef <- numeric(ncol(x))
  for (pass in 1:4) coef <- coef + qr.coef(parts, y - drop(x %*% coef))
  coef
}
