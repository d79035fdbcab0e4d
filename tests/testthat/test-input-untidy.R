# The files in untidy/ hold survey(). The workbook has it on several sheets; the
# SPSS file has labelled codes for the groups, and three more rows with codes
# that are declared missing.

for (factors in c(FALSE, TRUE)) {
  csv <- function(lines, ...) read_back(lines, ..., stringsAsFactors = factors)
  saved <- function(data, ...) csv(table_lines(data), ...)
  title <- function(text) paste0(text, ", with stringsAsFactors = ", factors)
  lines <- table_lines()
  commas <- chartr(".", ",", table_lines(sep = ";"))

  test_that(title("harmless ways of saving change nothing"), {
    skip_on_cran()
    expect_clean(csv(lines, eol = "\r\n"))
    expect_clean(csv(commas, read.csv2))
    expect_clean(csv(table_lines(sep = ", ")))
    expect_clean(csv(paste0(lines, ",")))
    expect_clean(csv(c(lines[1:3], "", ",,,,", lines[-(1:3)], ",,,,")))
    expect_clean(saved(cbind(ID = 1:12, survey())))
    expect_clean(csv(lines, to = "latin1"))
    expect_clean(csv(lines, to = "latin1", encoding = "latin1"))
    expect_clean(saved(spoil("height", "n/a"), na.strings = "n/a"), spoil("height", NA))
  })

  test_that(title("a wrong separator or header is recognised"), {
    expect_explained(csv(table_lines(sep = ";")), "not a column.*separator: use read.csv2")
    expect_explained(csv(table_lines(sep = "\t")), "not a column.*separator: use read.delim")
    expect_explained(csv(lines, read.csv2), "not a column.*separator: use read.csv\\(")
    expect_explained(csv(commas, row.names = NULL, header = FALSE), "not a column.*`skip =`")
    expect_explained(csv(c("Survey,,,,", ",,,,", lines)), "not a column.*title.*`skip =`")
    expect_explained(csv(c(toupper(lines[1]), lines[-1])), "Did you mean \"(HABITAT|DEPTH|HEI)")
    expect_explained(csv(lines[-1]), "not a column of `data`. Its columns are")
    lumped <- csv(table_lines(sep = ";"))
    expect_error(mrpp(lumped$height, lumped$block), "`lumped\\$height` is NULL.*separator")
    expect_error(mrpp(lumped[-1], gl(3, 4)), "no columns.*separator")
    expect_error(mrpp(lumped, gl(3, 4)), "is (text|a factor).*(separator|each row)")
  })

  test_that(title("text among numbers is named, in responses and covariates"), {
    cases <- list(
      list("n/a", "\"n/a\".*na.strings"), list("#DIV/0!", "\"#DIV/0!\".*na.strings"),
      list("<5", "\"<5\".*Correct that value"), list("\"12,5\"", "\"12,5\".*read.csv2"),
      list("\"1,204.5\"", "\"1,204.5\".*thousands"), list("1 204", "\"1 204\".*thousands")
    )
    for (case in cases) {
      expect_explained(saved(spoil("height", case[[1]])), paste0("`height`.*", case[[2]]))
      expect_explained(
        saved(spoil("depth", case[[1]])), paste0("`depth`.*", case[[2]]), with_covariate
      )
    }
    expect_explained(csv(commas, sep = ";"), "`height`.*\"12,5\".*read.csv2")
    expect_explained(csv(table_lines(sep = ";"), read.csv2), "`height`.*\"12.5\".*`dec = ")
    points <- csv(sub(";1([0-9]{3})$", ";1.\\1", commas), read.csv2)
    expect_explained(points, "`depth`.*\"1.204\".*marks thousands", with_covariate)
    units <- csv(c(lines[1], ",,m,%,mm", lines[-1]))
    expect_explained(units, "`(height|depth)`.*\"mm?\".*units")
    expect_explained(units[-1, ], "`(height|depth)`.*as.numeric")
  })

  test_that(title("labels that only look different are named"), {
    for (label in c("prairie ", "Prairie", "prairie\u00a0", "**prairie**", "<b>prairie</b>")) {
      expect_explained(saved(spoil("habitat", label, 5)), "`habitat`.*differ only", with_groups)
    }
    expect_explained(saved(spoil("habitat", "wet  heath", 9)), "or spaces, and", with_groups)
    expect_explained(saved(spoil("habitat", "fore\u0302t")), "`habitat`.*encoding", with_groups)
    mixed <- rbind(csv(lines[1:3], to = "latin1"), csv(lines[-(2:3)]))
    expect_explained(mixed, "`habitat`.*encoding", with_groups)
    for (label in c("", "n/a", " NA", "#N/A")) {
      expect_explained(saved(spoil("habitat", label)), "`habitat`.*empty label", with_groups)
    }
    expect_explained(saved(spoil("block", "b1")), "`block`.*differ only", "mrbp")
  })

  test_that(title("totals, codes and empty columns are named"), {
    totals <- paste(c("Total", "", colSums(survey()[3:5])), collapse = ",")
    expect_explained(csv(c(lines, totals)), "row 13 is the sum of the rows above")
    means <- csv(c(lines, "Mean,,11.35,5.1,916"))
    expect_explained(means, "`habitat`.*\"Mean\".*summary", with_groups)
    expect_explained(saved(spoil("height", -999)), "`height`, -999.*missing value")
    expect_explained(saved(spoil("depth", -999)), "`depth`, -999.*missing value", with_covariate)
    expect_explained(saved(spoil("height", rep("", 12))), "`height`.*missing in every row")
    expect_error(
      mrpp(. ~ habitat, csv(paste0(lines, ","))[-2]), "`X`.*missing in every row"
    )
  })
}

