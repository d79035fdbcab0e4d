#' A sentence that reports a test
#'
#' One sentence of plain text, for inline code in R Markdown. It has what
#' McCune and Grace (2002) ask of a report of MRPP: the groups and their sizes,
#' the distance, the chance-corrected agreement A, the p-value and the software.
#' It also says how the p-value was obtained. Other tests give their own
#' statistic and effect size.
#'
#' @param x A test result, or a table of tests such as that of [permanova()].
#'   Of pairs and of species, the sentence has the six with the smallest
#'   p-values; choose rows with `[` to report others.
#' @param digits Integer. Significant digits.
#' @param software Logical. Whether to name the package and its version. Once in
#'   a report is enough; `citation("mrpp")` gives the references.
#' @param escape Logical. Whether to put a backslash before the characters in
#'   your labels that Markdown would take for formatting, such as two `$`.
#' @return A character string.
#' @references McCune, B. and Grace, J. B. (2002) *Analysis of Ecological
#'   Communities*, chapter 24. MjM Software Design.
#' @seealso [mrpp-tidiers], [mrpp-plots]
#' @examples
#' fit <- mrpp(. ~ group, data = plots15, distance = "bray")
#' report_sentence(fit)
#' report_sentence(mrpp_pairwise(fit), software = FALSE)
#' @export
report_sentence <- function(x, digits = 3, software = TRUE, escape = TRUE) {
  if (!is_number(digits) || !digits %in% 1:15) {
    stop_argument("digits", "a whole number from 1 to 15", digits)
  }
  parts <- if (inherits(x, "mrpp_htest")) {
    test_phrases(upgrade(x), digits)
  } else if (inherits(x, "mrpp_table")) {
    table_phrases(upgrade(x), digits)
  } else if (inherits(x, "mrpp_lad")) {
    fail("A fit from lad() is not a test. Report anova() or agreement() of it.")
  } else {
    stop_argument("x", "the result of a test from the mrpp package", x)
  }
  package <- if (check_flag(software, "software")) {
    paste("R package mrpp", getNamespaceVersion("mrpp"))
  }
  sentence <- fold_bytes(paste0(
    parts$method, if (length(parts$data)) paste(" for", parts$data), in_brackets(parts$design),
    " gave ", parts$findings, in_brackets(c(parts$way, package)), "."
  ))
  sentence <- gsub("[[:space:]]+", " ", sentence)
  if (check_flag(escape, "escape")) escape_markdown(sentence) else sentence
}

in_brackets <- function(phrases) {
  if (length(phrases)) paste0(" (", paste(phrases, collapse = "; "), ")")
}

# The parts of the sentence for one test.
test_phrases <- function(x, digits) {
  sided <- c(two.sided = "two-sided", less = "lower tail", greater = "upper tail")
  list(
    method = x$method, data = x$data.name,
    design = detail_phrases(x$facts$details, c("size", "design", "caveat")),
    findings = toString(c(equations(x$facts$reported, digits), p_phrase(x$p.value, digits))),
    way = c(sided[x[["alternative"]]], way_phrase(list(x)))
  )
}

# "p = 0.0123". A p-value too small for a double is not reported as 0.
p_phrase <- function(p, digits, name = "p") {
  if (is.na(p)) {
    "no p-value"
  } else if (p < 1e-300) {
    paste(name, "< 1e-300")
  } else {
    paste(name, "=", format(signif(p, digits), digits = digits, scientific = p < 1e-4))
  }
}

# How the p-values of a list of tests were obtained.
way_phrase <- function(tests) {
  tests <- Filter(function(test) !is.na(test$p.method %||% NA), tests)
  unname(method_lines(tests, resampled = NULL))
}

# The parts of the sentence for a table of tests.
table_phrases <- function(x, digits) {
  facts <- attr(x, "facts")
  rows <- table_rows(x)
  chosen <- strongest_rows(rows, facts$listed)
  findings <- vapply(chosen, function(k) {
    values <- c(stats::setNames(rows$effect[k], rows$symbol), vapply(rows$beside, `[`, 1, k))
    paste(
      toString(c(equations(values, digits), p_phrase(rows$p[k], digits, rows$p_name))),
      "for", paste0(rows$label[k], if (!is.null(rows$group)) paste(" in", rows$group[k]))
    )
  }, "")
  list(
    method = facts$subject %||% attr(x, "method"), data = detail_phrases(facts$details, "data"),
    design = detail_phrases(facts$details, c("size", "design", "caveat")),
    findings = paste(findings, collapse = "; "),
    way = c(
      if (length(chosen) < length(rows$p)) {
        sprintf("the %d smallest of %d p-values", length(chosen), length(rows$p))
      },
      detail_phrases(facts$details, "way"), way_phrase(row_tests(x))
    )
  )
}

# Marks that format only in pairs are left alone when single.
escape_markdown <- function(text) {
  text <- gsub("(\\\\|<(?=[[:alpha:]/!])|@|\\](?=\\()|\\b_|_\\b)", "\\\\\\1", text, perl = TRUE)
  for (mark in c("$", "*", "^", "~", "`")) {
    # Between spaces, only a backtick means anything.
    pattern <- sprintf(if (mark == "`") "(\\%1$s)" else "((?<! )\\%1$s|\\%1$s(?! ))", mark)
    if (sum(gregexpr(pattern, text, perl = TRUE)[[1]] > 0) > 1) {
      text <- gsub(pattern, "\\\\\\1", text, perl = TRUE)
    }
  }
  text
}
