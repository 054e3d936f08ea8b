/* The places and the names of a model's coefficients. */
#include <string.h>

#include "api/view.h"

size_t od_first_mean_term(const od_view *view) {
  return od_parameter_count(&view->options) + od_error_model_of(&view->options).named;
}

size_t od_coefficient_count(const od_view *view) {
  const size_t terms = view->count > 1 ? 0 : od_mean_count(view->series, &view->options);
  return od_first_mean_term(view) + terms;
}

void od_name_coefficient(const od_view *view, size_t index, char name[OD_NAME_SIZE]) {
  const size_t parameters = od_parameter_name(&view->options, index, name);
  if (index < parameters) return;
  const size_t first = parameters + od_error_name(&view->options, index - parameters, name);
  if (index >= first) od_name_mean_term(view->series, &view->options, index - first, name);
}

size_t od_place_of(const od_view *view, const char *name) {
  const size_t count = od_coefficient_count(view);
  for (size_t i = 0; i < count; i++) {
    char own[OD_NAME_SIZE];
    od_name_coefficient(view, i, own);
    if (strcmp(own, name) == 0) return i;
  }
  return SIZE_MAX;
}

od_status od_find_coefficient(const od_view *view, const char *name, size_t *index) {
  OD_NEED_ARGUMENTS(view->work, name);
  *index = od_place_of(view, name);
  if (*index != SIZE_MAX) return OD_OK;
  return od_fail(view->work, OD_INVALID, "The model has no coefficient `%s`.", name);
}

bool od_is_held(const od_view *view, size_t index) {
  const od_options *options = &view->options;
  const od_terms terms = od_terms_of(options);
  const size_t first = od_first_mean_term(view);
  if (index >= first) return !isnan(od_held_coefficient(options, index - first));
  if (index >= terms.parameters) return !od_estimates_error(options, index - terms.parameters);
  const bool is_noise = od_owner(&terms, index)->kind->is_variance;
  return !od_estimates(options, index) || (is_noise && options->noise_variance > 0);
}
