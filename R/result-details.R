# What a printout and a sentence say of how a test was defined.

describe_weights <- function(weights) {
  if (is.numeric(weights)) {
    return("as given")
  }
  weight_names[[check_choice(weights, names(weight_names), "weights")]]
}

# The "Distance" line of a printout.
describe_distance <- function(options, response) {
  distance <- options$distance
  name <- if (inherits(response, "dist")) {
    method <- attr(response, "method")
    if (identical(method, "symmetric matrix")) {
      "as given (a symmetric matrix, taken as distances)"
    } else {
      paste0("as given", if (is_string(method)) sprintf(" (%s)", method))
    }
  } else if (!is.null(options$period)) {
    paste("arc, with period", format(options$period))
  } else if (is.function(distance)) {
    "from the given function"
  } else if (distance == "minkowski") {
    paste("Minkowski, p =", format(options$p))
  } else if (distance %in% names(distance_names)) {
    distance_names[[distance]]
  } else {
    paste(distance, "(from vegan)")
  }
  scaled <- options$commensurate != "none" && NCOL(response) > 1
  toString(c(
    name,
    if (scaled && options$commensurate == "euclidean") "Euclidean commensuration",
    if (scaled && options$commensurate == "hotelling") "Hotelling commensuration",
    if (is.finite(options$truncate)) {
      paste("truncated at", format(options$truncate))
    },
    if (options$rank) "ranked",
    paste("v =", format(options$v))
  ))
}

# The printout's lines on which rows were used and how they were permuted.
# `input` is from read_rows(), and has a factor `strata` if there are any.
describe_rows <- function(input, control) {
  strata <- names(input$roles$strata)
  design <- control$design
  c(
    Rows = paste0(
      format_count(length(input$rows)),
      if (input$dropped > 0) {
        sprintf(" used; %s dropped for missing values", format_count(input$dropped))
      }
    ),
    Strata = if (length(strata)) {
      sprintf(
        "permuted within the %s of %s",
        counted(nlevels(input$strata), "level"), paste(strata, collapse = ":")
      )
    },
    Design = if (is.matrix(design)) {
      "the given permutations"
    } else if (!is.null(design)) {
      "the given how() design"
    }
  )
}

# The printout's lines on the size of the design.
describe_blocks <- function(input, control) {
  sizes <- c(nlevels(input$group), nlevels(input$block))
  rated <- input$nouns[1] == "object"
  lost <- if (input$dropped > 0) {
    sprintf(
      "; %s dropped for missing values",
      counted(ceiling(input$dropped / sizes[1 + rated]), input$nouns[2 - rated])
    )
  }
  lines <- describe_rows(input, control)
  c(
    Layout = paste0(
      counted(sizes[1], input$nouns[1]), " by ",
      counted(sizes[2], input$nouns[2]), lost
    ),
    lines[names(lines) != "Rows"]
  )
}

# The printout's line on the objects. `input` has `dropped`.
describe_objects <- function(n, input, control) {
  lines <- describe_rows(list(rows = seq_len(n), dropped = input$dropped), control)
  stats::setNames(lines, replace(names(lines), 1, "Objects"))
}
