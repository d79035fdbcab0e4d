#' Multi-response permutation procedure for blocked designs
#'
#' Tests whether treatments differ when each block holds every treatment once:
#' randomized blocks, matched pairs and repeated measures.
#'
#' With \eqn{g} treatments and \eqn{b} blocks, \eqn{\delta} is the mean of
#' distance\eqn{^v} over the pairs of rows that share a treatment. The p-value
#' is the share of the \eqn{(g!)^b} arrangements within blocks whose
#' \eqn{\delta} is as small or smaller. The effect size is
#' \eqn{R = 1 - \delta / \mu}, with \eqn{\mu} the mean of \eqn{\delta} over all
#' of them. With one response and `v = 2`, the p-value is that of the block
#' analysis of variance's F by permutation, or for two treatments, of the paired
#' t.
#'
#' The steps are: align, commensurate, distance, power. Without alignment, blocks
#' that lie far apart can hide the treatments: with `v = 1` and one response, two
#' blocks that do not overlap add the same amount to every arrangement.
#'
#' A block with a missing value is dropped whole. A missing or repeated cell is
#' an error; [mrpp()] with `strata` takes such designs.
#'
#' @section Large designs:
#' One response with `v = 1`, Euclidean distance with `v = 2` and few responses,
#' and unaligned categories take time in proportion to the rows for each
#' permutation. Other distances first visit every pair of rows. In general the
#' variance takes time in the square of the rows, and the skewness, with three or
#' more blocks, in their cube; those simple cases are far quicker, except that
#' `v = 1` still visits pairs and triples of blocks unless they are aligned pairs.
#' A variance that would take over 10 seconds, and longer than the default
#' resampling, is `NA` unless `method = "pearson3"` asks for it.
#'
#' Any distance can be tested exactly within about a second for 2 treatments in 33
#' blocks, 3 in 13, 4 in 8, 6 in 4, 8 in 3 or 13 in 2. One response with `v = 2`,
#' or two blocks with few distinct rows, can go much further.
#'
#' @inheritParams mrpp
#' @param x A formula, `response ~ treatment | block`, with `cbind(y1, y2)` or
#'   `.` for several responses. Or the response, as in [mrpp()], with `treatment`
#'   and `block`. Or, alone, a matrix or data frame with a row for each block and
#'   a column for each treatment.
#' @param treatment,block Vectors or factors with each row's treatment and block.
#'   After a formula, the second argument is the data frame.
#' @param align String. What to subtract from each response within each block:
#'   its `"median"` (for an even number of treatments, the mean of the middle
#'   two), its `"mean"`, or `"none"`. Given distances, and those for abundances,
#'   need `"none"`.
#' @param data Data frame in which to look up the formula's variables and
#'   `subset`.
#' @param permutations A number of permutations (9999 if `NULL`), a matrix with a
#'   permutation of the rows in each of its rows, or a [permute::how()] design.
#'   No row may leave its block. The rows of wide data are its cells, column by
#'   column. Giving it turns `method = "auto"` into `"resample"`; 0 gives the
#'   statistics without a p-value.
#'
#' @return A list of class `"mrbp_test"`, with the fields in [mrpp-results],
#'   `xi`, each treatment's mean distance, and the numbers of `treatments` and
#'   `blocks`. `input` holds the rows and options used, for follow-up tests and
#'   plots.
#'
#' @references
#' Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016) *Permutation
#' Statistical Methods: An Integrated Approach*, chapters 8 to 11. Springer.
#'
#' @seealso [agreement()], the same test for raters.
#' @examples
#' # Ten patients, each given both drugs
#' mrbp(extra ~ group | ID, data = sleep)
#'
#' # Two responses on different scales (made-up data)
#' yields <- data.frame(
#'   site = gl(4, 3), variety = gl(3, 1, 12, c("a", "b", "c")),
#'   grain = c(31, 35, 42, 22, 29, 30, 40, 41, 49, 27, 33, 32),
#'   straw = c(5.1, 5.0, 6.2, 4.0, 4.4, 4.9, 6.3, 6.1, 7.0, 4.8, 5.3, 5.6)
#' )
#' mrbp(. ~ variety | site, data = yields, commensurate = "euclidean")
#'
#' # Wide data: age classes are the blocks
#' mrbp(VADeaths)
#' @export
mrbp <- function(x, treatment = NULL, block = NULL, ..., data = NULL, subset = NULL,
                 na.action = NULL, align = "median", distance = "euclidean", v = 1, p = 2,
                 commensurate = "none", method = "auto", permutations = NULL,
                 parallel = getOption("mrpp.threads", 2), keep = "auto", progress = interactive(),
                 id = NULL, binary = FALSE, pseudocount = NULL) {
  reject_dots(...)
  control <- test_control(method, permutations, parallel, keep, progress)
  options <- distance_options(
    distance, v, if (!missing(p)) p, commensurate,
    binary = binary, pseudocount = pseudocount
  )
  align <- check_align(align)
  labels <- argument_labels(environment(), c("x", "treatment", "block"))
  input <- read_blocks(x, treatment, block, environment(), labels)
  control <- follow_rows(control, input)
  fit_mrbp(input, options, align, control, match.call())
}

check_align <- function(align) {
  check_choice(align, c("median", "mean", "none"), "align")
}

# `input` is from read_blocks() or read_ratings(), but needs only `response`,
# `group` and `block`, with no unused level. `options` is from
# distance_options().
fit_mrbp <- function(input, options, align, control, call = NULL) {
  input$nouns <- input$nouns %||% c("treatment", "block")
  input$dropped <- input$dropped %||% 0L
  rated <- input$nouns[1] == "object"
  problem <- blocks_problem(input$response, input$group, input$block, options, control, align)
  kept <- c(input[c("response", "group", "block")], list(options = options, align = align))
  alignment <- if (align == "none") align else sprintf("each %s less its %s", input$nouns[2], align)
  new_test(
    run_test(problem, control),
    if (rated) {
      "Chance-corrected agreement (MRBP)"
    } else {
      "Multi-response randomized block permutation procedure (MRBP)"
    },
    test_data(input, "blocks", c(kept, kept_control(control))),
    c(if (rated) "mrpp_agreement", "mrbp_test"),
    xi = problem$xi, treatments = nlevels(input$group), blocks = nlevels(input$block),
    effect = if (rated) "R" else "A", call = call,
    details = c(
      describe_distance(options, input$response),
      Alignment = detail(alignment, "alignment: %s"), describe_blocks(input, control)
    )
  )
}

#' @export
result_table.mrbp_test <- function(x) { # nolint: object_name_linter.
  if (length(x$xi) <= 20 && !inherits(x, "mrpp_agreement")) {
    stats::setNames(
      data.frame(names(x$xi), x$xi, row.names = NULL), c("Treatment", mean_distance_title(x))
    )
  }
}
