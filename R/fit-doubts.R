# Reasons to doubt a fit, and how they are put to the user.

doubt_names <- function(flags) {
  if (flags == 0) character() else names(codes$doubt)[bitwAnd(flags, codes$doubt) > 0]
}

# The names in each set of flags, as one string.
doubts_text <- function(flags) {
  kinds <- unique(flags)
  vapply(kinds, function(x) toString(doubt_names(x)), "")[match(flags, kinds)]
}

# A trend that differencing cancels is no doubt.
is_droppable <- function(terms) {
  !grepl("^(intercept|trend[0-9]+)$", terms)
}

# The user's regressors and events that have no estimate.
unestimated_terms <- function(model, spec, estimates = coef(model)) {
  intersect(c(colnames(model$series$xreg), spec$event_names), names(which(is.na(estimates))))
}

# One condition, with a class for each doubt. `describe` gives the messages of some of them.
signal_doubts <- function(doubts, describe) {
  loud <- doubts[!doubts %in% quiet_doubts]
  classes <- paste0(ifelse(doubts %in% loud, "overdiff_warning_", "overdiff_note_"), doubts)
  if (length(loud) > 0) {
    warn(paste(describe(loud), collapse = "\n"), classes = classes)
  } else if (length(doubts) > 0) {
    signal_note(paste(describe(doubts), collapse = "\n"), classes = classes)
  }
}

warn_of_doubts <- function(fit) {
  if (length(fit$doubts) > 0) signal_doubts(fit$doubts, function(which) doubt_messages(fit, which))
  fit
}

doubt_messages <- function(fit, doubts = fit$doubts) {
  vapply(doubts, doubt_message, "", fit, USE.NAMES = FALSE)
}

doubt_message <- function(doubt, fit) {
  spec <- fit[["spec"]] %||% fit$tables
  if (doubt == "at_minimum" && !is.null(spec[["spans"]])) {
    return(paste(
      "The values are too rough for their spans, so d may be far lower than its interval says: it",
      "is held near 0.5 for points, and above -0.5 for means. Give the `width` that each value",
      "averages, or try noise = TRUE."
    ))
  }
  is_fgn <- identical(spec$memory, "fgn")
  of_posterior <- if (is_posterior(fit)) posterior_message(doubt, fit)
  (if (is_fgn) fgn_message(doubt, fit)) %||% of_posterior %||% switch(doubt,
    at_bound = paste0(
      "The likelihood still rises at the bound d_max = ", fit$d_max,
      ", so d may be higher and has no standard error.",
      if (fit$spec$bound == "fixed") " Raise `d_max`, or leave it at \"auto\"."
    ),
    at_limit = paste0(
      "The rule asked for a bound above ", fit$d_max, ", which ",
      if (fit$d_max + 1 > fit$spec$d_limit) "`d_limit`" else "the length of the series",
      " forbids. The series may be too short, too smooth or explosive."
    ),
    infinite_variance = paste(
      "`shape` is at its least, 2.01: the tails are so heavy that the errors may have no variance.",
      "Then sigma2 and the standard errors of forecasts mean little, though their intervals hold.",
      "Look for repeated or wrong values, or try a transformation."
    ),
    normal_tails = paste(
      "`shape` is infinite: the tails are no heavier than the normal law's, so it has no standard",
      "error. confint() gives its lower limit."
    ),
    steady_variance = paste(
      "The variance does not respond to the errors, so its coefficients mean nothing.",
      "Use variance = \"constant\"."
    ),
    lasting_variance = paste(
      sprintf("The variance does not revert to a level: its persistence is %.3f,", fit$persistence),
      "so forecast intervals widen without end. Trust them only a few steps ahead, or try",
      "variance = \"figarch\"."
    ),
    missed_pattern = pattern_message(fit),
    outlier = outlier_message(fit),
    missing_code = code_message(fit),
    many_events = paste0(
      "The search stopped at ", counted(nrow(fit$events), "event"), ", and would have found more. ",
      "The errors are likely not normal: try errors = \"t\" or a transformation, or search for ",
      "shifts alone."
    ),
    not_chosen = unchosen_message(fit),
    at_minimum = paste0(
      "d is at d_min = ", fit$spec$d_min, ", so it may be lower and has no standard error. ",
      "The series may have been differenced too often."
    ),
    not_converged = "The search did not converge, so a better fit may exist. Try fewer terms.",
    rival_mode = rival_message(fit$modes),
    reml_rival = paste(
      "Estimating the mean favours this mode: with the mean integrated out, one with another d is",
      "as likely. See `$modes`, and try method = \"reml\" or fewer AR terms."
    ),
    rounding = paste(
      "The series is so long, and d so far from 0, that rounding error affects the likelihood.",
      "Fit a shorter stretch."
    ),
    no_covariance = paste(
      "The likelihood is flat or ridged at the estimates, so some have no standard error.",
      "The model may have too many terms."
    ),
    unit_root = paste(
      "An AR or MA root is on the unit circle, where standard errors do not hold.",
      "It may stand in for a change in d, or cancel another root."
    ),
    noise_or_ma = paste(
      "The series cannot tell the noise from the MA terms: either alone fits about as well.",
      "Keep the one that has a meaning."
    ),
    cancelled_trend = paste0(
      "The bound's differences cancel a trend that the series has and the model lacks, so its ",
      "forecasts would leave that trend out. ", trend_remedy(fit)
    ),
    residual_size = paste(
      "The one-step errors are far from the size that sigma2 gives them, so forecast intervals",
      "would mislead.", trend_remedy(fit)
    ),
    no_inner_mode = paste(
      "The likelihood is nearly level along a ridge where the terms stand in for each other or for",
      "d, so the estimates are the ridge's centre and not its highest point. Fewer terms may do."
    ),
    dropped_regressor = paste0(
      "These regressors are collinear with earlier terms or cancelled by differencing, ",
      "and get NA: ",
      listed(fit$dropped %||% unestimated_terms(fit, fit$spec)), "."
    )
  )
}

