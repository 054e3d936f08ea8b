# Local clocks, which summer time moves. A wall time is what the clock shows, in seconds as if UTC.

seconds_a_day <- 86400

time_zone <- function(time) {
  attr(time, "tzone")[1] %||% ""
}

wall_time <- function(time) {
  clock <- as.POSIXlt(time)
  seconds_a_day * as.double(as.Date(clock)) + 3600 * clock$hour + 60 * clock$min + clock$sec
}

# The instants at which the clocks of `zone` show these times. Of an hour that they show twice, it
# takes the second where `again`. One that they skip is moved on, so that it shows another time.
from_wall_time <- function(wall, zone, again = FALSE) {
  shown <- function(seconds) wall_time(.POSIXct(seconds, zone))
  by_offset_at <- function(seconds) wall - round(shown(seconds) - seconds)
  before <- by_offset_at(wall - seconds_a_day)
  after <- by_offset_at(wall + seconds_a_day)
  shows_it <- function(seconds) abs(shown(seconds) - wall) < 1
  .POSIXct(ifelse(shows_it(after) & (again | !shows_it(before)), after, before), zone)
}

# Rows in the order of time, or its reverse, tell the two passes through an hour apart.
in_zone <- function(wall, zone) {
  from_wall_time(wall, zone, duplicated(wall, fromLast = isTRUE(wall[1] > wall[length(wall)])))
}

# A zone for each hour and pair of dates at which many countries change their clocks.
changing_zones <- c(
  "Europe/London", "Europe/Berlin", "Europe/Helsinki", "America/New_York", "Australia/Sydney",
  "Pacific/Auckland"
)

# Wall times as instants, or NA where the clocks never show them. With no zone they are UTC, unless
# they skip or repeat just the hours that some zone's clocks do.
place_on_clock <- function(wall, zone) {
  zone <- zone %||% changing_zone(wall) %||% "UTC"
  time <- if (zone == "UTC") .POSIXct(wall, zone) else in_zone(wall, zone)
  replace(time, which(abs(wall_time(time) - wall) >= 1), NA)
}

# Clocks change between midnight and 4 on a Sunday.
changing_zone <- function(wall) {
  at <- breaks(wall)
  mends <- function(zone) {
    time <- place_on_clock(wall, zone)
    !anyNA(time) && !anyDuplicated(time) && length(breaks(time)) < length(at)
  }
  likely <- any(weekday(at %/% seconds_a_day) == 6 & at %% seconds_a_day <= 4 * 3600)
  zone <- if (likely) Find(mends, changing_zones)
  if (!is.null(zone)) inform("The times break as the clocks change in ", zone, ": they are local.")
  zone
}

# The times that do not follow the one before by the usual gap.
breaks <- function(time) {
  seconds <- sort(as.double(time))
  gaps <- round(diff(seconds), 3)
  seconds[-1][gaps != commonest(gaps)]
}

# Readings at set hours of the local day are evenly spaced on the clock, but not in time.
keeps_to_clock <- function(time) {
  count <- length(breaks(time))
  count > 0 && !anyDuplicated(wall_time(time)) && length(breaks(wall_time(time))) < count
}

# The zone in which the times are whole days apart, or NULL. Where the clocks change at midnight,
# that day starts an hour late.
daily_zone <- function(time) {
  for (zone in unique(c(time_zone(time), "UTC"))) {
    wall <- wall_time(.POSIXct(as.double(time), zone))
    clock <- wall %% seconds_a_day
    usual <- commonest(clock)
    odd <- clock != usual
    meant <- if (mean(odd) < 0.5) from_wall_time(wall[odd] - clock[odd] + usual, zone)
    if (mean(odd) < 0.5 && all(as.double(meant) == as.double(time[odd]))) {
      return(list(zone = zone, clock = usual))
    }
  }
}
