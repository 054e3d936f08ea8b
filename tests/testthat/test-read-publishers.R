# Made-up numbers, laid out as the publishers that ?read_series names lay out theirs.
days <- as.Date("2021-01-01") + 0:39
months <- month_starts(40)
set.seed(1)
flow <- round(1200 + 300 * rnorm(40), 2)
holed <- replace(flow, 4, NA)
coded <- function(code) replace(flow, 4, code)

test_that("FRED's files are read", {
  rows <- function(sep, none) paste0(days, sep, coded(none))
  about <- c(
    "Title:               A Rate, Made Up", "Date Range:          2021-01-01 to 2021-02-09",
    "Last Updated:        2021-02-10 3:31 PM CST", "Notes:               Base 100; see part 2,",
    "                     2019", ""
  )
  all_read_as(frame = data.frame(time = days, RATE = holed), list(
    CSV = c("observation_date,RATE", rows(",", "")), `older CSV` = c("DATE,RATE", rows(",", ".")),
    text = c(about, "DATE         RATE", rows("   ", ".")),
    vintage = c("realtime_start,date,RATE", paste0("2022-01-01,", rows(",", ".")))
  ))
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
  expect_error(read_lines(c(daily, "#", sub("11_", "12_", daily))), "Line 46.*second table")
})

test_that("NOAA's monthly files are read", {
  glance <- c("Somewhere, Rain", "Units: Inches", "Base Period: 1901-2000", "Missing: -99")
  decimal <- sprintf("%.4f", 1990 + (0:39 + 0.5) / 12)
  gases <- paste(format(months, "%Y,%m"), decimal, coded(-99.99), -1, sep = ",")
  by_year <- matrix(c(coded(-99.9), rep(-99.9, 8)), 12)
  years <- paste(1990:1993, apply(by_year, 2, paste, collapse = "  "))
  seasons <- c("DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ")
  header <- paste(month.abb, collapse = " ")
  all_read_as(frame = data.frame(time = months, value = holed), list(
    `at a glance` = c(glance, "Date,value", paste0(format(months, "%Y%m,"), coded("-99.00"))),
    gases = list(c("# Notes", "year,month,decimal date,value,ndays", gases), na = -99.99),
    `an index` = c(" 1990 1993", years, "  -99.9", "An index, 5N to 5S"),
    `named months` = list(c(header, years), na = -99.9),
    `an unfinished year` = list(c(header, sub(strrep("  -99.9", 8), "", years)), na = -99.9),
    seasons = c(" SEAS  YR  value", paste(" ", seasons, format(months, "%Y"), holed))
  ))
  got <- read_lines(c("# Notes", gsub(",", "   ", gases)), na = -99.99)
  expect_equal(got, data.frame(time = months, V4 = holed))
})

test_that("NOAA's stations and buoys are read", {
  station <- paste0("\"US1\",\"A TOWN, NY US\",\"40.7\",\"", days, "\",\"", coded(""), "\",\",,W\"")
  got <- read_lines(c("STATION,NAME,LATITUDE,DATE,PRCP,PRCP_ATTRIBUTES", station))
  expect_equal(got, data.frame(time = days, PRCP = holed))
  hours <- as.POSIXct("2021-03-01 00:50", "UTC") + 3600 * 0:39
  buoy <- function(none) {
    rows <- paste(format(hours, "%Y %m %d %H %M"), coded(none), none)
    c("#YY  MM DD hh mm PRES TIDE", "#yr  mo dy hr mn  hPa   ft", rev(rows))
  }
  files <- list(recent = buoy("MM"), past = buoy("9999.0"))
  all_read_as(files, data.frame(time = hours, PRES = holed))
})
