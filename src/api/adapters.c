/* The structs of overdiff.h and overdiff_posterior.h, as settings and records. An od_fit or an
 * od_posterior is an od_record under another name. */
#include "api/analyse.h"
#include "posterior/tables.h"

int od_version(void) {
  return OD_VERSION;
}

od_status od_fit_arfima(od_workspace *work, const od_series *series, const od_options *options,
                        od_fit **fit) {
  const od_settings settings = od_settings_of(options);
  return od_analyse(work, series, &settings, fit);
}

od_status od_auto_arfima(od_workspace *work, const od_series *series, const od_options *options,
                         od_information information, unsigned choose, od_fit **fit) {
  od_settings settings = od_settings_of(options);
  settings.task = OD_TASK_CHOOSE;
  settings.information = information;
  settings.choose_trend = (choose & OD_CHOOSE_TREND) != 0;
  settings.choose_seasonal = (choose & OD_CHOOSE_SEASONAL) != 0;
  *fit = NULL;
  if (choose > (OD_CHOOSE_TREND | OD_CHOOSE_SEASONAL)) {
    return od_fail(work, OD_INVALID, "`choose` has an unknown value.");
  }
  return od_analyse(work, series, &settings, fit);
}

od_status od_fit_pooled(od_workspace *work, const od_series *series, const size_t *sizes,
                        size_t groups, const od_options *options, od_fit **fits) {
  const od_settings settings = od_settings_of(options);
  return od_analyse_pooled(work, series, sizes, groups, &settings, fits);
}

od_status od_fit_each(od_workspace *work, const od_series *series, size_t count,
                      const od_options *options, size_t threads, od_outcome *outcomes) {
  const od_settings settings = od_settings_of(options);
  return od_analyse_each(work, series, count, &settings, threads, outcomes);
}

void od_fit_free(od_fit *fit) {
  od_record_free(fit);
}

const double *od_fit_values(const od_fit *fit, od_field field, size_t *length) {
  return od_record_at((unsigned)field <= OD_FIT_CANDIDATES ? fit : NULL, field, length);
}

double od_fit_value(const od_fit *fit, od_field field) {
  size_t length;
  const double *values = od_fit_values(fit, field, &length);
  return length > 0 ? values[0] : NAN;
}

const double *od_fit_named(const od_fit *fit, const char *name, size_t *length) {
  return od_record_find(fit, name, length);
}

od_status od_bayes_arfima(od_workspace *work, const od_series *series,
                          const od_posterior_options *options, od_posterior **posterior) {
  od_settings settings = od_settings_of(NULL);
  od_record *record = NULL;
  *posterior = NULL;
  if (options && options->size != sizeof *options) {
    return od_fail(work, OD_INVALID, "`options` must come from od_posterior_options_init().");
  }
  settings.task = OD_TASK_AVERAGE;
  if (options) settings.posterior = *options;
  settings.options.period = settings.posterior.period;
  const od_status status = od_analyse(work, series, &settings, &record);
  *posterior = (od_posterior *)record;
  return status;
}

void od_posterior_free(od_posterior *posterior) {
  od_record_free((od_record *)posterior);
}

const double *od_posterior_values(const od_posterior *posterior, od_posterior_field field,
                                  size_t *length) {
  const od_record *record = (const od_record *)posterior;
  return od_record_at((unsigned)field <= OD_POSTERIOR_DOUBTS ? record : NULL, field, length);
}

od_ensemble od_posterior_ensemble(const od_posterior *posterior) {
  od_ensemble ensemble = {0};
  ensemble.models = od_posterior_values(posterior, OD_POSTERIOR_MODELS, &ensemble.models_length);
  ensemble.points = od_posterior_values(posterior, OD_POSTERIOR_POINTS, &ensemble.points_length);
  return ensemble;
}

size_t od_ensemble_coefficients(const od_ensemble *ensemble, const od_series *series) {
  od_tables tables;
  return od_tables_read(ensemble, NULL, &tables) ? od_tables_coefficients(&tables, series) : 0;
}

od_status od_ensemble_quantiles(od_workspace *work, const od_ensemble *ensemble,
                                const od_series *series, const double *probabilities, size_t count,
                                double *out) {
  od_tables tables;
  OD_TRY(od_tables_open(work, ensemble, NULL, &tables));
  return od_tables_quantiles(work, &tables, series, probabilities, count, out);
}

od_status od_ensemble_draw(od_workspace *work, const od_ensemble *ensemble, const od_series *series,
                           od_source source, size_t count, double *out) {
  od_tables tables;
  OD_TRY(od_tables_open(work, ensemble, NULL, &tables));
  return od_tables_draw(work, &tables, series, source, count, out);
}

od_status od_ensemble_forecast(od_workspace *work, const od_ensemble *ensemble,
                               const od_series *series, size_t horizon, const double *probabilities,
                               size_t count, double *out) {
  od_tables tables;
  OD_TRY(od_tables_open(work, ensemble, NULL, &tables));
  return od_tables_forecast(work, &tables, series, horizon, probabilities, count, out);
}

od_status od_ensemble_simulate(od_workspace *work, const od_ensemble *ensemble,
                               const od_series *series, size_t horizon, od_source source,
                               size_t count, double *out) {
  od_tables tables;
  OD_TRY(od_tables_open(work, ensemble, NULL, &tables));
  return od_tables_simulate(work, &tables, series, horizon, source, count, out);
}

od_status od_ensemble_fitted(od_workspace *work, const od_ensemble *ensemble,
                             const od_series *series, double *fitted, double *standardised) {
  od_tables tables;
  OD_TRY(od_tables_open(work, ensemble, NULL, &tables));
  return od_tables_fitted(work, &tables, series, fitted, standardised);
}
