/* What the mesh misses of the problem itself: the slivers between chords and their arcs, and electrodes' values
 * between the nodes. Both change the energy in first order, where no residual sees them. */
#include "solver/adapt/estimate.h"
#include "solver/post/regions.h"

#define MARGIN 1.1      /* for what first order leaves out */
#define LEAST_LEFT 0.05 /* of effects that cancel, for the same reason */

/* The field on one side of a marked edge; k is 0 where there is none. */
typedef struct {
  double k, normal, tangential;
  double work; /* of the load: its density times u */
} edge_side;

/* Whether the current in a circuit's sliver would be added to the rest, and not taken from it. */
static bool has_free_total(circuit_kind kind) {
  return kind == CIRCUIT_SOLID_VOLTAGE || kind == CIRCUIT_COIL_DENSITY || kind == CIRCUIT_COIL_VOLTAGE;
}

static double value_at_infinity(const solved_case *c) {
  const interface *gamma = &c->p->space->gamma;
  return interface_is_open(gamma) ? c->at.slot[SLOT_LAYERS][layers_infinity(gamma)] : 0;
}

/* A conductor whose total current is given would only spread it over the sliver, so there u counts from its mean. In
 * the others it counts from u_∞, where an added current returns. */
static fembem_status circuit_levels(const solved_case *c, arena *pool, double **out, fembem_error *err) {
  const discrete_space *space = c->p->space;
  double *level = *out = ARRAY(pool, double, space->problem.circuit_count);
  if (!level) return fail_no_memory(err);
  for (int k = 0; k < space->problem.circuit_count; k++)
    if (has_free_total(space->problem.circuits[k].kind)) level[k] = value_at_infinity(c);
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    const int k = circuit_of(&space->problem, t);
    if (k < 0 || has_free_total(space->problem.circuits[k].kind)) continue;
    for (int i = 0; i < 3; i++)
      level[k] += node_value(c->p, c->at.slot[SLOT_STATE], space->mesh->triangles[t][i]) *
                  triangle_area(space->mesh, t) / (3 * space->circuits[k].area);
  }
  return FEMBEM_OK;
}

static double value_on(const solved_case *c, int from, int to) {
  return (node_value(c->p, c->at.slot[SLOT_STATE], from) + node_value(c->p, c->at.slot[SLOT_STATE], to)) / 2;
}

/* The u from which a load in this triangle does its work. */
static double level_in(const solved_case *c, int t, const double *levels) {
  const discrete_space *space = c->p->space;
  const int circuit = circuit_of(&space->problem, t);
  if (circuit < 0) return 0;
  const bool has_flux_linkage =
      c->load->kind == PENCIL_TRANSIENT && has_mass(&space->problem, t) && space->unknowns.scalar[t] >= 0;
  return has_flux_linkage ? c->at.slot[SLOT_STATE][space->unknowns.scalar[t]] : levels[circuit];
}

/* The loads' work goes into the field energy, but also into a resistance or a transfer, or just lifts a level such as
 * 300 K. A sliver changes all of these alike, so it counts with the share that is field energy. */
static double share_of_work(const solved_case *c, const double *density, const double *levels, double energy) {
  const fembem_mesh *mesh = c->p->space->mesh;
  double work = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    if (density[t] == 0) continue;
    double mean = 0;
    for (int i = 0; i < 3; i++) mean += node_value(c->p, c->at.slot[SLOT_STATE], mesh->triangles[t][i]) / 3;
    work += fabs(density[t] * (mean - level_in(c, t, levels))) * triangle_area(mesh, t);
  }
  return work > energy ? energy / work : 1;
}

static edge_side triangle_side(const solved_case *c, int side, const double *density, const double *levels) {
  const discrete_space *space = c->p->space;
  const int t = side / 3, from = side_from(space->mesh, side), to = side_to(space->mesh, side);
  const vec2 g = triangle_gradient(c->p, &c->at, t), n = right_normal(space->mesh->nodes[from], space->mesh->nodes[to]);
  return (edge_side){.k = case_stiffness(c, t),
                     .normal = fabs(dot(g, n)),
                     .tangential = fabs(cross(g, n)),
                     .work = density[t] * (value_on(c, from, to) - level_in(c, t, levels))};
}

