/* The public fits, of one series and of groups of replicates. */
#include "api/result.h"
#include "fit/default.h"

static od_status fit_all(od_workspace *work, const od_series *series, const size_t *sizes,
                         size_t count, const od_options *given, od_fit **fits) {
  od_options options;
  OD_TRY(od_read_options(work, given, &options));
  OD_TRY(od_check_fit_options(work, &options));
  if (!series || !sizes) return od_fail(work, OD_INVALID, "`series` and `sizes` must not be NULL.");
  od_group *groups = od_take(work, count, sizeof *groups);
  OD_TRY(od_memory(work));
  for (size_t i = 0; i < count; series += sizes[i++]) {
    if (sizes[i] == 0) return od_fail(work, OD_INVALID, "Every group must have a series.");
    OD_TRY(od_group_open(work, series, sizes[i], &options, groups + i));
  }
  OD_TRY(od_fit_and_judge(work, &options, groups, count));
  for (size_t i = 0; i < count; i++) {
    OD_TRY(od_keep_fit(work, &options, groups + i, NULL, 0, fits + i));
  }
  return OD_OK;
}

od_status od_fit_pooled(od_workspace *work, const od_series *series, const size_t *sizes,
                        size_t groups, const od_options *options, od_fit **fits) {
  const od_mark mark = od_enter(work);
  for (size_t i = 0; i < groups; i++) fits[i] = NULL;
  const od_status status = fit_all(work, series, sizes, groups, options, fits);
  for (size_t i = 0; i < groups && status != OD_OK; i++) {
    od_fit_free(fits[i]);
    fits[i] = NULL;
  }
  return od_leave(work, mark, status);
}

od_status od_fit_arfima(od_workspace *work, const od_series *series, const od_options *options,
                        od_fit **fit) {
  const size_t one = 1;
  return od_fit_pooled(work, series, &one, 1, options, fit);
}
