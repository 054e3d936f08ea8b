# One table, saved and read in the ways that people do.
set.seed(1)
value <- round(1200 + 300 * rnorm(40), 2)
date <- format(as.Date("2021-01-01") + 0:39)
commas <- chartr(".", ",", value)
lines <- c("date,value", paste0(date, ",", value))

read_as <- function(lines, reader = "read.csv()", ...) {
  call <- as.call(c(as.list(str2lang(reader)), list(text = lines, ...)))
  eval(call)
}

complaint <- function(y, ...) {
  conditionMessage(expect_error(fit_arfima(y, ...), class = "overdiff_error"))
}

holds_values <- function(y) {
  expect_silent(fit <- fit_arfima(y, 0, 0))
  expect_equal(fit$series$values, value)
}

# The error sends the user to read_series(), which does read the file.
is_mended <- function(file, pattern, ...) {
  expect_match(complaint(read_as(file, ...)), paste0(pattern, ".*read_series"))
  expect_equal(rev(read_lines(file))[[1]], value)
}

test_that("fields that were not split are refused", {
  for (time in list(date, 1981:2020)) {
    for (sep in c(";", "\t", "|", " ")) {
      for (text in list(value, commas)) {
        file <- paste(c("date", time), c("value", text), sep = sep)
        is_mended(file, "(character|more fields|must hold times)")
      }
    }
  }
  is_mended(lines, "2021-01-01,1012.06", "read.csv2()")
})

test_that("numbers that were cut at their commas are never fitted", {
  cut <- paste0(1000 + sample(999, 40), ",", 10:49)
  expect_match(complaint(read_as(c("value", cut))), "read_series")
  for (time in list(date, 1981:2020)) {
    expect_match(complaint(read_as(c(lines[1], paste0(time, ",", cut)))), "`y` (must|has the time)")
    expect_equal(read_lines(c(lines[1], paste0(time, ",", value, ",")))$value, value)
  }
  expect_match(complaint(value, xreg = read_as(c("price", cut))), "read_series")
  expect_error(
    fit_arfima_each(read_as(c("date;value", paste0(date, ";", cut))), p = 0), "read_series"
  )
})

test_that("lines above the header are noticed", {
  for (top in list("Report", c("Report,", ","), c("# Exported: 2021-09-01", "# By us"), "a,b")) {
    for (table in list(lines, c("year,flow", paste0(1981:2020, ",", value)), c("flow", value))) {
      file <- c(if (table[1] == "flow") sub(",.*", "x", top) else top, table)
      is_mended(file, "(character|must hold times)")
    }
  }
})

test_that("a row that is not data is named, with what to do about it", {
  yearly <- c("year,flow", paste0(1981:2020, ",", value))
  for (table in list(lines, yearly)) {
    holds_values(read_as(c(table, ",")))
    expect_match(complaint(read_as(c(table, ",3"))), "row 41.*Drop it if it is a total")
    is_mended(c(table, "Total,3"), "row 41 is \"Total\"")
    is_mended(c(table, "Source: us"), "row 41")
    is_mended(append(table, table[1], 20), "row 20")
    is_mended(append(table, ",kg", 1), "(row|element) 1 ")
    is_mended(table[-1], "row of data for its names")
    expect_match(complaint(read_as(table[1])), "no rows")
  }
  is_mended(format(value), "row of data for its names")
  expect_match(complaint(read_as(yearly[-1], header = FALSE)), "If `V1` holds the times")
  expect_match(complaint(read_as(c("date", date))), "must be numeric")
  expect_warning(frac_diff(c(value, sum(value)), 0), class = "overdiff_warning_total_row")
  expect_silent(frac_diff(2^(1:40), 0))
  expect_silent(frac_diff(c(rep(c(0, 0, 0, 0, 1), 3), 3), 0))
})

test_that("what a spreadsheet adds around the table is passed over", {
  holds_values(read_as(paste0(lines, ",,")))
  holds_values(read_as(paste0(c("", 1:40), ",", lines)))
  for (name in c("Year.", "X.U.FEFF.year", "\u00ef..year", "X..YEAR")) {
    holds_values(setNames(data.frame(2020:1981, rev(value)), c(name, "flow")))
  }
})

test_that("formatted numbers and markers get their remedy", {
  numbers <- c(`(1,200.50)` = -1200.5, `12.5-` = -12.5, `$1.200,50` = 1200.5, `1 200,5` = 1200.5)
  numbers["\u22123"] <- -3
  for (text in names(numbers)) {
    expect_match(complaint(rep(text, 9)), "read_series")
    expect_equal(read_lines(c("t;y", paste0(1:9, ";", text)))$y, rep(numbers[[text]], 9))
  }
  expect_match(complaint(c(value, "#N/A")), "element 41 is \"#N/A\".*read_series")
  expect_match(complaint(c(value, "\xe9t\xe9")), "read_series")
  remarks <- replace(character(40), 3, "checked")
  expect_match(complaint(data.frame(date, value, remarks)), "leave it out")
})