# These two give NULL for a doubt that has its usual meaning.
fgn_message <- function(doubt, model) {
  if (doubt == if (is_posterior(model)) "at_limit" else "at_bound") {
    paste(
      "The likelihood still rises at H = 1, the most that fractional Gaussian noise has. The",
      "series may not be stationary: try memory = \"fractional\"."
    )
  } else if (doubt == "at_minimum") {
    paste(
      "The likelihood still rises at H = 0, the least that fractional Gaussian noise has. The",
      "series may have been differenced too often."
    )
  }
}

posterior_message <- function(doubt, posterior) {
  switch(doubt,
    not_converged = paste0(
      "The integration stopped short, at an effective sample size of ",
      big(round(posterior$effective_size)), " after ", big(posterior$evaluations),
      " evaluations, so the posterior may be inaccurate. Raise `max_evaluations`, or try fewer AR ",
      "and MA terms."
    ),
    at_limit = paste0(
      "d presses on ", posterior$d_max, ", the highest bound for this series, so it may be higher."
    ),
    at_minimum = "d presses on -2.5, so it may be lower. `y` may have been differenced too often."
  )
}

trend_remedy <- function(fit) {
  paste0(
    "Try ", next_trend(fit), ", or ",
    if (fit$spec$method != "exact") "method = \"predictive\"." else "leave `d_max` at \"auto\"."
  )
}

# The lowest trend that the model lacks and that its own differences would not cancel.
next_trend <- function(fit) {
  cancelled <- fit$spec$seasonal_d + differences_for(least_bound(total_memory(fit)))
  degree <- max(fit$spec$trend + 1, cancelled, 1)
  paste("trend =", c(quoted(names(trends)[trends == degree]), degree)[1])
}

rival_message <- function(modes) {
  modes <- unclass(modes) # most short fits come here, and a data frame's columns are slow to get
  close <- which(modes$loglik > modes$loglik[1] - qchisq(0.95, 1) / 2)
  rival <- close[which.max(abs(modes$d[close] - modes$d[1]))]
  fall <- modes$loglik[1] - modes$loglik[rival]
  sprintf(
    paste(
      "The likelihood has another peak at d = %.3f, %.2f %s than at d = %.3f%s. So go by the",
      "interval for d, and not by its standard error. `$modes` lists the peaks."
    ),
    modes$d[rival], abs(fall), if (fall >= 0) "lower" else "higher", modes$d[1],
    if (fall >= 0) "" else " but too narrow to hold as much probability"
  )
}
