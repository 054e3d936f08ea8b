# The one path by which a user's series comes in, and by which results go back in its form.
#
# A series is a list:
#   values    one double for each step of time, oldest first
#   form      "vector", "ts", "zoo", "xts" or "frame"
#   start, frequency    as for ts()
#   time      the input's times in its own order, or NULL
#   rows      where each of the input's rows is in `values`, or NULL if they are in place
#   calendar  see calendar.R, or NULL

as_series <- function(y, name = "y") {
  if (!is.object(y)) {
    new_series(series_values(y, name), "vector")
  } else if (is.data.frame(y)) {
    frame_series(y, name)
  } else if (inherits(y, "zoo")) {
    zoo_series(y, name)
  } else if (is.ts(y)) {
    new_series(series_values(y, name), "ts", tsp(y)[1], tsp(y)[3])
  } else {
    new_series(series_values(y, name), "vector")
  }
}

new_series <- function(values, form, start = 1, frequency = 1) {
  list(values = values, form = form, start = start, frequency = frequency)
}

series_values <- function(y, name) {
  if (length(y) > limits$length) {
    abort(
      "`", name, "` may have at most ", big(limits$length), " points, but it has ", big(length(y)),
      ".",
      kind = "too_large"
    )
  }
  if (!is.null(dim(y)) && length(y) != nrow(y)) abort_several(name, length(y) / nrow(y))
  values <- as_numbers(y, backticked(name))
  if (length(values) == 0) abort("`", name, "` is empty.", kind = "too_short")
  values
}

# `label` is how messages refer to x.
as_numbers <- function(x, label) {
  if (is.character(x) || is.factor(x)) abort_text(x, label)
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    abort(label, " must be numeric, but it is ", if (is.object(x)) class(x)[1] else mode(x), ".")
  }
  x <- as.double(x)
  if (!is.finite(sum(x)) && any(is.infinite(x))) {
    first <- which(is.infinite(x))[1]
    abort(
      label, " must be finite or NA, but element ", first, " is ", x[first], ".",
      if (x[first] < 0) "\nThe log of a zero is the usual cause."
    )
  }
  x
}

reads_as_number <- function(text) {
  !is.na(suppressWarnings(as.double(text)))
}

abort_text <- function(x, label) {
  text <- as.character(x)
  bad <- which(!reads_as_number(text) & !is.na(text) & nzchar(text))
  first <- c(bad, 1)[1]
  remedy <- text_remedy(text[first], length(bad) / length(text))
  abort(
    label, " must be numeric, but it is ", if (is.factor(x)) "a factor" else "character",
    ": element ", first, " is ", quoted(text[first]), ".\n", remedy
  )
}

# `share` of the elements are not numbers, and `text` is the first of them.
text_remedy <- function(text, share) {
  has <- function(pattern) grepl(pattern, text, useBytes = TRUE)
  if (share == 0) {
    "Convert it with as.numeric(as.character(.)), or with factor() if it is a regressor's labels."
  } else if (has("^ *[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]*)? *$")) {
    paste(
      "If the commas mark thousands, remove them with gsub().",
      "If the file uses decimal commas, read it with read.csv2()."
    )
  } else if (has("^ *[-+]?[0-9.]*,[0-9]+([eE][-+]?[0-9]+)? *$|;")) {
    "If the file uses decimal commas or semicolons, read it with read.csv2()."
  } else if (has("[0-9]")) {
    "Remove what is not part of the number, and convert it with as.numeric()."
  } else if (share < 1) {
    paste0("If that marks a missing value, read the file with na.strings = ", quoted(text), ".")
  } else {
    "If it only labels the rows, leave it out."
  }
}

abort_several <- function(name, count, columns = NULL) {
  abort(
    "`", name, "` must hold one series, but it has ", counted(count, "value column"),
    if (length(columns)) paste0(": ", enumerate(backticked(columns))), ".",
    if (count > 1) "\nPick one, or fit them all with fit_arfima_each()."
  )
}

frame_series <- function(frame, name) {
  parts <- split_frame(frame, name)
  columns <- parts$columns
  labels <- paste0("Column `", names(columns), "` of `", name, "`")
  if (length(columns) != 1) {
    for (i in which(!vapply(columns, is.numeric, NA))) as_numbers(columns[[i]], labels[i])
    abort_several(name, length(columns), names(columns))
  }
  if (!is.numeric(columns[[1]])) as_numbers(columns[[1]], labels)
  values <- series_values(columns[[1]], name)
  if (is.null(parts$time)) {
    new_series(values, "vector")
  } else {
    dated(values, parts$time, "frame", name)
  }
}

zoo_series <- function(y, name) {
  form <- if (inherits(y, "xts")) "xts" else "zoo"
  need_package(form, paste0("`", name, "`"))
  dated(series_values(zoo::coredata(y), name), zoo::index(y), form, name)
}

dated <- function(values, time, form, name) {
  calendar <- find_calendar(time, name)
  rows <- calendar$rows
  calendar$rows <- NULL
  skipped <- max(rows) - length(rows)
  if (skipped > 0) {
    inform(
      "`", name, "` skips ", counted(skipped, "period"), ", first at ",
      format(calendar_time(calendar, which(!seq_along(rows) %in% rows)[1])),
      ". Skipped periods count as missing values."
    )
  }
  series <- new_series(rep(NA_real_, max(rows)), form, calendar$start, calendar$frequency)
  series$values[rows] <- values
  c(series, list(time = time, rows = rows, calendar = calendar))
}

# The times of these steps, which may lie beyond the end.
series_time <- function(series, steps = seq_along(series$values)) {
  if (is.null(series$calendar)) {
    return(series$start + (steps - 1) / series$frequency)
  }
  time <- calendar_time(series$calendar, steps)
  given <- match(steps, series$rows)
  time[!is.na(given)] <- series$time[given[!is.na(given)]]
  time
}

input_rows <- function(series) {
  series$rows %||% seq_along(series$values)
}

# One value for each step, as one for each row of the input, in its form.
like_input <- function(values, series) {
  switch(series$form,
    vector = values,
    ts = as_ts(values, series),
    with_times(values[series$rows], series$time, series$form)
  )
}

as_ts <- function(values, series, first = 1) {
  ts(values, start = series$start + (first - 1) / series$frequency, frequency = series$frequency)
}

with_times <- function(values, time, form) {
  if (form == "frame" || !requireNamespace(form, quietly = TRUE)) {
    setNames(values, format(time, trim = TRUE))
  } else if (form == "xts") {
    xts::xts(values, time)
  } else {
    zoo::zoo(values, time)
  }
}

need_package <- function(package, user) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      user, " needs the ", package, " package. Install it with install.packages(\"", package,
      "\").",
      kind = "missing_package"
    )
  }
}
