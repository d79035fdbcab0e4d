# Shares a route among other R processes. Each does numbered parts of the same
# permutations that one thread would do, so the counts add up to the same.

run_on_workers <- function(route, settings, cluster, ns) {
  progress <- settings$progress %||% function(share) NULL
  settings$progress <- NULL
  settings$threads <- 1
  task <- list(
    id = basename(tempfile("task")), call = route$call, spec = route$spec,
    settings = settings, version = getNamespaceVersion("mrpp")
  )
  replies <- tryCatch(
    if (identical(cluster, "future")) {
      run_futures(task, progress)
    } else {
      run_cluster(task, cluster, ns, progress)
    },
    error = function(e) {
      fail(
        "A worker failed, so there is no result: %s. %s", conditionMessage(e),
        "Start new workers, each with this version of mrpp installed."
      )
    }
  )
  list(
    count = Reduce(`+`, lapply(replies, `[[`, "count")),
    null = unlist(lapply(replies, `[[`, "null"))
  )
}

# On a worker: the task that it was last sent.
worker_state <- new.env(parent = emptyenv())

hold_task <- function(task) {
  worker_state$task <- task
  task$id
}

run_part <- function(part, parts, task = worker_state$task) {
  if (!identical(task$version, getNamespaceVersion("mrpp"))) {
    fail("it has mrpp %s", getNamespaceVersion("mrpp"))
  }
  task$settings[c("part", "parts")] <- list(part, parts)
  c(task$call(task$spec, task$settings), list(id = task$id, part = part))
}

# The data go out once; after that, only part numbers do. A round takes about
# two seconds, so that an interrupt leaves little running.
run_cluster <- function(task, cluster, ns, progress) {
  loaded <- parallel::clusterCall(cluster, "requireNamespace", "mrpp")
  if (!all(vapply(loaded, is.logical, NA))) stop_out_of_step()
  if (!all(unlist(loaded))) fail("it cannot load mrpp")
  parallel::clusterCall(cluster, hold_task, task)
  size <- length(cluster)
  rounds <- min(1000, ceiling(ns / 2e9 / size + 1e-9))
  replies <- list()
  for (round in seq_len(rounds)) {
    parts <- (round - 1) * size + seq_len(size)
    replies[parts] <- parallel::clusterApply(
      cluster, parts, run_part, rounds * size
    )
    for (part in parts) {
      tag <- if (is.list(replies[[part]])) replies[[part]][c("id", "part")]
      if (!identical(tag, list(id = task$id, part = part))) stop_out_of_step()
    }
    progress(round / rounds)
  }
  parallel::clusterCall(cluster, hold_task, NULL)
  replies
}

# An interrupted call leaves its replies to be read by the next one.
stop_out_of_step <- function() {
  fail("it is still answering an earlier, interrupted call")
}

# A future carries its own data, so each worker gets just one.
run_futures <- function(task, progress) {
  parts <- min(future::nbrOfWorkers(), 100)
  old <- options(future.globals.maxSize = Inf)
  on.exit(options(old))
  futures <- lapply(seq_len(parts), function(part) {
    future::future(
      run_part(part, parts, task),
      globals = list(run_part = run_part, part = part, parts = parts, task = task)
    )
  })
  lapply(seq_len(parts), function(part) {
    on.exit(progress(part / parts))
    future::value(futures[[part]])
  })
}
