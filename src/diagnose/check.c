#include "diagnose/check.h"

/* The last few thousand values, or a few of the longest season, show a pattern well enough. */
static const double least_window = 2048;
static const double seasons_a_window = 4;

static od_status check(od_workspace *work, const od_checked *checked, bool one_series,
                       od_findings *findings) {
  const od_series *series = checked->series;
  const od_options holding = od_holding_mean(*checked->options, checked->mean);
  double *centred = od_copy_of(work, series->y, series->n);
  OD_TRY(od_allocated(work));
  od_add_held_mean(series, &holding, -1, centred);
  size_t end = series->n;
  while (end > 1 && isnan(centred[end - 1])) end--;
  double length = least_window;
  for (size_t i = 0; i < checked->season_count; i++) {
    length = fmax(length, seasons_a_window * checked->seasons[i]);
  }
  const size_t n = (size_t)fmin(length, (double)end);
  od_window window;
  OD_TRY(od_window_open(work, checked, centred, end - n, n, &window));
  if (!checked->options->spans) OD_TRY(od_find_pattern(work, checked, &window, findings));
  const bool may_mislead = one_series && od_has_plain_errors(checked->options);
  return may_mislead ? od_find_outliers(work, checked, centred, window, findings) : OD_OK;
}

/* A code explains all else that might be found. A series that cannot bear a check has no finding.
 */
od_status od_check(od_workspace *work, const od_checked *checked, const od_series *original,
                   od_findings *findings) {
  const double code = original ? od_find_code(original, false) : NAN;
  if (!isnan(code)) *findings = (od_findings){OD_DOUBT_MISSING_CODE, .code = code};
  if (findings->doubts) return OD_OK;
  const od_mark mark = od_top(work);
  const od_status status = check(work, checked, original != NULL, findings);
  od_release(work, mark);
  return status == OD_CANCELLED || status == OD_NO_MEMORY ? status : OD_OK;
}
