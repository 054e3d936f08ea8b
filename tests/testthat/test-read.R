days <- as.Date("2021-01-01") + 0:39
set.seed(1)
flow <- round(1200 + 300 * rnorm(40), 2)
clean <- data.frame(time = days, flow)
plain <- c("date,flow", paste0(days, ",", flow))

unread <- function(lines, pattern, ...) {
  expect_error(read_lines(lines, ...), pattern, class = "overdiff_error")
}

test_that("a table saved in any usual way gives the clean table", {
  for (seed in seq_len(as.double(Sys.getenv("OVERDIFF_FILES", 100)))) {
    set.seed(seed)
    case <- random_file()
    got <- suppressMessages(read_series(case$path, na = -9999))
    got$time <- as.Date(got$time)
    expect_equal(got, case$frame, info = seed)
  }
})

test_that("a clean file is read in silence, and any other with one message", {
  expect_equal(expect_silent(read_series(saved(plain))), clean)
  expect_equal(read_series(saved(plain, connect = gzfile)), clean)
  expect_equal(read_series(saved(c(paste0("\ufeff", plain[1]), plain[-1]), "\r\r\n")), clean)
  rows <- paste0(format(days, "%d.%m.%Y"), ";", replace(chartr(".", ",", flow), 3, "n/a"), ";ok")
  path <- saved(c("Gauge 7", "", "Datum;Abfluss;Note", rev(rows), "Summe;1,5;"))
  said <- capture_messages(read_series(path))
  expect_length(said, 1)
  expect_match(said, "line 1 above.*line 44 as.*\"n/a\" as missing.*dates.*out `Note`.*oldest")
  expect_equal(coef(fit_arfima(read_series(saved(plain)), 0, 0)), coef(fit_arfima(flow, 0, 0)))
})

test_that("R's own writers, columns of spaces and quoted remarks are read", {
  written <- function(write, ...) capture.output(write(data.frame(date = days, flow), ...))
  for (write in c(utils::write.csv, utils::write.csv2, utils::write.table)) {
    expect_equal(read_lines(written(write)), clean)
  }
  expect_equal(read_lines(written(print)), clean)
  expect_equal(read_lines(c("date flow", paste(days, chartr(".", ",", flow)))), clean)
  expect_equal(read_lines(c("sep=;", sub(",", ";", plain))), clean)
  expect_equal(read_lines(paste0("\"", plain, "\"")), clean)
  spelt <- paste0("Monday, ", month.name[as.POSIXlt(days)$mon + 1], format(days, " %d, %Y"))
  expect_equal(read_lines(c("Date,flow,Vol", sprintf("\"%s\",\"%s\",\"2K\"", spelt, flow))), clean)
  remarks <- c("note", "5\" of rain", "\"two\nlines, \"\"quoted\"\"\"", "\"open", character(37))
  expect_equal(read_lines(paste0(plain, ",", remarks)), clean)
  expect_equal(read_lines(plain[-1]), setNames(clean, c("time", "V2")))
  expect_equal(read_lines(c("# year  flow", paste(1981:2020, flow)))$time, 1981:2020)
})

test_that("with no times, every row keeps its place", {
  holed <- replace(flow, c(1, 5, 9), NA)
  cells <- replace(as.character(flow), c(1, 5, 9), c("#N/A", "", "."))
  expect_equal(read_lines(c("Title", "flow", cells, "", "Total: 3"))$flow, holed)
  expect_equal(read_lines(c("flow", chartr(".", ",", flow)))$flow, flow)
  expect_equal(read_lines(c("flow", prettyNum(flow, big.mark = ",")))$flow, flow)
  expect_equal(read_lines(c("flow", paste0(flow, "\n")))$flow, flow)
  expect_equal(read_lines(c("a,b", paste0(cells, ",", cells)))$b, holed)
  expect_named(read_lines(c("year,flow", paste0(1981:2020, ",", flow)), time = FALSE)[2], "flow")
  unread(c("flow", replace(flow, 7, "closed")), "Line 8.*na = \"closed\"")
})