test_that("a byte-order mark is recognised, however the reader has spelt it", {
  # Another variable of the same name must not stand in for the column.
  habitat <- gl(2, 6)
  others <- if (l10n_info()[["UTF-8"]]) c("\ufeff", "\u00ef..", "\u00ef\u00bb\u00bf")
  for (mark in c("X.U.FEFF.", "X...", others)) {
    data <- survey()
    names(data)[1] <- paste0(mark, "habitat")
    expect_explained(data, "`habitat`.*byte-order mark.*UTF-8-BOM", with_groups)
    expect_error(mrpp(height ~ habitat, data), "byte-order mark")
    expect_error(mrpp(height ~ block, data, strata = habitat), "byte-order mark")
  }
  skip_if_not(l10n_info()[["UTF-8"]])
  lines <- replace(table_lines(), 1, paste0("\ufeff", table_lines()[1]))
  expect_clean(read_back(lines, fileEncoding = "UTF-8-BOM"))
})

test_that("other reasons for a missing column are told apart", {
  data <- survey()
  expect_error(mrpp(log(heigth) ~ habitat, data), "`heigth` is not a column.*\"height\"")
  expect_error(mrpp(height ~ date, data), "`date` is not a column")
  expect_error(mrpp(height ~ habitat, data, strata = Block), "Did you mean \"block\"")
  expect_error(mrpp(log(block) ~ habitat, data), "Cannot evaluate `log\\(block\\)`")
  expect_error(mrpp(height ~ habitat, data.frame(X.ff..fe.h = 1)), "UTF-16")
  skip_if_not(l10n_info()[["UTF-8"]])
  names(data)[3] <- "h\u00c3.he"
  formula <- reformulate("habitat", as.name("h\u00f6he"))
  expect_error(mrpp(formula, data), "wrong encoding")
})

test_that("IDs and totals among the responses are named", {
  data <- survey()[-2]
  test <- function(data) mrpp(. ~ habitat, data, permutations = 0)
  expect_warning(test(cbind(data, PlotID = 112:101)), "`PlotID` looks like an ID")
  expect_warning(test(cbind(X = 1:6, data[c(1:3, 5:7), ])), "`X` looks like an ID")
  expect_warning(test(cbind(data, Total = rowSums(data[-1]))), "`Total` is the sum")
  numbered <- cbind(id = 1:12, as.matrix(data[-1]))
  expect_warning(mrpp(numbered, data$habitat, permutations = 0), "`id` looks like an ID")
})

test_that("labels that are meant give no warning", {
  skip_on_cran()
  sets <- list(
    c("A+", "A-", "A"), c("*", "**", "***"), c("<5", "5", ">5"), c("1", "2", "control"),
    c("Na", "null", "-"), c("cote", "c\u00f4te", "c\u00f4t\u00e9"), c("partial", "none", "total"),
    c("1", "2", "3"), c("31.01.2024", "29.02.2024", "31.03.2024")
  )
  for (labels in sets) {
    for (as_type in list(identity, factor)) {
      expect_clean(transform(survey(), habitat = as_type(rep(labels, each = 4))))
    }
  }
  expect_clean(transform(survey(), habitat = factor(rep(c(0.5, 1, 2), each = 4))))
  doses <- transform(survey(), dose = rep(c("0,5", "1", "2"), each = 4))
  expect_silent(mrpp(height ~ dose, doses, permutations = 0))
  expect_silent(lad(height ~ factor(dose), doses))
  expect_warning(lad(height ~ dose, doses), "`dose` looks like numbers.*3 categories")
  expect_silent(mrpp(c(1, 1, 2, 1, 1, 6), gl(2, 3)))
})

test_that("workbooks give the clean result or the cause", {
  skip_on_cran()
  skip_if_not_installed("readxl")
  sheet <- function(which, ...) {
    suppressMessages(readxl::read_excel(test_path("untidy", "survey.xlsx"), which, ...))
  }
  expect_clean(sheet("plain"))
  expect_explained(sheet("title"), "not a column.*title.*`skip =`")
  expect_clean(sheet("title", skip = 2))
  expect_explained(sheet("gaps"), "`depth`.*\"n/a\".*`na =`", with_covariate)
  expect_clean(sheet("gaps", na = "n/a"), spoil("depth", NA))
  expect_explained(sheet("text"), "`depth`.*as.numeric", with_covariate)
})

test_that("SPSS files give the clean result or the cause", {
  skip_on_cran()
  skip_if_not_installed("haven")
  path <- test_path("untidy", "survey.sav")
  for (user_na in c(FALSE, TRUE)) {
    data <- haven::read_sav(path, user_na = user_na)
    expect_clean(data[1:12, ])
    for (name in c("lad", "mrpp_lm", "permanova")) {
      expect_equal(survey_tests[[name]](data), survey_tests[[name]](survey()))
    }
    fit <- mrpp(height ~ habitat, data, permutations = 0)
    expect_equal(fit$n, c(5, 4, 4), ignore_attr = TRUE)
    expect_named(fit$n, unique(survey()$habitat))
  }
  data <- survey()
  data$depth <- haven::labelled(data$depth, c(shallowest = 450, deepest = 1530))
  expect_clean(data)
  data$height <- haven::labelled(replace(data$height, 1, 99), c("No answer" = 99))
  expect_explained(data, "`height`, 99 looks like a code for a missing value")
})
