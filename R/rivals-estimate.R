#' Other estimators of d: GPH, local Whittle, DFA and R/S
#'
#' The usual rivals of the likelihood, which `vignette("invariance")` compares after Olbermann et
#' al. (2006). None allows gaps.
#'
#' The series is differenced as asked, and its least-squares `trend` removed, which leaves n values.
#' The first six methods use the lowest `floor(n^bandwidth)` Fourier frequencies.
#' * `"gph"`: minus the slope of the log periodogram on `2 log(2 sin(w/2))`, for the frequency w
#'   (Geweke and Porter-Hudak 1983).
#' * `"spr"`: the same, smoothed by a Parzen window of `k` lags (Reisen 1994). Reisen's standard
#'   error is known to be too small.
#' * `"gph_taper"`: `"gph"` after a cosine-bell taper, without the first frequency (Hurvich and Ray
#'   1995). Its standard error allows for the taper.
#' * `"local_whittle"`: Whittle's likelihood of a power law (Robinson 1995).
#' * `"hurvich_chen"`: the same for the first differences, under a complex taper (Hurvich and Chen
#'   2000).
#' * `"exact_local_whittle"`: Shimotsu's (2010) estimator, whose level passes from the average to
#'   the first value as d goes from 1/2 to 3/4. It is iterated to convergence from the Hurvich-Chen
#'   estimate.
#' * `"fox_taqqu"`: Whittle's likelihood of ARFIMA(p,d,q) at all frequencies, with no differencing
#'   (Fox and Taqqu 1986).
#' * `"gmd"`: generalised minimum distance, the least sum of squares of the residuals' first `k`
#'   autocorrelations (Mayoral 2007). The residuals are from the fewest stationary differences, less
#'   their average unless `trend` is `"none"`. It was not checked against Mayoral's own program.
#' * `"dfa"`: detrended fluctuation analysis (Peng et al. 1994), as PhysioNet computes it, with
#'   eight box sizes an octave.
#' * `"rs"`: Hurst's (1951) rescaled range in such boxes, not corrected for its bias towards d =
#'   0.2.
#'
#' The local Whittle variances use the sum of squares of the centred log frequencies in place of its
#' limit, and those of `"fox_taqqu"` and `"gmd"` the curvature of the objective. DFA and R/S have no
#' standard error, since their regression's is far too small: [hurst()] has an interval.
#'
#' An estimate warns outside the range of its theory: d up to 0.75 for the untapered periodogram,
#' 1.5 with a taper or by DFA, 2 for `"exact_local_whittle"` and 0.5 by R/S; down to -0.5, or -0.75
#' for `"gmd"`.
#'
#' @param y,trend As for [fit_arfima()].
#' @param method See below.
#' @param bandwidth By default 0.5 for the three regressions, 0.65 for the three local Whittle
#'   methods, and 0.25 for `"gmd"`.
#' @param differences How often to difference first. It is added back to the estimate.
#' @param p,q The orders for `"fox_taqqu"` and `"gmd"`.
#' @param k By default `n^0.9` for `"spr"`, and `n^bandwidth + p + q` for `"gmd"`, rounded down. For
#'   `"dfa"` and `"rs"` it is the smallest and largest box: by default 4 and n/4, or 8 and n/2.
#' @param interval Where the Whittle methods and `"gmd"` search, before `differences` is added back.
#' @param object,x,parm,level The result, and the coefficients and probability of its Wald
#'   intervals.
#' @param ... For `plot()`, [graphical parameters][overdiff_plots].
#' @return A list of `d`, `se`, `coefficients`, the numbers of `frequencies` and `lags`, and
#'   [`doubts`][overdiff_warnings]. DFA and R/S have `scaling`, each `box` size with its
#'   `fluctuation`, which `plot()` draws.
#' @references
#' Fox, R. and Taqqu, M. S. (1986). Large-sample properties of parameter estimates for strongly
#' dependent stationary Gaussian time series. *Annals of Statistics* 14, 517-532.
#' \doi{10.1214/aos/1176349936}
#'
#' Geweke, J. and Porter-Hudak, S. (1983). The estimation and application of long memory time series
#' models. *Journal of Time Series Analysis* 4, 221-238. \doi{10.1111/j.1467-9892.1983.tb00371.x}
#'
#' Hurst, H. E. (1951). Long-term storage capacity of reservoirs. *Transactions of the American
#' Society of Civil Engineers* 116, 770-799. \doi{10.1061/TACEAT.0006518}
#'
#' Hurvich, C. M. and Chen, W. W. (2000). An efficient taper for potentially overdifferenced
#' long-memory time series. *Journal of Time Series Analysis* 21, 155-180.
#'
#' Hurvich, C. M. and Ray, B. K. (1995). Estimation of the memory parameter for nonstationary or
#' noninvertible fractionally integrated processes. *Journal of Time Series Analysis* 16, 17-41.
#'
#' Mayoral, L. (2007). Minimum distance estimation of stationary and non-stationary ARFIMA
#' processes. *Econometrics Journal* 10, 124-148. \doi{10.1111/j.1368-423X.2007.00202.x}
#'
#' Olbermann, B. P., Lopes, S. R. C. and Reisen, V. A. (2006). Invariance of the first difference in
#' ARFIMA models. *Computational Statistics* 21, 445-461.
#'
#' Peng, C.-K. et al. (1994). Mosaic organization of DNA nucleotides. *Physical Review E* 49,
#' 1685-1689. \doi{10.1103/PhysRevE.49.1685}
#'
#' Reisen, V. A. (1994). Estimation of the fractional difference parameter in the ARIMA(p,d,q) model
#' using the smoothed periodogram. *Journal of Time Series Analysis* 15, 335-350.
#'
#' Robinson, P. M. (1995). Gaussian semiparametric estimation of long range dependence. *Annals of
#' Statistics* 23, 1630-1661. \doi{10.1214/aos/1176324317}
#'
#' Shimotsu, K. (2010). Exact local Whittle estimation of fractional integration with unknown mean
#' and time trend. *Econometric Theory* 26, 501-540. \doi{10.1017/S0266466609100075}
#' @examples
#' estimate_d(series_a, "gph")
#' plot(estimate_d(treering, "dfa"))
#' @export
estimate_d <- function(y, method, bandwidth = NULL, differences = 0, ..., p = 0, q = 0, k = NULL,
                       trend = "constant", interval = c(-1.5, 3.5)) {
  check_dots_empty(...)
  method <- check_choice(if (!missing(method)) method, "method", names(codes$estimator))
  rival <- lapply(rivals, `[[`, match(method, rivals$method))
  differences <- check_count(differences, "differences", most = 10)
  x <- differenced_values(y, differences, "estimate_d()")
  unused <- c(
    interval = !missing(interval) && method %in% rivals$method[c(1:3, 9:10)],
    bandwidth = !is.null(bandwidth) && is.na(rival$bandwidth),
    k = !is.null(k) && !method %in% c("spr", "gmd", "dfa", "rs")
  )
  refuse_unused(names(which(unused)), paste("with the method", quoted(method)))
  spec <- rival_spec(p, q, trend, interval)
  sizes <- rival_sizes(rival, length(x), bandwidth, k, spec$p + spec$q)
  core <- ask("estimate_d", new_analysis(list(x), NULL, spec), method, sizes[[1]], sizes[[2]])
  d <- core$parameters[1]
  names <- parameter_names(spec)
  estimate <- list(
    d = d + differences, se = core$se[1],
    coefficients = setNames(c(d + differences, core$parameters[-1]), names),
    standard_errors = setNames(core$se, names), method = method, n = length(x),
    frequencies = sizes[[1]], lags = sizes[[2]], differences = differences,
    doubts = c(doubt_names(core$doubts), if (d < rival$lowest || d > rival$highest) "out_of_range")
  )
  if (length(core$boxes) > 0) {
    estimate$scaling <- new_frame(list(box = core$boxes, fluctuation = core$fluctuations))
    estimate$frequencies <- estimate$lags <- 0
  }
  if (length(estimate$doubts) > 0) {
    warn(paste(estimate_doubts(estimate), collapse = "\n"), kind = estimate$doubts)
  }
  structure(estimate, class = "overdiff_estimate")
}

