#include "solver/adapt/regions.h"

#include "solver/base/vectors.h"
#include "solver/fem/element.h"
#include "solver/post/force/particle.h"
#include "solver/post/regions.h"

/* A patch is shielded, and its own energy no concern, if both its gradient and its flux are below √this of another's.
 */
static const double shielded_below = 1e-3;

/* Beyond so many patches each is held less tightly, so that the mesh stays affordable. */
static const double few_patches = 4;

double patch_budget(double slack, double count) { return slack * count * fmax(1, count / few_patches); }

/* The integrals of 1, k and k |∇u|². */
typedef struct {
  double area, stiffness, energy;
  box bounds;
} patch_sums;

static void sum_over_patches(const solved_case *c, patch_sums *sums) {
  const fembem_mesh *mesh = c->p->space->mesh;
  for (int p = 0; p < mesh->patch_count; p++) sums[p].bounds = box_empty();
  for (int t = 0; t < mesh->triangle_count; t++) {
    const vec2 g = triangle_gradient(c->p, &c->at, t);
    const double area = triangle_area(mesh, t), k = case_stiffness(c, t);
    patch_sums *own = &sums[mesh->patch[t]];
    own->area += area;
    own->stiffness += k * area;
    own->energy += k * area * dot(g, g);
    for (int i = 0; i < 3; i++) own->bounds = box_including(own->bounds, mesh->nodes[mesh->triangles[t][i]]);
  }
}

static double mean_square_gradient(const patch_sums *s) { return s->energy / s->stiffness; }
static double mean_square_flux(const patch_sums *s) { return s->energy / s->area * (s->stiffness / s->area); }

/* The field in a small patch, such as a void, is only as exact as that around it. So its weight reaches out, and falls
 * as that of a dipole's energy does. */
static void apply_weights(const fembem_mesh *mesh, const patch_sums *sums, const double *weights, error_map *errors) {
  const box whole = mesh_bounds(mesh);
  int small[MOST_PARTICLES], count = 0;
  for (int p = 0; p < mesh->patch_count && count < MOST_PARTICLES; p++)
    if (weights[p] > 1 && sums[p].area > 0 && is_particle_size(sums[p].bounds, whole)) small[count++] = p;
  for (int t = 0; t < mesh->triangle_count; t++) {
    double weight = weights[mesh->patch[t]];
    for (const int *p = small; p < small + count; p++) {
      const double nearness = lesser(1, PARTICLE_INNER / particle_distance(sums[*p].bounds, centroid_of(mesh, t)));
      weight = greater(weight, weights[*p] * (nearness * nearness) * (nearness * nearness));
    }
    errors->triangles[t] *= weight;
  }
}

fembem_status weigh_weak_regions(const solved_case *c, double energy, double slack, error_map *errors,
                                 fembem_error *err) {
  const fembem_mesh *mesh = c->p->space->mesh;
  SCRATCH(scratch);
  patch_sums *sums = ARRAY(&scratch, patch_sums, mesh->patch_count);
  double *weights = ARRAY(&scratch, double, mesh->patch_count);
  if (scratch.failed) return fail_no_memory(err);
  sum_over_patches(c, sums);

  double count = 0, gradient = 0, flux = 0;
  for (const patch_sums *s = sums; s < sums + mesh->patch_count; s++) {
    if (s->stiffness == 0) continue;
    count++;
    gradient = fmax(gradient, mean_square_gradient(s));
    flux = fmax(flux, mean_square_flux(s));
  }

  const double budget = patch_budget(slack, count);
  const double rounding = ROUNDING_ENERGY * pow(vector_largest(mesh->node_count, c->at.slot[SLOT_STATE]), 2);
  for (int p = 0; p < mesh->patch_count; p++) {
    const patch_sums *s = &sums[p];
    const double k = s->stiffness / s->area;
    const double least = shielded_below * s->area * fmin(k * gradient, flux / k) + k * rounding;
    weights[p] = s->energy + least > 0 ? fmax(1, energy / (budget * (s->energy + least))) : 1;
  }
  apply_weights(mesh, sums, weights, errors);
  return FEMBEM_OK;
}
