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
    test_phrases(x, digits)
  } else if (inherits(x, "mrpp_table")) {
    table_phrases(x, digits)
  } else if (inherits(x, "mrpp_lad")) {
    fail("A fit from lad() is not a test. Report anova() or agreement() of it.")
  } else {
    stop_argument("x", "the result of a test from the mrpp package", x)
  }
  package <- if (check_flag(software, "software")) {
    paste("R package mrpp", getNamespaceVersion("mrpp"))
  }
  sentence <- fold_bytes(paste0(
    sub(", by pairs", " by pairs", parts$method, fixed = TRUE),
    if (length(parts$data)) paste(" for", parts$data), in_brackets(parts$design),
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
  own <- c(x$statistic, x$estimate)
  own <- own[!duplicated(names(own))]
  on_delta <- identical(names(tested_value(x)), "delta") || identical(names(own), "R")
  if (on_delta) own <- c(own[!names(own) %in% c("delta", "R")], A = x$R, T = x$T)
  own <- own[names(own) != "R"]
  if (inherits(x, c("mrpp_agreement", "mrpp_lad_agreement"))) names(own)[names(own) == "A"] <- "R"
  sided <- c(two.sided = "two-sided", less = "lower tail", greater = "upper tail")
  list(
    method = x$method, data = x$data.name,
    design = c(size_phrase(x), detail_phrases(x$details)),
    findings = paste(
      c(equations(own, digits), p_phrase(x$p.value, digits)),
      collapse = ", "
    ),
    way = c(sided[x[["alternative"]]], way_phrase(list(x)))
  )
}

# The groups and their sizes, or else the number of objects.
size_phrase <- function(x) {
  group <- x[["input"]][["group"]]
  if ("Layout" %in% names(x$details)) {
    return(NULL)
  }
  if (is.null(group) || !is.null(x$input[["block"]])) {
    n <- count_observations(x)
    return(if (!is.na(n)) paste("n =", format_count(n)))
  }
  sizes <- group_sizes(group)
  shown <- vapply(sizes, format_count, "")
  if (length(sizes) <= 6) {
    counts <- if (all(sizes == sizes[1])) paste(shown[1], "each") else listing(shown, Inf)
    return(paste("groups", listing(names(sizes), Inf), "with n =", counts))
  }
  ends <- unique(shown[c(which.min(sizes), which.max(sizes))])
  paste(counted(length(sizes), "group"), "of", paste(ends, collapse = " to "))
}

# What a reader needs of a printout's `details`: all but the defaults.
detail_phrases <- function(details) {
  forms <- c(
    Layout = "%s", Table = "table %s", Model = "model: %s", Reduced = "reduced model: %s",
    Full = "full model: %s", Distance = "%s", Alignment = "alignment: %s",
    Weights = "weights: %s", Scores = "scores: %s", Raters = "raters: %s", Null = "null %s",
    Excess = "excess group: %s", Zeros = "%s", Strata = "%s", Design = "with %s",
    Terms = "terms %s", Caution = "caution: %s"
  )
  shown <- details[names(details) %in% names(forms)]
  distance <- names(shown) == "Distance"
  shown[distance] <- vapply(shown[distance], distance_phrase, "")
  shown <- shown[!shown %in% c("unweighted", describe_weights("n"))]
  lost <- grep("dropped", details[names(details) %in% c("Rows", "Objects")], value = TRUE)
  c(
    sprintf(forms[names(shown)], shown), sub(".*; ", "", lost),
    if ("Refitting" %in% names(details)) {
      if (startsWith(details[["Refitting"]], "none")) {
        "not refitted, so p is approximate"
      } else {
        "refitted to each permutation"
      }
    }
  )
}

# A printout's "Euclidean, ranked, v = 1" as "Euclidean distance, ranked".
distance_phrase <- function(line) {
  line <- sub(", v = 1$", "", line)
  if (grepl("^(as given|from the|between|v =)", line)) {
    sub("^distances v =", "v =", paste("distances", line))
  } else {
    sub("(,|$)", " distance\\1", line)
  }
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
  if (length(tests)) sub("^by resampling, ", "", unname(method_lines(tests)))
}

# The parts of the sentence for a table of tests.
table_phrases <- function(x, digits) {
  rows <- table_rows(x)
  listed <- if (inherits(x, c("mrpp_pairwise", "mrpp_indicator"))) 6 else Inf
  chosen <- strongest_rows(rows, listed)
  findings <- vapply(chosen, function(k) {
    values <- c(stats::setNames(rows$effect[k], rows$symbol), F = rows$f[k])
    paste(
      toString(c(equations(values, digits), p_phrase(rows$p[k], digits, rows$p_name))),
      "for", paste0(rows$label[k], if (!is.null(rows$group)) paste(" in", rows$group[k]))
    )
  }, "")
  details <- attr(x, "details")
  list(
    method = attr(x, "method"), data = details[names(details) == "Data"],
    design = c(
      if ("Rows" %in% names(details)) paste("n =", sub(" used;.*", "", details[["Rows"]])),
      detail_phrases(details)
    ),
    findings = paste(findings, collapse = "; "),
    way = c(
      if (length(chosen) < length(rows$p)) {
        sprintf("the %d smallest of %d p-values", length(chosen), length(rows$p))
      },
      sprintf("adjustment: %s", details[names(details) == "Adjustment"]),
      way_phrase(row_tests(x))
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
