groups_sum_routes <- function(design, spec, sums) list()
