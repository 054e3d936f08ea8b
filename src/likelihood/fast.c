/* The fast engine: build columns, whiten them, project. */
#include "likelihood/engines.h"
#include "likelihood/gaps.h"

enum { FEW_GAPS = 8 };

size_t od_whitener_capacity(const od_options *options, size_t rows) {
  return rows + (size_t)OD_MAX_D + 1 + options->q + options->seasonal_q * options->period;
}

static od_status attempt(od_workspace *work, od_whitener *whitener, const od_design *design,
                         const od_model *model, const od_recipe *recipe, od_projection *projection,
                         bool *accurate) {
  const od_mark mark = od_top(work);
  od_columns columns;
  od_autoregression whitening;
  OD_TRY(od_columns_build(work, design, recipe, &columns));
  OD_TRY(od_autoregression_open(work, whitener, model->d + (double)recipe->sums, od_phi(model),
                                columns.rows, &whitening));
  OD_TRY(od_autoregression_whiten_columns(work, &whitening, &columns));
  projection->logdet = whitening.logdet;
  *accurate = true;
  OD_TRY(recipe->with_gaps
             ? od_project(work, &columns, projection)
             : od_project_gaps(work, design, recipe, &whitening, &columns, projection, accurate));
  od_release(work, mark);
  return OD_OK;
}

od_status od_fast_engine(od_workspace *work, od_whitener *whitener, const od_design *design,
                         const od_model *model, od_recipe recipe, od_projection *projection) {
  recipe.sums = od_sums_for(model->d);
  recipe.theta = od_theta(model);
  recipe.closed_form = true;
  recipe.with_gaps = design->gaps <= FEW_GAPS || recipe.filter;
  bool accurate;
  OD_TRY(attempt(work, whitener, design, model, &recipe, projection, &accurate));
  if (accurate) return OD_OK;
  recipe.with_gaps = true;
  return attempt(work, whitener, design, model, &recipe, projection, &accurate);
}
