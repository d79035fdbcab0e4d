set.seed(3)
study <- named_study()
meta <- data.frame(study$meta, row.names = 1)
wanted <- plain_f(study$table, meta$habitat)

test_that("phyloseq's classes serve as response and as data, either way up", {
  skip_on_cran()
  skip_if_not_installed("phyloseq")
  samples <- phyloseq::sample_data(meta[12:1, ])
  for (across in c(TRUE, FALSE)) {
    counts <- phyloseq::otu_table(if (across) t(study$table) else study$table, across)
    whole <- list(ps = phyloseq::phyloseq(counts, samples))
    ps <- whole$ps
    expect_equal(expect_silent(first_f(ps ~ habitat)), wanted)
    expect_equal(first_f(whole$ps ~ habitat), wanted)
    expect_equal(first_f(study$table ~ habitat, ps), wanted)
    expect_equal(suppressMessages(first_f(counts ~ habitat, samples)), wanted)
    expect_equal(
      mrpp(ps, "habitat", strata = pair)$count,
      mrpp(study$table ~ habitat, meta, strata = pair)$count
    )
  }
})

test_that("GlobalPatterns gives the F of its plain table", {
  skip_on_cran()
  skip_if_not_installed("phyloseq")
  ps <- get(utils::data("GlobalPatterns", package = "phyloseq", envir = environment()))
  counts <- t(phyloseq::otu_table(ps)@.Data)
  f <- plain_f(counts, phyloseq::sample_data(ps)$SampleType)
  expect_equal(expect_silent(first_f(ps ~ SampleType)), f)
  expect_equal(first_f(phyloseq::distance(ps, "bray") ~ SampleType), f)
})

test_that("a SummarizedExperiment brings its own data", {
  skip_on_cran()
  skip_if_not_installed("SummarizedExperiment")
  se <- SummarizedExperiment::SummarizedExperiment(list(counts = t(study$table)), colData = meta)
  expect_equal(expect_silent(first_f(se ~ habitat)), wanted)
  expect_equal(first_f(study$table ~ habitat, SummarizedExperiment::colData(se)), wanted)
})

test_that("QIIME 2's row of types is no sample, and its numbers are numbers", {
  rows <- do.call(paste, c(study$meta[12:1, ], sep = "\t"))
  lines <- c("sample-id\thabitat\tpair\tph", "#q2:types\tcategorical\tcategorical\tnumeric", rows)
  right <- permanova(study$table ~ ph + habitat, meta, 0)$F
  for (factors in c(FALSE, TRUE)) {
    for (names in list(NULL, 1)) {
      read <- utils::read.delim(text = lines, stringsAsFactors = factors, row.names = names)
      expect_warning(fit <- suppressMessages(permanova(study$table ~ ph + habitat, read, 0)), NA)
      expect_equal(fit$F, right)
    }
  }
})

test_that("mothur's bookkeeping columns are not taxa", {
  shared <- data.frame(label = 0.03, Group = rownames(meta), numOtus = 5, study$table)[12:1, ]
  rownames(shared) <- NULL
  expect_match(capture_messages(f <- first_f(shared ~ habitat, meta))[1], "`numOtus`")
  expect_equal(f, wanted)
  stacked <- rbind(shared, transform(shared, label = 0.05))
  expect_error(first_f(stacked ~ habitat, meta), "more than one `label`")
})

test_that("a grouped data frame is pooled with a warning, whose idiom works", {
  skip_if_not_installed("dplyr")
  grouped <- dplyr::group_by(ToothGrowth, dose)
  expect_warning(perm_t_test(len ~ supp, grouped), "grouped by `dose`.*group_modify")
  expect_warning(mrpp(grouped[-2], grouped$supp, 0), "grouped by `dose`")
  each <- expect_silent(dplyr::group_modify(grouped, ~ as.data.frame(perm_t_test(len ~ supp, .x))))
  expect_identical(each$dose, c(0.5, 1, 2))
})

test_that("64-bit integers count by their values", {
  skip_if_not_installed("bit64")
  d <- data.frame(y = c(1, 2, 3, 5, 4, 7, 6, 9), reads = 1e8 * c(30, 30, 31, 32, 40, 41, 42, 52))
  long <- transform(d, reads = bit64::as.integer64(reads))
  expect_equal(coef(lad(y ~ log(reads), long)), coef(lad(y ~ log(reads), d)))
  expect_equal(coef(lad(d$y ~ long$reads)), coef(lad(y ~ reads, d)), ignore_attr = TRUE)
  expect_equal(mrpp(long, gl(2, 4))$delta, mrpp(d, gl(2, 4))$delta)
  expect_equal(perm_cor_test(d$y, long$reads)$count, perm_cor_test(d$y, d$reads)$count)
  wide <- bit64::as.integer64("9007199254740993000") + rep(0:1, 4)
  expect_error(mrpp(d$y, wide), "beyond 15 digits")
})

test_that("a wrong separator is named when the whole row became its name", {
  lines <- c("plot;habitat;sp1", paste0("p", 1:6, ";", c("wet", "dry"), ";", 3:8))
  expect_error(mrpp(. ~ habitat, utils::read.csv(text = lines, row.names = 1)), "separator")
})
