/* Quadrature over a time step, fitted to some functions of time. The step is cut at their jumps and kinks, and the
 * piece on which two Gauss rules disagree most is halved again and again, which grades the pieces towards a singular
 * time. */
#pragma once

#include "solver/base/error.h"
#include "solver/problem/datum.h"

typedef struct {
  int function_count, jump_count;
  const time_function *functions;
  const double *jumps; /* ascending */
  bool squared;        /* it is the functions' squares that are to be integrated */
  const char *place;
} time_integrand;

enum { TIME_RULE_POINTS = 8 };

/* Gets the points of one piece, and their weights in seconds. */
typedef void time_visitor(void *context, const double t[TIME_RULE_POINTS], const double weight[TIME_RULE_POINTS]);

/* A value that is not finite fails with FEMBEM_NOT_FINITE. If an integral has no finite value, *pole is set to the time
 * at fault; else it is left alone. */
fembem_status time_rule_visit(const time_integrand *f, double t0, double t1, time_visitor *visit, void *context,
                              double *pole, fembem_error *err);

/* The first of the ascending breaks that lies between `from` and `to` by more than rounding, or else `to`. */
double next_break(int count, const double *breaks, double from, double to);
