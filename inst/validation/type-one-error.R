# How often mrpp_lm() and anova() reject a true null hypothesis at the 5% level,
# in the eight designs of Berry, Mielke and Johnston (2016), section 4.3.
#
#   Rscript inst/validation/type-one-error.R [data sets per cell]
#
# Prints the tables of docs/validation.md, in under ten minutes on one core.

library(mrpp)
internal <- asNamespace("mrpp")
data_sets <- as.integer(c(commandArgs(trailingOnly = TRUE), 4000)[1])
permutations <- 99
set.seed(2016)

crossed <- function(...) {
  expand.grid(lapply(list(...), function(levels) factor(seq_len(levels))))
}
one_way <- function(sizes) data.frame(A = factor(rep(seq_along(sizes), sizes)))
design <- function(name, data, formula, terms) {
  lapply(terms, function(term) {
    list(name = name, data = data, formula = formula, term = term)
  })
}
square <- factor(c(2, 4, 1, 3, 3, 1, 2, 4, 1, 3, 4, 2, 4, 2, 3, 1))
tests <- c(
  design("One-way", one_way(c(8, 8, 10)), y ~ A, "A"),
  design(
    "Covariate", cbind(one_way(c(8, 9, 9, 10, 11)), x = rnorm(47)), y ~ x + A, "A"
  ),
  design("One-way block", crossed(A = 3, S = 6), y ~ S + A, "A"),
  design(
    "Two-way block", crossed(A = 3, B = 3, S = 3), y ~ (S + A + B)^2,
    c("A", "A:B")
  ),
  design("Factorial", crossed(row = 4, A = 2, B = 3), y ~ A * B, c("A", "A:B")),
  design(
    "Latin square", cbind(crossed(B = 4, S = 4), A = square), y ~ S + B + A, "A"
  ),
  design(
    "Split plot", cbind(crossed(B = 3, S = 12), A = gl(3, 12)), y ~ S + A * B,
    c("B", "A:B")
  ),
  design("Nested", crossed(row = 4, B = 3, A = 3), y ~ A / B, c("A", "A:B"))
)
errors <- list(normal = rnorm, t3 = function(n) rt(n, 3), Cauchy = rcauchy)

# A test's reduced model, groups and blocks, as mrpp_lm() makes them.
prepare <- function(test) {
  n <- nrow(test$data)
  terms <- internal$coded_terms(model.frame(test$formula[-2], test$data))
  x <- internal$terms_matrix(terms[names(terms) != test$term], n)
  span <- internal$column_basis(x)
  group <- internal$as_cells(terms[[test$term]]$variables)
  c(test, list(
    x = x, span = span, group = group, full = internal$terms_matrix(terms, n),
    blocks = internal$exchangeable_blocks(x, span, list(group))
  ))
}

# The terms that are not tested have effects 100 times the errors' scale.
draw_response <- function(test, error) {
  test$x %*% rnorm(ncol(test$x), sd = 100) + error(nrow(test$x))
}

# A function from a response to its p-values. Most of a call to mrpp_lm() on so
# few permutations goes into reading the formula, so this does that once.
# Refitting a model with no terms is the same as not refitting.
shortcut <- function(test, fit) {
  lad <- fit == "lad"
  solve <- if (lad) internal$solve_lad else internal$solve_ols
  sizes <- tabulate(test$group)
  template <- function(span) {
    internal$groups_refit_spec(
      solve(test$span, draw_response(test, rnorm)), span, fit, test$group,
      sizes - !lad, logical(length(sizes)), internal$distance_options(v = 2 - lad)
    )
  }
  specs <- list(
    refit = template(test$span),
    published = template(internal$column_basis(test$x[, 0]))
  )
  if (lad) {
    specs$anova <- modifyList(specs$refit, list(
      kind = "objective",
      wider = internal$solver_model(internal$column_basis(test$full))
    ))
  }
  control <- internal$test_control(permutations = permutations, parallel = 1)
  function(y, which) {
    solved <- solve(test$span, y)
    vapply(which, function(name) {
      spec <- specs[[name]]
      spec$errors <- solved$residuals
      spec$model$noise <- solved$noise
      if (name == "anova") spec$wider$noise <- solved$noise
      blocks <- if (name != "published") test$blocks
      internal$run_refit_test(spec, blocks, control, 2 - lad)$p.value
    }, 1)
  }
}

# Stops unless the shortcut gives the p-values of the exported functions: the
# same one with refitting, and without it, where mrpp() shuffles labels instead
# of residuals, the same on average.
check_shortcut <- function(test, fit, p_values) {
  data <- cbind(test$data, y = c(draw_response(test, rnorm)))
  seed <- sample.int(1e6, 1)
  agree <- function(name, exported) {
    set.seed(seed)
    force(exported)
    set.seed(seed)
    stopifnot(p_values(cbind(data$y), name) == exported)
  }
  agree("refit", mrpp_residuals(data$y ~ 0 + test$x,
    group = test$group, fit = fit, permutations = permutations
  )$p.value)
  published <- mrpp_residuals(data$y ~ 0 + test$x,
    group = test$group, fit = fit, refit = FALSE, permutations = 9999
  )
  ours <- replicate(50, p_values(cbind(data$y), "published"))
  stopifnot(abs(mean(ours) - published$p.value) < 0.05)
  if (fit == "lad") {
    agree("anova", anova(lad(data$y ~ 0 + test$x), lad(data$y ~ 0 + test$full),
      permutations = permutations
    )$p.value)
  }
}

# Rejection rates: a row for each procedure and a column for each kind of error.
simulate <- function(test, fit, procedures, data_sets) {
  p_values <- shortcut(test, fit)
  check_shortcut(test, fit, p_values)
  vapply(errors, function(error) {
    p <- replicate(data_sets, p_values(draw_response(test, error), procedures))
    rowMeans(rbind(p) <= 0.05)
  }, numeric(length(procedures)))
}

print_table <- function(title, fit, procedures, data_sets) {
  labels <- outer(names(errors), names(procedures), paste, sep = ", ")
  if (length(procedures) == 1) labels <- names(errors)
  print_row <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
  cat("\n###", title, "\n\n")
  print_row("design", "term", labels)
  print_row(rep("---", length(labels) + 2))
  for (test in lapply(tests, prepare)) {
    rates <- simulate(test, fit, procedures, data_sets)
    print_row(test$name, test$term, sprintf("%.3f", t(rates)))
  }
}

both <- c(refit = "refit", "no refit" = "published")
print_table("Least absolute deviations", "lad", both, data_sets)
print_table("Least squares", "ols", both, data_sets / 2)
print_table("anova() of two lad() fits", "lad", "anova", data_sets / 2)
