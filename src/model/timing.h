/* The times of a series in continuous time.
 *
 * The process has the spectrum (tempering^2 + omega^2)^-d, and each value is its mean over a span
 * about its time. The tempering, sigma2 and the noise are in "steps", which are the median distance
 * between the times. The mean terms are in the times' own units, from the first. */
#ifndef OD_MODEL_TIMING_H
#define OD_MODEL_TIMING_H

#include "model/types.h"
#include "numeric/workspace.h"

/* d must be below this. It must be above -1/2, or above 1/2 for a value at a point. */
#define OD_TOP_CONTINUOUS_D 2.5

/* Takes scratch. With no `width`, each span is the distance to the nearer neighbour. */
od_status od_timing_open(od_workspace *work, size_t n, const double *time, const double *width,
                         od_timing *timing);

/* Takes scratch for a timing with so many guests, at these times in the series' own units. Their
 * widths may be NULL or NaN: each is then that of the nearest value, if the guests leave room. */
od_status od_timing_extend(od_workspace *work, size_t count, const double *time,
                           const double *width, od_timing *timing);

/* That of the rows from `first` on. */
static inline od_timing od_timing_from(od_timing timing, size_t first) {
  if (!timing.time) return timing;
  timing.time += first;
  timing.width += first;
  timing.hosts -= first;
  return timing;
}

/* The time that the mean terms take at y[t]. */
static inline double od_time_at(const od_series *series, size_t t) {
  return series->timing.time ? series->timing.time[t] : (double)t + 1;
}

/* The length of a step in that time. */
static inline double od_step_of(const od_series *series) {
  return series->timing.time ? series->timing.step : 1;
}

/* Whether a row has the span of the one before. */
static inline bool od_is_repeat(const od_timing *timing, size_t row) {
  return timing->time && row > 0 && timing->time[row] == timing->time[row - 1] &&
         timing->width[row] == timing->width[row - 1];
}

/* The host that is nearest to a row. */
size_t od_nearest_host(const od_timing *timing, size_t row);

/* The distance from each of n ascending times to the nearest other, or infinity. */
void od_find_room(size_t n, const double *time, double *room);

#endif