test_that("times are found in their several forms", {
  times <- function(header, ..., how = list()) {
    do.call(read_lines, c(list(c(header, paste(..., flow, sep = ","))), how))[[1]]
  }
  hours <- as.POSIXct("2021-03-01", "UTC") + 3600 * 0:39
  months <- month_starts(40)
  year <- rep(1990:1999, each = 4)
  expect_equal(times("day,at,y", format(hours, "%d/%m/%Y"), format(hours, "%H:%M")), hours)
  half <- ifelse(0:39 %% 24 < 12, "AM", "PM")
  expect_equal(times("when,y", paste(format(hours, "%m/%d/%Y %I:%M"), half)), hours)
  expect_equal(times("date,y", round(44256 + 0:39 / 24, 5)), hours)
  expect_equal(
    times("t,y", format(hours, "%F %R"), how = list(tz = "Asia/Tokyo")),
    as.POSIXct(format(hours), "Asia/Tokyo")
  )
  quarters <- month_starts(40, by = "quarter")
  expect_equal(times("Year,Quarter,y", year, paste0("Q", 1:4)), quarters)
  expect_equal(times("year,qtr,y", replace(year, duplicated(year), ""), 1:4), quarters)
  expect_equal(times(NULL, format(months, "%Y,%m")), months)
  expect_equal(times("a,b,y", format(months, "%m,%Y"), how = list(time = c("b", "a"))), months)
  expect_equal(times("year,doy,y", 2021, 1:40), days)
  expect_equal(times("season,y", 1981:2020), 1981:2020)
  expect_equal(times("date,y", 1981:2020), 1981:2020)
  early <- month_starts(40, "1940-01-01", "year")
  expect_equal(times("date,y", format(early, "%d/%m/%y")), early)
  expect_equal(times("p,y", format(months, "%m.%y"), how = list(format = "%m.%y")), months)
  expect_equal(times("p,y", format(days, "%Y_%j"), how = list(format = "%Y_%j")), days)
  expect_equal(times("date,y", 44197:44236, how = list(format = "number")), 44197:44236)
  ages <- read_lines(c("Age (cal yr BP),y", paste0(20 * 1:40, ",", flow)))
  expect_equal(ages, data.frame(age_bp = 20 * 40:1, y = rev(flow)))
})

test_that("a long table keeps its key, and named columns are kept", {
  site <- rep(c("a", "b"), each = 20)
  long <- c("site,date,flow,rain", paste(site, days[1:20], flow, 1:0, sep = ","))
  table <- read_lines(long, value = "FLOW")
  expect_named(table, c("time", "site", "flow"))
  expect_equal(
    fit_arfima_each(table, key = "site", p = 0)$d[2], coef(fit_arfima(flow[21:40], 0, 0))[["d"]]
  )
  expect_named(read_lines(long[1:21], value = c(4, 1)), c("time", "rain", "site"))
  expect_message(read_series(saved(c(plain, plain[5]))), "Lines 5 and 42 have the same time")
})

test_that("FRED's files are read", {
  holed <- data.frame(time = days, RATE = replace(flow, 4, NA))
  rows <- function(sep, none) paste0(days, sep, replace(flow, 4, none))
  expect_equal(read_lines(c("observation_date,RATE", rows(",", ""))), holed)
  expect_equal(read_lines(c("DATE,RATE", rows(",", "."))), holed)
  about <- c(
    "Title:               A Rate, Made Up", "Date Range:          2021-01-01 to 2021-02-09",
    "Last Updated:        2021-02-10 3:31 PM CST", "Notes:               Base 100; see part 2,",
    "                     2019", ""
  )
  expect_equal(read_lines(c(about, "DATE         RATE", rows("   ", "."))), holed)
  vintage <- paste0("2022-01-01,2022-01-01,", rows(",", "."))
  expect_equal(read_lines(c("realtime_start,realtime_end,date,RATE", vintage)), holed)
})

