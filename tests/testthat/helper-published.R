# A table from the literature, by the name of its file in published/data.
published_table <- function(name) {
  path <- test_path("published", "data", paste0(name, ".csv"))
  utils::read.csv(path, stringsAsFactors = TRUE)
}

keppel <- published_table("cai-keppel")
