#' @rdname predict.overdiff_fit
#' @export
simulate.overdiff_fit <- function(object, nsim = 1, seed = NULL, n.ahead = NULL, newxreg = NULL,
                                  ..., length = NULL) {
  check_dots_empty(...)
  series <- check_fit_or_posterior(object, "object")$series
  n <- NROW(series$values)
  nsim <- check_count(nsim, "nsim", 1)
  if (!is.null(length) && !is.null(n.ahead)) abort("Give `length` or `n.ahead`, not both.")
  if (!is.null(length) || is.null(n.ahead) && is.null(newxreg)) {
    steps <- if (is.null(length)) input_rows(series) else seq_len(check_count(length, "length", 1))
    draws <- with_seed(seed, new_series_draws(object, nsim, max(steps, n), newxreg))
    draws <- draws[steps, , drop = FALSE]
  } else {
    n.ahead <- check_horizon(n.ahead %||% future_rows(newxreg, series), "n.ahead")
    steps <- n + seq_len(n.ahead)
    xreg <- future_xreg(object, n.ahead, newxreg, "newxreg")
    draws <- with_seed(seed, future_draws(object, nsim, n.ahead, xreg))
  }
  simulation_frame(draws, series, steps, seed)
}

# Of `n` steps, which may be more than the model's series has.
new_series_draws <- function(model, nsim, n, xreg) {
  check_cells(n, nsim, "nsim")
  analysis <- analysis_of(model)
  more <- n - length(model$series$values)
  if (more > 0) {
    analysis$xregs <- list(core_xreg(extend(model$series, more, xreg, "newxreg")))
    analysis$ys[[1]] <- c(analysis$ys[[1]], rep(NA, more))
  } else if (!is.null(xreg)) {
    refuse_unused("newxreg", "unless `length` goes past the end of the series")
  }
  matrix(ask("simulate", analysis, 0, NULL, nsim, n, NULL), n)
}

simulation_frame <- function(draws, series, steps, seed) {
  colnames(draws) <- paste0("sim_", seq_len(ncol(draws)))
  if (!is.null(series$calendar)) rownames(draws) <- format(series_time(series, steps), trim = TRUE)
  structure(as.data.frame(draws), seed = seed)
}

with_seed <- function(seed, code) {
  if (is.null(seed)) {
    return(code)
  }
  keeping_seed({
    set.seed(check_seed(seed))
    code
  })
}

check_seed <- function(seed) {
  check_count(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
}

keeping_seed <- function(code) {
  before <- get0(".Random.seed", globalenv(), inherits = FALSE)
  kinds <- RNGkind()
  on.exit({
    suppressWarnings(do.call(RNGkind, as.list(kinds)))
    if (is.null(before)) rm(".Random.seed", envir = globalenv()) else set_generator(before)
  })
  code
}

set_generator <- function(state) {
  assign(".Random.seed", state, envir = globalenv())
}

# `errors` is NULL, or standardised ones to draw from; if it is a matrix, they are taken in turn.
future_draws <- function(model, nsim, h, xreg, errors = NULL) {
  check_cells(h, nsim, "nsim")
  matrix(ask("simulate", forecaster_of(model), h, xreg, nsim, h, errors), h)
}
