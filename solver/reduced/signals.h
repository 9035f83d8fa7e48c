/* The amplitudes that a run will read, merged into independent signals: two electrodes at ±v(t) are one, and the six
 * coils of a three-phase winding two. */
#pragma once

#include "solver/reduced/reduced.h"

typedef struct {
  int count, pointwise_count; /* the pointwise ones come first */
  double *table;              /* a row of amplitudes for the start, then one for each read of the scheme */
  double *shapes;             /* a data vector for each */
} signal_set;

/* The arrays belong to pool. */
fembem_status signals_create(const reduction_goal *goal, arena *pool, signal_set *out, fembem_error *err);
