#' @rdname fit_arfima_each
#' @order 2
#' @export
fit_arfima_pooled <- function(series, group = NULL, ...) {
  inputs <- split_series(series)
  options <- fit_options(list(...))
  group <- check_group(group, length(inputs))
  read <- prepare_each(inputs, options)
  signal_heard(read$heard, series_subjects(names(inputs)))
  prepared <- setNames(read$series, names(inputs))
  for (i in which(vapply(prepared, is.character, NA))) {
    abort_pooling(names(inputs)[i], prepared[[i]])
  }
  specs <- if (!states_model(options)) pooled_choice(prepared, options)
  spec <- specs$largest %||% shared_spec(prepared, options)
  if (has_noise(spec)) abort("`noise` is not offered for pooled series, whose scales differ.")
  if (!is_plain(spec)) abort("`errors` and `variance` are not offered for pooled series.")
  cores <- fit_groups(prepared, group, spec)
  model <- if (!is.null(specs)) winning_model(candidates_frame(cores[[1]]), spec)
  if (!is.null(specs)) spec <- specs$spec_of(model)
  if (has_cycles(spec)) spec <- with_cycles(spec, cores[[1]]$cycles)
  groups <- Map(new_group, cores, split(prepared, group), list(spec))
  names(groups) <- levels(group)
  fit <- new_pooled(groups, group, spec, match.call(), attr(cores, "statistic"))
  if (!is.null(specs)) fit$chosen_call <- fit_call(fit$call, model, FALSE, fit$call[[1]])
  signal_doubts(fit$doubts, function(which) pooled_doubts(fit, which))
  fit
}

pooled_format <- 4L

# Seasonal terms are tried if the series share a frequency. Cycles are only those given.
pooled_choice <- function(prepared, options) {
  how <- first_choice(options)
  alike <- length(unique(vapply(prepared, `[[`, 0, "frequency"))) == 1
  if (is_auto(how$seasonal) && !alike && is.null(how$period)) how$seasonal <- FALSE
  choice_specs(prepared, options[!names(options) %in% c("seasonal", "period")], how)
}

abort_pooling <- function(name, message, kind = "invalid") {
  abort("Series ", quoted(name), " cannot be pooled: ", message, kind = kind)
}

check_group <- function(group, count) {
  if (is.null(group)) {
    return(factor(rep("all", count)))
  }
  if (!is.atomic(group) || length(group) != count || anyNA(group)) {
    abort_must("group", paste("a value, not NA, for each of the", count, "series"), group)
  }
  droplevels(as.factor(group))
}

fit_groups <- function(prepared, group, spec) {
  spec <- with_shared_checks(spec, prepared)
  analysis <- function(series) series_analysis(series, spec)
  name_the_series <- function(error) {
    alone <- ask("fit_each", list(analysis(prepared)), 1)
    for (i in which(vapply(alone, identical, NA, conditionMessage(error)))) {
      abort_pooling(names(prepared)[i], alone[[i]], sub("overdiff_error_", "", class(error)[1]))
    }
    stop(error)
  }
  groups <- lapply(split(prepared, group), analysis)
  tryCatch(ask("fit_groups", groups), overdiff_error = name_the_series)
}

new_group <- function(core, replicates, spec) {
  parameters <- parameter_names(spec)
  terms <- lapply(replicates, mean_names, spec = spec)
  dropped <- unique(Filter(is_droppable, as.character(unlist(terms))[is.na(core$mean)]))
  owner <- factor(rep(seq_along(terms), lengths(terms)), seq_along(terms))
  has_spread <- length(core$spread) > 0
  group <- list(
    coefficients = setNames(core$parameters, parameters),
    covariance = matrix(core$coefficient_covariance, length(parameters)), sigma2 = core$sigma2,
    means = Map(setNames, split(core$mean, owner), terms), loglik = core$loglik, nobs = core$nobs,
    df = core$df, common = common_of(core), d_max = core$d_max,
    doubts = c(doubt_names(core$doubts), if (length(dropped) > 0) "dropped_regressor"),
    findings = findings_of(core, doubt_names(core$doubts)), dropped = dropped,
    path = path_frame(core$path),
    modes = modes_frame(core, parameters), replicates = replicates, spec = spec,
    method = name_of(core$method, codes$method), departure = departure_of(core),
    spread = if (has_spread) core$spread[1], gain = if (has_spread) core$spread[2],
    offsets = if (has_spread) core$offsets,
    candidates = if (length(core$candidates) > 0) candidates_frame(core)
  )
  size <- length(parameters) * length(table_probabilities)
  if (length(core$curve) > 0) group$curve <- named_table(core$curve[seq_len(size)], parameters)
  group
}