test_that("the USGS's files are read", {
  rdb <- function(header, types, ...) {
    c(
      "# Data provided for site 01234567", "#    TS   parameter", "#    11       00060", "#",
      paste0("agency_cd\tsite_no\tdatetime\t", header), paste0("5s\t15s\t20d\t", types),
      paste("USGS", "01234567", ..., sep = "\t")
    )
  }
  daily <- rdb("11_00060\t11_00060_cd", "14n\t10s", days, replace(flow, 1:3, "Ice"), c("A", "A:e"))
  expect_equal(read_lines(daily)[-1], list2DF(list(`11_00060` = replace(flow, 1:3, NA))))
  instants <- as.POSIXct("2021-11-07", "UTC") + 900 * 0:39
  local <- format(instants, "%F %R\t%Z", tz = "America/Chicago")
  expect_equal(read_lines(rdb("tz_cd\t11_00060", "6s\t14n", local, flow))$time, instants)
  unread(c(daily, "#", sub("11_", "12_", daily)), "Line 52.*second table")
})

test_that("NOAA's files are read", {
  months <- month_starts(40)
  holed <- replace(flow, 4, NA)
  coded <- function(code) replace(flow, 4, code)
  glance <- c("Somewhere, Rain", "Units: Inches", "Base Period: 1901-2000", "Missing: -99")
  got <- read_lines(c(glance, "Date,Value", paste0(format(months, "%Y%m,"), coded("-99.00"))))
  expect_equal(got, data.frame(time = months, Value = holed))
  decimal <- sprintf("%.4f", 1990 + (0:39 + 0.5) / 12)
  gases <- paste(format(months, "%Y,%m"), decimal, coded(-99.99), -1, sep = ",")
  got <- read_lines(c("# Notes", "year,month,decimal date,average,ndays", gases), na = -99.99)
  expect_equal(got, data.frame(time = months, average = holed))
  got <- read_lines(c("# Notes", gsub(",", "   ", gases)), na = -99.99)
  expect_equal(got, data.frame(time = months, V4 = holed))
  station <- paste0("\"US1\",\"A TOWN, NY US\",\"40.7\",\"", days, "\",\"", coded(""), "\",\",,W\"")
  got <- read_lines(c("STATION,NAME,LATITUDE,DATE,PRCP,PRCP_ATTRIBUTES", station))
  expect_equal(got, data.frame(time = days, PRCP = holed))
  by_year <- matrix(c(coded(-99.9), rep(-99.9, 8)), 12)
  years <- paste(1990:1993, apply(by_year, 2, paste, collapse = "  "))
  monthly <- data.frame(time = months, value = holed)
  expect_equal(read_lines(c(" 1990 1993", years, "  -99.9", "An index, 5N to 5S")), monthly)
  expect_equal(read_lines(c(paste(month.abb, collapse = " "), years), na = -99.9), monthly)
  seasons <- c("DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ")
  got <- read_lines(c(" SEAS  YR  value", paste(" ", seasons, format(months, "%Y"), holed)))
  expect_equal(got, monthly)
  hours <- as.POSIXct("2021-03-01 00:50", "UTC") + 3600 * 0:39
  buoy <- rev(paste(format(hours, "%Y %m %d %H %M"), coded("MM"), " MM"))
  got <- read_lines(c("#YY  MM DD hh mm PRES TIDE", "#yr  mo dy hr mn  hPa   ft", buoy))
  expect_equal(got, data.frame(time = hours, PRES = holed))
})

