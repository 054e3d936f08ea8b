# Times that are written as text. Each is a date of two or three fields, and perhaps a clock time.

# A matrix of what each group of the pattern takes from each text, or "" where it does not match.
captures <- function(pattern, text) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  array(substring(text, start, start + attr(found, "capture.length") - 1), dim(start))
}

clock_pattern <- paste0(
  "0?(\\d\\d?):(\\d\\d?)(?::(\\d\\d?(?:[.]\\d+)?))? ?(?i:([AP])[.]?M[.]?)?",
  " ?(?:Z|UTC|GMT)?(?:([-+]\\d\\d):?(\\d\\d)?)?( ?[A-Za-z()/]+)?"
)

# The `date` and the `clock` of each text, without a day of the week or the end of an interval.
split_stamps <- function(text) {
  extras <- "^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*[.,]* | (-|\u2013|to) [^,;|\t]*\\d[^,;|\t\\d]*$"
  text <- gsub(paste0(extras, "|[/\u2013]\\d{4}-.{5,}$"), "", text, perl = TRUE)
  at <- regexpr(paste0("(,? +|T|_)(?=", clock_pattern, "$)|T(?=\\d\\d$)"), text, perl = TRUE)
  at[at < 0] <- .Machine$integer.max %/% 2
  list(date = substr(text, 1, at - 1), clock = substring(text, at + attr(at, "match.length")))
}

# What the fields may mean, for each shape of date. In a shape Y is four digits, n is one or two,
# b is a month's name, and Q and W start a quarter and a week.
date_orders <- list(
  Ynn = "Ymd", Ybn = "Ymd", nbY = "dmY", bnY = "mdY", Yn = "Ym", Yb = "Ym", nY = "mY", bY = "mY",
  YQ = "YQ", QY = "QY", YW = "YW", bnn = "mdy", bn = "my", Qn = "Qy", nbn = c("dby", "ybd"),
  nnY = c("dmY", "mdY"), nnn = c("dmy", "mdy", "ymd")
)

# The `shape` of each date, and a matrix of its `fields` as numbers.
date_fields <- function(dates) {
  field <- "(\\d{4}(?!\\d)|\\d\\d?(?!\\d)|[QMW]\\d\\d?(?!\\d)|[A-Z]{3,9})(?:ST|ND|RD|TH)?"
  pattern <- paste0("(?i)^X?", field, "[-/., :]*", field, "(?:[-/., ]*", field, ")?$")
  fields <- captures(pattern, dates)
  kinds <- c(`^\\d{4}$` = "Y", `^\\d+$` = "n", `^([QW])\\d+$` = "\\U\\1", `^(..+)$` = "b")
  words <- letters <- unique(c(fields))
  for (kind in names(kinds)) letters <- sub(kind, kinds[kind], letters, TRUE, perl = TRUE)
  letters <- replace(letters, is.na(part_number(words)) & nzchar(words), "?")[match(fields, words)]
  shape <- do.call(paste0, asplit(array(letters, dim(fields)), 2))
  numeric <- grepl("^X?(\\d*[.]\\d*|[-./0-9]*[, :][-./0-9, :]*)$", dates, perl = TRUE)
  list(shape = replace(shape, numeric, ""), fields = array(part_number(c(fields)), dim(fields)))
}

# "days", "months" and so on, or NA for text that is no date.
date_grain <- function(text) {
  grain <- c(NA, "days")[1 + grepl("^\\d{4}(-\\d\\d){2}([ T]\\d\\d:[0-9:]+)?$", text, perl = TRUE)]
  open <- which(is.na(grain) & !is_plain_number(text))
  dates <- split_stamps(text[open])$date
  distinct <- unique(dates)
  order <- vapply(date_orders, `[`, "", 1)[date_fields(distinct)$shape]
  grains <- c(d = "days", m = "months", Q = "quarters", W = "weeks")
  finest <- grains[gsub("[Yy]", "", sub(".*d.*", "d", order))]
  finest[is.na(finest) & is_year_span(distinct)] <- "years"
  replace(grain, open, finest[match(dates, distinct)])
}

looks_dated <- function(text) {
  !is.na(date_grain(text))
}

# Such as 2019/20 and 1990-1994. Of these 2011-12 may also be a month.
is_year_span <- function(text) {
  years <- captures("^([12]\\d{3})[-/]([12]\\d{3}|\\d\\d)$", text)
  span <- as.double(years[, 2]) - as.double(years[, 1])
  (span > 0 | span %% 100 == 1) %in% TRUE
}

