/* A job's shapes as the mesher's figures. */
#pragma once

#include "api/job/job.h"
#include "solver/geometry/drawing.h"

/* But for its group and its condition. It borrows the shape, and for a rectangle `corners`. */
figure figure_of_shape(const job_shape *shape, vec2 corners[4]);
