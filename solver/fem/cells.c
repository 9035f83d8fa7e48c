#include "solver/fem/cells.h"

#include <stdatomic.h>

#include "solver/base/parallel.h"

enum { TASK_CELLS = 64 * BATCH_CELLS };

element_geometry domain_element(const load_domain *domain, int element) {
  if (domain->segments) {
    const load_segment *e = &domain->segments[element];
    return (element_geometry){{e->a, e->b, e->a}, {e->from, e->to, e->from}, distance(e->a, e->b)};
  }
  const fembem_mesh *mesh = domain->mesh;
  const int triangle = domain->triangles[element], *node = mesh->triangles[triangle];
  return (element_geometry){{mesh->nodes[node[0]], mesh->nodes[node[1]], mesh->nodes[node[2]]},
                            {node[0], node[1], node[2]},
                            triangle_area(mesh, triangle)};
}

static inline vec2 affine(const vec2 corner[3], double s, double t) {
  return add(corner[0], add(scaled(s, sub(corner[1], corner[0])), scaled(t, sub(corner[2], corner[0]))));
}

element_geometry cell_geometry(const load_domain *domain, cell c) {
  const element_geometry whole = domain_element(domain, c.element);
  if (!c.piece) return whole;
  element_geometry part = whole;
  for (int i = 0; i < 3; i++) part.corner[i] = affine(whole.corner, c.piece->corner[i].x, c.piece->corner[i].y);
  if (domain->segments) part.corner[2] = part.corner[0];
  part.size *= cell_side(c) * (domain->segments ? 1 : cell_side(c));
  return part;
}

int cell_split(const load_domain *domain, cell whole, cell_piece *pieces, cell *parts) {
  const cell_piece parent = whole.piece ? *whole.piece : (cell_piece){{{0, 0}, {1, 0}, {0, 1}}, 0};
  const vec2 a = parent.corner[0], b = parent.corner[1], c = parent.corner[2];
  const vec2 ab = between(a, b, 0.5), bc = between(b, c, 0.5), ca = between(c, a, 0.5);
  const int depth = parent.depth + 1, count = domain->segments ? 2 : 4; /* the first two are a segment's halves */
  const cell_piece children[4] = {
      {{a, ab, ca}, depth}, {{ab, b, bc}, depth}, {{ca, bc, c}, depth}, {{bc, ca, ab}, depth}};
  for (int k = 0; k < count; k++) {
    pieces[k] = children[k];
    parts[k] = (cell){whole.element, &pieces[k]};
  }
  return count;
}

void cell_batch_fill(const load_domain *domain, const plain_rule *rule, int count, const cell *cells, cell_batch *out) {
  out->cells = cells;
  out->cell_count = count < BATCH_CELLS ? count : BATCH_CELLS;
  out->per_cell = rule->count;
  out->points = (point_batch){.count = out->cell_count * rule->count, .x = out->x, .y = out->y};
  for (int k = 0, i = 0; k < out->cell_count; k++) {
    const element_geometry e = domain_element(domain, cells[k].element);
    const cell_piece *piece = cells[k].piece;
    const double size = piece ? ldexp(e.size, -piece->depth * (domain->segments ? 1 : 2)) : e.size;
    for (const struct rule_point *q = rule->points; q < rule->points + rule->count; q++, i++) {
      const vec2 local = piece ? affine(piece->corner, q->s, q->t) : (vec2){q->s, q->t};
      const vec2 point = affine(e.corner, local.x, local.y);
      out->s[i] = local.x;
      out->t[i] = local.y;
      out->x[i] = point.x;
      out->y[i] = point.y;
      out->weight[i] = size * q->weight;
    }
  }
  if (!domain->segments) return;
  out->points.nx = out->nx;
  out->points.ny = out->ny;
  for (int k = 0, i = 0; k < out->cell_count; k++) {
    const vec2 n = right_normal(domain->segments[cells[k].element].a, domain->segments[cells[k].element].b);
    for (int q = 0; q < rule->count; q++, i++) {
      out->nx[i] = n.x;
      out->ny[i] = n.y;
    }
  }
}

void cell_batch_moments(const cell_batch *batch, const double *f, double (*moments)[3]) {
  for (int k = 0; k < batch->cell_count; k++) {
    double whole = 0, with_s = 0, with_t = 0;
    for (int i = k * batch->per_cell; i < (k + 1) * batch->per_cell; i++) {
      const double part = batch->weight[i] * f[i];
      whole += part;
      with_s += part * batch->s[i];
      with_t += part * batch->t[i];
    }
    moments[k][0] = whole - with_s - with_t;
    moments[k][1] = with_s;
    moments[k][2] = with_t;
  }
}

typedef struct {
  int cell_count;
  batch_task *task;
  void *context;
  atomic_int first_failure; /* cell_count if there is none */
} batch_run;

static int batch_size(const batch_run *run, int first) {
  return run->cell_count - first < BATCH_CELLS ? run->cell_count - first : BATCH_CELLS;
}

static void run_batches(void *context, int task, int thread) {
  (void)thread;
  batch_run *run = context;
  for (int first = task * TASK_CELLS; first < (task + 1) * TASK_CELLS; first += BATCH_CELLS) {
    int known = atomic_load(&run->first_failure);
    if (first >= known) return;
    if (run->task(run->context, first, batch_size(run, first), NULL) == FEMBEM_OK) continue;
    while (first < known && !atomic_compare_exchange_weak(&run->first_failure, &known, first)) continue;
  }
}

fembem_status cell_batches_run(int cell_count, const run_control *control, batch_task *task, void *context,
                               fembem_error *err) {
  batch_run run = {.cell_count = cell_count, .task = task, .context = context, .first_failure = cell_count};
  TRY(parallel_for(control, PHASE_ASSEMBLE, (cell_count + TASK_CELLS - 1) / TASK_CELLS, run_batches, &run, err));
  const int failed = atomic_load(&run.first_failure);
  return failed < cell_count ? task(context, failed, batch_size(&run, failed), err) : FEMBEM_OK;
}
