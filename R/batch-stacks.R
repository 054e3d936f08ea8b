# fit_arfima_each() where the series share a spec. They need no fit of their own in R, since the
# core stacks their results.

# The interval of d must need no profile, too.
shares_a_spec <- function(options, intervals) {
  own <- c("lambda", "weights", "cycles", "errors", "variance", "events", "lags", "width")
  more <- unlist(options[c("p", "q", "seasonal", "noise", "memory")])
  is_regular <- all(more == 0) && !identical(options$method, "predictive")
  states_model(options) && all(lengths(options[own]) == 0) &&
    (!intervals || is_default_call(options) || is_regular)
}

# As batch_frame() takes them, or NULL if any series is in continuous time. A batch has the `names`
# of all series and the `error` of those that R refuses. The rest have their `ys`, and each is
# `like` a series of its own or one that they share.
stacked_fits <- function(series, plan) {
  batch <- plain_batch(series, plan$options) %||% prepared_batch(split_series(series), plan$options)
  if (any(vapply(batch$like, is_continuous, NA))) {
    return(NULL)
  }
  spec <- shared_spec(batch$like, plan$options)
  each <- function(read, ...) rep_len(lapply(batch$like, read, ...), length(batch$ys))
  xregs <- each(core_xreg)
  terms <- each(mean_names, spec = spec)
  settings <- if (length(batch$like) > 0) with_shared_checks(spec, batch$like) else spec
  tasks <- list(
    count = length(batch$ys), part = function(run) list(ys = batch$ys[run], xregs = xregs[run]),
    work = "fit_stacks", shared = c(settings, plan["intervals"]), longest = 1e5
  )
  fits <- do.call(Map, c(c, run_tasks(tasks, plan$threads, plan$progress)))
  error <- replace(batch$error, is.na(batch$error), fits$error)
  fitted <- which(is.na(error))
  all <- stacked_coefficients(spec, terms[is.na(fits$error)], fits, plan$intervals)
  columns <- lapply(stacked_columns(fits, all, plan$level), `[`, match(seq_along(error), fitted))
  all$row <- fitted[all$row]
  list(
    names = batch$names, columns = append(columns, list(error = error), length(columns) - 2),
    terms = setdiff(c(parameter_names(spec)[-1], unlist(terms)), names(spec$held)), all = all,
    heard = batch$heard
  )
}

# Each entry holds the values of one fit after another, and `error` is NA for those.
fit_stacks <- function(part, spec, threads, advance) {
  entries <- c(
    "coefficients", "coefficient_covariance", "mean", "mean_covariance", "curve", "d_max", "loglik",
    "sigma2", "doubts", "nobs", "method", "df", "common"
  )
  stacks <- ask("fit_stacks", list(new_analysis(part$ys, part$xregs, spec)), threads, entries)
  setNames(stacks, c(entries, "error"))
}

# What R does for each series, no thread can share. So bare numbers with a bare model go straight to
# the core, which finds their faults. NULL for anything else.
plain_batch <- function(series, options) {
  like <- new_series(0, "vector")
  if (!is.null(options$xreg)) {
    return(NULL)
  }
  if (is.mts(series)) {
    like <- as_series(ts(seq_len(nrow(series)), frequency = frequency(series)))
    series <- array(series, dim(series), list(NULL, colnames(series)))
  }
  ys <- split_series(series)
  bare <- all(vapply(ys, is.double, NA)) && all(lengths(lapply(ys, attributes)) == 0)
  if (bare && (!screens(options) || all(vapply(ys, function(y) is.null(.Call(c_screen, y)), NA)))) {
    list(names = names(ys), error = rep(NA_character_, length(ys)), ys = ys, like = list(like))
  }
}

prepared_batch <- function(inputs, options) {
  read <- prepare_each(inputs, options)
  error <- vapply(read$series, function(x) if (is.character(x)) x else NA_character_, "")
  kept <- read$series[is.na(error)]
  ys <- lapply(kept, `[[`, "values")
  list(names = names(inputs), error = error, ys = ys, like = kept, heard = read$heard)
}

stacked_columns <- function(fits, all, level) {
  is_d <- !duplicated(all$row)
  ends <- unname(table_interval(all$table[, is_d, drop = FALSE], level / 100))
  doubts <- doubts_text(fits$doubts)
  dropped <- unique(all$row[is.na(all$estimate) & is_droppable(all$term)])
  doubts[dropped] <- sub("^, ", "", paste0(doubts[dropped], ", dropped_regressor"))
  common <- matrix(fits$common, 4)
  aic <- 2 * (common[3, ] - common[1, ])
  list(
    d = all$estimate[is_d], se = all$se[is_d], d_lower = ends[, 1], d_upper = ends[, 2],
    d_max = fits$d_max, loglik = fits$loglik, sigma2 = fits$sigma2, nobs = as.integer(fits$nobs),
    converged = !grepl("not_converged", doubts, fixed = TRUE),
    at_bound = grepl("at_bound", doubts, fixed = TRUE), doubts = doubts,
    method = name_of(fits$method, codes$method),
    aic = ifelse(is.na(aic), 2 * (fits$df - fits$loglik), aic)
  )
}

# As with_coefficients() takes them. `terms` has the names of each fit's mean terms.
stacked_coefficients <- function(spec, terms, fits, intervals) {
  parameters <- parameter_names(spec)
  orders <- rep(length(parameters), length(terms))
  row <- c(rep(seq_along(terms), orders), rep(seq_along(terms), lengths(terms)))
  diagonals <- function(values, orders) {
    values[sequence(orders, cumsum(orders^2) - orders^2 + 1, orders + 1)]
  }
  variance <- c(
    diagonals(fits$coefficient_covariance, orders), diagonals(fits$mean_covariance, lengths(terms))
  )
  term <- c(rep(parameters, length(terms)), unlist(terms))
  all <- list(
    row = row, term = term, estimate = c(fits$coefficients, fits$mean),
    se = replace(sqrt(variance), term %in% fixed_names(spec), NA)
  )
  all <- lapply(all, `[`, order(row))
  se <- if (intervals) all$se else all$se * NA
  table <- if (intervals && is_default(spec)) fits$curve else wald_table(all$estimate, se)
  c(all, list(table = matrix(table, length(table_probabilities))))
}
