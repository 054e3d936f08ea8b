days <- as.Date("2021-01-01") + 0:39
months <- month_starts(40)
set.seed(1)
flow <- round(1200 + 300 * rnorm(40), 2)
clean <- data.frame(time = days, flow)
rows <- paste0(days, ",", flow)
plain <- c("date,flow", rows)
with_cells <- function(cells, at = 4) c("date,flow", paste0(days, ",", replace(flow, at, cells)))

test_that("a clean file is read in silence, and any other with one message", {
  expect_equal(expect_silent(read_series(saved(plain))), clean)
  cells <- paste0(format(days, "%d.%m.%Y"), ";", replace(chartr(".", ",", flow), 3, "n/a"), ";ok")
  path <- saved(c("Gauge 7", "", "Datum;Abfluss;Note", rev(cells), "Summe;1,5;"))
  said <- capture_messages(read_series(path))
  expect_length(said, 1)
  expect_match(said, "lines 1 and 44.*dates.*out `Note`.*\"n/a\" as missing.*oldest")
  expect_equal(coef(fit_arfima(read_series(saved(plain)), 0, 0)), coef(fit_arfima(flow, 0, 0)))
})

test_that("the encoding is the one that is named, and a label in another stops no number", {
  lines <- c("date,d\u00e9bit", rows)
  for (encoding in c("CP1252", "UTF-16", "UTF-16BE")) {
    got <- read_series(saved(lines, "\r\n", encoding), encoding = encoding)
    expect_equal(got, setNames(clean, c("time", "d\u00e9bit")), label = encoding)
  }
  expect_message(got <- read_series(saved(lines, encoding = "CP1252")), "`encoding`")
  expect_equal(got[[2]], flow)
  expect_error(read_series(saved(lines, encoding = "UTF-16")), "`encoding`, such as \"UTF-16\"")
  expect_error(read_series(saved(with_cells("5 \u20ac"), encoding = "CP1252")), "`encoding`")
  expect_equal(read_series(saved(c(paste0("\ufeff", plain[1]), rows), "\r\r\n")), clean)
})

test_that("a compressed file is read whole, or refused", {
  for (connect in c(gzfile, bzfile, xzfile)) {
    path <- saved(plain, connect = connect)
    expect_equal(read_series(path), clean)
    bytes <- readBin(path, "raw", 1e5)
    for (size in c(length(bytes) %/% 2, length(bytes) - 9)) {
      writeBin(head(bytes, size), path)
      expect_error(read_series(path), "cut short", class = "overdiff_error")
    }
  }
  file.append(path <- saved(plain[1:9], connect = gzfile), saved(plain[-(1:9)], connect = gzfile))
  expect_equal(read_series(path), clean)
})

test_that("fields are split as their writer meant", {
  written <- function(write) capture.output(write(data.frame(date = days, flow)))
  spelt <- paste0("Monday, ", month.name[as.POSIXlt(days)$mon + 1], format(days, " %d, %Y"))
  noted <- function(...) paste0(plain, ",", c("note", ..., character(40 - ...length())))
  all_read_as(frame = clean, list(
    write.csv = written(utils::write.csv), write.csv2 = written(utils::write.csv2),
    write.table = written(utils::write.table), print = written(print),
    `spaces and decimal commas` = c("date flow", paste(days, chartr(".", ",", flow))),
    `a line that names the separator` = c("sep=;", sub(",", ";", plain)),
    `each line in quotes` = paste0("\"", plain, "\""),
    `commas in quotes` = c("Date,flow,Vol", sprintf("\"%s\", \"%s\",\"2K\"", spelt, flow)),
    `stray quotes` = noted("5\" of rain", "\"open"),
    `an escaped quote` = c("date flow note", paste(days, flow, "\"5\\\" of rain\"")),
    `a row inside quotes` = noted(paste0("\"a \"\"b\"\"", strrep("\n", 30), "2019-06-01,77,z\"")),
    `empty columns and lines` = c(paste0(plain, ",,"), ",,,", "", " ")
  ))
})

