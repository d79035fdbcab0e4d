#' @keywords internal
#' @useDynLib mrpp, .registration = TRUE, .fixes = "C_"
"_PACKAGE"
