#include "model/timing.h"

#include <float.h>

#include "numeric/sample.h"
#include "numeric/vector.h"

/* Of a step, or what the rounding of the times may come to. */
static const double least_tolerance = 1e-9;
/* No series may span more steps, since its times could not tell one from the next. */
static const double most_steps = 1e12;

void od_find_room(size_t n, const double *time, double *room) {
  double gap = INFINITY;
  for (size_t t = 0; t < n; t++) {
    if (t > 0 && time[t] > time[t - 1]) gap = time[t] - time[t - 1];
    room[t] = gap;
  }
  gap = INFINITY;
  for (size_t t = n; t-- > 0;) {
    if (t + 1 < n && time[t + 1] > time[t]) gap = time[t + 1] - time[t];
    room[t] = fmin(room[t], gap);
  }
}

size_t od_nearest_host(const od_timing *timing, size_t row) {
  const double *time = timing->time;
  size_t low = 0;
  for (size_t high = timing->hosts - 1; low < high;) {
    const size_t middle = (low + high) / 2;
    if (time[middle] + time[middle + 1] < 2 * time[row]) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/* A width that is NaN is still to be found, if that `may_be`. */
static od_status check_spans(od_workspace *work, const od_timing *timing, size_t n, bool may_be) {
  for (size_t t = 0; t < n; t++) {
    const double width = timing->width[t];
    if (!(fabs(timing->time[t]) <= most_steps * timing->step) ||
        (t > 0 && timing->time[t] < timing->time[t - 1])) {
      return od_fail(work, OD_INVALID,
                     "The times must ascend within %g steps, but row %.0f is out of place.",
                     most_steps, (double)t + 1);
    }
    if (width < 0 || width > most_steps * timing->step || (isnan(width) && !may_be)) {
      return od_fail(work, OD_INVALID,
                     "`width` must be finite and not negative, but in row %.0f it is %g.",
                     (double)t + 1, width);
    }
    if (t == 0 || od_is_repeat(timing, t)) continue;
    const double overlap =
        (width + timing->width[t - 1]) / 2 - (timing->time[t] - timing->time[t - 1]);
    if (!(overlap > timing->tolerance)) continue;
    return od_fail(work, OD_INVALID,
                   "The spans of row %.0f and row %.0f overlap by %g. Each is `width` long, and "
                   "centred on its time.",
                   (double)t, (double)t + 1, overlap);
  }
  return OD_OK;
}

od_status od_timing_open(od_workspace *work, size_t n, const double *time, const double *width,
                         od_timing *timing) {
  double *elapsed = od_doubles(work, n);
  double *room = od_doubles(work, n);
  OD_TRY(od_allocated(work));
  size_t gaps = 0;
  for (size_t t = 0; t < n; t++) {
    elapsed[t] = time[t] - time[0];
    if (t > 0 && elapsed[t] > elapsed[t - 1]) room[gaps++] = elapsed[t] - elapsed[t - 1];
  }
  if (gaps < 2) return od_fail(work, OD_TOO_SHORT, "`y` needs at least 3 distinct times.");

  *timing = (od_timing){elapsed, width ? width : room, n, time[0],
                        .step = od_sample_quantile(gaps, room, 0.5)};
  timing->tolerance =
      least_tolerance * timing->step + 4 * DBL_EPSILON * od_kernels()->largest(n, time);
  timing->has_repeats = gaps + 1 < n;
  od_find_room(n, elapsed, room);
  return check_spans(work, timing, n, false);
}

od_status od_timing_extend(od_workspace *work, size_t count, const double *time,
                           const double *width, od_timing *timing) {
  const size_t n = timing->hosts;
  double *times = od_doubles(work, n + count);
  double *widths = od_doubles(work, n + count);
  OD_TRY(od_allocated(work));
  od_copy(n, timing->time, times);
  od_copy(n, timing->width, widths);
  for (size_t i = 0; i < count; i++) {
    times[n + i] = time[i] - timing->origin;
    widths[n + i] = width ? width[i] : NAN;
  }
  timing->time = times;
  timing->width = widths;
  const od_timing guests = od_timing_from(*timing, n);
  return check_spans(work, &guests, count, true);
}
