set.seed(1)
flow <- round(1200 + 300 * rnorm(400), 2)
days <- as.Date("2020-12-01") + 0:39
hours <- as.POSIXct("2021-03-01", "UTC") + 3600 * 0:39
months <- month_starts(40)

# The lines of a file with these columns of times, and one of values.
beside <- function(header, ..., sep = ",") {
  times <- paste(..., sep = sep)
  c(paste0(header, sep, "y")[length(header)], paste0(times, sep, flow[seq_along(times)]))
}

all_timed <- function(time, files) {
  all_read_as(files, data.frame(time, y = flow[seq_along(time)]))
}

test_that("days are found in their several forms", {
  yday <- as.POSIXlt(days)$yday + 1
  all_timed(days, list(
    `a year and its day` = beside("year,doy", format(days, "%Y"), yday),
    `the same by any name` = beside("Year #jul", format(days, "%Y"), yday, sep = " "),
    `parts that repeat the date` = beside("Date,Year,Month,J", format(days, "%F,%Y,%m"), yday),
    `parts in another order` = beside("day,month,year", format(days, "%d,%m,%y")),
    `parts that are named` = list(beside("a,b,c", format(days, "%d,%m,%Y")), time = 3:1),
    `a format` = list(beside("p", format(days, "%Y_%j")), format = "%Y_%j"),
    `a period` = beside("when", paste(days, "to", days + 1))
  ))
})

test_that("clock times are found in their several forms", {
  half <- ifelse(0:39 %% 24 < 12, "AM", "PM")
  ends <- format(hours + 3600, "%R")
  stamp <- function(time) format(time, "%d.%m.%Y %H:%M")
  all_timed(hours, list(
    `a column of clocks` = beside("day,at", format(hours, "%d/%m/%Y,%H:%M")),
    `a column of hours` = beside("date,hour", format(hours, "%F,%H")),
    `hours and minutes as one number` = beside("date,time", as.Date(hours), 0:39 %% 24 * 100),
    `twelve hours` = beside("when", paste(format(hours, "%m/%d/%Y %I:%M"), half)),
    serials = beside("date", round(44256 + 0:39 / 24, 5)),
    intervals = beside("MTU", paste(stamp(hours), "-", stamp(hours + 3600))),
    `intervals of the clock` = beside("date,at", sprintf(format(hours, "%F,%R-%%s"), ends)),
    `a format with a clock` = list(beside("p", format(hours, "%Y %j %X")), format = "%Y %j %X"),
    `a format of the dates` = list(beside("p", format(hours, "%d/%m/%y %R")), format = "%d/%m/%y")
  ))
})

test_that("offsets and hours are not mistaken for something else", {
  offsets <- 4 + 0:39 %% 5
  zoned <- sprintf("%s-%02d:00", format(hours - 3600 * offsets, "%F %R"), offsets)
  all_timed(hours, list(`five zones` = beside("time", zoned)))
  expect_error(read_lines(beside("date,hour", "2021-10-31", 1:25)), "Line 26")
  expect_equal(read_lines(paste0(c("year", 1981:2020), ",", c("mm", 601:640)))$mm, 601:640)
  expect_named(read_lines(beside("wait_time", rev(flow))), c("wait_time", "y"))
})

test_that("months, quarters, weeks and years are found in their several forms", {
  year <- rep(1990:1999, each = 4)
  all_timed(months, list(
    `parts with other names` = beside("an,mois", format(months, "%Y,%m")),
    intervals = beside("p", paste(month.abb[0:39 %% 12 + 1], format(months, "%Y"), "to Dec 1999")),
    `a format with no day` = list(beside("p", format(months, "%m.%y")), format = "%m.%y")
  ))
  all_timed(month_starts(40, by = "quarter"), list(
    labelled = beside("Year,Period", year, paste0("Q", 1:4)),
    `each year once` = beside("year,qtr", replace(year, duplicated(year), ""), 1:4)
  ))
  all_timed(1981:2020, lapply(c(season = "season", date = "date"), beside, 1981:2020))
  all_timed(month_starts(40, by = "year"), list(
    `a format of a year alone` = list(beside("p", paste0("FY", 1990:2029)), format = "FY%Y")
  ))
  for (first in list(Monday = as.Date("2012-01-02"), Sunday = as.Date("2012-01-01"))) {
    fourth <- as.POSIXlt(first + 3 + 7 * 0:299)
    weeks <- beside("Epi year,Epi week", fourth$year + 1900, fourth$yday %/% 7 + 1)
    all_timed(first + 7 * 0:299, setNames(list(weeks), weekdays(first)))
  }
})

