/* The information in the joint likelihood.
 *
 * With e the standardised innovations and s the logs of their deviations, the score is the sum of
 * -(e de + ds), and the information that of de de' + ds ds'. */
#include "joint/fit.h"
#include "numeric/linalg.h"
#include "numeric/vector.h"

/* A step of d keeps its number of running sums. */
double od_joint_step(const od_joint_fit *fit, size_t index) {
  const double x = fit->parameters[index];
  const double from = index < od_first_slope(&fit->shape) ? (double)od_joint_sums(x) : 0;
  return (x > from ? -1e-6 : 1e-6) * fmax(fabs(x), 1);
}

static od_status observe(od_joint_fit *fit, double *innovations, double *mean) {
  const od_mark mark = od_top(fit->panel->work);
  od_regression whole;
  OD_TRY(od_regress(fit->panel, &fit->shape, fit->parameters, OD_WHITEN, &whole));
  OD_TRY(od_joint_innovations(&whole, innovations));
  OD_TRY(od_joint_mean(&whole, mean, NULL));
  od_release(fit->panel->work, mark);
  return OD_OK;
}

/* Each of the arrays has the values at the parameters after the slopes. A step that leaves the
 * model leaves slopes of 0. */
static od_status take_slopes(od_joint_fit *fit, size_t place, size_t length, double *slopes) {
  const size_t terms = fit->panel->terms * fit->panel->k;
  double *own = slopes + place * length;
  double *mean = fit->mean_slopes + place * terms;
  double *x = fit->parameters + fit->index[place];
  const double before = *x;
  const double step = od_joint_step(fit, fit->index[place]);
  *x += step;
  const od_status status = observe(fit, own, mean);
  *x = before;
  if (status != OD_OK) return status == OD_INACCURATE ? OD_OK : status;
  od_add_scaled(length, -1, slopes + fit->count * length, own);
  od_add_scaled(terms, -1, fit->mean_slopes + fit->count * terms, mean);
  od_scale(length, 1 / step, own);
  od_scale(terms, 1 / step, mean);
  return OD_OK;
}

/* The sandwich's standard error over the plain one, and at least 1. */
static od_status find_widenings(const od_joint_fit *fit, const double *slopes) {
  const size_t rows = fit->panel->seen.rows;
  const size_t k = fit->panel->k;
  const size_t n = fit->count;
  const double *errors = slopes + n * 2 * rows * k;
  double *scores = od_zeros(fit->panel->work, rows * n);
  double *effects = od_doubles(fit->panel->work, rows);
  OD_TRY(od_allocated(fit->panel->work));
  for (size_t j = 0; j < n; j++, slopes += 2 * rows * k) {
    for (size_t cell = 0; cell < rows * k; cell++) {
      scores[cell / k + j * rows] += errors[cell] * slopes[cell] + slopes[cell + rows * k];
    }
  }
  for (size_t j = 0; j < n; j++) {
    od_multiply(rows, n, 1, scores, fit->covariance + j * n, effects);
    fit->widening[j] = sqrt(fmax(od_dot(rows, effects, effects) / fit->covariance[j + j * n], 1));
    OD_TRY(od_spend(fit->panel->work, (double)(rows * n)));
  }
  return OD_OK;
}

/* The sigma of a shared model has a closed form. */
static od_status list_moving(od_joint_fit *fit) {
  const bool is_shared = od_is_shared(fit->panel, &fit->shape);
  const size_t end = (is_shared ? od_first_root : od_joint_parameters)(&fit->shape);
  fit->index = od_take(fit->panel->work, end, sizeof(size_t));
  OD_TRY(od_allocated(fit->panel->work));
  fit->count = 0;
  for (size_t i = 0; i < end; i++) {
    if (!od_holds(fit->held, i)) fit->index[fit->count++] = i;
  }
  return OD_OK;
}

od_status od_joint_inform(od_joint_fit *fit) {
  od_workspace *work = fit->panel->work;
  OD_TRY(list_moving(fit));
  const size_t n = fit->count;
  const size_t length = 2 * fit->panel->seen.rows * fit->panel->k;
  const size_t terms = fit->panel->terms * fit->panel->k;
  fit->information = od_doubles(work, n * n);
  fit->covariance = od_doubles(work, n * n);
  fit->widening = od_doubles(work, n);
  fit->mean_slopes = od_zeros(work, terms * (n + 1));
  const od_mark mark = od_top(work);
  double *slopes = od_zeros(work, length * (n + 1));
  double *identity = od_zeros(work, n * n);
  OD_TRY(od_allocated(work));
  OD_TRY(observe(fit, slopes + n * length, fit->mean_slopes + n * terms));
  for (size_t i = 0; i < n; i++) {
    OD_TRY(take_slopes(fit, i, length, slopes));
    for (size_t j = 0; j <= i; j++) {
      fit->information[i + j * n] = fit->information[j + i * n] =
          od_dot(length, slopes + i * length, slopes + j * length);
    }
    identity[i + i * n] = 1;
  }

  double *root = od_copy_of(work, fit->information, n * n);
  OD_TRY(od_allocated(work));
  od_fill(n * n, NAN, fit->covariance);
  if (od_cholesky(n, root)) od_propagate(n, root, n, n, identity, fit->covariance);
  OD_TRY(find_widenings(fit, slopes));
  od_release(work, mark);
  return OD_OK;
}

double od_joint_delta(const od_joint_fit *fit, size_t count, const double *slopes, size_t stride) {
  double variance = 0;
  for (size_t i = 0; i < count; i++) {
    for (size_t j = 0; j < count; j++) {
      variance += slopes[i * stride] * fit->widening[i] * fit->covariance[j + i * fit->count] *
                  slopes[j * stride] * fit->widening[j];
    }
  }
  return sqrt(fmax(variance, 0));
}
