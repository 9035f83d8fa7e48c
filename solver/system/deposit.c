/* How each kind of input enters the data vector. */
#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/fem/projection.h"
#include "solver/mesh/patches.h"
#include "solver/problem/evaluate.h"
#include "solver/system/forcing.h"

/* The jumps hold where Ω meets free space. g is numbered by the nodes of Γ, and h by those of the mesh. */
static int list_interface(const discrete_space *space, bool by_gamma, load_segment *segments) {
  const interface *gamma = &space->gamma;
  int count = 0;
  for (const free_piece *piece = gamma->pieces; piece < gamma->pieces + gamma->piece_count; piece++)
    for (int e = piece->first_edge; e < piece->first_edge + piece->edge_count; e++) {
      const interface_edge *edge = &gamma->edges[e];
      const bem_element *element = &gamma->elements[gamma->split * e];
      if (edge->side < 0) continue;
      segments[count++] = (load_segment){.a = space->mesh->nodes[edge->from],
                                         .b = space->mesh->nodes[edge->to],
                                         .from = by_gamma ? piece->first_node + element->from : edge->from,
                                         .to = by_gamma ? piece->first_node + element->to : edge->to};
    }
  return count;
}

fembem_status input_find_domain(const discrete_space *space, forcing_input *input, arena *pool, fembem_error *err) {
  load_domain *domain = &input->domain;
  *domain = (load_domain){.mesh = space->mesh, .place = input->f->place};
  if (input->kind == INPUT_SOURCE) {
    triangle_set set;
    TRY(triangles_of_patches(space->mesh, 1, &input->index, pool, &set, err));
    domain->count = set.count;
    domain->triangles = set.triangles;
  } else if (input->kind == INPUT_FLUX || input->kind == INPUT_TRANSFER) {
    domain->count = space->boundaries[input->index].edge_count;
    domain->segments = space->boundaries[input->index].edges;
  } else if (input->kind == INPUT_JUMP || input->kind == INPUT_FLUX_JUMP) {
    load_segment *segments = ARRAY(pool, load_segment, space->gamma.edge_count);
    if (segments) domain->count = list_interface(space, input->kind == INPUT_JUMP, segments);
    domain->segments = segments;
  }
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

typedef struct {
  space_function product;
  const space_function *k, *f;
} transferred;

static void transferred_at(const void *context, const point_batch *points, double t, double *values) {
  enum { CHUNK = 256 };
  const transferred *factors = context;
  space_function_values(factors->f, points, t, values);
  for (int first = 0; first < points->count; first += CHUNK) {
    const point_batch part = {smaller(points->count - first, CHUNK), points->x + first, points->y + first,
                              points->nx + first, points->ny + first};
    double k[CHUNK];
    space_function_values(factors->k, &part, 0, k);
    for (int i = 0; i < part.count; i++) values[first + i] *= k[i];
  }
}

static interval bounds_of(const space_function *f, interval x, interval y, double t) {
  return f->at ? f->bounds(f->context, x, y, t) : interval_at(f->constant);
}

static interval transferred_bounds(const void *context, interval x, interval y, double t) {
  const transferred *factors = context;
  return interval_product(bounds_of(factors->k, x, y, t), bounds_of(factors->f, x, y, t));
}

fembem_status input_rule_create(forcing *data, const forcing_input *input, const space_function *f, int time_count,
                                const double *times, arena *pool, load_rule **out, fembem_error *err) {
  *out = NULL;
  if (input->domain.count == 0) return FEMBEM_OK;
  if (input->kind == INPUT_TRANSFER) {
    const space_function *k = &data->space->problem.boundaries[input->index].transfer;
    transferred *load = ARRAY(pool, transferred, 1);
    if (!load) return fail_no_memory(err);
    *load = (transferred){{.at = transferred_at, .context = load, .place = f->place}, k, f};
    if ((k->bounds || !k->at) && (f->bounds || !f->at)) load->product.bounds = transferred_bounds;
    f = &load->product;
  }
  TRY(load_rule_create(&input->domain, f, time_count, times, data->space->control, pool, out, err));
  data->doubt = worse_feature(data->doubt, load_rule_doubt(*out));
  return FEMBEM_OK;
}

static fembem_status deposit_value(forcing *data, const forcing_input *input, const space_function *f, double t,
                                   double scale, double *d, fembem_error *err) {
  const boundary_part *part = &data->space->boundaries[input->index];
  const point_batch points = points_of(part);
  TRY(function_evaluate(f, input->f->place, &points, t, data->work, err));
  for (int i = 0; i < part->node_count; i++)
    d[data->layout.prescribed + data->space->unknowns.prescribed_index[part->nodes[i]]] +=
        scale * part->value_share[i] * data->work[i];
  return FEMBEM_OK;
}

static fembem_status deposit_flux(forcing *data, const forcing_input *input, const load_rule *rule, double t,
                                  double scale, double *d, fembem_error *err) {
  const boundary_part *part = &data->space->boundaries[input->index];
  for (int i = 0; i < part->node_count; i++) data->work[part->nodes[i]] = 0;
  TRY(load_rule_add(rule, t, scale, data->space->control, data->work, NULL, err));
  for (int i = 0; i < part->node_count; i++) {
    d[data->layout.load + part->nodes[i]] += data->work[part->nodes[i]];
    d[data->layout.total + input->index] += data->work[part->nodes[i]];
  }
  return FEMBEM_OK;
}

/* g enters as its L²(Γ) projection; nodal interpolation would spoil the flux's accuracy. */
static fembem_status deposit_jump(forcing *data, const forcing_input *input, const load_rule *rule, double t,
                                  double scale, double *d, fembem_error *err) {
  const int node_count = data->space->gamma.node_count, count = input->domain.count;
  SCRATCH(scratch);
  int *ends = ARRAY(&scratch, int, 2 * count);
  double *length = ARRAY(&scratch, double, count), *g = ARRAY(&scratch, double, node_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int e = 0; e < count; e++) {
    const load_segment *segment = &input->domain.segments[e];
    ends[2 * e] = segment->from;
    ends[2 * e + 1] = segment->to;
    length[e] = distance(segment->a, segment->b);
  }
  TRY(load_rule_add(rule, t, 1, data->space->control, g, NULL, err));
  TRY(project_loads(&(cell_list){node_count, count, 2, ends, length}, g, err));
  vector_add(node_count, scale, g, d + data->layout.jump);
  return FEMBEM_OK;
}

/* An applied potential u_a is the pair of jumps g = u_a and h = a_e ∂n u_a on the outside's border. */
static void deposit_applied(const forcing *data, int component, double value, double *d) {
  const discrete_space *space = data->space;
  const free_piece *outside = &space->gamma.pieces[0];
  const vec2 gradient = component == 0 ? (vec2){value, 0} : (vec2){0, value};
  d[data->layout.applied + component] += value;
  for (int i = 0; i < outside->curve.node_count; i++)
    d[data->layout.jump + i] += dot(gradient, space->mesh->nodes[space->gamma.nodes[i]]);
  for (const interface_edge *e = space->gamma.edges; e < space->gamma.edges + outside->edge_count; e++) {
    if (e->two_sided) continue;
    const vec2 along = sub(space->mesh->nodes[e->to], space->mesh->nodes[e->from]);
    const double half = space->problem.exterior.coefficient * cross(gradient, along) / 2;
    d[data->layout.load + e->from] += half;
    d[data->layout.load + e->to] += half;
  }
}

static void deposit_drive(const forcing *data, int circuit, double value, double *d) {
  const discrete_space *space = data->space;
  const circuit_kind kind = space->problem.circuits[circuit].kind;
  const circuit_part *part = &space->circuits[circuit];
  double *load = d + data->layout.load;
  d[data->layout.drive + circuit] += value;
  if (kind == CIRCUIT_SOLID_CURRENT) load[part->scalar] += value;
  if (kind == CIRCUIT_COIL_VOLTAGE) load[part->scalar + 1] += part->conductance * value;
  if (kind != CIRCUIT_SOLID_VOLTAGE && kind != CIRCUIT_COIL_CURRENT) return;
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    if (circuit_of(&space->problem, t) != circuit) continue;
    const double area = triangle_area(space->mesh, t);
    for (int i = 0; i < 3; i++)
      load[space->mesh->triangles[t][i]] +=
          value * (kind == CIRCUIT_SOLID_VOLTAGE ? mass_row(&space->material, t, area, i) : area / (3 * part->area));
  }
}

