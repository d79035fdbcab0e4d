# P-values from three moments.

# The chance of at most `t` under a standardised Pearson type III distribution.
# Near a skewness of 0 the gamma's argument has no digits left, and the normal
# is right to more of them.
pearson3_tail <- function(t, skewness) {
  if (is.na(skewness)) {
    return(NA_real_)
  }
  if (abs(skewness) < 1e-7) {
    return(stats::pnorm(t))
  }
  shape <- 4 / skewness^2
  stats::pgamma(shape + 2 * t / skewness, shape, lower.tail = skewness > 0)
}

# `z` is the statistic in standard units, and `skewness` its own.
pearson3_tails <- function(z, skewness, alternative) {
  switch(alternative,
    less = pearson3_tail(z, skewness),
    greater = pearson3_tail(-z, -skewness),
    min(1, pearson3_tail(-abs(z), skewness) + pearson3_tail(-abs(z), -skewness))
  )
}
