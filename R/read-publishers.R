# What some programs and publishers put in their files, which no general rule would understand.
#
# Each function takes the `text` and `line` of a file, and may add its `sep` and codes in `na`.

without_house_style <- function(lines) {
  styles <- c(excel_separator, excel_column, usgs_table, noaa_buoy, noaa_index, noaa_seasons)
  declared_codes(Reduce(function(lines, style) style(lines), styles, lines))
}

drop_lines <- function(lines, rows) {
  lines[c("text", "line")] <- lapply(lines[c("text", "line")], `[`, -rows)
  lines
}

# A first line such as sep=;
excel_separator <- function(lines) {
  if (length(lines$text) == 1 || !grepl("^\"?sep=[,;|\t]\"?$", lines$text[1])) {
    return(lines)
  }
  c(drop_lines(lines, 1), list(sep = sub("^\"?sep=(.).*", "\\1", lines$text[1])))
}

# A spreadsheet that opened the file as one column saves each line in quotes.
excel_column <- function(lines) {
  whole <- paste0("^(", in_quotes, "\")?$")
  if (grepl("^\"[^\"]*[,;]\\S", lines$text[1]) && all(grepl(whole, lines$text, perl = TRUE))) {
    lines$text <- unquote(lines$text)
  }
  lines
}

# In an RDB file the line under the header gives each column's width and type, as in 5s 15s 20d.
# A code stands in place of a value lost to ice, equipment, season, backwater and so on.
usgs_table <- function(lines) {
  types <- grep("^[0-9]+[sdn](\t[0-9]+[sdn])+$", lines$text, perl = TRUE)
  if (length(types) == 0) {
    return(lines)
  }
  codes <- c("Ice", "Eqp", "Ssn", "Bkw", "Dis", "Rat", "Mnt", "Fld", "Dry", "Pr", "Tst")
  c(drop_lines(lines, types), list(sep = "\t", na = codes))
}

# Hours from UTC.
usgs_zones <- c(
  UTC = 0, GMT = 0, AST = -4, EST = -5, EDT = -4, CST = -6, CDT = -5, MST = -7, MDT = -6, PST = -8,
  PDT = -7, AKST = -9, AKDT = -8, HST = -10
)

# The times, with the offsets that a column `tz_cd` gives them.
with_usgs_zones <- function(text, table) {
  hours <- usgs_zones[table$cells[, table$names == "tz_cd"]]
  if (length(hours) == 0 || anyNA(hours) || !all(grepl(":", text, fixed = TRUE))) {
    return(text)
  }
  inform("Converted the times to UTC by `tz_cd`.")
  sprintf("%s%+03d:00", text, hours)
}

# The National Data Buoy Center writes a line of names and one of units, and MM for no value.
noaa_buoy <- function(lines) {
  if (!grepl("^#YY +MM +DD", lines$text[1])) {
    return(lines)
  }
  if (grepl("^#yr", lines$text[2])) lines <- drop_lines(lines, 2)
  lines$text[-1] <- gsub(" MM(?= |$)", " NA", lines$text[-1], perl = TRUE)
  lines
}

# The Physical Sciences Laboratory's indices: the first and last years, a line of twelve months for
# each year, the code for a missing value, and notes.
noaa_index <- function(lines) {
  if (!grepl("^\\s*[0-9]{4}\\s+[0-9]{4}\\s*$", lines$text[1])) {
    return(lines)
  }
  years <- diff(scan(text = lines$text[1], quiet = TRUE)) + 1
  code <- trim(lines$text[max(years, 0) + 2])
  if (!is_plain_number(code) || split_fields(lines$text[2], " ")$count != 13) {
    return(lines)
  }
  lines$text[1] <- paste(c("year", month.abb), collapse = " ")
  c(drop_lines(lines, (years + 2):length(lines$text)), list(na = code))
}

# The Climate Prediction Center names each month by the three around it, from DJF to NDJ.
noaa_seasons <- function(lines) {
  if (grepl("^ *SEAS +YR ", lines$text[1])) {
    seasons <- c("SEAS", substring("DJFMAMJJASONDJ", 1:12, 3:14))
    month <- c("MON", month.abb)[match(sub("^ *(\\S+).*", "\\1", lines$text), seasons)]
    lines$text <- ifelse(is.na(month), lines$text, paste(month, sub("^ *\\S+", "", lines$text)))
  }
  lines
}

# A line such as "Missing: -999" or "# missing value = -99.99".
declared_codes <- function(lines) {
  pattern <- paste0(
    "(?i)^[#\" ]*missing(?:[ _](?:data|values?))?(?:[ _]code)?\\s*[:=][\\s,;]*",
    "(-[0-9.]+|9{3,}[.]?[09]*)[\\s\",;]*$"
  )
  declared <- grep(pattern, utils::head(lines$text, 1000), perl = TRUE, value = TRUE)
  lines$na <- c(lines$na, sub(pattern, "\\1", declared, perl = TRUE))
  lines
}
