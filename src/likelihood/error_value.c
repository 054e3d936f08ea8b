/* The likelihood of one series whose errors are not plain. */
#include "likelihood/likelihood.h"
#include "numeric/vector.h"

od_status od_likelihood_errors(od_likelihood *likelihood, od_sample *sample,
                               const od_process *process, od_error_density *density,
                               od_value *value) {
  od_workspace *work = likelihood->work;
  const od_options *options = likelihood->options;
  const od_predictive *predictive = &sample->predictive;
  const bool is_given = options->under.method == OD_METHOD_PREDICTIVE;
  const od_design *design = is_given
                                ? &od_predictive_split(predictive, od_total_memory(process))->whole
                                : &sample->design;
  od_conditional *c = od_take(work, 1, sizeof *c);
  OD_TRY(od_allocated(work));
  OD_TRY(od_condition_design(work, design, process, options->engine, c));
  OD_TRY(od_error_density_open(work, options, c, is_given ? &predictive->given : NULL, density));
  OD_TRY(od_fit_errors(work, density, &sample->errors));
  const double count = (double)(density->count - density->given_count);
  const double norm = density->unit / design->unit * sqrt(count);
  *value = (od_value){sample->errors.loglik, sample->errors.shown[density->model.named], count,
                      od_rounding_of(norm, norm, process->arfima.d, count)};
  return OD_OK;
}
