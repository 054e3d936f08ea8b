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

# Each of the named files gives this frame. A file is its lines, or a list of them and arguments.
all_read_as <- function(files, frame) {
  for (label in names(files)) {
    got <- tryCatch(do.call(read_lines, as_arguments(files[[label]])), error = conditionMessage)
    expect_equal(got, frame, label = label)
  }
}

# Each of the named files is refused, in words that match the pattern that comes first.
all_refused <- function(files) {
  for (label in names(files)) {
    case <- files[[label]]
    expect_error(do.call(read_lines, case[-1]), case[[1]], class = "overdiff_error", label = label)
  }
}

as_arguments <- function(file) {
  if (is.list(file)) file else list(file)
}

# The numbers of the lines that a message says were skipped.
skipped_lines <- function(message) {
  pattern <- "Skipped lines? \\K(\\d+|, (?=\\d)| to | and )+"
  lists <- as.character(unlist(regmatches(message, gregexpr(pattern, message, perl = TRUE))))
  ranges <- strsplit(as.character(unlist(strsplit(lists, ", | and "))), " to ")
  as.integer(unlist(lapply(ranges, function(ends) ends[1]:ends[length(ends)])))
}

# A workbook of named sheets. Each is a list of rows, and each row a list of cells.
saved_workbook <- function(sheets, from_1904 = FALSE) {
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  part <- function(path, ...) {
    dir.create(dirname(path), FALSE, TRUE)
    writeLines(paste(c(...), collapse = ""), path)
  }
  links <- function(path, type, targets) {
    link <- "<Relationship Id='r%d' Type='x/%s' Target='%s'/>"
    links <- sprintf(link, seq_along(targets), type, targets)
    part(path, "<Relationships>", links, "</Relationships>")
  }
  n <- seq_along(sheets)
  links("_rels/.rels", "officeDocument", "xl/workbook.xml")
  targets <- c(paste0("s", n, ".xml"), "styles.xml")
  links("xl/_rels/workbook.xml.rels", c(rep("worksheet", max(n)), "styles"), targets)
  styles <- "<xf numFmtId='0'/><xf numFmtId='22'/>" # for numbers, and for times
  part("xl/styles.xml", "<styleSheet><cellXfs>", styles, "</cellXfs></styleSheet>")
  part(
    "xl/workbook.xml", sprintf("<workbook><workbookPr date1904='%d'/><sheets>", from_1904),
    sprintf("<sheet name='%s' id='r%d'/>", names(sheets), n), "</sheets></workbook>"
  )
  origin <- as.POSIXct(if (from_1904) "1904-01-01" else "1899-12-30", "UTC")
  for (i in n) {
    rows <- lapply(sheets[[i]], function(row) paste(lapply(row, cell_xml, origin), collapse = ""))
    rows <- sprintf("<row r='%d'>%s</row>", seq_along(rows), unlist(rows))
    part(paste0("xl/", targets[i]), "<worksheet><sheetData>", rows, "</sheetData></worksheet>")
  }
  skip_if(!nzchar(Sys.which("zip")), "there is no zip program")
  utils::zip(path <- tempfile(fileext = ".xlsx"), dir(), flags = "-rq", zip = "zip")
  path
}

cell_xml <- function(x, origin) {
  if (is.character(x)) {
    sprintf("<c t='inlineStr'><is><t>%s</t></is></c>", x)
  } else if (is.object(x)) {
    sprintf("<c s='1'><v>%.17g</v></c>", (as.double(as.POSIXct(x)) - as.double(origin)) / 86400)
  } else if (is.na(x)) {
    "<c/>"
  } else {
    sprintf("<c><v>%.17g</v></c>", x)
  }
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
  flagged <- head(which(x > 0 & grepl("[0-9]$", text)), one_of(0, 0, 2))
  text[flagged] <- paste0(text[flagged], one_of("*", " p"))
  replace(text, is.na(x), one_of("", "NA", "n/a", ".", "#DIV/0!", "#N/A", "-9999"))
}

# Lines named by what they are: "data", the "header", a "note", or "" if they are empty.
styled_lines <- function(columns, sep) {
  all_quoted <- runif(1) < 0.2
  field <- function(x) ifelse(all_quoted | grepl(sep, x, fixed = TRUE), paste0("\"", x, "\""), x)
  join <- function(cells) do.call(paste, c(lapply(unname(cells), field), sep = sep))
  beside_flow <- function(label, flow) {
    cells <- ifelse(names(columns) == "flow", flow, "")
    join(as.list(replace(cells, match(TRUE, !names(columns) %in% c("flow", "Remark")), label)))
  }
  as <- function(kind, lines) setNames(lines, rep(kind, length(lines)))
  note <- function(...) as("note", c(...))
  rows <- as("data", one_of(identity, identity, rev)(join(columns)))
  header <- join(as.list(names(columns)))
  titles <- list(c(note("D\u00e9bit, 1990 to 2020"), ""), note("# Saved 2024-03-01; v2"))
  inside <- list("", beside_flow("", ""), note(header), note("# moved"), c("", note("New gauge")))
  second <- c("", note("Totals", sub("flow", "sum", header), rows[1:5]))
  c(
    do.call(one_of, c(titles, list(NULL, note(paste0("Id", sep, 7)), note("% 1.5 2.5 3.5")))),
    note("Missing values are written as -9999."), as("header", header),
    one_of(NULL, note(beside_flow("", "(m3/s)"))),
    append(rows, do.call(one_of, c(inside, list(NULL))), 20),
    one_of(NULL, note(beside_flow("Total", "123"))),
    one_of(NULL, c("", note("Source: survey 12")), second)
  )
}

# A clean `frame`, the `lines` of a file that holds it, and the `path` and `encoding` of that file.
random_file <- function(spoil = identity) {
  by <- one_of("day", "week", "month")
  n <- sample(40:90, 1)
  frame <- data.frame(
    time = seq(as.Date(sprintf("%d-%d-01", sample(1985:2015, 1), sample(12, 1))), by = by, len = n),
    flow = replace(round(rnorm(n, 500, 2000), 2), sample(n, one_of(0, 3)), NA)
  )
  columns <- list(styled_dates(frame$time, by), list(flow = styled_numbers(frame$flow)))
  remark <- one_of("seen 2 times, d\u00e9j\u00e0", "average day", "Total loss")
  remarks <- list(Remark = replace(character(n), sample(n, 4), remark))
  columns <- c(do.call(c, one_of(identity, identity, rev)(columns)), one_of(NULL, remarks))
  lines <- spoil(styled_lines(columns, one_of(",", ";", "\t", "|")))
  encoding <- one_of("UTF-8", "UTF-8", "CP1252", "UTF-16LE", "UTF-16")
  path <- saved(lines, one_of("\n", "\r\n", "\r"), encoding, one_of(file, file, gzfile))
  list(frame = frame, lines = lines, path = path, encoding = encoding)
}
