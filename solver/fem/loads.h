/* Integrals of data against the hat functions. The rule is refined where two plain rules disagree, so data may be
 * singular at a corner, or jump. */
#pragma once

#include "solver/mesh/mesh.h"
#include "solver/problem/datum.h"
#include "solver/problem/narrow.h"

/* A straight piece of a boundary, whose hats are entries `from` and `to` of a load. n is its right normal. */
typedef struct {
  vec2 a, b;
  int from, to;
} load_segment;

/* Where to integrate: the listed triangles of the mesh, or segments. Borrowed. */
typedef struct {
  const fembem_mesh *mesh;
  int count;
  const int *triangles;         /* NULL for segments */
  const load_segment *segments; /* NULL for triangles */
  const char *place;            /* for errors, if the function has none */
} load_domain;

typedef struct load_rule load_rule;

/* A rule that suits f at each of the times; it belongs to pool and borrows what domain and f point to. */
fembem_status load_rule_create(const load_domain *domain, const space_function *f, int time_count, const double *times,
                               const run_control *control, arena *pool, load_rule **out, fembem_error *err);

/* Where the rule follows f worst: at its own times, and between them. */
narrow_feature load_rule_doubt(const load_rule *rule);

/* Adds scale ∫ f(·, t) vᵢ to load[i]. For triangles, also adds scale ∫ f over triangle k of the mesh to totals[k],
 * unless that is NULL. A value that is not finite fails with FEMBEM_NOT_FINITE, naming the point and the time. */
fembem_status load_rule_add(const load_rule *rule, double t, double scale, const run_control *control, double *load,
                            double *totals, fembem_error *err);