# A list of the times that the text could be: one if it has one meaning, or if only one makes a
# calendar. Several are named by their formats. Where none reads all of it, the best has NAs. A
# clock time that gives no offset is on the clocks of `zone`, if that is known.
date_readings <- function(text, zone = NULL) {
  if (length(text) > 1 && is_year_span(text[1]) && all(is_year_span(text))) {
    return(list(as.double(substr(text, 1, 4))))
  }
  stamps <- split_stamps(text)
  readings <- day_readings(stamps$date)
  unread <- vapply(readings, function(days) sum(is.na(days)), 0)
  readings <- readings[which(unread == 0 & !duplicated(readings)) %or% which.min(unread)]
  if (length(readings) > 1) {
    regular <- function(days) !is.null(calendar_rows(unique(at_clock(days, stamps$clock, "UTC"))))
    readings <- Filter(regular, readings) %or% readings
  }
  lapply(readings, at_clock, stamps$clock, zone)
}

abort_readings <- function(readings, text, label, remedy) {
  abort(
    label, " has dates, such as ", quoted(text[1]), ", that can be read in more than one way.\n",
    remedy, enumerate(quoted(names(readings)), "or"), "."
  )
}

# The days under each order of the fields that these dates leave open.
day_readings <- function(dates) {
  distinct <- unique(dates)
  parts <- date_fields(distinct)
  if (all(grepl("^\\d{4}-[1-4]$", distinct))) parts$shape[] <- "YQ"
  rows <- split(seq_along(dates), parts$shape[match(dates, distinct)])
  orders <- date_orders[intersect(names(rows), names(date_orders))]
  open <- unlist(orders[which.max(lengths(orders))], use.names = FALSE) %||% ""
  readings <- lapply(seq_along(open), function(k) {
    days <- rep(NA_real_, length(dates))
    for (shape in names(orders)) {
      fields <- parts$fields[match(dates[rows[[shape]]], distinct), , drop = FALSE]
      days[rows[[shape]]] <- days_in_order(fields, orders[[shape]][min(k, lengths(orders[shape]))])
    }
    days
  })
  mark <- sub("^[0-9]*([-/. ]?).*", "\\1", distinct[1])
  setNames(readings, vapply(strsplit(open, ""), function(x) paste0("%", x, collapse = mark), ""))
}

days_in_order <- function(fields, order) {
  roles <- strsplit(order, "")[[1]]
  names <- c(Y = "year", y = "year", Q = "quarter", m = "month", b = "month", W = "week", d = "day")
  parts <- setNames(lapply(seq_along(roles), function(j) fields[, j]), names[roles])
  if ("y" %in% roles) parts$year <- full_years(parts$year)
  as.double(date_of_parts(parts))
}

# Years of two digits start after the widest gap among them. If they go right round, each is taken
# within half a century of the one before. They then end by the year `latest`.
full_years <- function(short, latest = 2040) {
  known <- short[!is.na(short)]
  seen <- sort(unique(known))
  gaps <- diff(c(seen, seen[1] + 100))
  years <- if (length(seen) > 2 && all(gaps == gaps[1])) {
    known - 100 * cumsum(c(0, round(diff(known) / 100)))
  } else {
    known - 100 * (known > seen[which.max(gaps)])
  }
  replace(short, !is.na(short), years + 100 * ((latest - max(years, -Inf)) %/% 100))
}

# Dates, or date-times if there are clock times. The name of a zone other than UTC gives NA, since
# CST has several meanings. Offsets that move with the clock end intervals, as in 10:00-11:00.
at_clock <- function(days, clock, zone) {
  if (!any(nzchar(clock))) {
    return(.Date(days))
  }
  distinct <- unique(clock)
  parts <- captures(paste0("^", clock_pattern, "$"), sub("^(\\d*)$", "0\\1:00", distinct))
  number <- function(j) as.double(paste0(parts[, j], ifelse(nzchar(parts[, j]), "", 0)))
  half <- toupper(parts[, 4])
  hour <- ifelse(nzchar(half) & number(1) <= 12, number(1) %% 12 + 12 * (half == "P"), number(1))
  offset <- 3600 * number(5) + ifelse(startsWith(parts[, 5], "-"), -60, 60) * number(6)
  valid <- nzchar(parts[, 1]) & hour <= 24 & number(2) < 60 & number(3) < 61 & !nzchar(parts[, 7])
  shown <- ifelse(valid, 3600 * hour + 60 * number(2) + number(3), NA)
  if (length(unique((shown + offset) %% seconds_a_day)) < length(unique(offset))) offset <- 0
  if (any(offset != 0, grepl("Z|UTC|GMT|[+]", distinct))) zone <- "UTC"
  place_on_clock(seconds_a_day * days + (shown - offset)[match(clock, distinct)], zone)
}

# By an example whose day and month differ.
tell_dates <- function(text, time) {
  day <- as.POSIXlt(utils::head(time, min(length(text), 50)))
  row <- which.max(c(day$mday != day$mon + 1, FALSE))
  inform("Read dates such as ", quoted(text[row]), " as ", format(time[row]), ".")
}
