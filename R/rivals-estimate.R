#' Other estimators of d
#'
#' The usual rivals of the likelihood, which `vignette("invariance")` compares after Olbermann,
#' Lopes and Reisen (2006). None allows gaps.
#'
#' The series is differenced as asked, and its least-squares `trend` removed. That leaves n values,
#' with the periodogram I at the frequencies w = 2 pi j / n. The first six methods use j = 1, ...,
#' m, where m is the whole part of `n^bandwidth`.
#' * `"gph"`: minus the slope of log I on 2 log(2 sin(w / 2)) (Geweke and Porter-Hudak 1983).
#' * `"spr"`: the same, with I smoothed by a Parzen window of `k` lags (Reisen 1994). Its standard
#'   error is Reisen's, which is known to be too small.
#' * `"gph_taper"`: `"gph"` after a cosine-bell taper, and without j = 1 (Hurvich and Ray 1995). The
#'   standard error allows for the correlation that the taper gives to neighbours.
#' * `"local_whittle"`: Whittle's likelihood of a spectrum like `w^(-2d)` (Robinson 1995).
#' * `"hurvich_chen"`: the same for the first differences, under Hurvich and Chen's (2000) complex
#'   taper, at the frequencies 2 pi (j + 1/2) / (n - 1).
#' * `"exact_local_whittle"`: Shimotsu's (2010) objective, in which the level passes from the
#'   average to the first value as d goes from 1/2 to 3/4. The Newton step from the Hurvich-Chen
#'   estimate is repeated until it converges.
#' * `"fox_taqqu"`: Whittle's likelihood of ARFIMA(p,d,q) at all Fourier frequencies (Fox and Taqqu
#'   1986). Unlike `fit_arfima(method = "whittle")`, it never differences.
#' * `"gmd"`: the least sum of squares of the first `k` autocorrelations of the residuals (Mayoral
#'   2007). At each d they are the floor(d + 1/2)-th differences, less their average unless `trend`
#'   is `"none"`, filtered by the AR polynomial, which takes up p of them, and then by the rest of
#'   the model from zero initial values. This was not checked against Mayoral's own program.
#' * `"dfa"`: detrended fluctuation analysis (Peng et al. 1994), as PhysioNet's. The sums of the
#'   series are cut from the start into whole boxes, of eight sizes an octave. Their root mean
#'   square about a line in each grows as the size to the power d + 1/2, which `plot()` shows.
#' * `"rs"`: the same for Hurst's (1951) rescaled range, the mean over the boxes of the range of the
#'   centred sums over the standard deviation. It is not corrected for its bias towards d = 0.2.
#'
#' The three local Whittle variances have the sum of squares of the centred log frequencies in place
#' of its limit m. `"fox_taqqu"` and `"gmd"` take theirs from the curvature of the objective. DFA
#' and R/S have none, since that of their regression is far too small: [hurst()] has an interval.
#'
#' An estimate warns outside the range of its theory: d up to 0.75 for the untapered periodogram,
#' 1.5 with a taper or by DFA, 2 for `"exact_local_whittle"` and 0.5 by R/S; down to -0.5, or -0.75
#' for `"gmd"`.
#'
#' @inheritParams fit_arfima
#' @inheritParams confint.overdiff_fit
#' @param ... For `plot()`, [graphical parameters][overdiff_plots]. Otherwise it must be empty.
#' @param method See below.
#' @param bandwidth By default 0.5 for the three regressions, 0.65 for the three local Whittle
#'   methods, and 0.25 for `"gmd"`.
#' @param differences How often to difference first. It is added back to the estimate of d.
#' @param p,q The numbers of AR and MA coefficients, for `"fox_taqqu"` and `"gmd"`.
#' @param k By default the whole part of `n^0.9` for `"spr"`, and of `n^bandwidth + p + q` for
#'   `"gmd"`. For `"dfa"` and `"rs"`, the smallest and the largest box: by default 4 and n / 4, or 8
#'   and n / 2.
#' @param interval Where the Whittle methods and `"gmd"` search for d, before `differences` is added
#'   back.
#' @param object,x The result of `estimate_d()`.
#' @return A list with `d`, `se`, `coefficients`, the numbers of `frequencies` and `lags` used, and
#'   `doubts`. It has `print()`, `coef()` and Wald `confint()` methods. DFA and R/S have `scaling`,
#'   with each `box` size and its `fluctuation`.
#' @references Olbermann, B. P., Lopes, S. R. C. and Reisen, V. A. (2006). Invariance of the first
#'   difference in ARFIMA models. *Computational Statistics* 21, 445-461.
#' @examples
#' estimate_d(series_a, "gph")
#' confint(estimate_d(series_c, "exact_local_whittle", differences = 1))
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
