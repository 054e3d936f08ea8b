#' Series that come with the package
#'
#' `series_a` and `series_c` are Box and Jenkins' readings from two chemical processes: 197 of
#' concentration, two hours apart, and 226 of temperature, a minute apart. `co2_oecd` has 30 OECD
#' members' yearly emissions from fossil fuels and industry, 1950 to 2019, in tonnes a person.
#'
#' @format Time series. `co2_oecd` has a column for each country.
#' @source Box, G. E. P. and Jenkins, G. M. (1970). *Time Series Analysis: Forecasting and Control*.
#'   Holden-Day. The values are those of `seriesa` in the artfima package (McLeod, Meerschaert and
#'   Sabzikar) and of `seriesC` in the tfarima package (Gallego).
#'
#'   Ritchie, H. and Roser, M. *CO2 and Greenhouse Gas Emissions*. Our World in Data, from the
#'   Global Carbon Project. The values are `co2` over `population` in `world.emissions` of the
#'   asbio package (Aho).
#'
#'   This package's MIT licence does not cover the data. Those three packages are under the GPL,
#'   version 2 or later, and Our World in Data's work is under CC BY. The installed file
#'   `COPYRIGHTS` has the details.
#' @examples
#' relative <- log(co2_oecd / rowMeans(co2_oecd))
#' plot(fit_arfima_each(relative, trend = "linear", d_max = "bfr"), level = 0.9)
#' @docType data
#' @keywords datasets
#' @name series_a
#' @aliases series_c co2_oecd
#' @usage series_a
#' series_c
#' co2_oecd
NULL
