/* A process that comes from outside the library. */
#ifndef OD_PREDICT_DESCRIBE_H
#define OD_PREDICT_DESCRIBE_H

#include "model/options.h"

typedef struct {
  od_options options;
  od_expanded expanded;
} od_described;

/* Checks both arguments. The MA part stays as it is given. */
od_status od_describe(od_workspace *work, const od_options *options, const double *parameters,
                      od_described *described);

#endif