test_that("the header is told from titles, comments and units", {
  all_read_as(frame = clean, list(
    `a title with as many fields` = c("Gauge,Hill Farm", plain),
    `settings with numbers and dates` = c("Height,12", "Saved,2024-01-01", plain),
    `a small table first` = c("lat,lon", "52.5,13.4", "", plain),
    `units below` = c("date,flow", "day,cubic feet", rows),
    `a rule below` = c("date flow", "---- ----", paste(days, flow)),
    `names in a comment` = c("% Monthly means", "% 1.1 2.2", "% date, flow", paste(days, flow)),
    `a header on each page` = c("Page 1", plain[1:21], "", "Page 2", plain[-(2:21)]),
    `a row in a comment` = append(plain, "#2021-01-05,7", 5)
  ))
  expect_named(read_lines(rows), c("time", "V2"))
  expect_named(read_lines(c("date,1001,1002", paste0(rows, ",", rev(flow)))), c("time", 1001, 1002))
})

test_that("no record inside the table is dropped for its words", {
  labels <- replace(rep("ok", 40), c(1, 3, 40), c("#2", "average day", "Annual service"))
  expect_equal(read_lines(c("batch,date,flow", paste0(labels, ",", rows))), clean)
  expect_equal(read_lines(c("flow,remark", paste0(flow, ",", labels)))$flow, flow)
  expect_equal(read_lines(c("remark,flow", paste0(labels, ",", flow), "Total,5"))$flow, flow)
})

test_that("a second table is never joined on", {
  monthly <- paste0(format(months, "%Y%m,"), flow)
  yearly <- paste0(1990:1992, ",", 1:3)
  all_read_as(frame = data.frame(time = months, flow), list(
    `years under their own title` = c(",flow", monthly, "", "By year", ",flow", yearly),
    `years straight after` = c(",flow", monthly, yearly),
    `years first` = c("Series,flow", yearly, paste0(format(months, "%Y-%m,"), flow)),
    `a year among its months` = c("date,flow", append(monthly, yearly[1], 12)),
    `chosen by lines` = list(c(",flow", monthly, "", ",rain", monthly), lines = 1:41)
  ))
  spans <- month_starts(24, "2000-01-01") # of which 2000-01 and 2001-02 could be fiscal years
  expect_equal(read_lines(c("t,y", "2000,1", format(spans, "%Y-%m,2")))$time, spans)
  later <- paste0(days + 40, ",", flow)
  all_refused(list(
    `other names` = list("lines = 1:41", c(plain, "date,rain", later)),
    `another title` = list("lines = 1:41", c(plain, "", "Forecasts", plain[1], later)),
    `the same times again` = list("lines = 1:41", c(plain, "", rows)),
    `side by side` = list("`time` and `value`", c("date,flow,date,rain", paste0(rows, ",", later))),
    `no times` = list("lines = 1:41", c("flow", flow, "", "rain", flow))
  ))
})

test_that("with no times, every row keeps its place", {
  cells <- replace(as.character(flow), c(1, 5, 9), c("#N/A", "", "."))
  holed <- data.frame(flow = replace(flow, c(1, 5, 9), NA))
  all_read_as(frame = holed, list(
    `one column` = c("Title", "flow", cells, "", "Total: 3"),
    `two columns` = list(c("a,flow", paste0(cells, ",", cells)), value = 2)
  ))
  all_read_as(frame = data.frame(flow), list(
    `decimal commas` = c("flow", chartr(".", ",", flow)),
    thousands = c("flow", prettyNum(flow, big.mark = ",")),
    `double spacing` = c("flow", paste0(flow, "\n")),
    `times that are denied` = list(plain, time = FALSE)
  ))
})

test_that("what the notes declare is missing, and nothing else", {
  declared <- function(note, code) c(note, with_cells(code))
  all_read_as(frame = transform(clean, flow = replace(flow, 4, NA)), list(
    `a setting` = declared("Missing: -99", "-99.00"),
    `a sentence` = declared("# Days with no data are shown as 9999.9.", "9999.9"),
    `a field` = declared("NODATA_value,-32768", "-32768"),
    `a letter` = declared("M = missing, T = trace", "M"),
    `a zero` = declared("Missing values are given as 0", "0"),
    `below the table` = c(with_cells("-888"), "", "-888 means not available"),
    `by the argument` = list(with_cells("closed"), na = "closed")
  ))
  kept <- function(note, code) read_lines(declared(note, code))$flow[4]
  expect_equal(kept("Missing values: 12", 12), 12)
  expect_equal(kept("Missing: -99. The lowest is -5", -5), -5)
  expect_equal(kept("Missing in 1990-1999", -1999), -1999)
  expect_error(kept("M = missing, T = trace", "T"), "zero = \"T\"")
})

