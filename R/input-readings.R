# Dates that put the year last, or give only two of its digits, and so may have several meanings.

# A list of the times that the text could be: one if it has one meaning, or if only one makes a
# calendar. Several are named by their formats. Where none reads all of it, the best has NAs.
date_readings <- function(text, zone = NULL) {
  time <- parse_time(text, zone)
  readings <- if (anyNA(time)) suppressMessages(year_last_readings(text, zone))
  unread <- vapply(readings, function(time) sum(is.na(time)), 0)
  if (!any(unread == 0)) {
    return(c(list(time), readings)[which.min(c(sum(is.na(time)), unread))])
  }
  readings <- readings[unread == 0 & !duplicated(readings)]
  regular <- if (length(readings) > 1) Filter(makes_calendar, readings) else readings
  if (length(regular) != 1) {
    return(if (length(regular) == 0) readings else regular)
  }
  time <- year_last_readings(text, zone, names(regular))[[1]] # aloud, if it takes a zone
  row <- which.max(day_of_month(as.double(local_date(time))) != as.POSIXlt(time)$mon + 1)
  inform("Read dates such as ", quoted(text[row]), " as ", format(time[row]), ".")
  list(time)
}

makes_calendar <- function(time) {
  !is.null(tryCatch(find_calendar(unique(time), ""), overdiff_error = function(e) NULL))
}

year_last <- paste0(
  "^([0-9]{1,2}|[A-Za-z]{3,9})([-/. ])(?:([0-9]{1,2}|[A-Za-z]{3,9})[-/. ])?([0-9]{4}|[0-9]{2})",
  "(?:,? ([0-9]{1,2}:.*))?$"
)

# The times under each order of day, month and year that the first date allows, named by its format.
year_last_readings <- function(text, zone = NULL, only = NULL) {
  if (!grepl(year_last, text[1], perl = TRUE)) {
    return(list())
  }
  text[!grepl(year_last, text, perl = TRUE)] <- NA
  part <- function(group) sub(year_last, paste0("\\", group), text, perl = TRUE)
  fields <- lapply(c(1, 3, 4), part)
  orders <- date_orders(vapply(fields, `[`, "", 1))
  clock <- part(5)
  formats <- vapply(orders, function(order) paste(order[nzchar(order)], collapse = part(2)[1]), "")
  names(orders) <- paste0(formats, rep(clock_format(clock), length(formats)))
  lapply(orders[only %||% names(orders)], read_in_order, fields, clock, zone)
}

# What each of the three fields of this date could be. The second is empty in Jan-20.
date_orders <- function(fields) {
  year <- if (nchar(fields[3]) == 4) "%Y" else "%y"
  named <- !is.na(month_number(fields))
  if (!nzchar(fields[2])) {
    if (named[1]) list(c("%b", "", year))
  } else if (any(named)) {
    list(if (named[1]) c("%b", "%d", year) else c("%d", "%b", year))
  } else {
    year_first <- if (all(nchar(fields) == 2)) list(c("%y", "%m", "%d"))
    c(list(c("%d", "%m", year), c("%m", "%d", year)), year_first)
  }
}

read_in_order <- function(order, fields, clock, zone) {
  field <- function(...) fields[[match(TRUE, order %in% c(...))]]
  year <- field("%Y", "%y")
  month <- if ("%b" %in% order) month_number(field("%b")) else field("%m")
  short <- "%y" %in% order
  year[nchar(year) != if (short) 2 else 4] <- NA
  date <- as.Date(
    paste(year, month, field("%d") %||% 1, sep = "-"), if (short) "%y-%m-%d" else "%Y-%m-%d"
  )
  if (short) date <- as.Date(in_likely_century(date))
  if (all(clock %in% c("", NA))) date else parse_clock(trimws(paste(date, clock)), zone)
}

# Years of two digits, taken so that no row is half a century from the one before, and the latest is
# at most ten years from now.
in_likely_century <- function(time) {
  parts <- as.POSIXlt(time, "UTC")
  known <- !is.na(parts$year)
  if (any(known)) {
    years <- parts$year[known]
    years <- years - 100 * cumsum(c(0, round(diff(years) / 100)))
    ahead <- max(years) - as.POSIXlt(Sys.Date())$year - 10
    parts$year[known] <- as.integer(years - 100 * ceiling(ahead / 100))
  }
  as.POSIXct(parts)
}

clock_format <- function(clock) {
  clock <- Find(function(x) !is.na(x) && nzchar(x), clock) %||% ""
  twelve <- grepl("[AP]M$", toupper(clock))
  paste0(
    if (nzchar(clock)) if (twelve) " %I:%M" else " %H:%M", if (grepl(":.*:", clock)) ":%S",
    if (twelve) " %p", ""
  )
}

# 2:30 PM as 14:30.
day_clock <- function(clock) {
  rows <- grep("^(0?[1-9]|1[0-2]):[0-9:.]+ ?[AaPp][Mm]$", clock, perl = TRUE)
  hour <- as.double(sub(":.*", "", clock[rows])) %% 12 + 12 * grepl("[Pp]", clock[rows])
  replace(clock, rows, paste0(hour, sub("^[0-9]+(:[0-9:.]+).*", "\\1", clock[rows])))
}
