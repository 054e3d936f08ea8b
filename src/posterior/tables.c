#include "posterior/tables.h"

#include <stdlib.h>

#include "numeric/vector.h"

enum { ORDERS = OD_MODEL_SEASONAL_Q + 1 }; /* the first rows of a model's column */

od_options od_model_options(const od_options *shared, const double *model) {
  od_options options = *shared;
  options.p = (size_t)model[OD_MODEL_P];
  options.q = (size_t)model[OD_MODEL_Q];
  options.seasonal_p = (size_t)model[OD_MODEL_SEASONAL_P];
  options.seasonal_d = (size_t)model[OD_MODEL_SEASONAL_D];
  options.seasonal_q = (size_t)model[OD_MODEL_SEASONAL_Q];
  options.period = (size_t)model[OD_MODEL_PERIOD];
  options.trend = (int)model[OD_MODEL_TREND];
  options.cycles_length = 0;
  return options;
}

od_layout od_layout_of(const od_options *shared, const double *models, size_t count) {
  double widest[OD_MODEL_ROWS] = {[OD_MODEL_TREND] = -1};
  for (size_t i = 0; i < count * OD_MODEL_ROWS; i++) {
    widest[i % OD_MODEL_ROWS] = fmax(widest[i % OD_MODEL_ROWS], models[i]);
  }
  od_options options = od_model_options(shared, widest);
  options.cycles_length = shared->cycles_length;
  options.seasonal_d = 0;
  const od_terms terms = od_terms_of(&options);
  return (od_layout){options, terms, OD_POINT_PARAMETERS + terms.parameters};
}

od_options od_point_model(const od_tables *tables, const double *point, double *parameters) {
  const od_options options = od_model_options(&tables->shared, od_model_of(tables, point));
  const od_terms terms = od_terms_of(&options);
  od_carry_over(&tables->layout.terms, point + OD_POINT_PARAMETERS, &terms, 0, parameters);
  return options;
}

void od_point_coefficients(const od_tables *tables, const double *point, double sigma2,
                           double *out) {
  od_copy(tables->layout.terms.parameters, point + OD_POINT_PARAMETERS, out);
  OD_EACH_TERM(term, &tables->layout.terms) {
    if (term->kind->is_variance) out[term->start] *= sigma2 / tables->shared.noise_unit;
  }
}

static bool is_within(double value, double least, double most) {
  return value >= least && value <= most;
}

static bool is_sound_model(const double *model) {
  double orders = 0;
  for (size_t row = 0; row <= OD_MODEL_PERIOD; row++) {
    if (!is_within(model[row], 0, OD_MAX_LENGTH)) return false;
    if (row < ORDERS) orders += model[row];
  }
  return orders <= OD_MAX_ORDER && is_within(model[OD_MODEL_TREND], -1, OD_MAX_TREND);
}

static bool is_sound_point(const od_tables *tables, const double *point) {
  return is_within(point[OD_POINT_MODEL], 0, (double)tables->model_count - 1) &&
         is_within(point[OD_POINT_DEGREES], 2, OD_MAX_LENGTH) && point[OD_POINT_WEIGHT] > 0 &&
         point[OD_POINT_WEIGHT] <= 1 && point[OD_POINT_SIGMA] > 0 &&
         od_all_finite(tables->layout.rows, point);
}

static bool read_tables(const od_ensemble *ensemble, const od_options *shared, od_tables *tables) {
  if (!ensemble->models || !ensemble->points) return false;
  *tables = (od_tables){*shared, .models = ensemble->models, .points = ensemble->points};
  tables->model_count = ensemble->models_length / OD_MODEL_ROWS;
  for (size_t i = 0; i < tables->model_count; i++) {
    if (!is_sound_model(tables->models + i * OD_MODEL_ROWS)) return false;
  }
  tables->layout = od_layout_of(&tables->shared, tables->models, tables->model_count);
  tables->point_count = ensemble->points_length / tables->layout.rows;
  for (size_t i = 0; i < tables->point_count; i++) {
    if (!is_sound_point(tables, tables->points + i * tables->layout.rows)) return false;
  }
  return tables->point_count > 0 && ensemble->points_length % tables->layout.rows == 0;
}

od_status od_tables_open(od_workspace *work, const od_ensemble *ensemble, const od_options *shared,
                         od_tables *tables) {
  if (!read_tables(ensemble, shared, tables)) {
    return od_fail(work, OD_INVALID, "The posterior's tables of models and points are damaged.");
  }
  for (size_t i = 0; i < tables->model_count; i++) {
    const od_options model = od_model_options(shared, tables->models + i * OD_MODEL_ROWS);
    OD_TRY(od_check_options(work, &model));
  }
  OD_TRY(od_check_options(work, &tables->layout.widest));
  const size_t length = ensemble->waves_length;
  tables->waves = ensemble->waves;
  tables->wave_count = od_wave_count(&tables->layout.widest);
  if (length == 2 * tables->wave_count * tables->model_count &&
      od_all_finite(length, tables->waves))
    return OD_OK;
  return od_fail(work, OD_INVALID, "The posterior's table of waves is damaged.");
}

od_status od_thin(od_workspace *work, const od_tables *tables, size_t most, od_pick **picks,
                  size_t *count) {
  const size_t rows = tables->layout.rows;
  *picks = od_take(work, most, sizeof **picks);
  OD_TRY(od_allocated(work));
  double total = 0;
  for (size_t i = 0; i < tables->point_count; i++) {
    total += tables->points[OD_POINT_WEIGHT + i * rows];
  }
  double cumulative = 0;
  size_t taken = 0;
  *count = 0;
  for (size_t i = 0; i < tables->point_count; i++) {
    const double *point = tables->points + i * rows;
    cumulative += point[OD_POINT_WEIGHT];
    const size_t due = (size_t)round(cumulative / total * (double)most);
    if (due == taken) continue;
    const double *model = od_model_of(tables, point);
    (*picks)[(*count)++] = (od_pick){point, model, (double)(due - taken) / (double)most};
    taken = due;
  }
  return OD_OK;
}

void od_sort_weighted(od_weighted *items, size_t count) {
  qsort(items, count, sizeof *items, od_ascending);
}

double od_weighted_quantile(const od_weighted *items, size_t count, double probability) {
  double total = 0;
  for (size_t i = 0; i < count; i++) total += items[i].weight;
  if (!(total > 0)) return NAN;
  double left = probability * total - items[0].weight / 2;
  if (left <= 0) return items[0].value;
  for (size_t i = 1; i < count; i++) {
    const double step = (items[i - 1].weight + items[i].weight) / 2;
    if (left <= step)
      return items[i - 1].value + (items[i].value - items[i - 1].value) * left / step;
    left -= step;
  }
  return items[count - 1].value;
}
