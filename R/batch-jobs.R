# fit_arfima_each() where each series needs a call of the fitting function.

jobs_table <- function(inputs, kind, options, wanted, how) {
  h <- wanted$h
  count <- length(inputs)
  screen <- fitter_screens(kind, options)
  read <- function(y, xreg, weights) {
    attempt(read_member(as_series(y, screen = screen), xreg, weights, h))
  }
  outcomes <- unname(Map(
    read, inputs, each_xreg(options$xreg, count), each_xreg(options$weights, count, "weights")
  ))
  ready <- vapply(outcomes, function(outcome) is.null(outcome$error), NA)
  members <- lapply(outcomes[ready], `[[`, "value")
  options[c("xreg", "weights")] <- NULL
  if (any(ready)) {
    check_member_jobs(members, kind, options)
    plan <- c(wanted, list(
      kind = kind, options = options, start = "start_member", report = "report_member"
    ))
    points <- max(vapply(members, function(member) length(member$series$values), 0))
    fitted <- run_jobs(members, plan, how, points)
    outcomes[ready] <- Map(function(read, outcome) {
      if (h > 0 && !is.null(outcome$error)) outcome <- line_outcome(read$value, h) %||% outcome
      outcome$heard <- c(read$heard, outcome$heard)
      outcome
    }, outcomes[ready], fitted)
  }
  table <- members_frame(names(inputs), outcomes, kind, h)
  first <- seq(1, by = max(h, 1), length.out = count)
  heard <- lapply(outcomes, `[[`, "heard")
  signal_outcomes(table$error[first], table$doubts[first], heard, series_subjects(names(inputs)))
  each <- lapply(outcomes, function(outcome) outcome$value$all)
  gather <- function(name) unlist(lapply(each, `[[`, name), use.names = FALSE)
  with_coefficients(level = wanted$level, table, list(
    row = rep(first, lengths(lapply(each, `[[`, "term"))), term = as.character(gather("term")),
    estimate = as.double(gather("estimate")), se = as.double(gather("se")),
    table = matrix(as.double(gather("table")), length(table_probabilities))
  ))
}

# A `series` with its regressors, their `future` rows, and its `weights`.
read_member <- function(series, xreg, weights, h) {
  future <- NULL
  if (h > 0 && !is.null(xreg)) {
    n <- length(series$values)
    whole <- indexed(add_regressors(lengthened(series, h), xreg))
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
    series <- add_regressors(series, xreg)
  }
  list(series = series, future = future, weights = check_weights(weights, series))
}

# Arguments that suit no kind of series are an error of the call.
check_member_jobs <- function(members, kind, options) {
  traits <- lapply(members, function(x) {
    list(x$series$frequency, colnames(x$series$xreg), is.null(x$weights))
  })
  check <- function(x) check_job(kind, x$series, !is.null(x$weights), options)
  suits <- function(member) is.null(attempt(check(member))$error)
  unlike <- !duplicated(traits) | is.list(options$events) # which only some may have the times of
  if (is.null(Find(suits, members[unlike]))) check(members[[1]])
}

start_member <- function(member, plan) {
  new_job(plan$kind, member$series, member$weights, plan$options)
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
    h <- seq_len(plan$h)
    bands <- forecast_columns(model, h, member$future, plan$level)
    row$columns[forecast_names] <- bands[c("value", "se", "lower", "upper")]
    row$time <- series_time(member$series, length(member$series$values) + h)
  }
  row
}

# NULL unless the member is constant or an exact line.
line_outcome <- function(member, h) {
  series <- member$series
  line <- exact_line(series$values)
  if (!is.null(line)) {
    steps <- length(series$values) + seq_len(h)
    future <- line_at(line, steps)
    columns <- list(pred = future, pred_se = 0, lower = future, upper = future, doubts = "")
    attempt({
      inform("`y` is ", line_label(line), ", so its forecast continues that, and it has no model.")
      list(columns = columns, time = series_time(series, steps))
    })
  }
}

forecast_names <- c("pred", "pred_se", "lower", "upper")

fit_row <- function(fit) {
  coefficients <- fit$coefficients
  evidence <- fit$common %||% fit
  found <- if (!is.null(fit$spec[["searched"]])) fit$spec$event_names
  hidden <- c("d", names(fit$spec$held), found)
  se <- standard_errors(fit)
  list(
    all = list(term = names(coefficients), estimate = coefficients, se = se),
    coefficients = as.list(coefficients[!names(coefficients) %in% hidden]),
    columns = c(
      list(d = coefficients[["d"]], se = se[[1]], aic = 2 * (evidence$df - evidence$loglik)),
      fit[c("loglik", "sigma2", "at_bound", "method")], chosen_columns(fit)
    )
  )
}

posterior_row <- function(posterior) {
  estimates <- estimate_from(posterior_quantiles(posterior, centre_and_spread))
  list(
    all = list(term = posterior_names(posterior), estimate = estimates$value, se = estimates$se),
    coefficients = as.list(setNames(estimates$value, posterior_names(posterior))[-1]),
    columns = c(
      list(d = estimates$value[[1]], se = estimates$se[[1]]), as.list(posterior$probabilities)
    )
  )
}

# A coefficient that has the name of another column gives way.
members_frame <- function(labels, outcomes, kind, h) {
  size <- max(h, 1)
  rows <- lapply(outcomes, function(x) c(x$value$columns, list(error = x$error %||% NA_character_)))
  coefficients <- lapply(outcomes, function(x) x$value$coefficients)
  names_in <- function(lists) as.character(unique(unlist(lapply(lists, names))))
  before <- c("d", "se", "d_lower", "d_upper", "d_max", if (kind != "bayes") "loglik")
  after <- if (kind == "bayes") {
    c("stationary", "mean_reverting", "nobs", "converged", "doubts", "error")
  } else {
    c("sigma2", "nobs", "converged", "at_bound", "doubts", "error", "method", "aic")
  }
  after <- c(after, setdiff(names_in(rows), c(before, after, forecast_names)))
  last <- c(bind_columns(rows, after, size), if (h > 0) {
    times <- lapply(outcomes, function(x) x$value$time)
    c(
      list(h = rep(seq_len(h), length(rows)), time = bind_times(times, h)),
      bind_columns(rows, forecast_names, size)
    )
  })
  last$doubts <- as.character(last$doubts)
  terms <- bind_columns(coefficients, names_in(coefficients), size)
  names(terms) <- utils::tail(make.unique(c(names(last), names(terms))), length(terms))
  first <- c(list(series = rep(labels, each = size)), bind_columns(rows, before, size))
  new_frame(c(first, terms, last))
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
