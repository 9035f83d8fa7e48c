/* The stationary problems that a mesh is adapted to. */
#pragma once

#include "solver/model/parts.h"

/* α M + β L with the data at one time, or with one electrode at 1 and nothing else. */
typedef struct {
  pencil_kind kind;
  double step; /* PENCIL_TRANSIENT: it is one Euler step of this length */
  double time;
  bool from_initial_value;
  int excited; /* that electrode, or −1 */
} load_case;

/* Those with the same matrix follow each other. The list belongs to pool. m has its data. */
fembem_status list_cases(const model *m, const adapt_goal *goal, arena *pool, int *count, load_case **out,
                         fembem_error *err);