test_that("a word that may mean zero is asked about", {
  for (word in c("Dry", " -   ", " $-   ")) {
    expect_error(read_lines(with_cells(word)), "Line 5.*na = .*zero = ", class = "overdiff_error")
    expect_equal(read_lines(with_cells(word), zero = trimws(word))$flow, replace(flow, 4, 0))
    expect_equal(read_lines(with_cells(word), na = trimws(word))$flow, replace(flow, 4, NA))
  }
  expect_error(read_lines(with_cells("Dry", 1:30)), "Line 2.*zero = ")
})

test_that("flags are dropped, and likely codes are pointed out", {
  flagged <- with_cells(paste0(flow[1:4], c("*", " p", "e", " (r)")), 1:4)
  expect_message(expect_equal(read_series(saved(flagged)), clean), "1012.06[*]")
  expect_message(read_series(saved(with_cells(-1, 5:9))), "missing value, give na = -1")
  waves <- replace(round(flow / 1000, 2), 5:6, 99)
  lines <- c("date,m", paste0(days, ",", waves))
  expect_equal(read_lines(lines)$m, replace(waves, 5:6, NA))
  expect_equal(read_lines(lines, na = "")$m, waves)
})

test_that("a long table keeps its key, and named columns are kept", {
  long <- function(header, ...) c(header, paste(..., days[1:10], flow, 1:0, sep = ","))
  site <- rep(c("a", "b"), each = 20)
  two <- long("site,depth,date,flow,rain", site, rep(c("top", "bed"), each = 10))
  table <- read_lines(two, value = "FLOW")
  expect_named(table, c("time", "site", "depth", "flow"))
  expect_equal(table$flow[table$site == "b" & table$depth == "bed"], flow[31:40])
  numbered <- long("site_no,date,flow,rain", rep(sprintf("%03d", 1:4), each = 10))
  expect_equal(read_lines(numbered, value = "flow")$site_no[1:2], c("001", "002"))
  expect_named(read_lines(two[1:11], value = c(5, 1)), c("time", "rain", "site"))
  expect_message(read_series(saved(c(plain, plain[5]))), "Lines 5 and 42 have the same time")
})

test_that("times along a row give a column for each row", {
  across <- function(...) paste(c(...), collapse = ",")
  below <- function(first = flow) c(across("North", "N", first), across("South", "S", rev(flow)))
  years <- across("Name", "Code", 1981:2020)
  wide <- data.frame(time = 1981:2020, North = flow, South = rev(flow))
  all_read_as(frame = wide, list(
    `under notes` = c("Source,Us", "", "Updated,2021-05-04", years, below()),
    `labelled years` = c(gsub("([0-9]+)", "\\1 [YR\\1]", years), below(), "By us"),
    `with flags` = c(across("geo\\TIME", "", 1981:2020), below(paste(flow, c("p", "")))),
    `with totals` = paste0(c(across("", "", 1981:2020), below()), c(",Total", ",1", ",2"))
  ))
  monthly <- c(across("Name", "Code", format(months, "%Y-%m")), below())
  expect_equal(read_lines(monthly), transform(wide, time = months))
  expect_error(read_lines(c(monthly[-3], across("East", "E", 1:39, "?x"))), "Line 3.*`East`")
  expect_error(read_lines(c(monthly, "", monthly)), "lines = 1:3")
  by_month <- apply(cbind(month.abb, matrix(c(flow, character(8)), 12)), 1, across)
  stacked <- read_lines(c(across("", 1990:1993), by_month))
  expect_equal(stacked, data.frame(time = months, value = flow))
})

