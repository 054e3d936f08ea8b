#' What a series and its regressors may be
#'
#' Every function reads its series in the same way. Whatever carries times is placed by them, or
#' refused. An error names the row at fault. To get a series from a file, use [read_series()].
#'
#' @section Values:
#' A series is a numeric vector, a `ts`, `zoo` or `xts` object, a one-column matrix, a one-way
#' table, or a data frame or tsibble with one value column and perhaps a time column. A data frame's
#' unnamed columns are passed over if they are empty or only number the rows. A matrix of a time
#' column and a value column is read as a data frame. Beside a time column, a wholly empty row is
#' dropped.
#'
#' `NA` is a missing value, and so are the codes that an SPSS variable declares missing. An
#' `integer64` is read by its value. Text is never converted to numbers.
#'
#' A default fit or a posterior takes values that are plainly no data as missing, and names them:
#' * A code for missing: a run of nines that lies apart from the rest, and is the only negative
#'   value (-99), has four digits before the point (9999), or has three and is very far out (999).
#' * A last value that is the sum of the others. Forecasts start after its row, so drop the row to
#'   forecast that step.
#'
#' `screen = FALSE` fits them, as does your own `method`, `d_max` or `eps`. A value that may be real
#' stays in, with a [warning][overdiff_warnings].
#'
#' @section Times:
#' Times come from the index of a `ts`, `zoo` or `xts` object or a tsibble, from a column, or
#' failing those from names or row names.
#'
#' | Written as | Examples |
#' |---|---|
#' | A class of times | `Date`, `POSIXct`, `yearmon`, `yearqtr` |
#' | Text with one meaning | `2020-01-31`, `31 Jan 2020`, `2020-01`, `2020Q1`, `2020-W05` |
#' | The same, with a clock | `2020-01-31 14:30`, `2020-01-31T14:30:00+01:00` |
#' | Packed dates | 20200131, 2020013123, 202001, 2020.01 |
#' | The same, over two years | 20204 (a quarter), 202052 (an ISO week), 2020366 |
#' | Text that one reading makes a calendar of | `31/01/2020`, `1/31/20 2:30 PM`, `Jan-20` |
#' | A spreadsheet's serial dates | 43831, in a column `date` |
#' | Several columns | `year` with `quarter`, `week`, or `month` and perhaps `day` and `hour` |
#' | Ages, which count back from the present | A column such as `age_bp`, `yr_bp` or `age_ka` |
#' | Other numbers | 1990, 2007.376, a `difftime`, `2019/20` (read as 2019) |
#'
#' A column of numbers is the time only under one of the names `time`, `t`, `date`, `datetime`,
#' `timestamp`, `year`, `yr`, `quarter`, `month`, `week`, `day`, `mjd`, `period` and `index`, in any
#' case. Numbers in names are times only if they are packed dates, or all between 1600 and 2100.
#' Years of two digits are put in the century that ends the series by 2040. Weeks start
#' on Monday, as in ISO 8601, unless they run on better from Sunday. An interval is its start.
#'
#' A clock time with no offset is in UTC. But if the times skip or repeat just the hours that the
#' clocks do in Europe, North America, Australia or New Zealand, they are local, with a message.
#'
#' Results carry times of the class, storage and scale that came in. Text, serials, several
#' columns, and packed dates outside a `zoo` index come back as `Date` or `POSIXct`.
#'
#' @section Calendars:
#' Rows may come in any order. They lie on one of these calendars, or else are at
#' [uneven times][overdiff_uneven]. Periods that they skip become missing values, with a message. At
#' least half of the rows must directly follow another, and a tenth of the periods must have a row.
#' * Equal steps. Numbers may be rounded, as days are in years with three decimals.
#' * Equal steps on the local clock, whatever summer time does.
#' * Working days: if no day is a Saturday or a Sunday, Monday follows Friday.
#' * Weeks. A holiday may move a row by up to three days.
#' * Months, quarters or years, on a set day, a working day next to it, or a weekday such as the
#'   third Friday. Forecasts keep to that rule, but know no holidays. The last period may be
#'   partial, and counts as a whole one, with a message.
#' * Two or three set days of each month.
#'
#' @section Regressors:
#' Regressors are a vector, a matrix, a data frame or a time series. A factor, or text, gives an
#' indicator for each level but the first. Text that is really numbers, like `"$8.50"`, is refused.
#'
#' If the regressors and the series both carry times, rows are matched by time. The regressors may
#' then have other rows too, so that one table can serve the fit and its forecasts. Months,
#' quarters and years match whichever day or form stands for them. A clock time with no offset is in
#' the series' zone. Otherwise rows are paired by position, and times that only one side has, or
#' that cannot be compared, must run in the series' order.
#'
#' Beside other columns, a column of dates is the regressors' time, and no regressor. So is a
#' column of ages, or of numbers that has the name of the series' time column, or that holds packed
#' dates or the series' years under one of the names above. Years that need no matching, because
#' they already pair off with the rows, stay a regressor unless they have that name.
#'
#' Future regressors must have the columns of the fit, in the same class and units. One row of a
#' matrix may be a vector.
#'
#' @examples
#' flow <- data.frame(year = 1871:1970, flow = c(Nile))
#' dam <- data.frame(year = 1980:1860, dam = 1980:1860 > 1898)
#' fit <- fit_arfima(flow[-(40:42), ], xreg = dam)
#' predict(fit, 3, newxreg = dam)
#' @name overdiff_input
NULL
