# Routes: the ways in which a problem can be counted, and what their calls share.

# One way to a count. `call(spec, run)` is a function of this package (so that a
# worker process can find it) that returns list(count, null), or list(p) where
# counts overflow. `work` is its cost, or for resampling its fixed cost, with
# `each` for a permutation; values of at most `bound` count. `report` turns the
# kernel's values into the statistic's. An exact route that `keeps` can list
# them all, and one that `splits` does the `part` of the work that `run` names.
# Each value that it lists stands for `copies` arrangements.
# `finish` is applied to the returned list once the parts have been added up.
new_route <- function(call, spec, work, each = 0, bound = NULL,
                      report = identity, keeps = FALSE, splits = TRUE,
                      finish = identity, copies = 1) {
  list(
    call = call, spec = spec, work = work, each = each, bound = bound,
    report = report, keeps = keeps, splits = splits, finish = finish, copies = copies
  )
}

scaled_by <- function(unit) {
  force(unit)
  function(values) values * unit
}

# The problem with its null distribution in other units: `convert` takes the
# values that the routes now report.
report_as <- function(problem, convert) {
  wrap <- function(route) {
    report <- route$report
    if (!is.null(route)) route$report <- function(values) convert(report(values))
    route
  }
  for (routes in c("exact", "resample")) {
    problem[[routes]] <- lapply(problem[[routes]], wrap)
  }
  problem
}

# Runs a resampling route without a draw from R's generator: on the `count`
# columns of `rows`, or else on one fixed set of permutations within `strata`.
call_route <- function(route, run, count, rows = NULL, strata = NULL) {
  route$call(route$spec, c(run, list(
    permutations = count, each = route$each, bound = route$bound, matrix = rows,
    strata = if (!is.null(strata)) as.integer(strata), key = c(0, 0)
  )))
}

# What a route returns for `count` among `among` equally likely arrangements.
share_of <- function(count, among, total) {
  if (total < 2^53) {
    return(list(count = round(count * (total / among))))
  }
  list(p = min(1, count / among))
}

table_share <- function(weight, extreme, total) {
  share_of(sum(weight[extreme]), sum(weight), total)
}