test_that("a workbook's sheet is read as its text would be, in either date system", {
  skip_if_not_installed("readxl")
  skip_if(Sys.which("zip") == "")
  exact <- c(1.234, pi, NA, 1e-20, flow[-(1:4)])
  hours <- as.POSIXct("2021-03-01", "UTC") + 3600 * 0:39
  top <- list(list(), list("Gauge"), list("date", "flow"))
  sheet <- function(time) c(top, Map(list, time, exact))
  sheets <- list(About = list(list("Notes")), Days = sheet(days), Hours = sheet(hours))
  # Where R has no long double, it reads the 17 digits of pi as the number below.
  parsed <- replace(exact, 2, as.double(sprintf("%.17g", pi)))
  for (from_1904 in c(FALSE, TRUE)) {
    path <- saved_workbook(sheets, from_1904)
    expect_message(got <- read_series(path, sheet = "Days"), "Skipped line 2 ")
    expect_identical(got, data.frame(time = days, flow = parsed))
    expect_equal(suppressMessages(read_series(path, sheet = 3))$time, hours)
  }
  expect_error(read_series(path), "first `sheet` of `About`, `Days`", class = "overdiff_error")
  expect_error(read_series(path, sheet = 4), "`sheet` must be \"About\"", class = "overdiff_error")
  old <- suppressMessages(read_series(readxl::readxl_example("datasets.xls"), sheet = "quakes"))
  expect_equal(old, datasets::quakes)
})

test_that("what has two meanings is refused, and the argument that is named settles it", {
  for (mark in c(".", ",")) {
    grouped <- c("date;y", paste0(days, ";1", mark, 101:140))
    expect_error(read_lines(grouped), "Line 2.*dec = ")
    expect_equal(read_lines(grouped, dec = mark)$y, 1 + 101:140 / 1000)
    expect_equal(read_lines(grouped, dec = setdiff(c(".", ","), mark))$y, 1101:1140)
    expect_equal(read_lines(paste0(grouped, c(";x", paste0(";", 1:40, mark, 5))))$y[1], 1.101)
  }
  pairs <- paste0(round(flow), ",", 10:49)
  expect_error(read_lines(pairs), "one number or two")
  expect_equal(read_lines(pairs, sep = ";")$V1, round(flow) + 10:49 / 100)
  expect_equal(read_lines(pairs, sep = ",", time = FALSE)$V2, 10:49)
})

test_that("a row that would be misread is refused by its line", {
  all_refused(list(
    `thousands with no quotes` = list("Line 5.*3 fields", with_cells("1,234.5")),
    `the same before a note` = list("Line 5.*4 fields", paste0(with_cells("1,234"), ",note")),
    `decimal commas with no quotes` = list("Line 2.*3 fields", chartr(".", ",", plain)),
    `a gap between spaces` = list("Line 3.*2 fields", c("t a b", "1 2 3", "2 4", "3 5 6", "4 6 8")),
    `no such day` = list("Line 9.*never was", replace(plain, 9, "2021-02-30,5")),
    `no time` = list("Line 9.*lines = -9", replace(plain, 9, ",5")),
    `a word with no times` = list("Line 8.*na = \"closed\"", c("flow", replace(flow, 7, "closed")))
  ))
  expect_equal(read_lines(replace(plain, 9, ",5"), lines = -9)$flow, flow[-8])
  for (cell in c("Inf", "1e999", "<5", "1.2M", "1.2b", "1.2.3", "0x1F", "12%", "\"12,5\"", "5 6")) {
    expect_error(read_lines(with_cells(cell)), "Line 5", class = "overdiff_error", label = cell)
  }
})

test_that("what is no table, or too large, is refused", {
  all_refused(list(
    nothing = list("empty", character()), `a header alone` = list("no rows", plain[1]),
    `dates alone` = list("no column of numbers", c("date", format(days))),
    `a broken archive` = list("damaged", "PK\003\004"),
    `a web page` = list("HTML", c("<!DOCTYPE html>", "404")),
    wide = list("5,000 columns", strrep("1,", 6000)),
    `a long line` = list("bytes in a line", strrep("1", 2e5)),
    long = list("2,000,000 lines", strrep("\n", 2e6)),
    `an absent column` = list("among `date` and `flow`", plain, value = "rain"),
    `a sheet of text` = list("`sheet` has no effect", plain, sheet = 1)
  ))
  expect_error(read_series(tempdir()), "no file", class = "overdiff_error")
  packed <- readBin(saved(strrep("1", 2^20), connect = gzfile), "raw", 1e5)
  writeBin(rep(packed, 100), path <- tempfile())
  expect_error(read_series(path), "100,000,000 bytes", class = "overdiff_error_too_large")
  bad <- list(
    value = 0.5, time = TRUE, na = list(), zero = 0, sep = "ab", dec = ";", format = "%d/%m",
    tz = "X", encoding = "none", lines = -1:1, sheet = 1:2
  )
  given <- function(name) c(list(paste0("`", name, "` must"), plain), bad[name])
  all_refused(Map(given, names(bad)))
})
