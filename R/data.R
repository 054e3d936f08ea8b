#' Box and Jenkins' Series A and Series C
#'
#' Readings from two chemical processes: `series_a` is the concentration every two hours, and
#' `series_c` the temperature every minute.
#'
#' @format Time series of 197 and 226 values.
#' @source Box, G. E. P. and Jenkins, G. M. (1970). *Time Series Analysis: Forecasting and Control*.
#'   Holden-Day. The values are those of `seriesa` in the artfima package (McLeod, Meerschaert and
#'   Sabzikar) and of `seriesC` in the tfarima package (Gallego).
#' @examples
#' fit_arfima(series_a)
#' fit_arfima(series_c)
#' @docType data
#' @keywords datasets
#' @name series_a
#' @aliases series_c
#' @usage series_a
#' series_c
NULL
