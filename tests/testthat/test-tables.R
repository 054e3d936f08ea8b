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
  expect_silent(fit <- fit_arfima(y))
  expect_equal(fit$series$values, value)
}

test_that("the reader that an error names reads the file", {
  for (time in list(date, 1981:2020)) {
    for (separator in c(";", "\t", "|", " ")) {
      for (text in list(value, commas)) {
        file <- paste(c("date", time), c("value", text), sep = separator)
        advice <- complaint(read_as(file))
        holds_values(read_as(file, sub(".*read it with (.*)[.]$", "\\1", advice)))
      }
    }
  }
  expect_match(complaint(read_as(lines, "read.csv2()")), "with read.csv()", fixed = TRUE)
  expect_match(complaint(read_as(sub(",", ";", lines))[[1]]), "sep = \";\"", fixed = TRUE)
})

test_that("numbers that were cut at their commas are never fitted", {
  cut <- paste0(1000 + sample(999, 40), ",", 10:49)
  expect_match(complaint(read_as(c("value", cut))), "read.csv2")
  for (time in list(date, 1981:2020)) {
    expect_match(complaint(read_as(c(lines[1], paste0(time, ",", cut)))), "decimal points")
    expect_match(complaint(read_as(c(lines[1], paste0(time, ",", value, ",")))), "ends each line")
  }
  expect_match(complaint(value, xreg = read_as(c("price", cut))), "read.csv2")
  expect_error(fit_arfima_each(read_as(c("date;value", paste0(date, ";", cut)))), "read.csv2")
})

test_that("the lines above the header are counted", {
  for (top in list("Report", c("Report,", ","), c("# Exported: 2021-09-01", "# By us"), "a,b")) {
    for (table in list(lines, c("year,flow", paste0(1981:2020, ",", value)), c("flow", value))) {
      file <- c(if (table[1] == "flow") sub(",.*", "x", top) else top, table)
      skip <- as.double(sub(".*skip = ([0-9]+).*", "\\1", complaint(read_as(file))))
      holds_values(read_as(file, skip = skip))
    }
  }
})

test_that("a row that is not data is named, with what to do about it", {
  yearly <- c("year,flow", paste0(1981:2020, ",", value))
  for (table in list(lines, yearly)) {
    expect_match(complaint(read_as(c(table, ","))), "row 41.*Drop that row if it is empty")
    expect_match(complaint(read_as(c(table, "Total,3"))), "row 41 is \"Total\".*Drop")
    expect_match(complaint(read_as(c(table, "Source: us"))), "row 41.*notes")
    expect_match(complaint(read_as(append(table, table[1], 20))), "row 20.*header is repeated")
    expect_match(complaint(read_as(append(table, ",kg", 1))), "Row 1[^\n]*\nIf it gives units")
    expect_match(complaint(read_as(table[1])), "no rows")
    expect_match(complaint(read_as(table[-1])), "header = FALSE")
  }
  expect_match(complaint(read_as(format(value))), "header = FALSE")
  expect_match(complaint(read_as(yearly[-1], header = FALSE)), "If `V1` holds the times")
  expect_match(complaint(read_as(c("date", date))), "no column of values")
  expect_warning(frac_diff(c(value, sum(value)), 0), class = "overdiff_warning_total_row")
  expect_silent(frac_diff(2^(1:40), 0))
})

test_that("what a spreadsheet adds around the table is passed over", {
  holds_values(read_as(paste0(lines, ",,")))
  holds_values(read_as(paste0(c("", 1:40), ",", lines)))
  for (name in c("Year.", "X.U.FEFF.year", "\u00ef..year", "X..YEAR")) {
    holds_values(setNames(data.frame(2020:1981, rev(value)), c(name, "flow")))
  }
})

test_that("a remedy for formatted numbers leaves out no step", {
  remedies <- list(
    `(1,200.50)` = "negative.*commas", `12.5-` = "negative", `$1.200,50` = "points.*unit.*decimal",
    `1 200,5` = "thousands.*decimal comma", `1.2M` = "Multiply", `5.123` = "points mark thousands"
  )
  for (text in names(remedies)) expect_match(complaint(rep(text, 9)), remedies[[text]])
  expect_match(complaint(rep("\u22123", 9)), "minus")
  expect_match(complaint(c(value, "-", "#N/A")), "na.strings = c(\"-\", \"#N/A\")", fixed = TRUE)
  expect_match(complaint(c(value, "\xe9t\xe9")), "na.strings")
  remarks <- replace(character(40), 3, "checked")
  expect_match(complaint(data.frame(date, value, remarks)), "leave it out")
})