test_that("the time is the column that gives each row its own", {
  mjd <- 58000:58039
  gps <- beside("week d __MJD", (mjd - 44244) %/% 7, (mjd - 44244) %% 7, mjd, sep = " ")
  all_timed(mjd, list(`a week and its day` = list(gps, value = "y")))
  all_timed(44197:44236, list(numbers = list(beside("date", 44197:44236), format = "number")))
  sites <- read_lines(beside("year,site", rep(1991:2000, each = 12), 1:12))
  expect_equal(sites$time, rep(1991:2000, each = 12))
})

test_that("a century is settled by the file alone", {
  for (years in list(1940:1979, 1905:2030, seq(1950, 2020, 5))) {
    time <- as.Date(paste0(years, "-01-31"))
    all_timed(time, setNames(list(beside("date", format(time, "%d/%m/%y"))), years[1]))
  }
  two <- beside("date,site", sprintf("31/01/%02d", 50:119 %% 100), rep(c("a", "b"), each = 70))
  expect_equal(range(read_lines(two)$time), as.Date(c("1950-01-31", "2019-01-31")))
})

test_that("a zone is the one that is given, and never the computer's", {
  withr::local_timezone("America/Havana")
  local <- as.POSIXct("2021-03-13", "America/Havana") + 3600 * 0:39
  text <- format(local, "%F %R")
  all_timed(as.POSIXct(text, "UTC"), list(none = beside("t", text)))
  all_timed(local, list(given = list(beside("t", text), tz = "America/Havana")))
  skipped <- append(beside("t", text), "2021-03-14 00:00,", 25)
  all_timed(local, list(`an empty row for no hour` = list(skipped, tz = "America/Havana")))
  expect_error(read_lines(sub(",$", ",5", skipped), tz = "America/Havana"), "Line 26.*never was")
})

test_that("times of two meanings, or of none, are refused with what settles them", {
  twelve <- beside("date", sprintf("01/%02d/2020", 1:12))
  all_refused(list(
    `day or month` = list("format = \"%d/%m/%Y\" or \"%m/%d/%Y\"", twelve),
    `digits left over` = list("Line 2.*`format`", twelve, format = "%d/%m/%y"),
    `digits lacking` = list("Line 2.*`format`", sub("2020", "20", twelve), format = "%d/%m/%Y"),
    `words left over` = list("Line 4.*`format`", sub("03/2020", "03/2020 x", twelve)),
    `an unknown form` = list("`format`, or time = FALSE", beside("date", paste("day", 40:1)))
  ))
  all_timed(month_starts(12, "2020-01-01"), list(settled = list(twelve, format = "%d/%m/%Y")))
})

test_that("ages are read as ages, or asked about", {
  ages <- data.frame(age_bp = 20 * 40:1, y = flow[40:1])
  named <- function(names) setNames(lapply(names, beside, 20 * 1:40), names)
  all_read_as(named(c("Age (cal yr BP)", "age_ka", "Years before present", "kyr BP")), ages)
  doubtful <- named(c("age", "Time (ka)", "ka", "Time [Ma]", "Year BC"))
  doubtful$noted <- c("# Years are before present", beside("year", 20 * 1:40))
  all_refused(lapply(doubtful, function(lines) list("format = \"age\"", lines)))
  all_read_as(lapply(doubtful, list, format = "age"), ages)
})
