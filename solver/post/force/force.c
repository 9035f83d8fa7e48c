#include "solver/post/force/force.h"

#include "solver/fem/element.h"
#include "solver/post/force/particle.h"

typedef struct {
  int triangle;
  vec2 slope;    /* ∇χ */
  double weight; /* the mean of χ */
  vec2 gap;      /* if not 0: the stress is that in a thin gap of free space with this normal, beside the triangle */
} shell_triangle;

typedef struct {
  const pencil *p;
  const shell_triangle *shell;
  vec2 axis; /* of the component, times the stress's sign */
} shell_integral;

/* With T = k (∇u ∇uᵀ − ½ |∇u|²) and f = −ρ ∇u; in the magnetic case both change their sign. */
static void shell_factors(const void *context, const frame *f, int first, int count, double *a, double *b) {
  const shell_integral *integral = context;
  const pencil *p = integral->p;
  for (const shell_triangle *s = integral->shell + first; s < integral->shell + first + count; s++, a += 3, b += 3) {
    const double area = triangle_area(p->space->mesh, s->triangle), own_k = field_coefficient(p->space)[s->triangle];
    const double k = dot(s->gap, s->gap) > 0 ? p->a_e : own_k;
    const vec2 own_g = triangle_gradient(p, f, s->triangle);
    const vec2 g = add(own_g, scaled((own_k / k - 1) * dot(own_g, s->gap), s->gap));
    const vec2 stress = sub(scaled(dot(g, s->slope), integral->axis), scaled(dot(integral->axis, s->slope) / 2, g));
    a[0] = g.x;
    b[0] = -k * area * stress.x;
    a[1] = g.y;
    b[1] = -k * area * stress.y;
    a[2] = triangle_source(p, f, s->triangle, area);
    b[2] = s->weight * dot(integral->axis, g);
  }
}

static double stress_sign(const pencil *p) { return p->space->problem.equation == EQUATION_RELAXATION ? 1 : -1; }

static fembem_status shell_forms(const pencil *p, int count, const shell_triangle *shell, arena *pool,
                                 quadratic_form out[2], fembem_error *err) {
  shell_integral *integrals = ARRAY(pool, shell_integral, 2);
  if (!integrals) return fail_no_memory(err);
  unsigned left = 0;
  for (const shell_triangle *s = shell; s < shell + count; s++)
    left |= source_slots(p, s->triangle) | (norm(s->slope) > 0 ? SLOT_BIT(SLOT_STATE) : 0);
  for (int c = 0; c < 2; c++) {
    integrals[c] = (shell_integral){p, shell, scaled(stress_sign(p), (vec2){c == 0, c == 1})};
    out[c] = (quadratic_form){.item_count = count,
                              .width = 3,
                              .left = left,
                              .right = SLOT_BIT(SLOT_STATE),
                              .factors = shell_factors,
                              .context = &integrals[c]};
  }
  return FEMBEM_OK;
}

/* A wall is a border with no field beyond it, such as a line of symmetry. χ reaches one where the body does, so the
 * stress ∫ χ T n ds on it has a part in the force, and that has the form of a slope. Returns the new count. */
static int add_walls(const discrete_space *space, const bool *inside, const double *chi, int count,
                     shell_triangle *shell) {
  const fembem_mesh *mesh = space->mesh;
  for (const border_edge *e = space->faces.edges; e < space->faces.edges + space->faces.edge_count; e++) {
    const bool is_conductor =
        space->problem.equation == EQUATION_RELAXATION && is_electrode(&space->problem, e->boundary);
    const double weight = (chi[e->from] + chi[e->to]) / 2;
    if (e->side < 0 || space->faces.faces[e->face].free || is_conductor || weight == 0) continue;
    const int t = e->side / 3;
    const vec2 a = mesh->nodes[e->from], b = mesh->nodes[e->to], n = right_normal(a, b);
    shell[count++] = (shell_triangle){.triangle = t,
                                      .slope = scaled(-weight * distance(a, b) / triangle_area(mesh, t), n),
                                      .gap = inside[t] ? n : (vec2){0, 0}};
  }
  return count;
}

static fembem_status weighted_force(const pencil *p, const bool *inside, bool passive, double *chi, arena *pool,
                                    force_forms *out, fembem_error *err) {
  const fembem_mesh *mesh = p->space->mesh;
  TRY(force_weight(p, inside, passive, chi, err));
  shell_triangle *shell = ARRAY(pool, shell_triangle, mesh->triangle_count + p->space->faces.edge_count);
  if (!shell) return fail_no_memory(err);
  int count = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    const double own[3] = {chi[mesh->triangles[t][0]], chi[mesh->triangles[t][1]], chi[mesh->triangles[t][2]]};
    const bool level = own[0] == own[1] && own[0] == own[2];
    if (inside[t] || (level && (own[0] == 0 || !source_slots(p, t)))) continue;
    const triangle_shape shape = shape_of(mesh, t);
    shell[count++] =
        (shell_triangle){.triangle = t, .slope = gradient_of(&shape, own), .weight = (own[0] + own[1] + own[2]) / 3};
  }
  count = add_walls(p->space, inside, chi, count, shell);
  if (!(shell = arena_resize(pool, shell, count, sizeof *shell))) return fail_no_memory(err);
  TRY(shell_forms(p, count, shell, pool, out->in_mesh, err));
  return layer_force(p, chi, stress_sign(p), pool, out->in_free_space, err);
}