new_pooled <- function(groups, group, spec, call, statistic) {
  gather <- function(name) unlist(lapply(groups, `[[`, name), use.names = FALSE)
  stack <- function(name) {
    parts <- Map(function(g, level) cbind(group = level, g[[name]]), groups, names(groups))
    plain_frame(do.call(rbind, parts))
  }
  parameter <- rep(parameter_names(spec), length(groups))
  level <- rep(names(groups), each = length(parameter_names(spec)))
  names <- if (length(groups) > 1) paste0(parameter, ".", level) else parameter
  covariance <- matrix(0, length(names), length(names), dimnames = list(names, names))
  covariance[outer(level, level, "==")] <- gather("covariance")
  order <- order(match(parameter, parameter))
  doubts <- unique(gather("doubts"))
  fit <- list(
    coefficients = setNames(gather("coefficients"), names)[order],
    covariance = covariance[order, order, drop = FALSE], loglik = sum(gather("loglik")),
    nobs = as.integer(sum(gather("nobs"))), df = sum(gather("df")), d_max = max(gather("d_max")),
    method = groups[[1]]$method, converged = !"not_converged" %in% doubts,
    at_bound = "at_bound" %in% doubts,
    doubts = doubts, test = test_groups(groups, statistic), series = series_frame(groups, group),
    path = stack("path"), modes = stack("modes"), groups = groups, spec = spec, call = call,
    common = summed_evidence(lapply(groups, `[[`, "common")), format = pooled_format
  )
  fit$curve <- do.call(cbind, lapply(unname(groups), `[[`, "curve"))[, order, drop = FALSE]
  if (!is.null(fit$curve)) colnames(fit$curve) <- names[order]
  if (!is.null(gather("spread"))) {
    fit$spread <- vapply(groups, function(g) g$spread %||% NA_real_, 0)
  }
  structure(fit, class = "overdiff_pooled")
}

# NULL if any is.
summed_evidence <- function(parts) {
  gather <- function(name) unlist(lapply(parts, `[[`, name))
  if (all(lengths(parts) > 0)) {
    list(
      loglik = sum(gather("loglik")), nobs = as.integer(sum(gather("nobs"))),
      df = sum(gather("df")), d_max = max(gather("d_max"))
    )
  }
}

series_frame <- function(groups, group) {
  in_order <- function(parts) unlist(unname(parts), recursive = FALSE)[order(order(group))]
  means <- in_order(lapply(groups, `[[`, "means"))
  terms <- setNames(nm = setdiff(unlist(lapply(means, names)), names(groups[[1]]$spec$held)))
  own_d <- lapply(groups, function(g) g$coefficients[[1]] + (g$offsets %||% (0 * g$sigma2)))
  new_frame(c(
    list(
      series = in_order(lapply(groups, function(g) names(g$replicates))), group = group,
      sigma2 = in_order(lapply(groups, `[[`, "sigma2"))
    ),
    lapply(terms, function(term) unname(vapply(means, `[`, 0, term))),
    if (any(lengths(lapply(groups, `[[`, "offsets")) > 0)) list(d = in_order(own_d))
  ))
}

# Under the null hypothesis the groups share d, and keep their own AR and MA terms.
test_groups <- function(groups, statistic) {
  if (is.nan(statistic)) {
    return(NULL)
  }
  new_htest(
    statistic = c(Chisq = statistic), parameter = c(df = length(groups) - 1),
    p.value = pchisq(statistic, length(groups) - 1, lower.tail = FALSE),
    method = paste(
      if (is.null(groups[[1]][["curve"]])) "Likelihood-ratio" else "Integrated-likelihood",
      "test that the groups share d"
    ),
    data.name = enumerate(names(groups))
  )
}

pooled_doubts <- function(fit, doubts) {
  labels <- if (length(fit$groups) > 1) paste0("Group ", quoted(names(fit$groups)), ": ") else ""
  unlist(
    Map(function(group, label) {
      group$series <- group$replicates[[1]]
      sprintf("%s%s", label, doubt_messages(group, intersect(group$doubts, doubts)))
    }, fit$groups, labels),
    use.names = FALSE
  )
}
