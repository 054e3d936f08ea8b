# fit_arfima_each() where each series needs a call of the fitting function.

# As batch_frame() takes them.
separate_fits <- function(inputs, plan) {
  outcomes <- member_outcomes(inputs, plan)
  field <- function(name) lapply(outcomes, function(outcome) outcome$value[[name]])
  rows <- Map(c, field("columns"), lapply(outcomes, function(x) list(error = x$error)))
  estimates <- field("estimate")
  all <- list(
    row = rep(seq_along(estimates), lengths(estimates)),
    term = as.character(names(unlist(estimates))), estimate = as.double(unlist(estimates)),
    se = as.double(unlist(field("se"))),
    table = matrix(as.double(unlist(field("table"))), length(table_probabilities))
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
  read <- function(y, xreg, weights, width) {
    attempt(read_member(as_series(y, screen = screen, width = width), xreg, weights, plan$h, lags))
  }
  each <- function(name) each_xreg(plan$options[[name]], length(inputs), name)
  outcomes <- unname(Map(read, inputs, each("xreg"), each("weights"), each("width")))
  ready <- vapply(outcomes, function(outcome) is.null(outcome$error), NA)
  if (!any(ready)) {
    return(outcomes)
  }
  members <- lapply(outcomes[ready], `[[`, "value")
  plan$options[c("xreg", "weights", "lags", "width")] <- NULL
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
  estimates <- if (is_posterior(model)) {
    posterior_estimates(model)
  } else {
    list(value = model$coefficients, se = standard_errors(model))
  }
  value <- estimates$value
  spec <- model[["spec"]]
  found <- if (!is.null(spec[["searched"]])) spec$event_names
  columns <- c(d_band(model, plan), model[c("d_max", "nobs")], list(
    se = estimates$se[[1]], converged = !"not_converged" %in% model$doubts,
    doubts = toString(model$doubts)
  ))
  own <- if (is_posterior(model)) model$probabilities else fit_columns(model)
  list(
    estimate = value, se = estimates$se, columns = c(columns, own),
    table = if (plan$intervals) table_of(model) else wald_table(value, value * NA),
    terms = setdiff(names(value), c("d", names(spec$held), found)),
    bands = if (plan$h > 0) model_bands(model, plan$h, member$future, plan$level),
    time = if (plan$h > 0) series_time(member$series, length(member$series$values) + 1:plan$h)
  )
}

fit_columns <- function(fit) {
  aic <- AIC(logLik(fit))
  c(fit[c("loglik", "sigma2", "at_bound", "method")], aic = aic, chosen_columns(fit))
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
