#' Choose the AR and MA orders
#'
#' Fits every ARFIMA(p,d,q) up to the given orders and returns the best by an information criterion.
#'
#' All candidates share one bound, so that their likelihoods are comparable. It starts as the bound
#' of ARFIMA(0,d,0), and rises if the winner, fitted by itself, would choose a higher one.
#'
#' @inheritParams fit_arfima
#' @param max_p,max_q The highest orders to try.
#' @param ic `"bic"`, `"aic"` or `"aicc"`.
#' @param ... Other arguments of [fit_arfima()], by name.
#' @return The best fit. Its `candidates` is a data frame, best first: `p`, `q`, `d`, `d_max`,
#'   `loglik`, `aic`, `aicc`, `bic`, `doubts`, and the `error` of any that could not be fitted.
#' @examples
#' fit <- auto_arfima(series_c, max_p = 1, max_q = 1)
#' fit$candidates
#' @export
auto_arfima <- function(y, max_p = 3, max_q = 3, ic = "bic", ...) {
  orders <- expand.grid(
    p = 0:check_count(max_p, "max_p", most = 15), q = 0:check_count(max_q, "max_q", most = 15)
  )
  ic <- check_choice(ic, "ic", c("bic", "aic", "aicc"))
  options <- fit_options(...)
  if (any(c("p", "q") %in% names(options))) {
    abort("Give `max_p` and `max_q` in place of `p` and `q`.")
  }
  series <- add_regressors(as_series(y), options$xreg)
  lambda <- options$lambda
  options$lambda <- NULL
  spec_of <- function(p, q) shared_spec(list(series), c(options, p = p, q = q))
  series <- transform_series(series, lambda, spec_of(0, 0))
  d_max <- fit_series(series, spec_of(0, 0))$d_max
  repeat {
    fits <- Map(
      function(p, q) try_fit(series, with_bound(spec_of(p, q), d_max)), orders$p, orders$q
    )
    table <- cbind(orders, do.call(rbind, lapply(fits, candidate_row)))
    best <- which.min(table[[ic]])
    own <- fit_series(series, spec_of(orders$p[best], orders$q[best]))
    if (own$d_max <= d_max) break
    d_max <- own$d_max
  }
  fit <- if (own$d_max == d_max) own else fits[[best]]
  fit$call <- winning_call(match.call(), fit)
  fit$candidates <- plain_frame(table[order(table[[ic]]), ])
  warn_of_doubts(fit)
}

try_fit <- function(series, spec) {
  tryCatch(fit_series(series, spec), overdiff_error = conditionMessage)
}

candidate_row <- function(fit) {
  if (is.character(fit)) {
    return(data.frame(
      d = NA, d_max = NA, loglik = NA, aic = NA, aicc = NA, bic = NA, doubts = NA, error = fit
    ))
  }
  data.frame(
    d = coef(fit)[["d"]], d_max = fit$d_max, loglik = fit$loglik, aic = AIC(fit),
    aicc = AIC(fit) + 2 * fit$df * (fit$df + 1) / max(0, fit$nobs - fit$df - 1), bic = BIC(fit),
    doubts = toString(fit$doubts), error = NA_character_
  )
}

# The call of fit_arfima() that gives this fit, for update().
winning_call <- function(call, fit) {
  call <- call[!names(call) %in% c("max_p", "max_q", "ic")]
  call[[1]] <- quote(overdiff::fit_arfima)
  call$p <- fit$spec$p
  call$q <- fit$spec$q
  call$d_max <- fit$d_max
  call
}
