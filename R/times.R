# Finding and reading the column of times in a data frame.

time_classes <- c("Date", "POSIXt", "yearmon", "yearqtr", "yearmonth", "yearquarter", "yearweek")
time_names <- c("time", "t", "date", "year", "quarter", "month", "week", "day", "period", "index")

# A data frame's column of times, if it has one, and its other columns.
split_frame <- function(frame, name) {
  keys <- if (inherits(frame, "tbl_ts")) attr(frame, "key")
  if (NROW(keys) > 1) {
    abort(
      "`", name, "` holds ", nrow(keys), " keyed series.\n",
      "Pick one, or split() it by its key and fit them all with fit_arfima_each()."
    )
  }
  columns <- as.list(frame)[!names(frame) %in% names(keys)]
  times <- if (length(columns) > 1) Map(as_time, columns, names(columns))
  found <- which(!vapply(times, is.null, NA))
  if (inherits(frame, "tbl_ts")) {
    found <- match(attr(frame, "index"), names(columns))
    times[[found]] <- columns[[found]]
  }
  # one holds the values, under a name like `index`
  if (length(found) == 2 && length(columns) == 2) {
    found <- found[order(
      !vapply(times, is.object, NA), match(tolower(names(columns)), c("t", "index"), 0)
    )[1]]
  }
  if (length(found) > 1) {
    abort(
      "`", name, "` must have one time column, but it has ",
      enumerate(backticked(names(columns)[found])), ". Join them into one Date."
    )
  }
  if (length(found) == 0) {
    return(list(columns = columns))
  }
  list(columns = columns[-found], time = times[[found]])
}

# The column as times, or NULL if it holds something else.
as_time <- function(x, name) {
  expected <- tolower(name) %in% time_names
  if (inherits(x, time_classes)) {
    x
  } else if (is.numeric(x)) {
    if (expected) unpack_dates(x) %||% x
  } else if (is.character(x) || is.factor(x)) {
    parse_time(trimws(x), name, expected)
  }
}

# Numbers such as 20200131, 202001 and 2020.01.
unpack_dates <- function(x) {
  if (!all(is.finite(x)) || length(x) <= 12) {
    return(NULL)
  }
  for (digits in list(x, 100 * x + 1, 1e4 * x + 1)) {
    whole <- round(digits)
    if (all(abs(digits - whole) < 1e-3, whole > 1e7, whole < 3e7)) {
      dates <- as.Date(sprintf("%.0f", whole), "%Y%m%d")
      return(if (!anyNA(dates)) dates)
    }
  }
}

# Only year-first text is read: 01/02/2020 has two meanings.
parse_time <- function(text, name, expected) {
  quarterly <- all(grepl("^[0-9]{4}([- ]?[Qq]|-)[1-4]$", text))
  if (quarterly) {
    text <- paste0(substr(text, 1, 4), "-", 3 * as.integer(sub(".*(.)$", "\\1", text)) - 2)
  }
  if (!grepl("^[0-9]{4}[-/][0-9]{1,2}($|[-/][0-9])", text[1])) {
    if (expected || grepl("^[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2,4}", text[1])) {
      abort_time(text, 1, name)
    }
    return(NULL)
  }
  iso <- sub("^([0-9]+-[0-9]+)$", "\\1-01", sub("([0-9])T", "\\1 ", chartr("/", "-", text)))
  time <- if (any(grepl(":", iso, fixed = TRUE))) parse_clock(iso) else as.Date(iso, "%Y-%m-%d")
  if (anyNA(time)) abort_time(text, which(is.na(time))[1], name)
  time
}

# A time without an offset is taken to be in UTC, and one with the name of another zone is NA.
parse_clock <- function(iso) {
  pattern <- "^(\\S+ \\d+:\\d+)(:[0-9.]+)? ?(?:Z|UTC|GMT|([-+])(\\d\\d):?(\\d\\d)?)?$"
  iso <- sub("^([^ ]+)$", "\\1 00:00", iso)
  part <- function(i) sub(pattern, paste0("\\", i), iso, perl = TRUE)
  number <- function(i) suppressWarnings(as.double(paste0("0", sub(":", "", part(i)))))
  offset <- ifelse(part(3) == "-", -60, 60) * (60 * number(4) + number(5))
  as.POSIXct(part(1), "UTC", format = "%Y-%m-%d %H:%M") + number(2) - offset
}

abort_time <- function(text, row, name) {
  abort(
    "Column `", name, "` must hold times, but row ", row, " is ", quoted(text[row]),
    ".\nConvert the column with as.Date() or as.POSIXct(), and their `format`."
  )
}

# Regressors as their `values` and, if they carry any, their `time`.
split_dates <- function(xreg, name) {
  if (inherits(xreg, "zoo") && requireNamespace("zoo", quietly = TRUE)) {
    return(list(values = xreg, time = zoo::index(xreg)))
  }
  if (is.data.frame(xreg) && ncol(xreg) > 1) {
    dated <- Filter(is.object, Map(function(x, column) {
      if (!is.numeric(x) || inherits(x, time_classes)) as_time(x, paste0(name, "$", column))
    }, xreg, names(xreg)))
    if (length(dated) == 1) {
      return(list(values = xreg[names(xreg) != names(dated)], time = dated[[1]]))
    }
  }
  list(values = xreg, time = NULL)
}

# Regressors that carry dates, in the order of `time` and without their column of dates. Those that
# carry none are taken row by row.
align_regressors <- function(xreg, time, name) {
  parts <- split_dates(xreg, name)
  xreg <- parts$values
  given <- parts$time
  if (!is.object(given) || !is.object(time)) {
    return(xreg)
  }
  clock <- inherits(given, "POSIXt") && inherits(time, "POSIXt")
  key <- function(x) if (clock) as.double(x) else format(x)
  rows <- match(key(time), key(given))
  if (anyNA(rows)) abort("`", name, "` has no row for ", format(time[is.na(rows)][1]), ".")
  if (inherits(xreg, "zoo")) xreg <- zoo::coredata(xreg)
  if (is.null(dim(xreg))) xreg[rows] else xreg[rows, , drop = FALSE]
}
