/* What a joint fit says of its series: their errors, their missing values and their future. Each
 * array has the rows of one series after another, as they are transformed. All take scratch. */
#ifndef OD_JOINT_PREDICT_H
#define OD_JOINT_PREDICT_H

#include "joint/fit.h"

/* The mean and the standard deviation of every value, given the earlier rows; or for one that is
 * missing, given all the rows if it `smooths`. The rows before `from` leave out the doubt in the
 * mean terms, and are NaN at the first values, which the running sums take up. */
od_status od_joint_estimates(const od_joint_fit *fit, size_t from, bool smooths, double *mean,
                             double *deviation);

/* Adds the doubt in the parameters to such deviations from a row on, by the delta method. */
od_status od_add_joint_doubt(od_joint_fit *fit, size_t from, const double *mean, double *deviation);

/* Draws `count` such arrays: of the rows from `from` on given the earlier ones, or if that is 0 of
 * new series with the fit's mean terms and starting values. */
od_status od_joint_paths(const od_joint_fit *fit, size_t from, od_source normal, size_t count,
                         double *out);

/* The same of a system by itself, with mean 0. */
od_status od_draw_system(od_workspace *work, const od_system *system, size_t rows, od_source normal,
                         size_t count, double *out);

/* ---- response.c ---- */

/* Four columns, each with the lags of each series' response to each series in turn: the response,
 * the ends of its band at the normal quantile z, and the share of the forecast's variance. The
 * shock is a one-step error of 1, with those of the other series at what it leads one to expect
 * (Pesaran and Shin 1998). The shares are scaled to add up to 1 (Diebold and Yilmaz 2012). */
od_status od_joint_response(od_joint_fit *fit, size_t lags, double z, double *out);

#endif
