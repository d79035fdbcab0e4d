# One small table, and the tools to save it badly and to see what the tests say.

survey <- function() {
  data.frame(
    habitat = rep(c("for\u00eat", "prairie", "wet heath"), each = 4),
    block = rep(paste0("B", 1:4), 3),
    height = c(12.5, 14.1, 11.8, 13.2, 9.4, 10.6, 12.1, 8.7, 10.2, 11.3, 9.9, 12.4),
    cover = c(3.25, 4.5, 2.75, 5.1, 6.2, 7.75, 4.4, 6.9, 5.5, 3.9, 4.85, 6.05),
    depth = c(1204, 980, 1530, 1100, 870, 640, 1010, 720, 450, 1320, 560, 610)
  )
}

# The lines of a text file that holds `data`.
table_lines <- function(data = survey(), sep = ",") {
  c(paste(names(data), collapse = sep), do.call(paste, c(unname(data), sep = sep)))
}

# Saves `lines` and reads them again.
read_back <- function(lines, reader = utils::read.csv, ..., to = "UTF-8", eol = "\n") {
  path <- withr::local_tempfile()
  text <- enc2utf8(paste0(lines, eol, collapse = ""))
  writeBin(iconv(text, "UTF-8", to, toRaw = TRUE)[[1]], path)
  reader(path, ...)
}

# Each takes `height` as a response. All but the last take `habitat` as groups.
survey_tests <- list(
  mrpp = function(d) mrpp(cbind(height, cover) ~ habitat, d, permutations = 0)$R,
  mrbp = function(d) mrbp(height ~ habitat | block, d)$p.value,
  lad = function(d) lad(height ~ habitat + depth, d)$objective,
  mrpp_lm = function(d) mrpp_lm(height ~ habitat + depth, d, permutations = 0)$R,
  permanova = function(d) {
    permanova(cbind(height, cover) ~ habitat + depth, d, permutations = 0)$SumOfSqs
  },
  anova = function(d) perm_anova_test(height ~ habitat, d, permutations = 0)$statistic,
  rank = function(d) perm_rank_test(height ~ habitat, d, permutations = 0)$statistic,
  cor = function(d) perm_cor_test(height ~ depth, d, permutations = 0)$estimate
)
with_groups <- setdiff(names(survey_tests), "cor")
with_covariate <- c("lad", "mrpp_lm", "permanova", "cor")

expect_clean <- function(data, clean = survey()) {
  for (name in names(survey_tests)) {
    value <- testthat::expect_silent(survey_tests[[name]](data))
    testthat::expect_equal(value, survey_tests[[name]](clean), label = name)
  }
}

# The first warning or error of each test must match `pattern`.
expect_explained <- function(data, pattern, tests = names(survey_tests)) {
  for (name in tests) {
    said <- tryCatch(
      format(survey_tests[[name]](data)),
      warning = conditionMessage, error = conditionMessage
    )
    testthat::expect_match(said[1], pattern, label = name)
  }
}

# `survey()` with other text in some rows of one column.
spoil <- function(column, values, rows = seq_along(values)) {
  data <- survey()
  data[[column]][rows] <- values
  data
}
