# Checks that calls in R/ follow the flow in docs/architecture.md: no step calls a
# later one, and no cycle of calls spans more than six files.
steps <- c("utils", "input", "problem", "plan", "engine", "result", "plot")
files <- list.files("R", "[.]R$")

definitions <- do.call(rbind, lapply(files, function(file) {
  assignments <- Filter(function(x) is.call(x) && x[[1]] == "<-", parse(file.path("R", file)))
  do.call(rbind, lapply(assignments, function(x) {
    uses <- codetools::findGlobals(as.function(list(x[[3]])))
    data.frame(file, name = as.character(x[[2]]), uses = c(uses, NA))
  }))
}))
calls <- transform(definitions, to = file[match(uses, name)])
calls <- calls[!is.na(calls$to), ]

# The exported functions come after every step.
step_of <- function(file) match(sub("[-.].*", "", file), steps, length(steps) + 1)
backward <- calls[step_of(calls$file) < step_of(calls$to), ]
faults <- with(backward, sprintf("%s calls %s, of the later %s", file, uses, to))

reach <- diag(length(files)) > 0
reach[cbind(match(calls$file, files), match(calls$to, files))] <- TRUE
for (doubling in seq_len(ceiling(log2(length(files))))) reach <- reach %*% reach > 0
cycles <- unique(lapply(seq_along(files), function(k) files[reach[k, ] & reach[, k]]))
faults <- c(faults, sprintf("A cycle: %s", vapply(cycles[lengths(cycles) > 6], toString, "")))

writeLines(faults)
quit(status = as.integer(length(faults) > 0))
