/* χ falls from 1 to 0 over the middle third of the way from the body to whatever else bears a force, since the
 * discrete stress is poor near corners. The way is counted in triangles, which suits a graded mesh. */
#include "solver/post/force/force.h"
#include "solver/post/force/particle.h"

static bool differ(double a, double b) { return fabs(a - b) > 1e-9 * fmax(a, b); }

static void mark_side(const fembem_mesh *mesh, int side, bool *bears) {
  bears[side_from(mesh, side)] = bears[side_to(mesh, side)] = true;
}

/* The nodes of conditions, walls, sources and changes of material. */
static void mark_bearing_nodes(const pencil *p, const bool *inside, bool *bears) {
  const discrete_space *space = p->space;
  const double *k = field_coefficient(space);
  for (int b = 0; b < space->problem.boundary_count; b++)
    for (int i = 0; i < space->boundaries[b].node_count; i++) bears[space->boundaries[b].nodes[i]] = true;
  for (const border_edge *e = space->faces.edges; e < space->faces.edges + space->faces.edge_count; e++)
    if (e->side >= 0 && (!space->faces.faces[e->face].free || differ(k[e->side / 3], p->a_e)))
      mark_side(space->mesh, e->side, bears);
  for (int side = 0; side < 3 * space->mesh->triangle_count; side++) {
    const int t = side / 3, opposite = space->topology.opposite[side];
    if (!inside[t] && (source_slots(p, t) || (opposite >= 0 && differ(k[t], k[opposite / 3]))))
      mark_side(space->mesh, side, bears);
  }
}

/* For each node, how many triangles lie between it and the seeds; 0 if there is no way. */
static fembem_status count_hops(const discrete_space *space, const bool *seed, int *node_hops, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  SCRATCH(scratch);
  int *hops = ARRAY(&scratch, int, mesh->triangle_count), *queue = ARRAY(&scratch, int, mesh->triangle_count);
  if (scratch.failed) return fail_no_memory(err);
  int count = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    if (seed[mesh->triangles[t][0]] || seed[mesh->triangles[t][1]] || seed[mesh->triangles[t][2]]) {
      hops[t] = 1;
      queue[count++] = t;
    }
  for (int next = 0; next < count; next++)
    for (int side = 3 * queue[next]; side < 3 * queue[next] + 3; side++) {
      const int opposite = space->topology.opposite[side], node = side_from(mesh, side);
      if (node_hops[node] == 0) node_hops[node] = hops[side / 3];
      if (opposite >= 0 && hops[opposite / 3] == 0) {
        hops[opposite / 3] = hops[side / 3] + 1;
        queue[count++] = opposite / 3;
      }
    }
  return FEMBEM_OK;
}

static void keep_near_particle(const fembem_mesh *mesh, const bool *body, double *chi) {
  box bounds = box_empty();
  for (int i = 0; i < mesh->node_count; i++)
    if (body[i]) bounds = box_including(bounds, mesh->nodes[i]);
  if (!is_particle_size(bounds, mesh_bounds(mesh))) return;
  for (int i = 0; i < mesh->node_count; i++) {
    const double within = PARTICLE_OUTER - particle_distance(bounds, mesh->nodes[i]);
    chi[i] = fmin(chi[i], fmax(0, within / (PARTICLE_OUTER - PARTICLE_INNER)));
  }
}

fembem_status force_weight(const pencil *p, const bool *inside, bool passive, double *chi, fembem_error *err) {
  const int n = p->space->mesh->node_count;
  SCRATCH(scratch);
  bool *body = ARRAY(&scratch, bool, n), *other = ARRAY(&scratch, bool, n);
  int *from_body = ARRAY(&scratch, int, n), *from_other = ARRAY(&scratch, int, n);
  if (scratch.failed) return fail_no_memory(err);
  mark_bearing_nodes(p, inside, other);
  for (int i = 0; i < n; i++) {
    body[i] = chi[i] > 0;
    other[i] &= !body[i];
  }
  TRY(count_hops(p->space, body, from_body, err));
  TRY(count_hops(p->space, other, from_other, err));
  for (int i = 0; i < n; i++) {
    if (body[i] || other[i] || from_body[i] == 0) continue;
    const double nearness = from_other[i] ? (double)from_other[i] / (from_body[i] + from_other[i]) : 1;
    chi[i] = fmin(1, fmax(0, 3 * nearness - 1));
  }
  if (passive) keep_near_particle(p->space->mesh, body, chi);
  return FEMBEM_OK;
}