/* For the inputs that depend on time alone. */
static fembem_status deposit_number(const forcing *data, const forcing_input *input, const space_function *f, double t,
                                    double scale, double *d, fembem_error *err) {
  const double origin = 0;
  double value = 0;
  TRY(function_evaluate(f, input->f->place, &(point_batch){1, &origin, &origin, &origin, &origin}, t, &value, err));
  value *= scale;
  if (input->kind == INPUT_APPLIED) deposit_applied(data, input->index, value, d);
  if (input->kind == INPUT_DRIVE) deposit_drive(data, input->index, value, d);
  if (input->kind == INPUT_FLOATING) {
    d[data->layout.load + data->space->boundaries[input->index].nodes[0]] += value;
    d[data->layout.total + input->index] += value;
  }
  return FEMBEM_OK;
}

fembem_status input_deposit(forcing *data, const forcing_input *input, const space_function *f, const load_rule *rule,
                            double t, double scale, double *d, fembem_error *err) {
  const data_layout *at = &data->layout;
  double *totals = input->kind == INPUT_SOURCE && at->source >= 0 ? d + at->source : NULL;
  switch (input->kind) {
  case INPUT_SOURCE:
  case INPUT_FLUX_JUMP:
    return rule ? load_rule_add(rule, t, scale, data->space->control, d + at->load, totals, err) : FEMBEM_OK;
  case INPUT_JUMP: return rule ? deposit_jump(data, input, rule, t, scale, d, err) : FEMBEM_OK;
  case INPUT_VALUE: return deposit_value(data, input, f, t, scale, d, err);
  case INPUT_FLUX:
  case INPUT_TRANSFER: return deposit_flux(data, input, rule, t, scale, d, err);
  default: return deposit_number(data, input, f, t, scale, d, err);
  }
}
