#include "likelihood/mean.h"

#include "covariance/operator.h"
#include "model/model.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* The trend needs the binomial expansion of ((t - origin) / half_range)^degree. */
void od_mean_weights(const od_design *design, size_t index, double *x) {
  const double origin = design->centre + (design->timing.time ? 0 : (double)design->first + 1);
  const size_t power = design->term[index];
  od_fill(design->terms, 0, x);
  x[index] = index < design->trend_terms ? pow(design->half_range, -(double)power) : 1;
  for (size_t i = index + 1; i < design->trend_terms; i++) {
    const double degree = (double)design->term[i];
    x[i] = x[i - 1] * -origin / design->half_range * degree / (degree - (double)power);
  }
  od_solve_upper_transposed(design->terms, design->factor, design->terms + 1, x);
}

void od_place_mean_covariance(const od_design *design, const od_options *options, size_t count,
                              const double *kept, double *covariance) {
  const size_t terms = design->terms;
  od_fill(count * count, NAN, covariance);
  for (size_t i = 0; i < count * count && (options->held_trend || options->held_xreg); i++) {
    if (!isnan(od_held_coefficient(options, i % count))) {
      covariance[i] = covariance[i / count + i % count * count] = 0;
    }
  }
  for (size_t i = 0; i < terms * terms; i++) {
    covariance[design->term[i % terms] + design->term[i / terms] * count] = kept[i];
  }
}

od_status od_estimate_mean(od_workspace *work, const od_series *series, const od_options *options,
                           const od_process *process, double sigma2, double *mean,
                           double *covariance) {
  const size_t count = od_mean_count(series, options);
  const size_t m = od_least_differences(od_total_memory(process));
  for (size_t i = 0; i < count; i++) mean[i] = od_held_coefficient(options, i);
  od_fill(count * count, NAN, covariance);
  const bool all_cancelled = options->trend < (int)(m + options->seasonal_d);
  if (count == (size_t)options->trend + 1 && all_cancelled && !options->held_trend) return OD_OK;

  const od_mark mark = od_top(work);
  od_design design;
  od_whitener whitener;
  OD_TRY(od_design_open(work, series, options, m, OD_SPAN_OBSERVED, &design));
  OD_TRY(od_whitener_open(work, od_whitener_capacity(options, design.rows), &whitener));
  const size_t terms = design.terms;
  od_projection projection = {0};
  double *weights = od_doubles(work, terms * terms);
  double *spread = od_doubles(work, terms * terms);
  OD_TRY(od_allocated(work));
  od_operator op = {
      .design = &design, .process = *process, .recipe.own_trend = true, .whitener = &whitener};
  OD_TRY(od_operator_project(work, &op, &projection));

  /* The design has removed the least-squares fit; the projection gives the correction to it. */
  double *coefficients = projection.factor + terms * (terms + 1);
  od_solve_upper(terms, projection.factor, terms + 1, coefficients);
  od_kernels()->axpy(terms, design.unit, coefficients, design.factor + terms * (terms + 1),
                     coefficients);
  for (size_t i = 0; i < terms; i++) {
    od_mean_weights(&design, i, weights + i * terms);
    mean[design.term[i]] = od_dot(terms, weights + i * terms, coefficients);
  }
  od_scale(terms * terms, sqrt(sigma2), weights);
  od_propagate(terms, projection.factor, terms + 1, terms, weights, spread);
  od_place_mean_covariance(&design, options, count, spread, covariance);
  od_release(work, mark);
  return OD_OK;
}

od_status od_mean_slope(od_workspace *work, const od_conditional *c, size_t index, double *slope) {
  const size_t terms = c->design.terms;
  const size_t stride = c->op.columns.count;
  const size_t skipped = c->op.columns.integrated;
  const double *r = c->factor + skipped + skipped * stride;
  double *weights = od_doubles(work, terms);
  OD_TRY(od_allocated(work));
  od_mean_weights(&c->design, index, weights);
  od_solve_upper_transposed(terms, r, stride, weights);
  od_fill(c->op.past, 0, slope);
  for (size_t k = 0; k < terms; k++) {
    od_add_scaled(c->op.past, weights[k] / r[k + k * stride] * c->design.unit,
                  c->op.columns.column[skipped + k], slope);
  }
  return od_spend(work, 4 * (double)terms * (double)c->op.past);
}
