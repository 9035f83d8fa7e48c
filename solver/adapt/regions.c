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

/* The error that a halo may have, beside that of a patch: a void's energy is then within about 0.3%. */
static const double halo_share = 1.0 / 3;

double patch_budget(double slack, double count) { return slack * count * fmax(1, count / few_patches); }

/* The integrals of 1, k and k |∇u|². */
typedef struct {
  double area, stiffness, energy;
  box bounds;
} patch_sums;

static void sum_over_patches(const solved_case *c, patch_sums *sums, double *energies) {
  const fembem_mesh *mesh = c->p->space->mesh;
  for (int p = 0; p < mesh->patch_count; p++) sums[p].bounds = box_empty();
  for (int t = 0; t < mesh->triangle_count; t++) {
    const vec2 g = triangle_gradient(c->p, &c->at, t);
    const double area = triangle_area(mesh, t), k = case_stiffness(c, t);
    patch_sums *own = &sums[mesh->patch[t]];
    own->area += area;
    own->stiffness += k * area;
    own->energy += energies[t] = k * area * dot(g, g);
    for (int i = 0; i < 3; i++) own->bounds = box_including(own->bounds, mesh->nodes[mesh->triangles[t][i]]);
  }
}

static double mean_square_gradient(const patch_sums *s) { return s->energy / s->stiffness; }
static double mean_square_flux(const patch_sums *s) { return s->energy / s->area * (s->stiffness / s->area); }

/* Falls off as a dipole's energy does. */
static double halo_at(box body, vec2 p) {
  const double nearness = lesser(1, PARTICLE_INNER / particle_distance(body, p));
  return (nearness * nearness) * (nearness * nearness);
}

/* The field in a small patch, such as a void, is only as exact as that around it. So its halo is a weak region too.
 * `allowed` is the error that a halo may have, as a multiple of its own energy, and `most` the patch's weight. */
static void weigh_halo(const fembem_mesh *mesh, box body, const double *energies, double allowed, double most,
                       double *weights) {
  double own = 0;
  for (int t = 0; t < mesh->triangle_count; t++) own += halo_at(body, centroid_of(mesh, t)) * energies[t];
  for (int t = 0; t < mesh->triangle_count && own > 0; t++)
    weights[t] = greater(weights[t], halo_at(body, centroid_of(mesh, t)) * lesser(most, 1 / (allowed * own)));
}

fembem_status weigh_weak_regions(const solved_case *c, double energy, double slack, error_map *errors,
                                 fembem_error *err) {
  const fembem_mesh *mesh = c->p->space->mesh;
  SCRATCH(scratch);
  patch_sums *sums = ARRAY(&scratch, patch_sums, mesh->patch_count);
  double *of_patch = ARRAY(&scratch, double, mesh->patch_count);
  double *energies = ARRAY(&scratch, double, mesh->triangle_count),
         *weights = ARRAY(&scratch, double, mesh->triangle_count);
  if (scratch.failed) return fail_no_memory(err);
  sum_over_patches(c, sums, energies);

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
    of_patch[p] = s->energy + least > 0 ? fmax(1, energy / (budget * (s->energy + least))) : 1;
  }
  for (int t = 0; t < mesh->triangle_count; t++) weights[t] = of_patch[mesh->patch[t]];

  const box whole = mesh_bounds(mesh);
  for (int p = 0, halos = 0; p < mesh->patch_count && halos < MOST_PARTICLES; p++) {
    if (of_patch[p] <= 1 || sums[p].area == 0 || !is_particle_size(sums[p].bounds, whole)) continue;
    TRY(control_poll(c->p->space->control, PHASE_STEP, 1, err));
    weigh_halo(mesh, sums[p].bounds, energies, halo_share * budget / energy, of_patch[p], weights);
    halos++;
  }
  for (int t = 0; t < mesh->triangle_count; t++) errors->triangles[t] *= weights[t];
  return FEMBEM_OK;
}
