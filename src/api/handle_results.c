/* An analysis's fit or posterior, and its coefficients by name. */
#include "api/handle.h"
#include "fit/default.h"
#include "likelihood/mean.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "select/choose.h"

/* Those before the mean terms. */
static size_t count_parameters(const od_analysis *a) {
  return od_parameter_count(&a->options) + od_error_model_of(&a->options).named;
}

static size_t count_coefficients(const od_analysis *a) {
  return count_parameters(a) + od_mean_count(&a->series, &a->options);
}

static void name_coefficient(const od_analysis *a, size_t index, char name[OD_TERM_NAME_SIZE]) {
  const size_t parameters = od_parameter_name(&a->options, index, name);
  if (index >= count_parameters(a)) {
    od_name_mean_term(&a->series, &a->options, index - count_parameters(a), name);
  } else if (index >= parameters) {
    od_error_name(&a->options, index - parameters, name);
  }
}

/* Its index, or the number of coefficients if there is none of that name. */
static size_t find_coefficient(const od_analysis *a, const char *wanted) {
  const size_t count = count_coefficients(a);
  for (size_t i = 0; i < count; i++) {
    char name[OD_TERM_NAME_SIZE];
    name_coefficient(a, i, name);
    if (strcmp(name, wanted) == 0) return i;
  }
  return count;
}

static void hold(od_analysis *a, size_t index, double value) {
  const od_terms terms = od_terms_of(&a->options);
  const size_t powers = (size_t)a->options.trend + 1;
  if (index >= count_parameters(a)) {
    a->held_mean[index - count_parameters(a)] = value;
    if (index - count_parameters(a) < powers) a->options.held_trend = a->held_mean;
    a->options.held_xreg = a->held_mean + powers;
    a->options.held_xreg_count = od_mean_count(&a->series, &a->options) + 1 - powers;
  } else if (index >= terms.parameters) {
    a->held_errors[index - terms.parameters] = value;
    a->options.held_errors = a->held_errors;
  } else if (od_owner(&terms, index)->kind->is_variance && value > 0) {
    a->options.noise_variance = value * a->options.noise_unit;
  } else {
    a->fixed[index] = value;
    a->options.fixed = a->fixed;
  }
}

static od_status place_held(od_workspace *work, od_analysis *a) {
  if (a->held_count == 0) return OD_OK;
  OD_TRY(od_check_fit_options(work, &a->options));
  const size_t terms = od_mean_count(&a->series, &a->options) + 1;
  double *unknown = od_doubles(work, terms);
  OD_TRY(od_allocated(work));
  od_fill(terms, NAN, unknown);
  OD_TRY(od_analysis_keep(work, a, unknown, terms, &a->held_mean));
  od_fill(OD_MAX_PARAMETERS, NAN, a->fixed);
  od_fill(OD_ERROR_SLOTS + 1, NAN, a->held_errors);
  for (const od_held *held = a->held; held < a->held + a->held_count; held++) {
    const size_t index = find_coefficient(a, held->name);
    if (index == count_coefficients(a)) {
      return od_fail(work, OD_INVALID, "The model has no parameter `%s` to fix.", held->name);
    }
    hold(a, index, held->value);
  }
  return OD_OK;
}

static void take_orders(const double *winner, od_options *options) {
  options->p = (size_t)winner[0];
  options->q = (size_t)winner[1];
  options->seasonal_p = (size_t)winner[2];
  options->seasonal_d = (size_t)winner[3];
  options->seasonal_q = (size_t)winner[4];
  options->trend = (int)winner[5];
}

/* Whatever the fit chose may have moved the coefficients that are held. */
static od_status take_winner(od_workspace *work, od_analysis *a) {
  size_t length;
  a->options.cycles = od_record_find(a->record, "cycles", &a->options.cycles_length);
  a->options.events = od_record_find(a->record, "events", &a->options.events_length);
  const double *winner = od_record_find(a->record, "candidates", &length);
  if (length > 0) take_orders(winner, &a->options);
  a->options.fixed = a->options.held_trend = a->options.held_xreg = NULL;
  return place_held(work, a);
}

