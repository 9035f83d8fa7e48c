/* Where a function of the problem changes within less than the discretisation can follow. */
#pragma once

#include "solver/base/vec2.h"

typedef struct {
  double share; /* of the function's integral, about, that is in doubt; 0 for no such place */
  vec2 point;
  const char *place;
} narrow_feature;

static inline narrow_feature worse_feature(narrow_feature a, narrow_feature b) { return b.share > a.share ? b : a; }
