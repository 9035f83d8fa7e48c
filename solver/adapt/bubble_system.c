/* The bubbles' matrix is well conditioned on any mesh size, so a few conjugate gradient steps give its energy to a few
 * per cent. Both sides of an edge hold the same value of e, and each its own part of a residual. */
#include "solver/adapt/bubble_system.h"

#include "solver/base/vectors.h"

enum { STEPS = 4 };

static void apply(const bubble_system *system, const double *e, double *Ae) {
  for (int t = 0; t < system->space->mesh->triangle_count; t++, e += 3, Ae += 3) {
    const double *diagonal = system->diagonal + 3 * (size_t)t, *across = system->across + 3 * (size_t)t;
    Ae[0] = diagonal[0] * e[0] + across[2] * e[1] + across[1] * e[2];
    Ae[1] = across[2] * e[0] + diagonal[1] * e[1] + across[0] * e[2];
    Ae[2] = across[1] * e[0] + across[0] * e[1] + diagonal[2] * e[2];
  }
}

static double over_edge(const discrete_space *space, const double *parts, int side) {
  return parts[side] + (space->topology.opposite[side] >= 0 ? parts[space->topology.opposite[side]] : 0);
}

fembem_status bubble_system_add_energies(const bubble_system *system, double scale, double *energies,
                                         fembem_error *err) {
  const discrete_space *space = system->space;
  const int n = 3 * space->mesh->triangle_count;
  SCRATCH(scratch);
  double *inverse = ARRAY(&scratch, double, n), *e = ARRAY(&scratch, double, n), *p = ARRAY(&scratch, double, n);
  double *work = ARRAY(&scratch, double, n), *r = system->residual, previous = 0;
  if (scratch.failed) return fail_no_memory(err);
  for (int side = 0; side < n; side++)
    if (!is_electrode(&space->problem, boundary_on(&space->problem, space->topology.marked[side])))
      inverse[side] = 1 / over_edge(space, system->diagonal, side);

  for (int step = 0; step < STEPS; step++) {
    for (int side = 0; side < n; side++) work[side] = inverse[side] * over_edge(space, r, side);
    const double rz = vector_dot(n, r, work);
    if (!(rz > 0)) break;
    vector_combine(n, 1, work, step ? rz / previous : 0, p, p);
    apply(system, p, work);
    const double length = rz / vector_dot(n, p, work);
    vector_add(n, length, p, e);
    vector_add(n, -length, work, r);
    previous = rz;
  }
  apply(system, e, work);
  for (int side = 0; side < n; side++) energies[side / 3] += scale * e[side] * work[side];
  return FEMBEM_OK;
}
