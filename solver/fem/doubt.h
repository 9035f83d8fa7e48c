/* How wrong a rule may be on each cell: by what it differs from a coarser one, and by any spot that both overlook. */
#pragma once

#include "solver/fem/graded_rule.h"

/* One function under one rule. */
typedef struct {
  const graded_rule *rule;
  rule_probe probe;
  double total;    /* about ∫ |f|; while it is 0, a measurement sets it from its own cells */
  int spot_budget; /* what is left of SPOT_BUDGET */
} doubt_gauge;

/* The doubt that is let pass on a cell, as a share of ∫ |f|. It is the coarser rule's error, and the finer rule is the
 * one that is used. */
static inline double doubt_tolerance(const load_domain *domain) {
  return (domain->segments ? 1e-10 : 1e-6) / fmax(domain->count, 1);
}

/* Raises doubt[k] to cell k's own, as a share of ∫ |f|. */
fembem_status doubt_measure(doubt_gauge *gauge, int count, const cell *cells, const run_control *control, double *doubt,
                            fembem_error *err);
