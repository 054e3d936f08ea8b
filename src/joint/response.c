/* The impulse responses of the joint model. */
#include "joint/predict.h"
#include "numeric/linalg.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* Sets the k series' responses to one shock of the components, a lag after another. `w` has room
 * for them, and `kernel` for the lags. */
static void follow(const od_system *system, const double *shock, size_t lags, double *w,
                   double *kernel, double *out) {
  const size_t k = system->k;
  od_fill(lags * k, 0, w);
  od_fill(lags * k, 0, out);
  od_copy(k, shock, w);
  for (size_t t = 1; t < lags; t++) {
    const double *ar = system->ar;
    for (size_t lag = 1; lag <= od_min_size(system->p, t); lag++) {
      for (size_t j = 0; j < k; j++, ar += k) od_add_scaled(k, w[(t - lag) * k + j], ar, w + t * k);
    }
  }
  for (size_t j = 0; j < k; j++) {
    od_binomial_series(lags, -system->d[j], kernel);
    for (size_t t = 0; t < lags; t++) {
      double sum = 0;
      for (size_t lag = 0; lag <= t; lag++) sum += kernel[lag] * w[(t - lag) * k + j];
      for (size_t i = 0; i < k; i++) out[t + i * lags] += system->inverse[i + j * k] * sum;
    }
  }
}

/* Sets the responses in the panel's units, and the variance of each series' one-step error. */
static od_status respond(const od_joint_fit *fit, size_t lags, double *out, double *variance) {
  od_workspace *work = fit->panel->work;
  const od_mark mark = od_top(work);
  const size_t k = fit->shape.k;
  od_system system;
  double *w = od_doubles(work, lags * k);
  double *kernel = od_doubles(work, lags);
  double *shock = od_doubles(work, 2 * k);
  OD_TRY(od_system_of(work, &fit->shape, fit->parameters, &system));
  for (size_t from = 0; from < k; from++) {
    double *shares = shock + k;
    for (size_t j = 0; j < k; j++) shares[j] = system.inverse[from + j * k];
    od_multiply(k, k, 1, system.sigma, shares, shock);
    variance[from] = od_dot(k, shares, shock);
    od_scale(k, 1 / variance[from], shock);
    follow(&system, shock, lags, w, kernel, out + from * k * lags);
    OD_TRY(od_spend(work, (double)(lags * lags * k)));
  }
  od_release(work, mark);
  return OD_OK;
}

static void find_shares(size_t k, size_t lags, const double *response, const double *variance,
                        double *share) {
  const size_t each = k * lags; /* of one shock */
  for (size_t i = 0; i < k * each; i++) {
    share[i] = response[i] * response[i] * variance[i / each] + (i % lags ? share[i - 1] : 0);
  }
  for (size_t at = 0; at < each; at++) {
    double total = 0;
    for (size_t from = 0; from < k; from++) total += share[at + from * each];
    for (size_t from = 0; from < k; from++) share[at + from * each] /= total;
  }
}

od_status od_joint_response(od_joint_fit *fit, size_t lags, double z, double *out) {
  const od_panel *panel = fit->panel;
  const size_t k = panel->k;
  const size_t length = k * k * lags;
  OD_TRY(od_joint_inform(fit));
  double *slopes = od_doubles(panel->work, length * fit->count);
  double *variance = od_doubles(panel->work, k);
  OD_TRY(od_allocated(panel->work));
  for (size_t j = 0; j < fit->count; j++) {
    double *x = fit->parameters + fit->index[j];
    const double step = od_joint_step(fit, fit->index[j]);
    *x += step;
    OD_TRY(respond(fit, lags, slopes + j * length, variance));
    *x -= step;
  }
  OD_TRY(respond(fit, lags, out, variance));
  for (size_t j = 0; j < fit->count; j++) {
    od_add_scaled(length, -1, out, slopes + j * length);
    od_scale(length, 1 / od_joint_step(fit, fit->index[j]), slopes + j * length);
  }
  find_shares(k, lags, out, variance, out + 3 * length);

  const double *own = out; /* the first series' response to itself, whose unit is 1 */
  for (size_t from = 0; from < k; from++) {
    for (size_t to = 0; to < k; to++, out += lags, slopes += lags) {
      const double unit = panel->unit[to] / panel->unit[from];
      const double impact_doubt =
          od_is_shared(panel, &fit->shape) /* whose sigma is not among the parameters that move */
              ? sqrt(fmax(variance[to] / variance[from] - *out * *out, 0) / (double)panel->least)
              : 0;
      for (size_t t = 0; t < lags; t++) {
        const double doubt = od_joint_delta(fit, fit->count, slopes + t, length);
        const double half = z * unit * hypot(doubt, own[t] * impact_doubt);
        out[t] *= unit;
        out[length + t] = out[t] - half;
        out[2 * length + t] = out[t] + half;
      }
      OD_TRY(od_spend(panel->work, (double)(lags * fit->count * fit->count)));
    }
  }
  return OD_OK;
}
