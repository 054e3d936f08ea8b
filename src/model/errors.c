#include "model/errors.h"

#include <stdio.h>

#include "numeric/vector.h"

static const od_law *const laws[] = {[OD_ERRORS_NORMAL] = &od_normal_law,
                                     [OD_ERRORS_T] = &od_student_law,
                                     [OD_ERRORS_SKEW_T] = &od_skewed_law};
static const od_variance_model *const variances[] = {
    [OD_VARIANCE_CONSTANT] = &od_constant_variance,
    [OD_VARIANCE_GARCH] = &od_garch,
    [OD_VARIANCE_GJR] = &od_gjr,
    [OD_VARIANCE_FIGARCH] = &od_figarch,
    [OD_VARIANCE_SEASONAL] = &od_seasonal_variance};

/* With fewer values for each parameter, the variance follows single errors. */
static const size_t values_a_parameter = 10;

od_error_model od_error_model_of(const od_options *options) {
  od_error_model model = {laws[options->errors], variances[options->variance],
                          .period = options->variance_period, .origin = options->variance_origin};
  const double most = options->variance == OD_VARIANCE_SEASONAL ? model.period : INFINITY;
  for (size_t i = 0; i < model.law->count; i++) {
    model.slot[model.count] = i;
    model.parameter[model.count++] = model.law->parameter[i];
  }
  for (size_t i = 0; i < model.variance->count && (double)i < most; i++) {
    model.slot[model.count] = OD_LAW_VALUES + i;
    model.parameter[model.count++] = model.variance->parameter + i;
  }
  model.named = model.count - (options->variance == OD_VARIANCE_CONSTANT);
  return model;
}

size_t od_error_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]) {
  const od_error_model model = od_error_model_of(options);
  (void)snprintf(name, OD_NAME_SIZE, "%s", index < model.named ? model.parameter[index]->name : "");
  return model.named;
}

od_status od_need_plain_errors(od_workspace *work, const od_options *options, const char *what) {
  if (od_has_plain_errors(options)) return OD_OK;
  return od_fail(work, OD_INVALID,
                 "%s is offered only with normal `errors` and a constant `variance`.", what);
}

od_options od_with_plain_errors(od_options options) {
  options.errors = OD_ERRORS_NORMAL;
  options.variance = OD_VARIANCE_CONSTANT;
  options.held_errors = NULL;
  return options;
}

od_options od_holding_errors(od_options options, const double *errors,
                             double held[OD_ERROR_SLOTS + 1]) {
  const od_error_model model = od_error_model_of(&options);
  held[model.named] = options.held_errors ? options.held_errors[model.named] : NAN;
  od_copy(model.count, errors, held);
  options.held_errors = held;
  return options;
}

bool od_estimates_error(const od_options *options, size_t index) {
  return !options->held_errors || isnan(options->held_errors[index]);
}

static size_t estimated_from(const od_options *options, size_t first) {
  size_t count = 0;
  for (size_t i = od_error_model_of(options).count; i-- > first;) {
    count += od_estimates_error(options, i);
  }
  return count;
}

size_t od_estimated_errors(const od_options *options) {
  return estimated_from(options, 0);
}

od_status od_check_error_spare(od_workspace *work, const od_options *options, size_t spare) {
  const od_error_model model = od_error_model_of(options);
  const bool changes = options->variance != OD_VARIANCE_CONSTANT;
  const size_t needed =
      changes ? values_a_parameter * estimated_from(options, model.law->count) : 0;
  if (spare >= needed) return OD_OK;
  return od_fail(work, OD_TOO_SHORT,
                 "`y` is too short for `variance` \"%s\", which needs %d values beyond those that "
                 "the differences and mean terms take up. There are %d.",
                 model.variance->name, (int)needed, (int)spare);
}

double od_working_value(const od_error_parameter *parameter, double shown, double unit) {
  if (parameter->is_shape) return 1 / (shown - 2);
  return parameter->is_variance ? shown / unit / unit : shown;
}

