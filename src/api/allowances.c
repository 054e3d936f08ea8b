/* What a default prediction allows for: a changing variance, and the doubt in the parameters. */
#include "api/series.h"
#include "fit/default.h"
#include "numeric/vector.h"

enum { PICKS = 16 };

/* Past this many values for one parameter, or twice as many for several, their doubt adds 1 to 3%
 * to an interval, and takes longer than the fit. */
static const double ample_values = 250;

bool od_follows_errors(const od_view *v) {
  if (v->settings.variance != OD_VARIANCE_AUTO || !od_has_plain_errors(&v->options)) return false;
  if (v->is_posterior || v->settings.refitted) return true;
  for (size_t i = od_coefficient_count(v); i-- > 0;) {
    if (od_is_held(v, i)) return false;
  }
  return od_is_default(&v->settings.options) && od_result_values(v->results, "d_max", NULL);
}

od_status od_errors_so_far(const od_view *v, bool is_whole, od_past_errors *past) {
  double *z;
  OD_TRY(od_standardised_errors(v, &z));
  *past = (od_past_errors){z,
                           v->series->n - (is_whole ? 0 : od_trailing_gap(v->series)),
                           v->settings.refitted,
                           &v->settings.options,
                           v->settings.seasons,
                           v->settings.season_count};
  if (past->season_count > 0 || v->options.spans) return OD_OK;
  const od_options *o = &v->options; /* whose own period serves if none is set */
  past->seasons = o->period > 1 ? od_copy_of(v->work, &(double){(double)o->period}, 1) : o->cycles;
  past->season_count = o->period > 1 || o->cycles_length > 0;
  return od_allocated(v->work);
}

od_status od_doubt_parameters(const od_view *v, od_curve_points *picks) {
  od_estimated fit;
  if (v->settings.refitted) return OD_OK;
  OD_TRY(od_estimated_of(v, &fit));
  const size_t open = od_estimated_count(fit.options) + (fit.rival_count > 0);
  if ((double)od_observed_count(v->series) > ample_values * fmin((double)open, 2)) return OD_OK;
  return od_pick_from_curve(v->work, &fit, PICKS, picks);
}

od_status od_local_variances(const od_view *v, double *factor) {
  od_past_errors past;
  OD_TRY(od_errors_so_far(v, true, &past));
  return od_smooth_volatility(v->work, past, factor);
}