static void find_sides(const solved_case *c, const double *density, const double *levels, edge_side (*sides)[2]) {
  const discrete_space *space = c->p->space;
  for (int e = 0; e < space->mesh->edge_count; e++) {
    if (space->topology.left[e] >= 0) sides[e][0] = triangle_side(c, space->topology.left[e], density, levels);
    if (space->topology.right[e] >= 0) sides[e][1] = triangle_side(c, space->topology.right[e], density, levels);
  }
  for (const free_piece *piece = space->gamma.pieces; piece < space->gamma.pieces + space->gamma.piece_count; piece++)
    for (int k = piece->first_edge; k < piece->first_edge + piece->edge_count; k++) {
      const interface_edge *e = &space->gamma.edges[k];
      if (e->marked < 0) continue;
      const double *z = c->at.slot[SLOT_STATE], rise = node_value(c->p, z, e->to) - node_value(c->p, z, e->from);
      sides[e->marked][e->from == space->mesh->edges[e->marked].from] =
          (edge_side){.k = case_exterior(c),
                      .normal = fabs(interface_flux(c, piece, k)),
                      .tangential = fabs(rise) / distance(space->mesh->nodes[e->from], space->mesh->nodes[e->to]),
                      .work = 0};
    }
}

/* The angle that a chord spans, once its ellipse is made a circle. */
static double spanned_angle(const fembem_mesh *mesh, const mesh_edge *e) {
  const vec2 radii = mesh->curves[e->curve].radii, chord = sub(mesh->nodes[e->to], mesh->nodes[e->from]);
  return 2 * asin(fmin(1, hypot(chord.x / radii.x, chord.y / radii.y) / 2));
}

double sliver_area(const fembem_mesh *mesh, const mesh_edge *e) {
  const vec2 radii = mesh->curves[e->curve].radii;
  return radii.x * radii.y * pow(spanned_angle(mesh, e), 3) / 12;
}

bool curve_is_on_left(const fembem_mesh *mesh, const mesh_edge *e) {
  const vec2 a = mesh->nodes[e->from];
  return cross(sub(mesh->nodes[e->to], a), sub(mesh->curves[e->curve].center, a)) > 0;
}

bool patches_beside(const discrete_space *space, int e, int patch[2]) {
  const int sides[2] = {space->topology.left[e], space->topology.right[e]};
  for (int k = 0; k < 2; k++) patch[k] = sides[k] < 0 ? -1 : space->mesh->patch[sides[k] / 3];
  return space->mesh->edges[e].curve >= 0 && patch[0] != patch[1];
}

static double energy_density(const edge_side *s) {
  return s->k * (s->normal * s->normal + s->tangential * s->tangential);
}

/* What a sliver does to the energy: its area times the jump in Maxwell's stress, and in the load's work. The signs are
 * those of the side that the arc would add it to. */
typedef struct {
  double stress, work;
} sliver_effect;

static sliver_effect effect_of(const fembem_mesh *mesh, const mesh_edge *e, const edge_side s[2], bool electrode) {
  const double stress = electrode || s[0].k == 0 || s[1].k == 0
                            ? energy_density(&s[0]) - energy_density(&s[1])
                            : (s[0].k - s[1].k) * (s[0].normal * s[1].normal + s[0].tangential * s[1].tangential);
  const double area = curve_is_on_left(mesh, e) ? sliver_area(mesh, e) : -sliver_area(mesh, e);
  return (sliver_effect){area * stress, electrode ? 0 : 2 * area * (s[0].work - s[1].work)};
}

typedef struct {
  double net, gross;
} tally;

static void add_to(tally *sum, double part) { *sum = (tally){sum->net + part, sum->gross + fabs(part)}; }

static double left_after_cancelling(tally sum) {
  return sum.gross > 0 ? fmax(LEAST_LEFT, fabs(sum.net) / sum.gross) : 1;
}

/* The smaller patch beside an edge, or −1. */
static int owner_of(const discrete_space *space, const double *areas, int e) {
  int patch[2];
  patches_beside(space, e, patch);
  return patch[0] < 0 || (patch[1] >= 0 && areas[patch[1]] < areas[patch[0]]) ? patch[1] : patch[0];
}

/* What a tube lacks on its outer face, it has too much on its inner one. So within a patch the effects of one kind may
 * cancel; those on electrodes never do. */
