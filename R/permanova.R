#' Permutational analysis of variance from distances
#'
#' Splits the sum of the squared distances among the terms of a linear model,
#' and tests each term by permuting the rows. This is Anderson's PERMANOVA (or
#' NPMANOVA) with `statistic = "F"`, and Pillar and Orloci's method with
#' `statistic = "Qb"`. The design may be unbalanced.
#'
#' Factors, text and logicals are groups. **Numbers are covariates**, as in
#' [lm()]; write `factor(x)` for numbered groups. A term that adds nothing to
#' the others has 0 degrees of freedom and no test.
#'
#' A model with one grouping is [mrpp()] with `v = 2` and `weights = "n-1"`, and
#' has all three methods. Other models have `"resample"` and `"exact"`, which
#' visits every distinct arrangement of the rows among the model's cells. Like
#' MRPP, the test responds to differences in spread as well as in location.
#'
#' F and Qb give the same p-value for one term. With several, Qb is not divided
#' by the residual, so a strong effect of one factor hides that of another
#' unless the strong one is given as `strata`.
#'
#' A matrix or `how()` design in `permutations` reorders the distances, as in
#' [vegan::adonis2()], and gives the same p-values.
#'
#' @section Nested designs:
#' Replicates from one plot are not independent evidence about a treatment that
#' the whole plot received. In `community ~ treatment / plot`, give
#' `random = ~ plot`. The plots are then the *units*, whether they are numbered
#' throughout or anew within each treatment. Each term that is constant within
#' the units is tested against the variation between them, by permuting whole
#' units; all other terms are tested against the residual, by permuting rows. A
#' split plot is `community ~ whole * sub + whole:plot` with the same `random`.
#' In `region / site / plot` with `random = ~ site + plot`, regions are tested
#' against sites, and sites against plots.
#'
#' The test of whole units is the PERMANOVA of their centroids. In a balanced
#' design, its F is the term's mean square over that of the random term.
#' Otherwise each unit counts once, whatever its size, and F is not quite that
#' ratio. The terms so tested come first in the table, and are not adjusted for
#' terms that vary within the units.
#'
#' @inheritParams mrpp
#' @param formula A formula, `response ~ terms`. The response is a community
#'   table, a `dist`, or anything else that [mrpp()] takes. `~ .` stands for the
#'   other columns of `data`.
#' @param by String. `"terms"` tests each term after those before it, and
#'   `"margin"` after all the others, leaving out terms that are part of an
#'   interaction. `NULL` tests the model as a whole.
#' @param statistic String: `"F"`, the pseudo-F ratio, or `"Qb"`, the term's sum
#'   of squares.
#' @param random A one-sided formula, bare name or string that names the model's
#'   nested random factors. See "Nested designs".
#'
#' @return A data frame of class `"mrpp_permanova"` (see [mrpp-tables]) with the
#'   columns `term`, `Df`, `SumOfSqs` (which is Qb), `R2`, `F` and `p.value`. It
#'   has a row for each term, and the rows `Residual` and `Total`.
#'
#' @references
#' McCune, B. and Grace, J. B. (2002) *Analysis of Ecological Communities*,
#' chapter 24. MjM Software Design. They describe both methods, from Anderson
#' (2001) and Pillar and Orloci (1996).
#'
#' @examples
#' permanova(cbind(sp1, sp2) ~ group, data = plots15)
#'
#' set.seed(1)
#' permanova(. ~ block + treatment, shrubs, strata = block)
#'
#' # Twelve plants, each measured at seven concentrations
#' permanova(uptake ~ Type * Treatment + Plant + factor(conc), CO2,
#'   distance = "euclidean", random = ~Plant
#' )
#' @export
permanova <- function(formula, data = NULL, permutations = NULL, distance = "bray", ...,
                      by = "terms", statistic = "F", strata = NULL, random = NULL, subset = NULL,
                      na.action = NULL, method = "auto", parallel = getOption("mrpp.threads", 2),
                      keep = "auto", progress = interactive(), id = NULL, binary = FALSE,
                      pseudocount = NULL) {
  reject_dots(...)
  reject_vegan_method(method)
  control <- test_control(method, permutations, parallel, keep, progress)
  options <- distance_options(distance, v = 2, binary = binary, pseudocount = pseudocount)
  by <- if (is.null(by)) "model" else check_choice(by, c("terms", "margin"), "by")
  statistic <- check_choice(statistic, c("F", "Qb"), "statistic")
  input <- read_terms(formula_call(formula, data, NULL), environment())
  if (names_variables(substitute(random), input)) {
    random <- stats::as.formula(call("~", substitute(random)))
  }
  control <- follow_rows(control, input)
  input <- read_nests(input, random, by, control)
  model <- linear_model(input$variables, input$terms, by)
  distances <- make_distances(as_sparse(input$response), options, control)
  rows <- test_terms(distances, model, statistic, control, input$strata)
  table <- rows$table
  tests <- rows$tests
  for (nest in input$nests) {
    units <- test_units(distances, input, nest, statistic, control)
    places <- match(nest$tested, table$term)
    table$F[places] <- units$f
    tests[places] <- units$tests
  }
  fixed <- model$df > 0 & fixed_terms(input, names(model$df), by, control)
  tests[fixed] <- lapply(tests[fixed], withhold)
  tests[model$df == 0] <- list(NULL)
  table$p.value <- c(test_field(tests, "p.value"), NA, NA)
  new_table(
    table, "mrpp_permanova", "term", tests,
    method = if (statistic == "F") {
      "Permutational analysis of variance (PERMANOVA)"
    } else {
      "Permutational analysis of variance, testing Qb (SumOfSqs)"
    },
    facts = permanova_facts(), nobs = distances$n, call = match.call(),
    details = c(
      Data = detail(input$data_name, role = "data"),
      describe_distance(options, input$response, power = FALSE),
      describe_terms(input, by), describe_fixed(names(model$df)[fixed], control),
      describe_rows(input, control),
      unlist(lapply(input$nests, describe_nest))
    )
  )
}

