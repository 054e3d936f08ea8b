# Reasons to doubt a fit, and how they are put to the user.

doubt_names <- function(flags) {
  if (flags == 0) character() else names(codes$doubt)[bitwAnd(flags, codes$doubt) > 0]
}

dropped_regressors <- function(core, terms) {
  grep("^(intercept|trend[0-9]+)$", terms[is.na(core$mean)], value = TRUE, invert = TRUE)
}

warn_of_doubts <- function(fit) {
  if (length(fit$doubts) > 0) warn(paste(doubt_messages(fit), collapse = "\n"), kind = fit$doubts)
  fit
}

doubt_messages <- function(fit) {
  vapply(fit$doubts, doubt_message, "", fit = fit, USE.NAMES = FALSE)
}

doubt_message <- function(doubt, fit) {
  if (identical(fit$spec$memory, "fgn") && doubt %in% names(fgn_limits)) {
    return(fgn_limits[[doubt]])
  }
  switch(doubt,
    at_bound = paste0(
      "The likelihood still rises at the bound d_max = ", fit$d_max,
      ", so d may be higher and has no standard error.",
      if (fit$spec$bound == "fixed") " Raise `d_max`, or leave it at \"auto\"."
    ),
    at_limit = limit_message(fit),
    at_minimum = paste0(
      "d is at d_min = ", fit$spec$d_min, ", so it may be lower and has no standard error. ",
      "The series may have been differenced too often."
    ),
    not_converged = "The search did not converge, so the estimates may not be a maximum.",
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
      "The likelihood keeps rising a little towards a root that only cancels another or stands in",
      "for d, so the fit is the centre of the probability and not a maximum. Try fewer terms."
    ),
    dropped_regressor = paste0(
      "These regressors are collinear with earlier terms or cancelled by differencing, ",
      "and get NA: ",
      enumerate(backticked(
        fit$dropped %||% intersect(colnames(fit$series$xreg), names(which(is.na(coef(fit)))))
      )), "."
    )
  )
}

trend_remedy <- function(fit) {
  paste0(
    "Try ", next_trend(fit$spec), ", or ",
    if (fit$spec$method != "exact") "method = \"predictive\"." else "leave `d_max` at \"auto\"."
  )
}

next_trend <- function(spec) {
  degree <- max(spec$trend + 1, spec$seasonal_d, 1)
  paste("trend =", c(quoted(names(trends)[trends == degree]), degree)[1])
}

limit_message <- function(fit) {
  paste0(
    "The rule asked for a bound above ", fit$d_max, ", which ",
    if (fit$d_max + 1 > fit$spec$d_limit) "`d_limit`" else "the length of the series",
    " forbids. The series may be too short, too smooth or explosive."
  )
}

rival_message <- function(modes) {
  close <- which(modes$loglik > modes$loglik[1] - qchisq(0.95, 1) / 2)
  rival <- close[which.max(abs(modes$d[close] - modes$d[1]))]
  fall <- modes$loglik[1] - modes$loglik[rival]
  sprintf(
    paste(
      "A rival mode at d = %.3f is %s %.2f %s the log-likelihood at d = %.3f,",
      "so the standard error of d understates the doubt. See `$modes`, or try fewer terms."
    ),
    modes$d[rival], if (fall >= 0) "within" else "narrow, but", abs(fall),
    if (fall >= 0) "of" else "above", modes$d[1]
  )
}
