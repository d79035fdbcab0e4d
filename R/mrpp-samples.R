#' Samples and their metadata
#'
#' Where the response and the metadata both name their samples, every function
#' pairs them by those names, and says so if that moves or drops a row.
#'
#' @section Where the names are:
#' The response's are its row names, a vector's names or a `dist`'s labels. The
#' metadata's are the row names of `data` unless they are automatic, the names of
#' a grouping, or a column of `data` that holds most of the response's names. A
#' column of numbers is tried if it comes first, is named like an ID, or holds
#' every name. Names are the same if they differ only as [read.csv()] changes them:
#' `"S-1"` and `"S.1"`, or `"X007"` and 7.
#'
#' `id = "column"` names the column, in `data`, in a response that is a data frame,
#' or in both. `id = FALSE` pairs the rows by position.
#'
#' | the two sides | what happens |
#' | --- | --- |
#' | shared names are in the same rows | position; a warning of names that are not shared |
#' | shared names are in other rows, or the lengths differ | matched by name, with a message |
#' | metadata with no sample | left out |
#' | a sample with no metadata | dropped, counted in `dropped`, and named in a warning |
#' | the names are 1 to N, in two orders | position, with a warning; `id = TRUE` matches them |
#' | a name is repeated, and out of place | an error |
#' | the response's columns bear the names | transposed, with a message; text columns are left out |
#' | no name is shared | position; a warning if they differ only in case or punctuation |
#'
#' After matching, the rows are in the metadata's order, which `subset`, `strata` and
#' a `how()` design follow. A bare column such as `meta$group` has no names, so
#' `mrpp(table, meta$group)` pairs by position: write `mrpp(table ~ group, meta)`.
#' Two paired samples or two variables are matched only if they have the same names.
#'
#' @section Other programs' tables:
#' * A phyloseq or SummarizedExperiment object is a response that brings its own
#'   `data`, as in `permanova(ps ~ diet)`; of the latter, the first assay counts. It
#'   also lends its metadata to a response made from it, such as
#'   `phyloseq::distance(ps, "bray") ~ diet`. `otu_table`, `sample_data` and
#'   `DataFrame` serve on their own.
#' * QIIME 2's `#q2:types` row is no sample, and the columns that it calls numeric are
#'   numbers.
#' * In mothur's shared file, `label` and `numOtus` are left out, and `Group` names the
#'   samples.
#' * 64-bit integers count by their values. A data frame grouped by dplyr is pooled,
#'   with a warning.
#'
#' @section Matrices of distances:
#' A square matrix is distances if it is symmetric with a zero or empty diagonal, to
#' within 2e-7 of its largest value, or if one triangle is empty. Zeros count as empty
#' if the rows and columns have the same names. If the names show that only the rows
#' were sorted or cut, the columns follow them; if the columns were cut, that is an
#' error. Similarities, which have a constant and largest diagonal or the class
#' `"simil"`, are refused with the conversion to write.
#'
#' @section Designs:
#' In `strata`, `a:b`, `a * b`, `a + b` and `a / b` all mean the cells, and a string
#' names a column. A `how()` design made for all the rows follows those that are
#' dropped, unless that would cut a series or grid, or leave plots of unequal size to
#' change places. A term, species or pair that the strata or the design leave nothing
#' to permute has `NA` for its p-value, and a note. A single test of such groups has
#' one arrangement, and so a p-value of 1, and the same note.
#'
#' @examples
#' table <- as.matrix(plots15[-1])
#' rownames(table) <- paste0("plot", 1:15)
#' meta <- data.frame(plot = rownames(table), group = plots15$group)[15:1, ]
#'
#' # Taxa in rows, and the metadata in another order
#' permanova(t(table) ~ group, meta)
#' @name mrpp-samples
NULL
