groups_tie_routes <- function(design, spec, sums) list()
