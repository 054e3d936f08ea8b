# Work for the explorer that never holds its page up.
#
# A job is a list: the name of a function of this package, and its arguments. An outcome is a list
# of the job's `value`, or NULL, and the `notes` that it raised.

# Longer work moves to another process. That costs about as much again, so less would not pay.
seconds_in_place <- 0.5
between_looks <- 100 # milliseconds

pending <- list(notes = "Working\u2026", pending = TRUE)

call_job <- function(name, ...) {
  list(name = name, arguments = list(...))
}

# A reactive outcome of the reactive `job`. It is `pending` while another process works on it, and
# that process is stopped as soon as the job changes. An outcome in place of a job is passed on.
reactive_outcome <- function(job, session) {
  worker <- shiny::reactiveVal()
  finished <- shiny::reactiveVal()
  dismiss <- function() {
    shiny::isolate(if (!is.null(worker())) worker()$process$kill())
    worker(NULL)
  }
  begun <- shiny::reactive({
    dismiss()
    finished(NULL)
    outcome <- if (is.null(job()$name)) job() else run_briefly(job())
    if (is.null(outcome)) worker(list(job = job(), process = start_worker(job())))
    outcome
  })
  shiny::observe(if (!is.null(worker())) {
    if (!identical(worker()$job, job())) {
      dismiss()
    } else if (worker()$process$is_alive()) {
      shiny::invalidateLater(between_looks)
    } else {
      result <- with_notes(worker()$process$get_result())
      finished(result$value %||% result)
      worker(NULL)
    }
  })
  session$onSessionEnded(dismiss)
  shiny::onStop(dismiss, session = NULL)
  shiny::reactive(begun() %||% finished() %||% pending)
}

# The job's outcome, or NULL if it needs longer and another process can take it.
run_briefly <- function(job) {
  if (!requireNamespace("callr", quietly = TRUE)) {
    return(run_job(job))
  }
  deadline <- seconds_now() + seconds_in_place
  limited <- function() {
    on.exit(setTimeLimit())
    setTimeLimit(elapsed = seconds_in_place)
    run_job(job)
  }
  outcome <- tryCatch(limited(), error = function(e) NULL)
  if (seconds_now() < deadline) outcome # past it, a part may have been cut short
}

start_worker <- function(job) {
  callr::r_bg(
    run_job, list(job, data_packages()), c(package_library(), .libPaths()), stdout = NULL,
    stderr = NULL, user_profile = FALSE, supervise = TRUE, package = TRUE
  )
}

run_job <- function(job, packages = NULL) {
  for (package in packages) loadNamespace(package)
  with_notes(do.call(job$name, job$arguments))
}

with_notes <- function(code) {
  outcome <- attempt(code, classes = c("warning", "message", "overdiff_note"))
  notes <- c(vapply(outcome$heard, conditionMessage, ""), outcome$error)
  list(value = outcome$value, notes = in_page_words(trimws(notes)))
}

# The value of an outcome. Without one, the output that asked shows why.
value_of <- function(outcome) {
  if (is.null(outcome$value)) {
    kind <- if (isTRUE(outcome$pending)) "pending" else character()
    shiny::validate(paste(outcome$notes, collapse = "\n"), errorClass = kind)
  }
  outcome$value
}
