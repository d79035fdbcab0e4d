#' Chance-corrected agreement
#'
#' Measures and tests how closely two or more raters agree on a set of objects,
#' or predictions with observations.
#'
#' This is [mrbp()] with the objects as treatments and the raters as blocks, and
#' no alignment. \eqn{\delta} is the mean distance between two ratings of one
#' object, and \eqn{\mu} is its mean when each rater's ratings are dealt to the
#' objects at random. The agreement \eqn{R = 1 - \delta / \mu} is 1 when perfect
#' and 0 at chance. Unlike a correlation, it falls when one rater is always
#' higher than another.
#'
#' For two raters, \eqn{R} is Cohen's kappa if the ratings are factors; kappa
#' with linear (`v = 1`) or quadratic (`v = 2`) weights if they are ordered
#' factors; and Spearman's footrule (`v = 1`) or rho (`v = 2`) if they are untied
#' ranks. Factors are coded over the levels of all raters together.
#'
#' An object with a missing rating is dropped whole.
#'
#' @inheritParams mrbp
#' @param x A matrix or data frame with a row for each object and a column for
#'   each rater. Or, with `y`, the observed values or the first rater's: a
#'   vector, or a matrix or data frame with a column for each response. Or a
#'   formula, `score ~ object | rater`.
#' @param y The predicted values or the second rater's, in the shape of `x`.
#'   After a formula, the data frame.
#' @param align String. What to subtract from each rater's values: `"none"`, or
#'   their `"median"` or `"mean"`, which forgives a constant difference.
#'
#' @return A list of class `"mrpp_agreement"`, with the fields of [mrbp()]. `xi`
#'   is the mean disagreement on each object.
#'
#' @inherit mrbp references
#' @examples
#' # Observed against predicted: perfectly correlated, but not in agreement
#' agreement(c(2, 4, 6, 8, 10), c(4, 5, 6, 7, 8))
#'
#' # Three raters and nominal ratings
#' ratings <- data.frame(
#'   first = c("oak", "ash", "elm", "oak", "ash", "oak"),
#'   second = c("oak", "ash", "ash", "oak", "ash", "elm"),
#'   third = c("oak", "oak", "elm", "oak", "ash", "oak"),
#'   stringsAsFactors = TRUE
#' )
#' agreement(ratings)
#' @export
agreement <- function(x, ...) UseMethod("agreement")

#' @rdname agreement
#' @export
agreement.default <- function(x,
                      y = NULL, ..., data = NULL, subset = NULL, na.action = NULL, align = "none",
                      distance = "euclidean", v = 1, p = 2, commensurate = "none", method = "auto",
                      permutations = NULL, parallel = getOption("mrpp.threads", 2), keep = "auto",
                      progress = interactive(), id = NULL, binary = FALSE, pseudocount = NULL) {
  reject_dots(...)
  control <- test_control(method, permutations, parallel, keep, progress)
  options <- distance_options(
    distance, v, if (!missing(p)) p, commensurate,
    binary = binary, pseudocount = pseudocount
  )
  align <- check_align(align)
  labels <- argument_labels(environment())
  input <- read_ratings(x, y, environment(), labels)
  control <- follow_rows(control, input)
  fit_mrbp(input, options, align, control, generic_call(match.call(), "agreement"))
}
