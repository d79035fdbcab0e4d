# Everything that exists for the sake of vegan and its users' scripts.

# `weight.type` is vegan's spelling of `weights`.
vegan_weights <- function(weights, type, both) {
  if (is.null(type)) {
    return(weights)
  }
  if (both) fail("Give `weights` or `weight.type`, not both.")
  if (!is_number(type) || !type %in% 1:3) {
    stop_argument("weight.type", "1, 2 or 3", type)
  }
  names(weight_names)[type]
}

# vegan's names for the fields of an MRPP result. Its E.delta is the mean of all
# distances, even where strata give delta another null mean.
vegan_fields <- function(fit, mean) {
  list(
    A = if (mean > 0) 1 - fit$delta / mean else NA_real_, E.delta = mean,
    Pvalue = fit$p.value, classdelta = fit$xi, boot.deltas = fit$null,
    permutations = if (is.na(fit$total)) 0 else fit$total
  )
}

vegan_distances <- function(x, name) {
  unknown <- function() {
    fail(
      "Unknown distance %s. Use %s, or, with vegan installed, a method of %s.",
      quoted(name), quoted(names(distance_names), most = Inf, last = "or"),
      "vegdist()"
    )
  }
  if (!requireNamespace("vegan", quietly = TRUE)) unknown()
  probe <- try(vegan::vegdist(cbind(1:3, c(2, 1, 5)), name), silent = TRUE)
  if (inherits(probe, "try-error")) unknown()
  vegan::vegdist(x, name)
}