static fembem_status add_sliver_errors(const discrete_space *space, edge_side (*sides)[2], double work_share,
                                       error_map *errors, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  SCRATCH(scratch);
  double *areas = ARRAY(&scratch, double, mesh->patch_count);
  tally *stress = ARRAY(&scratch, tally, mesh->patch_count), *work = ARRAY(&scratch, tally, mesh->patch_count);
  sliver_effect *effects = ARRAY(&scratch, sliver_effect, mesh->edge_count);
  int *owners = ARRAY(&scratch, int, mesh->edge_count);
  if (scratch.failed) return fail_no_memory(err);
  mesh_patch_areas(mesh, areas);
  for (int e = 0; e < mesh->edge_count; e++) {
    if (mesh->edges[e].curve < 0) continue;
    const bool electrode = is_electrode(&space->problem, boundary_on(&space->problem, e));
    effects[e] = effect_of(mesh, &mesh->edges[e], sides[e], electrode);
    owners[e] = electrode ? -1 : owner_of(space, areas, e);
    if (owners[e] < 0) continue;
    add_to(&stress[owners[e]], effects[e].stress);
    add_to(&work[owners[e]], effects[e].work);
  }
  for (int e = 0; e < mesh->edge_count; e++) {
    if (mesh->edges[e].curve < 0) continue;
    const double of_stress = owners[e] < 0 ? 1 : left_after_cancelling(stress[owners[e]]);
    const double of_work = owners[e] < 0 ? 1 : left_after_cancelling(work[owners[e]]);
    errors->edges[e] += MARGIN * (fabs(effects[e].stress) * of_stress + fabs(effects[e].work) * of_work * work_share);
  }
  return FEMBEM_OK;
}

/* A value that bulges by δ between the nodes has the energy of its bubble, and does work against the flux. */
static fembem_status add_value_errors(const solved_case *c, int b, edge_side (*sides)[2], error_map *errors,
                                      fembem_error *err) {
  const boundary_part *part = &c->p->space->boundaries[b];
  for (int k = 0; k < part->edge_count; k++) {
    const load_segment *e = &part->edges[k];
    const edge_side *s = sides[part->marked[k]];
    double value = 0;
    TRY(datum_on_edge(c, &c->p->space->problem.boundaries[b].data, e->a, e->b, &value, err));
    const double bulge = fabs(value - value_on(c, e->from, e->to)), flux = s[0].k * s[0].normal + s[1].k * s[1].normal;
    errors->edges[part->marked[k]] +=
        2 * bulge * bulge * (s[0].k + s[1].k) + 4 * distance(e->a, e->b) / 3 * bulge * flux;
  }
  return FEMBEM_OK;
}

static fembem_status flux_through(const solved_case *c, int b, int edge, double *size, fembem_error *err) {
  const load_segment *e = &c->p->space->boundaries[b].edges[edge];
  double flux = 0;
  TRY(condition_flux(c, b, edge, &flux, err));
  *size = fabs(flux) * distance(e->a, e->b);
  return FEMBEM_OK;
}

/* An arc is longer than its chord by θ²/24. A flux along it is that much larger, and the energy twice as much. */
static fembem_status add_length_errors(const solved_case *c, int b, double energy, error_map *errors,
                                       fembem_error *err) {
  const fembem_mesh *mesh = c->p->space->mesh;
  const boundary_part *part = &c->p->space->boundaries[b];
  double total = 0, own = 0;
  for (int k = 0; k < part->edge_count; k++) {
    TRY(flux_through(c, b, k, &own, err));
    total += own;
  }
  for (int k = 0; k < part->edge_count && total > 0; k++) {
    const mesh_edge *e = &mesh->edges[part->marked[k]];
    if (e->curve < 0) continue;
    TRY(flux_through(c, b, k, &own, err));
    errors->edges[part->marked[k]] += energy * own / total * pow(spanned_angle(mesh, e), 2) / 12;
  }
  return FEMBEM_OK;
}

fembem_status add_outline_errors(const solved_case *c, const double *density, double energy, error_map *errors,
                                 fembem_error *err) {
  const discrete_space *space = c->p->space;
  SCRATCH(scratch);
  edge_side(*sides)[2] = ARRAY(&scratch, edge_side[2], space->mesh->edge_count);
  double *levels = NULL;
  if (!sides) return fail_no_memory(err);
  TRY(circuit_levels(c, &scratch, &levels, err));
  find_sides(c, density, levels, sides);
  TRY(add_sliver_errors(space, sides, share_of_work(c, density, levels, energy), errors, err));
  for (int b = 0; b < space->problem.boundary_count; b++) {
    if (!is_electrode(&space->problem, b))
      TRY(add_length_errors(c, b, energy, errors, err));
    else if (!has_one_value(&space->problem.boundaries[b]) && c->load->excited < 0)
      TRY(add_value_errors(c, b, sides, errors, err));
  }
  return FEMBEM_OK;
}
