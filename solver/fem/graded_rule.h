/* A quadrature rule fitted to some functions. The cell that is most in doubt is split again and again, which grades the
 * cells towards a singular point or a small spot. Along a jump it stops at a bounded number of cells. */
#pragma once

#include "solver/fem/cells.h"

/* A function at one time. */
typedef struct {
  const space_function *f;
  double t;
} rule_probe;

/* The first domain.count cells lie in the elements of the same numbers. */
typedef struct {
  load_domain domain;
  const plain_rule *plain;
  int cell_count;
  cell *cells;
  bool unfinished; /* it has stopped at that bound */
} graded_rule;

/* The cells belong to pool. A rule that is `reused` at every step gets fewer. A function that is not finite, or has no
 * integral, fails with FEMBEM_NOT_FINITE. */
fembem_status graded_rule_create(const load_domain *domain, int probe_count, const rule_probe *probes, bool reused,
                                 const run_control *control, arena *pool, graded_rule *out, fembem_error *err);

/* Replaces *worst if the rule leaves more of this function's integral in doubt. */
fembem_status graded_rule_check(const graded_rule *rule, rule_probe probe, const run_control *control,
                                narrow_feature *worst, fembem_error *err);

static inline void graded_rule_batch(const graded_rule *rule, int first, cell_batch *out) {
  cell_batch_fill(&rule->domain, rule->plain, rule->cell_count - first, rule->cells + first, out);
}

/* Adds scale ∫ f(·, t) vᵢ to load[i] and, unless totals is NULL, scale ∫ f over triangle k of the mesh to totals[k]. */
fembem_status graded_rule_load(const graded_rule *rule, const space_function *f, double t, double scale,
                               const run_control *control, double *load, double *totals, fembem_error *err);
