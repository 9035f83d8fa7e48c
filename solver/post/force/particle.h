/* A particle is a small body with no net charge or current. Its force is a slight imbalance of the stress around it, so
 * its shell stays near it, where little of the surrounding field's error falls, and adaptation refines there. */
#pragma once

#include "solver/geometry/box.h"
#include "solver/problem/problem.h"

/* The shell's radii, as multiples of the body's. */
enum { PARTICLE_INNER = 2, PARTICLE_OUTER = 6 };
/* How many adaptation attends to. */
enum { MOST_PARTICLES = 64 };

static inline bool patch_is_passive(const field_problem *problem, int patch) {
  const problem_region *region = &problem->regions[patch];
  const int circuit = problem->circuit_count ? region->circuit : -1;
  return datum_is_zero(&region->source) && (circuit < 0 || problem->circuits[circuit].kind == CIRCUIT_ISOLATED);
}

static inline bool electrode_is_passive(const problem_boundary *b) {
  return b->kind == CONDITION_FLOATING && datum_is_zero(&b->data);
}

static inline bool is_particle_size(box body, box mesh) { return box_extent(body) < box_extent(mesh) / 6; }

static inline double particle_radius(box body) { return distance(body.high, box_center(body)); }

/* In radii of the body. */
static inline double particle_distance(box body, vec2 p) {
  return distance(p, box_center(body)) / particle_radius(body);
}
