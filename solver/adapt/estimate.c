#include "solver/adapt/estimate.h"

#include "solver/adapt/regions.h"
#include "solver/base/vectors.h"
#include "solver/bem/potential.h"
#include "solver/fem/element.h"
#include "solver/post/regions.h"
#include "solver/problem/evaluate.h"

/* The skin of one step is several times thinner than that of any change which the time grid resolves. */
#define FIRST_STEP_SLACK 40
/* A lower ROUNDING_ENERGY, times the nodes and the square of the largest ratio of stiffnesses. */
#define ROUNDING_A_NODE 1e-23

double interface_flux(const solved_case *c, const free_piece *piece, int edge) {
  const int split = c->p->space->gamma.split;
  double sum = 0;
  for (int k = 0; k < split; k++) sum += frame_flux(c->p, &c->at, piece, split * edge + k);
  return sum / split;
}

fembem_status datum_on_edge(const solved_case *c, const datum *f, vec2 a, vec2 b, double *value, fembem_error *err) {
  *value = 0;
  if (c->load->excited >= 0 || datum_is_zero(f)) return FEMBEM_OK;
  const vec2 p = between(a, b, 0.5), n = right_normal(a, b);
  return datum_evaluate(f, &(point_batch){1, &p.x, &p.y, &n.x, &n.y}, c->load->time, value, &(double){0}, err);
}

static fembem_status add_free_space_errors(const solved_case *c, const double *layers, error_map *errors,
                                           fembem_error *err) {
  const interface *gamma = &c->p->space->gamma;
  SCRATCH(scratch);
  double *squared = ARRAY(&scratch, double, gamma->element_count);
  if (!squared) return fail_no_memory(err);
  for (int k = 0; k < gamma->piece_count; k++) {
    const free_piece *piece = &gamma->pieces[k];
    TRY(bem_estimate(&piece->curve, layers + layers_phi(gamma) + piece->first_element, layers + piece->first_node,
                     layers[layers_infinity(gamma) + k], c->p->space->control, squared + piece->first_element, err));
  }
  for (int e = 0; e < gamma->element_count; e++) {
    const interface_edge *edge = &gamma->edges[e / gamma->split];
    const double error = case_exterior(c) * squared[e];
    if (edge->marked >= 0)
      errors->edges[edge->marked] += error;
    else
      errors->triangles[edge->side / 3] += error;
  }
  return FEMBEM_OK;
}

/* Twice the field energy. A field that is constant has the energy of its rounding errors, a floor above theirs. */
static double field_energy(const solved_case *c, const double *w) {
  const pencil *p = c->p;
  const fembem_mesh *mesh = p->space->mesh;
  exterior_apply(p->free_space, false, false, w, p->traction);
  double energy = case_exterior(c) * fabs(vector_dot(p->space->gamma.node_count, w, p->traction));
  interval k = p->space->gamma.edge_count ? interval_at(case_exterior(c)) : interval_empty();
  for (int t = 0; t < mesh->triangle_count; t++) {
    const vec2 g = triangle_gradient(p, &c->at, t);
    energy += case_stiffness(c, t) * triangle_area(mesh, t) * dot(g, g);
    k = interval_union(k, interval_at(case_stiffness(c, t)));
  }
  const double rounding = fmin(ROUNDING_ENERGY, ROUNDING_A_NODE * mesh->node_count * pow(k.high / k.low, 2));
  return energy + rounding * k.low * pow(vector_largest(mesh->node_count, c->at.slot[SLOT_STATE]), 2);
}

/* Where electrodes meet at different values the energy has no bound, and no mesh could bring its error down. So errors
 * count less and less from a twentieth of the electrodes' size inwards. */
static void fade_at_value_jumps(const discrete_space *space, error_map *errors) {
  const fembem_mesh *mesh = space->mesh;
  for (const value_jump *jump = space->value_jumps; jump < space->value_jumps + space->value_jump_count; jump++) {
    const vec2 p = mesh->nodes[jump->node];
    double radius = INFINITY;
    for (int k = 0; k < 2; k++) radius = fmin(radius, boundary_length(&space->boundaries[jump->boundaries[k]]) / 20);
    for (int t = 0; t < mesh->triangle_count; t++)
      errors->triangles[t] *= fmin(1, pow(distance(centroid_of(mesh, t), p) / radius, 2));
    for (int e = 0; e < mesh->edge_count; e++) {
      const vec2 middle = between(mesh->nodes[mesh->edges[e].from], mesh->nodes[mesh->edges[e].to], 0.5);
      errors->edges[e] *= fmin(1, pow(distance(middle, p) / radius, 2));
    }
  }
}