# list(table, tests): the sums of squares, and run_test()'s fields for each term.
test_terms <- function(distances, model, statistic, control, strata) {
  if (residual_df(model) == 0 && statistic == "F") {
    fail(
      "The model fits all %s exactly, and leaves no residual for F. %s",
      counted(distances$n, "row"), "Drop a term, such as the highest interaction."
    )
  }
  control <- invert_design(control, distances$n, strata)
  test <- permanova_definition(distances, model, statistic, control, strata)
  fields <- run_test(test$problem, control)
  table <- squares_table(test$squares, model)
  observed <- table[[if (statistic == "F") "F" else "SumOfSqs"]]
  tests <- lapply(seq_along(model$df), one_statistic, fields, observed)
  list(table = table, tests = tests)
}

squares_table <- function(squares, model) {
  terms <- seq_along(model$df)
  total <- squares[length(squares)]
  data.frame(
    term = c(names(model$df), "Residual", "Total"),
    Df = as.integer(c(model$df, residual_df(model), length(model$label) - 1)),
    SumOfSqs = squares, R2 = if (total > 0) squares / total else NA_real_,
    F = c(pseudo_f(squares[terms], squares[length(terms) + 1], model), NA, NA)
  )
}

# Which of the terms with these `labels` no permutation changes.
fixed_terms <- function(input, labels, by, control) {
  members <- if (by == "model") list(TRUE) else term_members(input$terms)[labels]
  vapply(members, function(k) {
    control$method != "none" &&
      !can_move(list(variable_cells(input$variables[k])), control, input$strata)
  }, NA, USE.NAMES = FALSE)
}

describe_terms <- function(input, by) {
  covariates <- names(Filter(Negate(is.factor), input$variables))
  order <- c(
    terms = "each after those above it", margin = "each after all the others",
    model = "all together"
  )
  c(
    Terms = if (length(term_members(input$terms)) > 1) detail(order[[by]], "terms %s"),
    Covariates = if (length(covariates)) toString(covariates)
  )
}