# `user` names the function that needs them.
differenced_values <- function(y, differences, user) {
  series <- as_series(y)
  x <- series$values[complete_span(series, user)]
  if (differences > 0) x <- diff(x, differences = differences)
  if (length(x) < 7) abort("`y` is too short: ", user, " needs 7 values.", kind = "too_short")
  x
}

# The whole part of n^exponent, which rounding may have left just below a whole number.
band_size <- function(n, exponent) {
  floor(n^exponent + 1e-9)
}

# What R needs to present each estimator.
rivals <- list(
  method = c(
    "gph", "spr", "gph_taper", "local_whittle", "exact_local_whittle", "hurvich_chen",
    "fox_taqqu", "gmd", "dfa", "rs"
  ),
  label = c(
    "GPH", "Smoothed-periodogram", "Tapered GPH", "Local Whittle", "Two-step exact local Whittle",
    "Hurvich-Chen", "Fox-Taqqu", "Minimum-distance", "DFA", "R/S"
  ),
  bandwidth = c(0.5, 0.5, 0.5, 0.65, 0.65, 0.65, NA, 0.25, NA, NA),
  lowest = c(rep(-0.5, 7), -0.75, -0.5, -0.5),
  highest = c(0.75, 0.75, 1.5, 0.75, 2, 1.5, 0.75, Inf, 1.5, 0.5)
)

