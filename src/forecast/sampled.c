/* The distribution of a sum that is not linear in normal errors, from paths that are always the
 * same. */
#include "forecast/law.h"
#include "numeric/sample.h"
#include "numeric/vector.h"
#include "predict/simulate.h"

enum { QUANTILES = 8192 }; /* evenly spaced, from which the errors are drawn */

typedef struct {
  double *values;
  uint64_t state;
} urn;

static double draw_from(void *context) {
  urn *from = context;
  return from->values[od_next_index(&from->state, QUANTILES)];
}

static od_status fill_urns(const od_forecaster *f, urn *normal, urn *error) {
  *normal = (urn){od_doubles(f->work, QUANTILES), 1};
  *error = (urn){normal->values, 2};
  const bool is_normal = f->given || f->options->errors == OD_ERRORS_NORMAL;
  if (!is_normal) error->values = od_doubles(f->work, QUANTILES);
  OD_TRY(od_allocated(f->work));
  for (size_t i = 0; i < QUANTILES; i++) {
    error->values[i] = ((double)i + 0.5) / QUANTILES;
    normal->values[i] = od_normal_law.quantile(NULL, error->values[i]);
  }
  return is_normal
             ? OD_OK
             : od_error_quantiles(f->work, f->options, error->values, QUANTILES, error->values);
}

od_status od_sampled_law(const od_forecaster *f, const od_questions *asked) {
  const od_forecast_request *law = &asked->law;
  const size_t count = od_affordable_paths(f->rows);
  urn normal;
  urn error;
  double *paths = od_doubles(f->work, f->horizon * count);
  double *sums = od_zeros(f->work, count);
  double *ordered = od_doubles(f->work, count);
  OD_TRY(fill_urns(f, &normal, &error));
  OD_TRY(od_draw_ahead(f, (od_source){draw_from, &normal}, (od_source){draw_from, &error}, count,
                       paths));
  bool is_known = true;
  for (size_t t = 0; t < f->horizon; t++) {
    for (size_t i = 0; i < count && asked->counted[t] > 0; i++) {
      is_known &= !isnan(sums[i] += paths[t + i * f->horizon]);
    }
    od_copy(count, sums, ordered);
    for (size_t k = 0; k < law->count; k++) {
      law->quantiles[t + k * f->horizon] =
          is_known ? od_sample_quantile(count, ordered, law->probabilities[k]) : NAN;
    }
    if (law->values) law->below[t] = is_known ? od_share_below(count, sums, law->values[t]) : NAN;
    OD_TRY(od_spend(f->work, 30 * (double)count * (double)(law->count + 1)));
  }
  return OD_OK;
}
