#' Effect sizes for a comparison of means
#'
#' The usual measures of how far independent groups differ, beside the `R` of
#' [perm_t_test()] and [perm_anova_test()].
#'
#' @param x The formula `y ~ group`, a numeric vector, or a list of numeric
#'   vectors with one for each group.
#' @param y Numeric vector with the second sample, or a factor or character
#'   vector with each row's group. After a formula, this second argument is the
#'   data frame.
#' @param data Data frame in which to look up the formula's variables and
#'   `subset`.
#' @inheritParams mrpp
#' @return A named numeric vector. With \eqn{N} rows in \eqn{g} groups, and
#'   \eqn{MS} the mean square within them:
#' * `cohen_d`: the absolute difference of two means over \eqn{\sqrt{MS}}. With
#'   more groups, the root of \eqn{\sum (\bar y_i - \bar y)^2 / ((g - 1) MS)},
#'   where \eqn{\bar y} is the mean of all rows. It is infinite if \eqn{MS = 0}.
#' * `hedges_g`: `cohen_d` times the exact correction for bias on \eqn{N - 2}
#'   degrees of freedom; `NA` for three rows.
#' * `r2`: \eqn{SS_{between} / SS_{total}}, also called eta squared.
#' * `epsilon2`: \eqn{(SS_{between} - (g - 1) MS) / SS_{total}}.
#' * `omega2`: the same over \eqn{SS_{total} + MS}, for fixed effects.
#' * `R`: that of [mrpp()] with `v = 2` and `weights = "n-1"`, which equals
#'   `epsilon2`.
#' @inherit perm_t_test references
#' @examples
#' effect_sizes(weight ~ group, data = PlantGrowth)
#' @export
effect_sizes <- function(x, y = NULL, ..., data = NULL, subset = NULL, na.action = NULL,
                         id = NULL) {
  reject_dots(...)
  input <- read_samples(x, y, environment())
  check_one_response(input$response, input$name)
  coordinates <- bound_coordinates(centred_coordinates(input$response), 2)
  values <- coordinates$points[, 1]
  squares <- sums_of_squares(values, input$group, noise = coordinates$error)
  total <- sum(squares)
  if (total == 0) fail("`%s` is constant, so it has no effect size.", input$name)
  df <- anova_df(input)
  within <- squares[["within"]] / df[[2]]
  means <- vapply(split(values - mean(values), input$group), mean, 1)
  spread <- if (df[[1]] == 1) diff(unname(means))^2 else sum(means^2) / df[[1]]
  d <- sqrt(spread / within)
  m <- length(values) - 2
  correction <- exp(lgamma(0.5) - lbeta((m - 1) / 2, 0.5)) / sqrt(m / 2)
  explained <- squares[["between"]] - df[[1]] * within
  c(
    cohen_d = d, hedges_g = if (m > 1) d * correction else NA,
    r2 = squares[["between"]] / total, epsilon2 = explained / total,
    omega2 = explained / (total + within), R = explained / total
  )
}