double od_shown_value(const od_error_parameter *parameter, double value, double unit) {
  if (parameter->is_shape) return 2 + 1 / value;
  return parameter->is_variance ? value * unit * unit : value;
}

double od_shown_slope(const od_error_parameter *parameter, double value, double unit) {
  return parameter->is_shape ? -1 / (value * value) : od_shown_value(parameter, 1, unit);
}

void od_fill_slots(const od_error_model *model, const double *shown, double unit, double *slots) {
  od_fill(OD_ERROR_SLOTS, 0, slots);
  for (size_t i = 0; i < model->count; i++) {
    slots[model->slot[i]] = shown ? od_working_value(model->parameter[i], shown[i], unit) : NAN;
  }
}

bool od_begin_variance(const od_error_model *model, const double *slots, double level,
                       size_t length, od_variance_state *state) {
  od_copy(OD_VARIANCE_VALUES, slots + OD_LAW_VALUES, state->values);
  state->level = level;
  state->period = model->period;
  state->time = model->origin;
  state->length = length + OD_MAX_HORIZON;
  return model->variance->begin(state);
}

double od_lower_share(const od_error_model *model, const double *slots) {
  return model->law->lower_share ? model->law->lower_share(slots) : 0.5;
}

double od_persistence(const od_error_model *model, const double *slots) {
  if (!model->variance->persistence) return NAN;
  return model->variance->persistence(slots + OD_LAW_VALUES, od_lower_share(model, slots));
}

static od_status check_held(od_workspace *work, const od_error_parameter *parameter, double shown) {
  const double value = od_working_value(parameter, shown, 1);
  const bool is_open = parameter->is_variance || parameter->is_shape; /* to any size */
  const bool is_low = value < parameter->axis.least || shown == -INFINITY;
  if (isnan(shown) || (!is_low && (is_open ? isfinite(value) : value <= parameter->axis.most))) {
    return OD_OK;
  }
  if (!is_open) {
    return od_fail(work, OD_INVALID, "`%s` must be from %g to %g, but it is %g.", parameter->name,
                   parameter->axis.least, parameter->axis.most, shown);
  }
  return od_fail(work, OD_INVALID, "`%s` must be %s, but it is %g.", parameter->name,
                 parameter->is_shape ? "above 2" : "finite and at least 0", shown);
}

static od_status check_all_held(od_workspace *work, const od_options *options) {
  const od_error_model model = od_error_model_of(options);
  for (size_t i = 0; i < model.count; i++) {
    OD_TRY(check_held(work, model.parameter[i], options->held_errors[i]));
  }
  if (options->held_errors[model.named] <= 0 || isinf(options->held_errors[model.named])) {
    return od_fail(work, OD_INVALID, "`sigma2` must be positive and finite.");
  }
  double slots[OD_ERROR_SLOTS];
  od_variance_state state;
  od_fill_slots(&model, options->held_errors, 1, slots);
  const bool is_whole = od_all_finite(OD_VARIANCE_VALUES - 1, slots + OD_LAW_VALUES + 1);
  if (!is_whole || od_begin_variance(&model, slots, 1, 0, &state)) return OD_OK;
  return od_fail(work, OD_INVALID,
                 "With these values, `variance` \"%s\" could be negative: some past error has a "
                 "negative weight.",
                 model.variance->name);
}

od_status od_check_errors(od_workspace *work, const od_options *options) {
  if (od_has_plain_errors(options)) return OD_OK;
  if (options->variance == OD_VARIANCE_SEASONAL && !(options->variance_period >= 2)) {
    return od_fail(work, OD_INVALID, "A seasonal `variance` needs a period of at least 2.");
  }
  if (options->noise) return od_need_plain_errors(work, options, "Added `noise`");
  if (options->under.method != OD_METHOD_EXACT && options->under.method != OD_METHOD_PREDICTIVE) {
    return od_need_plain_errors(work, options, "A `method` other than \"exact\" or \"predictive\"");
  }
  return options->held_errors ? check_all_held(work, options) : OD_OK;
}