fembem_status electrode_force(const pencil *p, int boundary, arena *pool, force_forms *out, fembem_error *err) {
  const boundary_part *part = &p->space->boundaries[boundary];
  SCRATCH(scratch);
  bool *inside = ARRAY(&scratch, bool, p->space->mesh->triangle_count);
  double *chi = ARRAY(&scratch, double, p->space->mesh->node_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int i = 0; i < part->node_count; i++) chi[part->nodes[i]] = part->value_share[i];
  *out = (force_forms){.defined = true};
  return weighted_force(p, inside, electrode_is_passive(&p->space->problem.boundaries[boundary]), chi, pool, out, err);
}

/* ∫ J × B, which is all the force where there is no magnetisation. */
static fembem_status lorentz_force(const pencil *p, const triangle_set *body, arena *pool, force_forms *out,
                                   fembem_error *err) {
  shell_triangle *shell = ARRAY(pool, shell_triangle, body->count);
  if (!shell) return fail_no_memory(err);
  int count = 0;
  for (int i = 0; i < body->count; i++)
    if (source_slots(p, body->triangles[i]))
      shell[count++] = (shell_triangle){.triangle = body->triangles[i], .weight = -1};
  return shell_forms(p, count, shell, pool, out->in_mesh, err);
}

typedef struct {
  bool permeable, bearing; /* the second: anything on which a force acts */
} body_contacts;

/* The triangles and conditions at the body's nodes, where χ is 1. */
static body_contacts contacts_of(const pencil *p, const bool *inside, const double *chi) {
  const discrete_space *space = p->space;
  body_contacts touches = {0};
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    const int *corner = space->mesh->triangles[t];
    if (inside[t] || chi[corner[0]] + chi[corner[1]] + chi[corner[2]] == 0) continue;
    touches.permeable |= is_permeable(space, t);
    touches.bearing |= touches.permeable || source_slots(p, t);
  }
  for (const boundary_part *part = space->boundaries; part < space->boundaries + space->problem.boundary_count; part++)
    for (int i = 0; i < part->node_count; i++) touches.bearing |= chi[part->nodes[i]] > 0;
  for (const border_edge *e = space->faces.edges; e < space->faces.edges + space->faces.edge_count; e++)
    touches.bearing |= !space->faces.faces[e->face].free && chi[e->from] > 0;
  return touches;
}

/* Whether the field of its eddies is slight beside that which induces them, even in the first step. */
static bool eddies_are_weak(const pencil *p, const triangle_set *body) {
  const problem_time *time = &p->space->problem.time;
  double conductance = 0;
  for (const int *t = body->triangles; t < body->triangles + body->count; t++)
    conductance += p->material.capacity[*t] * triangle_area(p->space->mesh, *t);
  return time->steps == 0 || conductance < 0.1 * p->a_e * time->times[1];
}

fembem_status region_force(const pencil *p, const triangle_set *body, arena *pool, force_forms *out,
                           fembem_error *err) {
  const fembem_mesh *mesh = p->space->mesh;
  SCRATCH(scratch);
  bool *inside = ARRAY(&scratch, bool, mesh->triangle_count);
  double *chi = ARRAY(&scratch, double, mesh->node_count);
  if (scratch.failed) return fail_no_memory(err);
  bool permeable = false, carries_current = false, passive = true;
  for (const int *t = body->triangles; t < body->triangles + body->count; t++) {
    inside[*t] = true;
    permeable |= is_permeable(p->space, *t);
    passive &= patch_is_passive(&p->space->problem, mesh->patch[*t]);
    carries_current |= source_slots(p, *t) != 0;
    for (int i = 0; i < 3; i++) chi[mesh->triangles[*t][i]] = 1;
  }
  const body_contacts touches = contacts_of(p, inside, chi);

  *out = (force_forms){.defined = !(permeable && touches.permeable)};
  if (!out->defined) return FEMBEM_OK;
  /* ∫ J × B has the errors of the body's own field, and the stress around it those of the whole field. */
  const bool own_field_matters = carries_current && !(passive && eddies_are_weak(p, body));
  if (!permeable && (touches.bearing || !own_field_matters)) return lorentz_force(p, body, pool, out, err);
  return weighted_force(p, inside, passive, chi, pool, out, err);
}