/* Sets the series and the options that go on from a fit. */
static od_status follow_fit(od_workspace *work, od_analysis *a, double *coefficients) {
  size_t parameters;
  size_t terms;
  const double *estimates = od_record_find(a->record, "coefficients", &parameters);
  const double *mean = od_record_find(a->record, "mean", &terms);
  od_copy(parameters, estimates, coefficients);
  od_copy(count_parameters(a) - parameters, od_record_find(a->record, "errors", NULL),
          coefficients + parameters);
  od_copy(terms, mean, coefficients + count_parameters(a));
  a->options.method = (od_method)od_record_value(a->record, "method");
  a->options.d_max = od_record_value(a->record, "d_max");
  const double lambda = od_record_value(a->record, "lambda");
  if (isnan(lambda)) return OD_OK;
  OD_TRY(od_analysis_keep(work, a, a->series.y, a->n, &a->transformed));
  a->series.y = a->transformed;
  return od_box_cox(work, a->transformed, a->n, lambda, a->transformed);
}

od_status od_analysis_tables(od_workspace *work, const od_analysis *a, od_tables *tables) {
  const od_ensemble ensemble = od_posterior_ensemble((const od_posterior *)a->record);
  od_options shared = a->options;
  size_t length;
  shared.cycles = od_record_find(a->record, "cycles", &shared.cycles_length);
  const double *waves = od_record_find(a->record, "waves", &length);
  OD_TRY(od_tables_open(work, &ensemble, &shared, tables));
  return od_tables_add_waves(work, waves, length, tables);
}

/* What is left unsaid is chosen. */
static void open_choices(const od_analysis *a, double cycle[2], od_settings *settings) {
  od_options *options = &settings->options;
  if (a->has_model || a->held_count > 0) return;
  settings->task = OD_TASK_CHOOSE;
  options->p = options->q = OD_USUAL_ORDER;
  if (a->has_season || options->period < 2) return;
  settings->choose_seasonal = options->optional_cycles = true;
  od_copy(2, (double[]){(double)options->period, NAN}, cycle);
  options->cycles = cycle;
  options->cycles_length = 2;
}

static od_status screen(od_workspace *work, od_analysis *a) {
  const bool is_due = a->settings.screen && od_is_default(&a->settings.options);
  if (!is_due || !od_screen(a->y, a->n, NULL))
    return od_analysis_keep(work, a, NULL, 0, &a->screened);
  OD_TRY(od_analysis_keep(work, a, a->y, a->n, &a->screened));
  od_screen(a->y, a->n, a->screened);
  a->series.y = a->screened;
  return OD_OK;
}

static od_status fit(od_workspace *work, od_analysis *a) {
  double cycle[2];
  od_settings settings = a->settings;
  od_tables tables;
  a->series = (od_series){.y = a->y, .n = a->n, .xreg = a->xreg, .regressors = a->regressors};
  open_choices(a, cycle, &settings);
  OD_TRY(screen(work, a));
  OD_TRY(od_read_options(work, &settings.options, &a->options));
  OD_TRY(place_held(work, a));
  settings.options = a->options;
  OD_TRY(od_analyse(work, &a->series, &settings, &a->record));
  OD_TRY(od_is_posterior(a) ? od_analysis_tables(work, a, &tables) : take_winner(work, a));
  if (od_is_posterior(a)) a->options = tables.layout.widest;
  double *coefficients = od_doubles(work, count_coefficients(a));
  OD_TRY(od_allocated(work));
  OD_TRY(od_is_posterior(a)
             ? od_tables_quantiles(work, &tables, &a->series, &(double){0.5}, 1, coefficients)
             : follow_fit(work, a, coefficients));
  return od_analysis_keep(work, a, coefficients, count_coefficients(a), &a->coefficients);
}

od_status od_analysis_fit(od_workspace *work, od_analysis *analysis) {
  OD_TRY(od_analysis_change(work, analysis, ""));
  const od_mark mark = od_enter(work);
  const od_status status = fit(work, analysis);
  if (status != OD_OK) OD_TRY(od_analysis_change(work, analysis, ""));
  return od_leave(work, mark, status);
}

const od_fit *od_analysis_result(const od_analysis *analysis) {
  return analysis && !od_is_posterior(analysis) ? analysis->record : NULL;
}

const od_series *od_analysis_series(const od_analysis *analysis) {
  return od_analysis_result(analysis) ? &analysis->series : NULL;
}

const od_options *od_analysis_options(const od_analysis *analysis) {
  return od_analysis_result(analysis) ? &analysis->options : NULL;
}

const double *od_analysis_values(const od_analysis *analysis, const char *name, size_t *length) {
  if (analysis && analysis->record && analysis->screened && name && strcmp(name, "kept") == 0) {
    if (length) *length = analysis->n;
    return analysis->screened;
  }
  return od_record_find(analysis ? analysis->record : NULL, name, length);
}