static fembem_status solve_case(model *m, const load_case *load, arena *pool, solved_case *out, fembem_error *err) {
  pencil *p = m->pencils[load->kind];
  const int n = p->pattern.size;
  double *z = ARRAY(pool, double, n), *rate = ARRAY(pool, double, n), *y = ARRAY(pool, double, n);
  double *d = ARRAY(pool, double, p->layout.size), *layers = ARRAY(pool, double, layers_size(&m->space.gamma));
  double *initial = load->from_initial_value ? ARRAY(pool, double, n) : NULL;
  if (pool->failed) return fail_no_memory(err);
  const pencil_shift shift = load->kind == PENCIL_TRANSIENT ? (pencil_shift){1 / load->step, 1} : p->shift;
  *out = (solved_case){load, p, shift, {{[SLOT_STATE] = z, [SLOT_RATE] = rate, [SLOT_DATA] = d}}, initial};

  if (load->excited >= 0)
    model_excite(m, load->excited, d);
  else
    TRY(forcing_read(m->data, (data_request){READ_POINT, 0, load->time}, d, err));
  if (initial) {
    TRY(model_initial_value(m, initial, err));
    pencil_from_nodal(p, initial, rate);
    pencil_apply_mass(p, rate, NULL, y);
  }
  TRY(model_solve_shifted(m, load->kind, shift, y, d, z, err));
  if (load->kind == PENCIL_SETTLED)
    pencil_settled_rate(p, d, rate);
  else
    vector_combine(n, shift.alpha, z, -shift.alpha, rate, rate);
  frame_add_layers(p, &out->at, layers);
  return FEMBEM_OK;
}

fembem_status estimate_case(model *m, const load_case *load, const adapt_goal *goal, error_map *errors, double *error,
                            fembem_error *err) {
  const fembem_mesh *mesh = m->space.mesh;
  *error = 0;
  SCRATCH(scratch);
  double *density = ARRAY(&scratch, double, mesh->triangle_count);
  const interface *gamma = &m->space.gamma;
  double *layers = ARRAY(&scratch, double, layers_size(gamma));
  solved_case c;
  TRY(solve_case(m, load, &scratch, &c, err));
  vector_zero(mesh->triangle_count, errors->triangles);
  vector_zero(mesh->edge_count, errors->edges);
  vector_copy(layers_size(gamma), c.at.slot[SLOT_LAYERS], layers);
  exterior_drop_levels(c.p->free_space, layers, layers + layers_infinity(gamma));
  const double energy = field_energy(&c, layers);
  if (energy == 0 && vector_largest(c.p->layout.size, c.at.slot[SLOT_DATA]) == 0) return FEMBEM_OK;

  TRY(add_bubble_errors(&c, density, errors, err));
  TRY(add_free_space_errors(&c, layers, errors, err));
  TRY(add_outline_errors(&c, density, energy, errors, err));
  fade_at_value_jumps(&m->space, errors);
  /* A mesh with no free node may see no field at all, and is then wholly wrong. */
  const double scale = fmax(energy, error_total(mesh, errors));
  if (scale == 0) return FEMBEM_OK;
  vector_scale(mesh->triangle_count, 1 / scale, errors->triangles);
  vector_scale(mesh->edge_count, 1 / scale, errors->edges);
  *error = error_total(mesh, errors);

  if (goal->region_tolerance == 0 || load->excited >= 0) return FEMBEM_OK;
  const bool first_step = load->kind == PENCIL_TRANSIENT && load->step == m->space.problem.time.times[1];
  const double slack = goal->region_tolerance / goal->tolerance * (first_step ? FIRST_STEP_SLACK : 1);
  return weigh_weak_regions(&c, scale, slack, errors, err);
}

double error_total(const fembem_mesh *mesh, const error_map *errors) {
  double total = 0;
  for (int t = 0; t < mesh->triangle_count; t++) total += errors->triangles[t];
  for (int e = 0; e < mesh->edge_count; e++) total += errors->edges[e];
  return total;
}
