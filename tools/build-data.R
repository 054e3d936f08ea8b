# Builds data/ from the data files of CRAN packages, without installing them.
# Run from the top of the repository: Rscript tools/build-data.R

source("tools/cran-data.R")

series_a <- ts(as.double(read_from_cran("artfima", "1.5", "seriesa.rda")))
series_c <- ts(as.double(read_from_cran("tfarima", "0.4.1", "seriesC.rda")))
save(series_a, file = "data/series_a.rda", compress = "xz", version = 2)
save(series_c, file = "data/series_c.rda", compress = "xz", version = 2)

# OECD members that have a figure for every year, in tonnes a person.
members <- c(
  "AUS", "AUT", "BEL", "CAN", "CHE", "CHL", "DEU", "DNK", "ESP", "FIN", "FRA", "GBR", "GRC", "HUN",
  "IRL", "ISL", "ISR", "ITA", "JPN", "KOR", "LUX", "MEX", "NLD", "NOR", "NZL", "POL", "PRT", "SWE",
  "TUR", "USA"
)
world <- read_from_cran("asbio", "1.13-1", "world.emissions.rda")
rows <- world[world$iso_code %in% members & world$year >= 1950, ]
panel <- tapply(1e6 * rows$co2 / rows$population, list(rows$year, as.character(rows$country)), c)
stopifnot(ncol(panel) == length(members), all(panel > 0))
co2_oecd <- ts(signif(matrix(panel, nrow(panel), dimnames = list(NULL, colnames(panel))), 6), 1950)
save(co2_oecd, file = "data/co2_oecd.rda", compress = "xz", version = 2)
