# fit_arfima_each() where each series needs a call of the fitting function.

# As batch_frame() takes them.
separate_fits <- function(inputs, plan) {
  outcomes <- member_outcomes(inputs, plan)
  field <- function(name) lapply(outcomes, function(outcome) outcome$value[[name]])
  rows <- Map(c, field("columns"), lapply(outcomes, function(x) list(error = x$error)))
  each <- field("all")
  gather <- function(name) unlist(lapply(each, `[[`, name), use.names = FALSE)
  all <- list(
    row = rep(seq_along(each), lengths(lapply(each, `[[`, "term"))),
    term = as.character(gather("term")), estimate = as.double(gather("estimate")),
    se = as.double(gather("se")),
    table = matrix(as.double(gather("table")), length(table_probabilities))
  )
  columns <- bind_columns(rows, union(usual_columns(plan$kind), unlist(lapply(rows, names))), 1)
  columns[c("doubts", "error")] <- lapply(columns[c("doubts", "error")], as.character)
  list(
    names = names(inputs), columns = columns, all = all, heard = lapply(outcomes, `[[`, "heard"),
    terms = as.character(unique(unlist(field("terms")))),
    ahead = if (plan$h > 0) bind_forecasts(field("bands"), field("time"), plan$h)
  )
}

usual_columns <- function(kind) {
  c("d", "se", "d_lower", "d_upper", "d_max", if (kind == "bayes") {
    c("stationary", "mean_reverting", "nobs", "converged", "doubts", "error")
  } else {
    c("loglik", "sigma2", "nobs", "converged", "at_bound", "doubts", "error", "method", "aic")
  })
}

member_outcomes <- function(inputs, plan) {
  screen <- plan_screens(plan)
  lags <- plan$options$lags
  read <- function(y, xreg, weights) {
    attempt(read_member(as_series(y, screen = screen), xreg, weights, plan$h, lags))
  }
  each <- function(name) each_xreg(plan$options[[name]], length(inputs), name)
  outcomes <- unname(Map(read, inputs, each("xreg"), each("weights")))
  ready <- vapply(outcomes, function(outcome) is.null(outcome$error), NA)
  if (!any(ready)) {
    return(outcomes)
  }
  members <- lapply(outcomes[ready], `[[`, "value")
  plan$options[c("xreg", "weights", "lags")] <- NULL
  check_member_jobs(members, plan)
  points <- max(vapply(members, function(member) length(member$series$values), 0))
  fitted <- run_jobs(members, c(plan, start = "start_member", report = "report_member"), points)
  outcomes[ready] <- Map(function(read, outcome) {
    if (!is.null(outcome$error)) outcome <- line_outcome(read$value, plan$h) %||% outcome
    outcome$heard <- c(read$heard, outcome$heard)
    outcome
  }, outcomes[ready], fitted)
  outcomes
}

# A `series` with its regressors, their `future` rows, and its `weights`.
read_member <- function(series, xreg, weights, h, lags) {
  future <- NULL
  if (h > 0 && !is.null(xreg)) {
    n <- length(series$values)
    whole <- indexed(add_regressors(lengthened(series, h), xreg, lags = lags))
    past <- series_window(whole, 1, n)
    regressors <- intersect(c("values", "xreg", "levels", "scales"), names(past))
    series[regressors] <- past[regressors]
    future <- regressors_at(whole, n + seq_len(h), series$levels)
    if (anyNA(future)) {
      abort(
        "`xreg` is missing, or has a level that the fit has not seen, ",
        counted(which(is.na(rowSums(future)))[1], "step"), " ahead."
      )
    }
  } else {
    series <- add_regressors(series, xreg, lags = lags)
  }
  list(series = series, future = future, weights = check_weights(weights, series))
}

# Arguments that suit no kind of series are an error of the call.
check_member_jobs <- function(members, plan) {
  traits <- lapply(members, function(x) {
    list(x$series$frequency, colnames(x$series$xreg), is.null(x$weights))
  })
  check <- function(x) check_job(plan, x$series, x$weights)
  suits <- function(member) is.null(attempt(check(member))$error)
  unlike <- !duplicated(traits) | is.list(plan$options$events) # whose times only some may have
  if (is.null(Find(suits, members[unlike]))) check(members[[1]])
}

start_member <- function(member, plan) {
  new_job(plan, member$series, member$weights)
}

report_member <- function(model, member, plan) {
  row <- if (is_posterior(model)) posterior_row(model) else fit_row(model)
  estimate <- row$all$estimate
  row$all$table <- if (plan$intervals) table_of(model) else wald_table(estimate, estimate * NA)
  row$columns[c("d_lower", "d_upper")] <- d_band(model, plan)[-1]
  row$columns[c("d_max", "nobs", "converged", "doubts")] <- list(
    model$d_max, model$nobs, !"not_converged" %in% model$doubts, toString(model$doubts)
  )
  if (plan$h > 0) {
    row$bands <- model_bands(model, plan$h, member$future, plan$level)
    row$time <- series_time(member$series, length(member$series$values) + seq_len(plan$h))
  }
  row
}

# NULL unless the member is constant or an exact line, and is to be forecast.
line_outcome <- function(member, h) {
  series <- member$series
  line <- if (h > 0) exact_line(series$values)
  if (!is.null(line)) {
    steps <- length(series$values) + seq_len(h)
    future <- line_at(line, steps)
    bands <- list(value = future, se = 0, lower = future, upper = future)
    attempt({
      inform("`y` is ", line_label(line), ", so its forecast continues that, and it has no model.")
      list(columns = list(doubts = ""), bands = bands, time = series_time(series, steps))
    })
  }
}

fit_row <- function(fit) {
  coefficients <- fit$coefficients
  evidence <- fit$common %||% fit
  found <- if (!is.null(fit$spec[["searched"]])) fit$spec$event_names
  hidden <- c("d", names(fit$spec$held), found)
  se <- standard_errors(fit)
  list(
    all = list(term = names(coefficients), estimate = coefficients, se = se),
    terms = setdiff(names(coefficients), hidden),
    columns = c(
      list(d = coefficients[["d"]], se = se[[1]], aic = 2 * (evidence$df - evidence$loglik)),
      fit[c("loglik", "sigma2", "at_bound", "method")], chosen_columns(fit)
    )
  )
}

posterior_row <- function(posterior) {
  estimates <- posterior_estimates(posterior)
  list(
    all = list(term = names(estimates$value), estimate = estimates$value, se = estimates$se),
    terms = names(estimates$value)[-1],
    columns = c(
      list(d = estimates$value[[1]], se = estimates$se[[1]]), as.list(posterior$probabilities)
    )
  )
}

bind_forecasts <- function(bands, times, h) {
  columns <- bind_columns(bands, c("value", "se", "lower", "upper"), h)
  names(columns)[1:2] <- c("pred", "pred_se")
  c(list(h = rep(seq_len(h), length(bands)), time = bind_times(times, h)), columns)
}

# Times of several classes become text. A series that failed has none.
bind_times <- function(times, h) {
  known <- lengths(times) > 0
  if (!any(known)) {
    return(rep(NA_real_, h * length(times)))
  }
  times <- times[known]
  if (length(unique(lapply(times, oldClass))) > 1) times <- lapply(times, as.character)
  known <- rep(known, each = h)
  do.call(c, times)[replace(cumsum(known), !known, NA)]
}
