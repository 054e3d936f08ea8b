/* An analysis whose "model" is "joint". Each public function that takes one hands it on to these,
 * with the arguments that it has checked. They take scratch. */
#ifndef OD_API_JOINT_H
#define OD_API_JOINT_H

#include "api/handle.h"
#include "joint/fit.h"

static inline bool od_is_joint(const od_analysis *analysis) {
  return analysis && analysis->settings.task == OD_TASK_JOINT;
}

/* It may not move once it is open. */
typedef struct {
  od_workspace *work;
  const od_analysis *analysis;
  od_series *series;
  od_options options;
  double lambda;
  bool chooses; /* its order */
  od_panel panel;
  od_joint_fit fit;
} od_joint_view;

/* Its settings and the shape of its model, under its results if it has any. The series have
 * `horizon` more rows, with these regressors. */
od_status od_joint_settle(od_workspace *work, const od_analysis *analysis, size_t horizon,
                          const double *xreg, od_joint_view *view);

/* The same with its panel, ready for a fit: the cycles and the power are settled, and the shape has
 * the most lags if the order is to be chosen. */
od_status od_joint_prepare(od_workspace *work, const od_analysis *analysis, od_joint_view *view);

/* The same with the panel and the parameters of a fit, which is not yet informed. */
od_status od_joint_open(od_workspace *work, const od_analysis *analysis, size_t horizon,
                        const double *xreg, od_joint_view *view);

/* The coefficients are the parameters before sigma's, and then each component's mean terms. */
size_t od_joint_coefficient_count(const od_joint_view *view);
od_status od_find_joint_coefficient(const od_joint_view *view, const char *name, size_t *index);

/* What takes a parameter from the panel's units to those of the series. */
double od_joint_unit(const od_joint_fit *fit, size_t index);

/* Those of an informed fit in these units, and their covariance. */
od_status od_joint_coefficients(const od_joint_fit *fit, double **values, double **covariance);

/* With their values, if it is `valued`. */
od_status od_joint_names(od_workspace *work, const od_analysis *analysis, const char *part,
                         bool valued, od_result **names);

od_status od_analyse_joint(od_workspace *work, const od_analysis *analysis, od_result **record);

/* ---- joint_inference.c ---- */

od_status od_joint_intervals(od_workspace *work, const od_analysis *analysis,
                             const char *const *names, size_t count, const char *method,
                             double level, od_result **result);
od_status od_joint_compare(od_workspace *work, const od_analysis *const *analyses, size_t count,
                           od_result **result);

/* ---- joint_series.c ---- */

od_status od_joint_predict(od_workspace *work, const od_analysis *analysis, size_t horizon,
                           const double *xreg, const double *probabilities, size_t count,
                           od_result **result);
od_status od_joint_smooth(od_workspace *work, const od_analysis *analysis, od_result **result);
od_status od_joint_residuals(od_workspace *work, const od_analysis *analysis, od_result **result);
od_status od_joint_simulate(od_workspace *work, const od_analysis *analysis, size_t steps,
                            const double *xreg, size_t count, const od_random *random, double *out);
od_status od_joint_evaluate(od_workspace *work, const od_analysis *analysis, const char *function,
                            const double *at, size_t count, od_result **result);

#endif
