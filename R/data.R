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

#' Carbon dioxide emissions of OECD members
#'
#' Yearly emissions from fossil fuels and industry, in tonnes a person.
#'
#' @format A time series from 1950 to 2019, with a column for each of 30 countries.
#' @source Ritchie, H. and Roser, M. *CO2 and Greenhouse Gas Emissions*. Our World in Data (CC BY),
#'   from the Global Carbon Project. The values are `co2` over `population` in `world.emissions` of
#'   the asbio package (Aho).
#' @examples
#' relative <- log(co2_oecd / rowMeans(co2_oecd))
#' plot(fit_arfima_each(relative, trend = "linear", d_max = "bfr"), level = 0.9)
#' @docType data
#' @keywords datasets
#' @name co2_oecd
#' @usage co2_oecd
NULL
