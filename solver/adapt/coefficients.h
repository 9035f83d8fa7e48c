/* What a triangle's mean stiffness k leaves out of a coefficient that varies in it. */
#pragma once

#include "solver/adapt/estimate.h"

/* At most one of the two is not zero. */
typedef struct {
  double rise[3]; /* where it is smooth: from the mean to each corner */
  /* Where it jumps: mean(1/k) − 1/mean(k), since layers in series would act with their harmonic mean. */
  double lost_resistance;
} coefficient_variation;

coefficient_variation variation_in(const solved_case *c, int t);
