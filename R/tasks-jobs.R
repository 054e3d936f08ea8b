# Many calls of a fitting function, with the core's share of them on threads.
#
# A fitting function checks its arguments, has the core analyse the series, and presents the record.
# Given a `deferred` series it stops half way, and returns a job: the core's `analysis`, and the
# function that will `present` the record. So each result is that of a separate call.

analysed <- function(series, spec, present) {
  job <- list(analysis = fit_analysis(series, spec), present = present)
  if (is.null(series$deferred)) present(ask("fit", job$analysis)) else job
}

fitters <- function() {
  list(fit = fit_arfima, auto = auto_arfima, bayes = bayes_arfima)
}

# What a batch and a roll are both asked. `threads` is NULL if it was not given.
new_plan <- function(fitter, given, threads, progress, level, intervals) {
  kind <- names(Filter(function(known) identical(known, fitter), fitters()))
  if (length(kind) == 0) {
    abort(
      "`fitter` must be the function fit_arfima, auto_arfima or bayes_arfima.\n",
      "Give its arguments beside it, as in `fitter = auto_arfima, max_p = 1`."
    )
  }
  options <- if (kind == "fit") fit_options(given) else match_options(given, fitter, "`fitter`")
  threads <- threads %||% check_control(options$control %||% list())$threads
  list(
    kind = kind, options = options, threads = check_count(threads, "threads", 1, limits$threads),
    progress = check_flag(progress, "progress"), intervals = check_flag(intervals, "intervals"),
    level = check_percentages(check_number(level, "level"))
  )
}

# `series` has its regressors, and `weights` has a value for each of its steps.
new_job <- function(plan, series, weights, options = plan$options) {
  options$weights <- weights[input_rows(series)]
  series$deferred <- TRUE
  class(series) <- "overdiff_series"
  do.call(fitters()[[plan$kind]], c(list(quote(series)), options))
}

# Raises the errors that the arguments would cause whatever the values of the series.
check_job <- function(plan, series, weights) {
  series$values[!is.na(series$values)] <- 1
  suppressMessages(suppressWarnings(new_job(plan, series, if (!is.null(weights)) series$values)))
}

# The plan names two functions: `start(item, plan)` gives a job, and `report(fit, item, plan)` what
# to keep of its result. Each item gets an outcome, as from attempt(). `points` is the length of the
# longest series.
run_jobs <- function(items, plan, points) {
  tasks <- list(
    count = length(items), part = function(run) items[run], work = "work_jobs", shared = plan,
    longest = max(4 * plan$threads, min(256, 2e6 %/% points)),
    user = Filter(is.function, plan$options)
  )
  do.call(c, run_tasks(tasks, plan$threads, plan$progress))
}

work_jobs <- function(items, plan, threads, advance) {
  start <- get(plan$start)
  report <- get(plan$report)
  outcomes <- lapply(items, function(item) attempt(start(item, plan)))
  ready <- which(vapply(outcomes, function(outcome) is.null(outcome$error), NA))
  analyses <- lapply(unname(outcomes[ready]), function(outcome) {
    outcome$value$analysis$spec$intervals <- plan$intervals
    outcome$value$analysis
  })
  records <- ask("fit_each", analyses, threads)
  finish <- function(started, record, item) {
    if (is.character(record)) {
      return(list(error = record, heard = started$heard))
    }
    attempt(report(started$value$present(record), item, plan), started$heard)
  }
  outcomes[ready] <- Map(finish, outcomes[ready], records, items[ready])
  outcomes
}

# The `d`, `d_lower` and `d_upper` of a fit or a posterior, at the plan's `level` in per cent.
d_band <- function(model, plan) {
  d <- if (is_posterior(model)) {
    posterior_quantiles(model, 0.5 + c(0, -1, 1) * plan$level / 200, means = FALSE)[1, ]
  } else {
    c(model$coefficients[[1]], if (plan$intervals) confint(model, "d", plan$level / 100), NA, NA)
  }
  list(d = d[[1]], d_lower = d[[2]], d_upper = d[[3]])
}

# Whether its fitter leaves out what is plainly no data.
plan_screens <- function(plan) {
  screens(if (plan$kind == "bayes") plan$options["screen"] else plan$options)
}

# What was chosen for this series, if anything.
chosen_columns <- function(fit) {
  c(
    if (!is.null(fit[["lambda"]])) fit["lambda"],
    if (!is.null(fit$candidates)) lapply(fit$candidates[chosen_orders], `[`, 1),
    if (!is.null(fit$spec[["searched"]])) list(events = toString(fit$spec$event_names))
  )
}

chosen_orders <- c("p", "q", "P", "D", "Q", "trend")
chosen_names <- c("lambda", chosen_orders, "events")

# The columns `names` of rows that are lists. A row has `size` values in each, or one for them all,
# or none.
bind_columns <- function(rows, names, size) {
  lapply(setNames(nm = names), function(name) {
    values <- lapply(rows, `[[`, name)
    values[lengths(values) == 0] <- NA
    single <- lengths(values) == 1
    rep(unlist(values, use.names = FALSE), rep(ifelse(single, size, 1), lengths(values)))
  })
}