rival_spec <- function(p, q, trend, interval) {
  interval <- check_numbers(interval, "interval")
  if (length(interval) != 2 || interval[1] > interval[2] - 0.1 || interval[2] < 0.5) {
    abort_must("interval", "an increasing pair of numbers that reaches 0.5", interval)
  }
  list(
    p = check_count(p, "p", most = limits$lag), q = check_count(q, "q", most = limits$lag),
    seasonal_p = 0, seasonal_q = 0, trend = check_trend(trend), d_min = interval[1],
    d_limit = interval[2]
  )
}

# The numbers of frequencies and of lags; 0 where the method has none. Or the sizes of boxes.
rival_sizes <- function(rival, n, bandwidth, k, terms) {
  if (rival$method %in% c("dfa", "rs")) {
    k <- k %||% if (rival$method == "dfa") c(4, n %/% 4) else c(8, n %/% 2)
    if (length(k) != 2) abort_must("k", "the smallest and the largest box", k)
    return(vapply(k, check_count, 0, "k"))
  }
  if (!is.null(k)) k <- check_count(k, "k", 1)
  exponent <- if (is.null(bandwidth)) rival$bandwidth else check_probability(bandwidth, "bandwidth")
  size <- band_size(n, exponent)
  switch(rival$method,
    fox_taqqu = c(0, 0),
    gmd = c(0, k %||% (size + terms)),
    spr = c(size, k %||% band_size(n, 0.9)),
    c(size, 0)
  )
}

estimate_doubts <- function(estimate) {
  rival <- match(estimate$method, rivals$method)
  range <- c(rivals$lowest[rival], rivals$highest[rival]) + estimate$differences
  explain <- function(doubt) {
    switch(doubt,
      out_of_range = paste0(
        "The method holds for d from ", range[1], " to ", range[2], ", and the estimate is ",
        "outside that range. Change `differences`, or use fit_arfima()."
      ),
      at_bound = , at_minimum = "d is at an end of `interval`, and has no standard error.",
      doubt_message(doubt, NULL)
    )
  }
  vapply(estimate$doubts, explain, "", USE.NAMES = FALSE)
}

#' @rdname estimate_d
#' @export
confint.overdiff_estimate <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  parm <- check_parm(parm, names(coef(object)))
  wald_interval(coef(object)[parm], object$standard_errors[parm], level)
}

#' @export
print.overdiff_estimate <- function(x, digits = 4, ...) {
  check_print_dots(...)
  used <- c(
    paste0(counted(x$n, "value"), if (x$differences > 0) {
      paste(" after", counted(x$differences, "difference"))
    }),
    if (x$frequencies > 0) paste(big(x$frequencies), "frequencies"),
    if (x$lags > 0) counted(x$lags, "lag"),
    if (!is.null(x$scaling)) paste("boxes of", x$scaling$box[1], "to", big(max(x$scaling$box)))
  )
  cat(rivals$label[rivals$method == x$method], " estimate from ", toString(used), "\n\n", sep = "")
  table <- cbind(Estimate = coef(x), `Std. Error` = x$standard_errors, confint(x))
  print(table, digits = digits, na.print = "")
  print_paragraphs(sprintf("Caution: %s", estimate_doubts(x)))
  invisible(x)
}

#' @rdname estimate_d
#' @export
plot.overdiff_estimate <- function(x, ...) {
  scaling <- x$scaling %||% abort("Only \"dfa\" and \"rs\" have a scaling to plot.")
  slope <- x$d - x$differences + 0.5
  line <- scaling$box^slope * exp(mean(log(scaling$fluctuation / scaling$box^slope)))
  open_plot(
    scaling$box, scaling$fluctuation, log = "xy", xlab = "Values in a box",
    ylab = if (x$method == "dfa") "Fluctuation" else "Rescaled range", given = given_settings(...)
  )
  points(scaling, pch = 20)
  lines(scaling$box, line, lwd = 2, col = colours[["blue"]])
  draw_keys(line_key(sprintf("Slope %.3f, so d = %.3f", slope, x$d), colours[["blue"]]))
  invisible(cbind(scaling, line))
}
