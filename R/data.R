#' Lead in the soil of two school districts
#'
#' Twenty soil samples from each of two school attendance districts in New
#' Orleans. One value, 21,679, dwarfs the rest.
#'
#' @format A data frame of 40 rows: `district`, a factor, and `lead`, in mg/kg.
#' @source Figure 2.1 of Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016)
#'   *Permutation Statistical Methods: An Integrated Approach*, Springer, who
#'   adapted the data from Berry, Mielke and Mielke.
#' @examples
#' mrpp(lead ~ district, data = soil_lead, method = "pearson3")
#' @docType data
#' @keywords datasets
#' @usage soil_lead
#' @name soil_lead
NULL

#' Two species in fifteen plots
#'
#' A made-up teaching example of community data: three groups of five plots.
#'
#' @format A data frame of 15 rows: `group`, a factor, and the abundances `sp1`
#'   and `sp2`.
#' @source Table 24.2 of McCune, B. and Grace, J. B. (2002) *Analysis of
#'   Ecological Communities*. MjM Software Design.
#' @examples
#' mrpp(. ~ group, data = plots15, distance = "bray")
#' @docType data
#' @keywords datasets
#' @usage plots15
#' @name plots15
NULL

#' Shrub biomass in a randomized block experiment
#'
#' Six reclamation treatments in three blocks on a disturbed site. Treatments
#' `a`, `b` and `c` had no, little and much fertilizer; `d`, `e` and `f` had the
#' same with mulch.
#'
#' @format A data frame of 18 rows: the factors `treatment` and `block`, and the
#'   biomass in grams per square metre of *Atriplex canescens* (`atriplex`),
#'   *Ephedra viridis* (`ephedra`) and *Ceratoides lanata* (`ceratoides`).
#' @source Table 11 of Biondini, M. E., Mielke, P. W. and Redente, E. F. (1988)
#'   Permutation techniques based on Euclidean analysis spaces: a new and
#'   powerful statistical method for ecological research. They credit the data
#'   to Redente and others (1982).
#' @examples
#' aggregate(atriplex ~ treatment, data = shrubs, FUN = median)
#' @docType data
#' @keywords datasets
#' @usage shrubs
#' @name shrubs
NULL