double od_analysis_value(const od_analysis *analysis, const char *name) {
  if (!analysis || !analysis->record || !name) return NAN;
  const size_t index = find_coefficient(analysis, name);
  return index < count_coefficients(analysis) ? analysis->coefficients[index]
                                              : od_record_value(analysis->record, name);
}

/* The candidates after the first that the record marks as its rivals. */
static od_status list_rivals(od_workspace *work, const od_analysis *a, od_estimated *fit) {
  size_t length;
  const double *details = od_record_find(a->record, "candidate_details", &length);
  const double *model = od_record_find(a->record, "candidates", NULL);
  double *rivals = od_doubles(work, OD_RIVAL_ROWS * length);
  OD_TRY(od_allocated(work));
  fit->rivals = rivals;
  for (size_t i = 1; i < length / 2; i++) {
    model += OD_CANDIDATE_ROWS;
    if (details[2 * i + 1] == 0) continue;
    od_copy(OD_RIVAL_ROWS, (double[]){model[0], model[1], model[5]},
            rivals + OD_RIVAL_ROWS * fit->rival_count++);
  }
  return OD_OK;
}

static od_status curve_interval(od_workspace *work, const od_analysis *a, size_t index,
                                double level, double ends[2]) {
  size_t length;
  const double *table = od_record_find(a->record, "curve", &length);
  if (length == 0) {
    od_estimated fit = {&a->series, 1, &a->options, od_record_find(a->record, "parameters", NULL),
                        .threads = a->settings.threads};
    double *made = od_doubles(work, OD_TABLE_ROWS * od_curve_columns(&fit));
    OD_TRY(list_rivals(work, a, &fit));
    OD_TRY(od_tabulate_curve(work, &fit, made));
    table = made;
  }
  ends[0] = od_table_quantile(table + index * OD_TABLE_ROWS, (1 - level) / 2);
  ends[1] = od_table_quantile(table + index * OD_TABLE_ROWS, (1 + level) / 2);
  return OD_OK;
}

/* A parameter's is cut from its profile, unless it is d alone, and a mean term's is Wald's. */
static od_status paper_interval(od_workspace *work, const od_analysis *a, size_t index,
                                double level, double ends[2]) {
  const double z = od_normal_quantile((1 - level) / 2);
  if (index >= count_parameters(a)) {
    const size_t place =
        (index - count_parameters(a)) * (od_mean_count(&a->series, &a->options) + 1);
    const double se = sqrt(od_record_find(a->record, "mean_covariance", NULL)[place]);
    od_copy(2, (double[]){a->coefficients[index] - z * se, a->coefficients[index] + z * se}, ends);
    return OD_OK;
  }
  od_set set;
  OD_TRY(index == 0 ? od_interval_d(work, &a->series, 1, &a->options,
                                    od_record_find(a->record, "parameters", NULL),
                                    OD_INFERENCE_AUTO, level, &set)
                    : od_coefficient_set(work, &a->series, 1, &a->options, index, z * z / 2, &set));
  ends[0] = set.lower[0];
  ends[1] = set.upper[set.count - 1];
  return OD_OK;
}

static od_status interval(od_workspace *work, const od_analysis *a, const char *name, double level,
                          double ends[2]) {
  if (!a || !a->record) return od_fail(work, OD_INVALID, "The analysis has not been fitted.");
  if (!(level > 0 && level < 1)) return od_fail(work, OD_INVALID, "`level` must be in (0, 1).");
  const size_t count = count_coefficients(a);
  const size_t index = name ? find_coefficient(a, name) : count;
  if (index == count) return od_fail(work, OD_INVALID, "The model has no such coefficient.");
  if (!od_is_posterior(a)) {
    const bool by_curve = od_is_default(&a->settings.options) && od_curve_has(&a->options, index);
    return (by_curve ? curve_interval : paper_interval)(work, a, index, level, ends);
  }
  od_tables tables;
  double *table = od_doubles(work, 2 * count);
  OD_TRY(od_allocated(work));
  OD_TRY(od_analysis_tables(work, a, &tables));
  OD_TRY(od_tables_quantiles(work, &tables, &a->series,
                             (double[]){(1 - level) / 2, (1 + level) / 2}, 2, table));
  od_copy(2, table + 2 * index, ends);
  return OD_OK;
}

od_status od_analysis_interval(od_workspace *work, const od_analysis *analysis, const char *name,
                               double level, double ends[2]) {
  const od_mark mark = od_enter(work);
  return od_leave(work, mark, interval(work, analysis, name, level, ends));
}
