/* The error's part in the quadratic bubbles solves A e = r. The bubble bₖ = 4 λᵢ λⱼ of the side opposite corner k has,
 * in a triangle of area T,
 *
 *     ∫ bₖ = T/3,              ∫ bₖ bₗ = (4/45) T (1 + δₖₗ),
 *     ∫ ∇bₖ = −(4/3) T ∇λₖ,    ∫ ∇bₖ·∇bₗ = (8/3) T ∇λₖ·∇λₗ for k ≠ l,    ∫ |∇bₖ|² = (4/3) T Σ |∇λ|²,
 *
 * its centre at λ = (2/5, 2/5, 1/5), and along its edge of length h the integral 2h/3. */
#include "solver/adapt/bubble_system.h"
#include "solver/adapt/coefficients.h"
#include "solver/base/numbers.h"
#include "solver/fem/element.h"
#include "solver/post/regions.h"
#include "solver/problem/evaluate.h"

/* The bubbles leave out how the nodal values would answer, and all of higher degree. This factor lifts their energy
 * above the true error on the closed forms that the tests hold it to. */
#define CALIBRATION 1.3
#define EXTERIOR_ENERGY_OF_BUBBLE (4 / M_PI)

enum { BATCH = 256 };

static void bubble_center(int k, double lambda[3]) {
  lambda[0] = lambda[1] = lambda[2] = 0.4;
  lambda[k] = 0.2;
}

/* The source at the bubbles' centres, and what the mesh misses of the initial value, for some triangles of a patch. */
static fembem_status given_loads(const solved_case *c, int count, const int *triangles, double *loads,
                                 fembem_error *err) {
  const fembem_mesh *mesh = c->p->space->mesh;
  const problem_region *region = &c->p->space->problem.regions[mesh->patch[triangles[0]]];
  double x[3 * BATCH], y[3 * BATCH], values[3 * BATCH], work[3 * BATCH], lambda[3];
  for (int n = 0; n < 3 * count; n++) {
    bubble_center(n % 3, lambda);
    const vec2 p = point_in(mesh, triangles[n / 3], lambda);
    x[n] = p.x;
    y[n] = p.y;
  }
  const point_batch points = {.count = 3 * count, .x = x, .y = y};
  TRY(datum_evaluate(&region->source, &points, c->load->time, values, work, err));
  if (c->initial) TRY(function_evaluate(&region->initial, region->place, &points, 0, work, err));
  for (int n = 0; n < 3 * count; n++) {
    const int t = triangles[n / 3];
    loads[3 * t + n % 3] = field_weight(c->p, c->shift) * values[n];
    if (!c->initial) continue;
    bubble_center(n % 3, lambda);
    for (int i = 0; i < 3; i++) work[n] -= lambda[i] * c->initial[mesh->triangles[t][i]];
    loads[3 * t + n % 3] += c->shift.alpha * c->p->material.capacity[t] * work[n];
  }
  return FEMBEM_OK;
}

static fembem_status all_given_loads(const solved_case *c, double *loads, fembem_error *err) {
  const discrete_space *space = c->p->space;
  for (int patch = 0; patch < space->mesh->patch_count && c->load->excited < 0; patch++) {
    if (datum_is_zero(&space->problem.regions[patch].source) && !c->initial) continue;
    SCRATCH(scratch);
    triangle_set set;
    TRY(triangles_of_patches(space->mesh, 1, &patch, &scratch, &set, err));
    for (int first = 0; first < set.count; first += BATCH)
      TRY(given_loads(c, smaller(set.count - first, BATCH), set.triangles + first, loads, err));
  }
  return FEMBEM_OK;
}

