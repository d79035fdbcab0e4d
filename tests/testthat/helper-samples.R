# A small study: a `table` of counts with named samples, and its `meta`data in the same
# order, with the names in the column `sample`.
named_study <- function(ids = paste0("S-", 1:12)) {
  n <- length(ids)
  meta <- data.frame(
    sample = ids, habitat = rep(c("dry", "wet"), each = n / 2), pair = factor(rep(1:(n / 2), 2)),
    ph = round(rnorm(n, 6), 2)
  )
  table <- matrix(rpois(5 * n, 8) + 1, n, dimnames = list(ids, paste0("sp", 1:5)))
  table[meta$habitat == "wet", 1:2] <- table[meta$habitat == "wet", 1:2] + 9
  list(table = table, meta = meta)
}

# PERMANOVA's F for one grouping, from its definition.
plain_f <- function(table, group) {
  squares <- (as.matrix(dist(table, "manhattan")) / outer(rowSums(table), rowSums(table), "+"))^2
  within <- sum(tapply(seq_along(group), group, function(k) sum(squares[k, k]) / 2 / length(k)))
  df <- length(unique(group)) - 1
  (sum(squares) / 2 / length(group) - within) / df / (within / (length(group) - df - 1))
}

first_f <- function(...) permanova(..., permutations = 0)$F[1]
