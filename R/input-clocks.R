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
  from_wall_time(wall, zone, duplicated(wall, fromLast = wall[1] > wall[length(wall)]))
}

# A zone for each hour and pair of dates at which many countries change their clocks.
changing_zones <- c(
  "Europe/London", "Europe/Berlin", "Europe/Helsinki", "America/New_York", "Australia/Sydney",
  "Pacific/Auckland"
)

# Wall times as instants. With no zone they are UTC, unless they skip or repeat just the hours that
# some zone's clocks do.
place_on_clock <- function(wall, zone) {
  if (is.null(zone) && breaks_on_sunday_night(wall)) {
    zone <- Find(function(zone) mends_breaks(wall, zone), c("", changing_zones))
    if (!is.null(zone)) {
      inform(
        "The times skip or repeat an hour where the clocks change, so they are read as local ",
        "times in ", if (nzchar(zone)) zone else "this computer's zone", "."
      )
    }
  }
  if (is.null(zone)) .POSIXct(wall, "UTC") else in_zone(wall, zone)
}

mends_breaks <- function(wall, zone) {
  time <- in_zone(wall, zone)
  exist <- all(abs(wall_time(time) - wall) < 1)
  exist && !anyDuplicated(time) && count_breaks(time) < count_breaks(wall)
}

# For each gap between the sorted times, whether it differs from the usual one.
is_break <- function(seconds) {
  gaps <- round(diff(seconds), 3)
  gaps != commonest(gaps)
}

count_breaks <- function(time) {
  sum(is_break(sort(as.double(time))))
}

# Clocks change between midnight and 4 on a Sunday.
breaks_on_sunday_night <- function(wall) {
  wall <- sort(wall)
  at <- wall[-1][is_break(wall)]
  any(weekday(at %/% seconds_a_day) == 6 & at %% seconds_a_day <= 4 * 3600)
}

# as.POSIXct() gives both passes through a repeated hour the same instant.
part_repeated_hour <- function(time) {
  parted <- in_zone(wall_time(time), time_zone(time))
  if (anyDuplicated(parted)) time else parted
}

# Readings at set hours of the local day are evenly spaced on the clock, but not in time.
keeps_to_clock <- function(time) {
  breaks <- count_breaks(time)
  if (breaks == 0) {
    return(FALSE)
  }
  wall <- wall_time(time)
  !anyDuplicated(wall) && count_breaks(wall) < breaks
}

# The zone in which the times are whole days apart, or NULL. Where the clocks change at midnight,
# that day starts an hour late.
daily_zone <- function(time) {
  for (zone in unique(c(time_zone(time), "UTC"))) {
    wall <- wall_time(.POSIXct(as.double(time), zone))
    clock <- wall %% seconds_a_day
    usual <- commonest(clock)
    if (mean(clock == usual) > 0.5) {
      odd <- clock != usual
      meant <- from_wall_time(wall[odd] - clock[odd] + usual, zone)
      if (all(as.double(meant) == as.double(time[odd]))) {
        return(list(zone = zone, clock = usual))
      }
    }
  }
}
