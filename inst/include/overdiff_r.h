/* The C library for the C or C++ code of other R packages.
 *
 * Put overdiff under both LinkingTo and Imports, import something from it in NAMESPACE, and wrap
 * the name of each function that you call:
 *
 *     od_workspace *work = OD_R(od_workspace_new)(NULL);
 *
 * OD_R() looks the function up in R, so use it on R's thread, and keep its result for other threads
 * or for a loop. */
#ifndef OVERDIFF_R_H
#define OVERDIFF_R_H

#include <R_ext/Rdynload.h>

#include "overdiff_analysis.h"

#define OD_R(function) \
  ((__typeof__(&(function)))(void (*)(void))R_GetCCallable("overdiff", #function))

#endif
