# One block of a study: its series, and what each estimator makes of them.

study_values <- c("d", "se", "lower", "upper", "sigma2", "d_max")

run_blocks <- function(blocks, design, threads, advance) {
  lapply(blocks, run_block, design, advance)
}

# A result is a list of `values`, a column for each estimate, and their `doubts` and `error`.
run_block <- function(block, design, advance = invisible) {
  cell <- design$cells[[block$cell]]
  set_generator(block$state)
  mean <- outer(seq_len(cell$n), seq_along(cell$trend$mean) - 1, "^") %*% cell$trend$mean
  draws <- sim_arfima(
    cell$n, cell$d, cell$ar, cell$ma, mean = mean, nsim = block$drawn,
    rand_gen = cell$errors$draw %||% function(count) generalised_normal(count, cell$errors$shape)
  )
  dim(draws) <- c(cell$n, block$drawn)
  series <- lapply(seq_len(block$size), function(i) draws[, i])
  after <- get(".Random.seed", globalenv())
  outcomes <- do.call(c, lapply(unname(design$estimators), function(estimator) {
    set_generator(after) # one estimator's draws must not move another's
    estimate_block(estimator, cell, series, advance)
  }))
  gather <- function(name) unlist(lapply(outcomes, `[[`, name), use.names = FALSE)
  values <- matrix(gather("values"), length(study_values))
  lacking <- is.na(values[3, ]) & is.na(values[4, ])
  values[3:4, lacking] <- t(wald_interval(values[1, ], values[2, ], design$level))[, lacking]
  list(values = values, doubts = gather("doubts"), error = gather("error"))
}

# With unit variance. Its size to the power `shape` is a gamma variate.
generalised_normal <- function(count, shape) {
  if (shape == 2) {
    return(rnorm(count))
  }
  scale <- exp((lgamma(1 / shape) - lgamma(3 / shape)) / 2)
  scale * runif(count, -1, 1) * rgamma(count, 1 + 1 / shape)^(1 / shape)
}

estimate_block <- function(estimator, cell, series, advance) {
  if (is.function(estimator)) {
    return(lapply(series, try_estimator, estimator, advance))
  }
  options <- estimator_options(estimator, cell)
  if (!estimator$method %in% names(codes$method)) {
    rival <- function(y) do.call(estimate_d, c(list(y), options))
    return(estimate_block(rival, cell, series, advance))
  }
  like <- add_regressors(new_series(series[[1]], "vector"), options$xreg)
  spec <- core_spec(like, shared_spec(list(like), options))
  lost <- if (anyNA(like$values)) ifelse(is.na(like$values), NA, 0) else 0
  xregs <- rep(list(core_xreg(like)), length(series))
  analysis <- new_analysis(lapply(series, `+`, lost), xregs, spec)
  lapply(ask("fit_each", list(analysis), 1), read_core)
}

# The estimator's own arguments, and the true orders and trend where it has none.
estimator_options <- function(estimator, cell) {
  truth <- list(trend = if (cell$trend$degree < 0) "none" else cell$trend$degree)
  if (estimator$method %in% c(names(codes$method), "fox_taqqu", "gmd")) {
    truth[c("p", "q")] <- lengths(cell[c("ar", "ma")])
  }
  c(estimator, truth[setdiff(names(truth), names(estimator))])
}

new_outcome <- function(values = NULL, doubts = NULL, error = NULL) {
  values <- values %||% rep(NA_real_, length(study_values))
  list(values = values, doubts = paste(doubts, collapse = ", "), error = error %||% NA_character_)
}

read_core <- function(core) {
  if (is.character(core)) {
    return(new_outcome(error = core))
  }
  new_outcome(fit_values(core$parameters[1], core), doubt_names(core$doubts))
}

# A fixed d has the variance 0, and no standard error.
fit_values <- function(d, fit) {
  variance <- fit$covariance[1]
  c(d, if (is.na(variance) || variance == 0) NA else sqrt(variance), NA, NA, fit$sigma2, fit$d_max)
}

try_estimator <- function(y, estimator, advance) {
  advance(0)
  outcome <- attempt(read_estimate(estimator(y)), classes = c("warning", "overdiff_note"))
  doubts <- if (is.null(outcome$error)) unique(unlist(lapply(outcome$heard, doubts_in)))
  new_outcome(outcome$value, doubts, outcome$error)
}

# Their names, or the message of a warning that is not ours.
doubts_in <- function(condition) {
  prefix <- "^overdiff_(warning|note)_"
  kinds <- sub(prefix, "", grep(prefix, class(condition), value = TRUE))
  if (length(kinds) > 0) kinds else conditionMessage(condition)
}

read_estimate <- function(x) {
  if (inherits(x, "overdiff_fit")) {
    x <- unclass(x)
    return(fit_values(x$coefficients[[1]], x))
  }
  parts <- if (is.numeric(x) && length(x) == 1) list(d = x) else as.list(x)
  values <- vapply(study_values, function(name) as.double(parts[[name]] %||% NA)[1], 0)
  if (!is_number(parts[["d"]])) {
    abort(
      "The estimator must return one finite `d`, but it gave ", describe(parts[["d"]] %||% x), "."
    )
  }
  unname(values)
}
