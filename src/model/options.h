/* Reading a caller's options. */
#ifndef OD_MODEL_OPTIONS_H
#define OD_MODEL_OPTIONS_H

#include "model/terms.h"

/* The caller's options, which may be NULL or of an older version, with defaults for the rest. */
od_options od_complete_options(const od_options *given);

/* The same, checked. */
od_status od_read_options(od_workspace *work, const od_options *given, od_options *options);

#endif
