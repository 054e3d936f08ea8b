#include <Rinternals.h>
#include <overdiff_r.h>

SEXP client_d(SEXP y) {
  const od_series series = {.y = REAL(y), .n = (size_t)XLENGTH(y)};
  od_workspace *work = OD_R(od_workspace_new)(NULL);
  od_options options;
  od_options_init(&options);
  od_fit *fit = NULL;
  if (work) OD_R(od_fit_arfima)(work, &series, &options, &fit);
  const double d = OD_R(od_fit_value)(fit, OD_FIT_PARAMETERS);
  OD_R(od_fit_free)(fit);
  OD_R(od_workspace_free)(work);
  return Rf_ScalarReal(d);
}