test_that("what has two meanings is refused, and the argument that is named settles it", {
  twelve <- c("date,y", paste0(sprintf("01/%02d/2020,", 1:12), flow[1:12]))
  unread(twelve, "format = \"%d/%m/%Y\" or \"%m/%d/%Y\"")
  expect_equal(read_lines(twelve, format = "%d/%m/%Y")$time, month_starts(12, "2020-01-01"))
  for (mark in c(".", ",")) {
    grouped <- c("date;y", paste0(days, ";1", mark, 101:140))
    unread(grouped, "Line 2.*dec = ")
    expect_equal(read_lines(grouped, dec = mark)$y, 1 + 101:140 / 1000)
    expect_equal(read_lines(grouped, dec = setdiff(c(".", ","), mark))$y, 1101:1140)
    expect_equal(read_lines(paste0(grouped, c(";x", paste0(";", 1:40, mark, 5))))$y[1], 1.101)
  }
  pairs <- paste0(round(flow), ",", 10:49)
  unread(pairs, "one number or two")
  expect_equal(read_lines(pairs, sep = ";")$V1, round(flow) + 10:49 / 100)
  expect_equal(read_lines(pairs, sep = ",", time = FALSE)$V2, 10:49)
  ages <- c("age,y", paste0(1:40, ",", flow))
  unread(ages, "format = \"age\"")
  expect_equal(read_lines(ages, format = "age")$y, rev(flow))
})

test_that("a row that would be misread is refused by its line", {
  spoilt <- function(row) replace(plain, 9, row)
  unread(spoilt("2021-01-08,1,234.5"), "Line 9.*3 fields")
  unread(paste0(spoilt("2021-01-08,1,234"), c(",note", rep(",", 40))), "Line 9.*4 fields")
  unread(chartr(".", ",", plain), "Line 2.*3 fields")
  unread(spoilt("2021-02-30,5"), "Line 9.*cannot be read")
  unread(c("date,y", paste0("day ", 40:1, ",", flow)), "`format`, or time = FALSE")
  unread(spoilt(",5"), "Line 9.*lines = -9")
  expect_equal(read_lines(spoilt(",5"), lines = -9)$flow, flow[-8])
  for (cell in c("Inf", "1e999", "<5", "1.2M", "1.2.3", "0x1F", "12%", "\"12,5\"", "5 6")) {
    unread(spoilt(paste0("2021-01-08,", cell)), "Line 9")
  }
  unread(c("t a b", "1 2 3", "2 4", "3 5 6", "4 6 8"), "Line 3.*2 fields")
  unread(c(paste(c("year", 1981:2020), collapse = ","), toString(c("flow", flow))), "Transpose")
})

test_that("what is no table, or too large, is refused", {
  unread(character(), "empty")
  unread(plain[1], "no rows")
  unread(c("date", format(days)), "no column of numbers")
  unread("PK\003\004", "workbook")
  unread(c("<!DOCTYPE html>", "404"), "HTML")
  unread(strrep("1,", 6000), "5,000 columns")
  unread(strrep("1", 2e5), "bytes in a line")
  unread(strrep("\n", 2e6), "2,000,000 lines")
  expect_error(read_series(tempdir()), "no file", class = "overdiff_error")
  unread(plain, "has `date` and `flow`", value = "rain")
  bad <- list(value = 0.5, time = TRUE, na = list(), sep = "ab", dec = ";", format = "d", tz = "X")
  for (name in names(bad)) do.call(unread, c(list(plain, paste0("`", name, "` must")), bad[name]))
  unread(plain, "`encoding` must", encoding = "none")
})

test_that("a damaged file gives a table or a classed error", {
  for (seed in seq_len(as.double(Sys.getenv("OVERDIFF_FILES", 100)))) {
    set.seed(seed)
    path <- random_file()$path
    bytes <- readBin(path, "raw", one_of(40, 150, 1e5))
    marks <- charToRaw("\",;\t\n #-.:/0192eT\xff")
    count <- one_of(1, 5, 30)
    writeBin(replace(bytes, sample(length(bytes), count), sample(marks, count, TRUE)), path)
    expect_no_warning(
      got <- tryCatch(suppressMessages(read_series(path)), overdiff_error = function(e) clean)
    )
    expect_true(is.data.frame(got) && nrow(got) > 0, info = seed)
  }
})
