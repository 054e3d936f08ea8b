/* The table that a fit's intervals and tests are read from. */
#include "api/analyse.h"
#include "fit/bound.h"
#include "fit/default.h"
#include "numeric/vector.h"
#include "select/choose.h"

od_status od_find_intervals(od_workspace *work, const od_settings *settings, od_fitted *fitted) {
  const od_group *group = fitted->group;
  od_estimated fit = {group->series, group->count, &group->options, group->modes.mode[0].parameters,
                      .threads = settings->threads};
  if (!settings->intervals || !od_is_default(&settings->options)) return OD_OK;
  if (fitted->selection)
    OD_TRY(od_list_rivals(fitted->selection, fitted->winner, &fit.rivals, &fit.rival_count));
  fitted->curve_length = OD_TABLE_ROWS * od_curve_columns(&fit);
  fitted->curve = od_doubles(work, fitted->curve_length);
  OD_TRY(od_allocated(work));
  OD_TRY(od_tabulate_curve(work, &fit, fitted->curve));
  if (fitted->spread) od_add_spread(fitted->spread, fitted->curve);
  return OD_OK;
}

static od_status curve_of(od_workspace *work, od_estimated fit, double *table) {
  od_options options;
  od_expanded expanded;
  OD_TRY(od_read_options(work, fit.options, &options));
  OD_TRY(od_check_fit_options(work, &options));
  OD_TRY(od_check_series(work, fit.series));
  const od_terms terms = od_terms_of(&options);
  OD_TRY(od_expand_checked(work, &terms, fit.parameters, &expanded, &(double){0}));
  fit.options = &options;
  return od_tabulate_curve(work, &fit, table);
}

od_status od_curve_of(od_workspace *work, const od_estimated *fit, double *table) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, curve_of(work, *fit, table));
}
