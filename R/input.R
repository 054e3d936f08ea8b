#' What a series and its regressors may be
#'
#' Every function reads its series in the same way. Whatever carries times is placed by them, or
#' refused with an error that names the row. For a file, use [read_series()].
#'
#' @section Values:
#' A series is a numeric vector, a `ts`, `zoo` or `xts` object, a one-way table, or a matrix, data
#' frame or tsibble with one value column and perhaps a time column. Unnamed columns that are empty
#' or number the rows are passed over, as are wholly empty rows beside a time column. `NA` is
#' missing, and so are the codes that an SPSS variable declares. An `integer64` is read by its
#' value, but text is never converted.
#'
#' A default fit or a posterior also takes these as missing, and says so, unless `screen = FALSE`:
#' * A run of nines that lies apart from the rest, and is the only negative value (-99), has four
#'   digits (9999), or has three and is very far out (999).
#' * A last value that is the sum of the others. Forecasts start after its row, so drop the row to
#'   forecast that step.
#'
#' A value that may be real stays in, with a [warning][overdiff_warnings].
#'
#' @section Times:
#' Times come from an index, from a column, or failing those from names or row names.
#'
#' | Written as | Examples |
#' |---|---|
#' | A class of times | `Date`, `POSIXct`, `yearmon`, `yearqtr` |
#' | Text with one meaning | `2020-01-31`, `31 Jan 2020`, `2020-01`, `2020Q1`, `2020-W05` |
#' | The same, with a clock | `2020-01-31 14:30`, `2020-01-31T14:30:00+01:00` |
#' | Text that only one reading makes a calendar of | `31/01/2020`, `1/31/20 2:30 PM`, `Jan-20` |
#' | Packed dates | 20200131, 2020013123, 202001, 2020.01 |
#' | The same, over two years | 20204 (a quarter), 202052 (a week), 2020366 |
#' | A spreadsheet's serial dates | 43831, in a column `date` |
#' | Several columns | `year` with `quarter`, `week`, or `month` and perhaps `day` and `hour` |
#' | Ages before the present | A column such as `age_bp`, `yr_bp` or `age_ka` |
#' | Other numbers | 1990, 2007.376, a `difftime`, `2019/20` (read as 2019) |
#'
#' A column of numbers is the time only if it is named `time`, `t`, `date`, `datetime`, `timestamp`,
#' `year`, `yr`, `quarter`, `month`, `week`, `day`, `mjd`, `period` or `index`, in any case. Numbers
#' in names are times only if they are packed dates, or all between 1600 and 2100. Years of two
#' digits end by 2040. Weeks start on Monday, unless they run on better from Sunday. An interval
#' stands for its start.
#'
#' A clock time with no offset is in UTC, unless the times skip or repeat just the hours that the
#' clocks do in Europe, North America, Australia or New Zealand, when they are local. Results carry
#' the kind of times that came in, but text, serials, several columns, and packed dates outside a
#' `zoo` index come back as `Date` or `POSIXct`.
#'
#' @section Calendars:
#' Rows may come in any order, and periods that they skip become missing values. At least half of
#' the rows must directly follow another, and a tenth of the periods must have a row. Times on none
#' of these calendars are [uneven][overdiff_uneven]:
#' * Equal steps, perhaps rounded, or equal on the local clock through summer time.
#' * Working days, if no day is a Saturday or a Sunday.
#' * Weeks, in which a holiday may move a row by up to three days.
#' * Months, quarters or years, on a set day, a working day next to it, or a weekday such as the
#'   third Friday. Forecasts keep to that rule, but know no holidays. A partial last period counts
#'   as a whole one.
#' * Two or three set days of each month.
#'
#' @section Regressors:
#' Regressors are a vector, a matrix, a data frame or a time series. A factor, or text, gives an
#' indicator for each level but the first. Text that is really numbers is refused. Future regressors
#' need the same columns, classes and units, though one row of a matrix may be a vector.
#'
#' If both they and the series carry times, rows are matched by time, so one table can serve a fit
#' and its forecasts. Months, quarters and years match whichever day stands for them, and a clock
#' time with no offset is in the series' zone. Otherwise rows are paired by position, and any times
#' must run in the series' order.
#'
#' Beside other columns, one of dates or ages is the regressors' time. So is one of numbers with the
#' name of the series' time column, or with one of the names above if it holds packed dates, or the
#' series' years in rows that do not already pair off.
#'
#' @examples
#' flow <- data.frame(year = 1871:1970, flow = c(Nile))
#' dam <- data.frame(year = 1980:1860, dam = 1980:1860 > 1898)
#' predict(fit_arfima(flow[-40, ], xreg = dam), 3, dam)
#' @name overdiff_input
NULL
