/* A study's curves on logarithmic axes, as SVG. */
#pragma once

#include "api/base/sink.h"
#include "api/result/convergence_curves.h"

/* Whether there is a point to draw, and more than one level. */
bool curves_can_be_plotted(const convergence_curves *study);

void convergence_plot(const convergence_curves *study, const char *title, sink *out);
