# Files for the tests of read_series(), and one table saved in ways drawn at random.

saved <- function(lines, end = "\n", encoding = "UTF-8", connect = file) {
  path <- tempfile(fileext = ".csv")
  connection <- connect(path, "wb")
  on.exit(close(connection))
  text <- enc2utf8(paste0(lines, end, collapse = ""))
  writeBin(iconv(list(charToRaw(text)), "UTF-8", encoding, toRaw = TRUE)[[1]], connection)
  path
}

read_lines <- function(content, ...) {
  suppressMessages(read_series(saved(content), ...))
}

one_of <- function(...) {
  sample(list(...), 1)[[1]]
}

# Named columns of text.
styled_dates <- function(dates, by) {
  day <- as.POSIXlt(dates)
  year <- day$year + 1900
  style <- function(pattern) list(Date = format(dates, pattern))
  any_step <- list(
    style("%Y-%m-%d"), style("%Y/%m/%d"), style("%d.%m.%Y"), style("%m/%d/%Y"), style("%Y%m%d"),
    style("%d/%m/%Y 00:00"), list(When = paste(day$mday, month.abb[day$mon + 1], year, sep = "-")),
    list(date = as.double(dates - as.Date("1899-12-30"))),
    list(Year = year, Month = day$mon + 1, Day = day$mday)
  )
  monthly <- list(
    style("%Y-%m"), style("%Y%m"), style("%YM%m"), list(yr = year, mo = month.name[day$mon + 1]),
    list(Month = paste0(month.abb[day$mon + 1], format(dates, "-%y")))
  )
  do.call(one_of, c(any_step, if (by == "month") monthly))
}

styled_numbers <- function(x) {
  marks <- one_of(c("", "."), c("", ","), c(",", "."), c(".", ","), c("\u00a0", ","), c("'", "."))
  size <- formatC(abs(x), format = "f", digits = 2, big.mark = marks[1], decimal.mark = marks[2])
  size <- sprintf(one_of("%s", "%s", "$%s", "%s \u20ac"), size)
  text <- ifelse(x < 0, sprintf(one_of("-%s", "-%s", "(%s)", "%s-"), size), size)
  replace(text, is.na(x), one_of("", "NA", "n/a", ".", "#DIV/0!", "#N/A", "-9999"))
}

styled_lines <- function(columns, sep) {
  all_quoted <- runif(1) < 0.2
  field <- function(x) ifelse(all_quoted | grepl(sep, x, fixed = TRUE), paste0("\"", x, "\""), x)
  join <- function(cells) do.call(paste, c(lapply(unname(cells), field), sep = sep))
  beside_flow <- function(label, flow) {
    cells <- ifelse(names(columns) == "flow", flow, "")
    join(as.list(replace(cells, match(TRUE, !names(columns) %in% c("flow", "Remark")), label)))
  }
  rows <- one_of(identity, identity, rev)(join(columns))
  header <- join(as.list(names(columns)))
  c(
    one_of(NULL, c("D\u00e9bit, 1990 to 2020", ""), "# Saved 2024-03-01; v2", paste0("Id", sep, 7)),
    header, one_of(NULL, beside_flow("", "(m3/s)")),
    append(rows, one_of(NULL, "", beside_flow("", ""), header, "# moved"), 20),
    one_of(NULL, beside_flow("Total", "123")), one_of(NULL, c("", "Source: survey 12"))
  )
}

# A clean `frame`, and the `path` of a file that holds it.
random_file <- function() {
  by <- one_of("day", "week", "month")
  n <- sample(40:90, 1)
  frame <- data.frame(
    time = seq(as.Date(sprintf("%d-%d-01", sample(1985:2015, 1), sample(12, 1))), by = by, len = n),
    flow = replace(round(rnorm(n, 500, 2000), 2), sample(n, one_of(0, 3)), NA)
  )
  columns <- list(styled_dates(frame$time, by), list(flow = styled_numbers(frame$flow)))
  remarks <- list(Remark = replace(character(n), sample(n, 4), "seen 2 times, d\u00e9j\u00e0"))
  columns <- c(do.call(c, one_of(identity, identity, rev)(columns)), one_of(NULL, remarks))
  path <- saved(
    styled_lines(columns, one_of(",", ";", "\t", "|")), one_of("\n", "\r\n", "\r"),
    one_of("UTF-8", "UTF-8", "CP1252", "UTF-16LE", "UTF-16")
  )
  list(frame = frame, path = path)
}