/* On entry the residuals hold the given loads. Returns the mean load. */
static double add_triangle(const solved_case *c, int t, bubble_system *sums, double *error) {
  const pencil *p = c->p;
  const triangle_shape shape = shape_of(p->space->mesh, t);
  const vec2 g = triangle_gradient(p, &c->at, t);
  const double k = case_stiffness(c, t);
  const double mass = has_mass(&p->space->problem, t) ? c->shift.alpha * p->material.capacity[t] : 0;
  const bool driven =
      p->space->problem.equation == EQUATION_PARABOLIC && (mass > 0 || p->space->problem.circuit_count > 0);
  const coefficient_variation variation = variation_in(c, t);
  *error += shape.area * (k * variation.lost_resistance) * k * dot(g, g);
  double mean = 0, lambda[3];
  for (int corner = 0; corner < 3; corner++) {
    const vec2 i = shape.gradient[(corner + 1) % 3], j = shape.gradient[(corner + 2) % 3];
    sums->across[3 * t + corner] = shape.area * 8 / 3 * (k * dot(i, j) + mass / 30);
    bubble_center(corner, lambda);
    const double load = sums->residual[3 * t + corner] + (driven ? driven_current(p, &c->at, t, lambda) : 0);
    const vec2 tilt = add(scaled(variation.rise[(corner + 1) % 3], j), scaled(variation.rise[(corner + 2) % 3], i));
    sums->residual[3 * t + corner] = shape.area / 3 * (load + dot(g, sub(scaled(4 * k, shape.gradient[corner]), tilt)));
    sums->diagonal[3 * t + corner] = shape.area * 8 / 3 * (k * (dot(i, i) + dot(i, j) + dot(j, j)) + mass / 15);
    mean += load / 3;
  }
  return mean;
}

static fembem_status add_interface(const solved_case *c, bubble_system *sums, fembem_error *err) {
  const discrete_space *space = c->p->space;
  for (const free_piece *piece = space->gamma.pieces; piece < space->gamma.pieces + space->gamma.piece_count; piece++)
    for (int e = piece->first_edge; e < piece->first_edge + piece->edge_count; e++) {
      const interface_edge *edge = &space->gamma.edges[e];
      if (edge->side < 0) continue;
      const vec2 a = space->mesh->nodes[edge->from], b = space->mesh->nodes[edge->to];
      double jump = 0;
      TRY(datum_on_edge(c, &space->problem.exterior.flux_jump, a, b, &jump, err));
      sums->residual[edge->side] +=
          2 * distance(a, b) / 3 *
          (case_exterior(c) * interface_flux(c, piece, e) + field_weight(c->p, c->shift) * jump);
      sums->diagonal[edge->side] += case_exterior(c) * EXTERIOR_ENERGY_OF_BUBBLE;
    }
  return FEMBEM_OK;
}

fembem_status condition_flux(const solved_case *c, int boundary, int edge, double *flux, fembem_error *err) {
  const boundary_part *part = &c->p->space->boundaries[boundary];
  const load_segment *e = &part->edges[edge];
  const double *z = c->at.slot[SLOT_STATE];
  TRY(datum_on_edge(c, &c->p->space->problem.boundaries[boundary].data, e->a, e->b, flux, err));
  if (part->transfer)
    *flux = transfer_on(part, edge) / distance(e->a, e->b) *
            (*flux - (node_value(c->p, z, e->from) + node_value(c->p, z, e->to)) / 2);
  *flux *= field_weight(c->p, c->shift);
  return FEMBEM_OK;
}

static fembem_status add_conditions(const solved_case *c, bubble_system *sums, fembem_error *err) {
  const discrete_space *space = c->p->space;
  for (int b = 0; b < space->problem.boundary_count; b++) {
    const boundary_part *part = &space->boundaries[b];
    for (int e = 0; e < part->edge_count && !is_electrode(&space->problem, b); e++) {
      const int side = marked_side(&space->topology, part->marked[e]);
      double flux = 0;
      TRY(condition_flux(c, b, e, &flux, err));
      sums->residual[side] += 2 * distance(part->edges[e].a, part->edges[e].b) / 3 * flux;
      sums->diagonal[side] += transfer_on(part, e) * 8 / 15;
    }
  }
  return FEMBEM_OK;
}

fembem_status add_bubble_errors(const solved_case *c, double *density, error_map *errors, fembem_error *err) {
  const discrete_space *space = c->p->space;
  const int side_count = 3 * space->mesh->triangle_count;
  SCRATCH(scratch);
  bubble_system sums = {space, ARRAY(&scratch, double, side_count), ARRAY(&scratch, double, side_count),
                        ARRAY(&scratch, double, side_count)};
  if (scratch.failed) return fail_no_memory(err);
  TRY(all_given_loads(c, sums.residual, err));
  for (int t = 0; t < space->mesh->triangle_count; t++) density[t] = add_triangle(c, t, &sums, &errors->triangles[t]);
  TRY(add_interface(c, &sums, err));
  TRY(add_conditions(c, &sums, err));
  return bubble_system_add_energies(&sums, CALIBRATION, errors->triangles, err);
}
