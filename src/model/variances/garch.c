/* h[t] = omega + alpha e[t-1]^2 + beta h[t-1] (Bollerslev 1986). alpha + beta may pass 1. */
#include "model/variance.h"

/* The starts are the usual variance of returns, one that drifts, and one that forgets at once. */
const od_variance_model od_garch = {"garch",
                                    3,
                                    {OD_OMEGA, OD_ALPHA, OD_BETA(0)},
                                    3,
                                    {{0.05, 0.1, 0.85}, {0.002, 0.01, 0.988}, {0.6, 0.2, 0.2}},
                                    od_gjr_begin,
                                    od_gjr_step,
                                    od_gjr_pull_back,
                                    od_gjr_persistence};
