# Reading a table's columns of times, by the rules of input-times.R or by the user's format.

# The `time` of each row, or NA, and its `packing`.
read_times <- function(table, times, how, notes) {
  cells <- unname(text_columns(table, times))
  if (identical(names(times)[1], "year") && !is_format(how$format)) {
    found <- list(time = join_parts(setNames(cells, names(times)), how$tz))
  } else if (table$holds[times[1]] == "number" && !is_format(how$format)) {
    found <- suppressMessages(number_file_time(table, times[1], how, notes))
    if (length(times) > 1) found <- text_file_time(c(list(found$time), cells[-1]), table, how)
  } else {
    found <- text_file_time(cells, table, how)
  }
  written <- do.call(paste, lapply(cells, utils::head, 50))
  if (is.object(found$time)) {
    if (!grepl("^\\d{4}-\\d\\d(-[-0-9: T]*)?$", written[1])) tell_dates(written, found$time)
  } else if (!is_time_name(table$names[times]) || is_age(found$packing)) {
    inform("Took `", table$names[times], "` for the ", found$packing$period %||% "time", ".")
  }
  found
}

# Hours from UTC, of the names that a column of zones may hold.
zone_offsets <- c(
  UTC = 0, GMT = 0, AST = -4, EST = -5, EDT = -4, CST = -6, CDT = -5, MST = -7, MDT = -6, PST = -8,
  PDT = -7, AKST = -9, AKDT = -8, HST = -10, CET = 1, CEST = 2
)

# One text for each row: its date, any clock time, and the offset of any column of zones.
stamps <- function(cells, table) {
  text <- if (length(cells) > 1) paste(cells[[1]], clock_text(cells[-1])) else cells[[1]]
  column <- grep("^(tz|(time.?)?zone)", tolower(table$names))[1]
  hours <- zone_offsets[table$cells[, column]]
  if (!anyNA(hours) && all(grepl(":[0-9]{2}$", text))) {
    inform("Converted the times to UTC by `", table$names[column], "`.")
    text <- sprintf("%s%+03d:00", text, hours)
  }
  text
}

number_file_time <- function(table, j, how, notes) {
  x <- read_numbers(table, j, how["dec"])[[1]]
  name <- table$names[j]
  if (!is.null(how$format)) {
    packing <- count_packings[[how$format]]
    return(list(time = if (is.null(packing)) x else unpack_as(x, packing), packing = packing))
  }
  packed <- time_grain(table$cells[, j]) %in% c("months", "days")
  if (mean(packed) > 0.9) x[!packed] <- NA
  dated <- grepl("date|datum|fecha", tolower(name)) && !is_age_name(name)
  found <- named_number_time(x, if (dated) "date" else name)
  if (is.null(found$packing) && dated) found <- unpack_dates(x, all(x > 1e5)) %||% found
  if (is.null(found$packing) && may_count_back(name, notes)) {
    abort(
      "Column `", name, "` could count time forwards, or back from the present.\n",
      "Give format = \"number\" for the first, or format = \"age\" for the second."
    )
  }
  found
}

may_count_back <- function(name, notes) {
  words <- strsplit(tolower(name), "[^a-z2]+")[[1]]
  noted <- grepl("(?i)before (the )?present|(years?|yrs?|ka|kyr) B[.]?P\\b", notes, perl = TRUE)
  any(grepl("^(age|ka|[km]ya?|[km]yrs?|ma|bp|b2k|bce?|ago)$", words)) ||
    (any(noted) && !any(words %in% c("ad", "ce")))
}

text_file_time <- function(cells, table, how) {
  text <- stamps(cells, table)
  by_format <- if (is_format(how$format)) list(formatted_time(text, how$format, how$tz))
  readings <- by_format %||% date_readings(text, how$tz)
  if (length(readings) > 1) abort_readings(readings, text, "The file", "Give format = ")
  list(time = readings[[1]])
}

is_format <- function(format) {
  isTRUE(grepl("%", format, fixed = TRUE))
}

# A format with no clock is that of the dates, and any clock time after them is read as usual.
# strptime() ignores text that is left over, and takes what a format lacks from today's date. So
# both get a mark at the end, and then the first month or day if the format has none.
formatted_time <- function(text, format, zone) {
  stamps <- if (!grepl("%[HIklRrTXsc]", format)) split_stamps(text)
  given <- c(`%m` = "[mbBhUWjFDxsc]", `%d` = "[deUWjFDxsc]", `%u` = "[uwaAmbBhdejFDxsc]")
  lacking <- names(Filter(function(codes) !grepl(paste0("%", codes), format), given))
  ending <- function(parts) paste(c("|", parts, "|"), collapse = " ")
  text <- paste(substr(stamps$date %||% text, 1, 100), ending(rep(1, length(lacking))))
  time <- suppressWarnings(strptime(text, paste(format, ending(lacking)), "UTC"))
  if (grepl("%[yDx]", format)) time$year <- as.integer(full_years(time$year %% 100) - 1900)
  wall <- replace(as.double(as.POSIXct(time)), which(time$year < 100 - 1900), NA)
  if (grepl("%[zs]", format)) zone <- "UTC"
  days <- wall / seconds_a_day
  if (is.null(stamps)) place_on_clock(wall, zone) else at_clock(days, stamps$clock, zone)
}
