#include "solver/post/snapshot.h"

#include "solver/bem/potential.h"
#include "solver/post/points/points.h"
#include "solver/post/regions.h"

enum { POLL_EVERY = 1024 };

void frame_fluxes(const pencil *p, const frame *f, double *phi) {
  const interface *gamma = &p->space->gamma;
  for (const free_piece *piece = gamma->pieces; piece < gamma->pieces + gamma->piece_count; piece++)
    for (int e = piece->first_element; e < piece->first_element + piece->curve.element_count; e++)
      phi[e] = frame_flux(p, f, piece, e);
}

fembem_status snapshot_deliver(form_builder *builder, surveyor *survey, const frame *f, int index,
                               const solve_request *request, fembem_error *err) {
  const pencil *p = builder->p;
  const fembem_mesh *mesh = p->space->mesh;
  SCRATCH(scratch);
  double *u = ARRAY(&scratch, double, mesh->node_count), *phi = ARRAY(&scratch, double, p->space->gamma.element_count);
  double *layers = ARRAY(&scratch, double, layers_size(&p->space->gamma));
  double *J = p->space->problem.circuit_count > 0 ? ARRAY(&scratch, double, mesh->triangle_count) : NULL;
  vec2 *gradient = ARRAY(&scratch, vec2, mesh->triangle_count);
  if (scratch.failed) return fail_no_memory(err);

  struct snapshot_source source = {builder, survey, *f};
  frame_add_layers(p, &source.at, layers);
  pencil_to_nodal(p, f->slot[SLOT_STATE], u);
  frame_fluxes(p, &source.at, phi);
  for (int t = 0; t < mesh->triangle_count; t++) {
    gradient[t] = triangle_gradient(p, f, t);
    if (J) J[t] = triangle_source(p, f, t, triangle_area(mesh, t)) / triangle_area(mesh, t);
  }
  const snapshot shot = {index, request->snapshot_times[index], u, gradient, J, phi, &source};
  return request->on_snapshot(request->context, &shot, err);
}

/* The points of one piece of free space, all at once. piece_of is −1 for the others. */
static fembem_status sample_piece(const struct snapshot_source *source, int k, int count, const vec2 *points,
                                  const int *piece_of, double *u, vec2 *gradient, fembem_error *err) {
  const pencil *p = source->builder->p;
  const interface *gamma = &p->space->gamma;
  const free_piece *piece = &gamma->pieces[k];
  int own = 0;
  for (int i = 0; i < count; i++) own += piece_of[i] == k;
  if (own == 0) return FEMBEM_OK;
  SCRATCH(scratch);
  vec2 *own_points = ARRAY(&scratch, vec2, own), *own_gradient = gradient ? ARRAY(&scratch, vec2, own) : NULL;
  double *own_u = ARRAY(&scratch, double, own);
  if (scratch.failed) return fail_no_memory(err);
  for (int i = 0, j = 0; i < count; i++)
    if (piece_of[i] == k) own_points[j++] = points[i];

  const double *layers = source->at.slot[SLOT_LAYERS];
  TRY(bem_potential(&piece->curve, layers + layers_phi(gamma) + piece->first_element, layers + piece->first_node, own,
                    own_points, p->space->control, own_u, own_gradient, err));
  const vec2 applied = frame_applied(p, &source->at, piece);
  for (int i = 0, j = 0; i < count; i++) {
    if (piece_of[i] != k) continue;
    u[i] = own_u[j] + layers[layers_infinity(gamma) + k] + dot(applied, points[i]);
    if (gradient) gradient[i] = add(own_gradient[j], applied);
    j++;
  }
  return FEMBEM_OK;
}

static fembem_status sample_site(const struct snapshot_source *source, const site *at, double *u, vec2 *gradient,
                                 fembem_error *err) {
  double values[3] = {NAN, NAN, NAN};
  for (int what = OF_VALUE; at->home != IN_NOTHING && what <= (gradient ? OF_GRADIENT_Y : OF_VALUE); what++) {
    TRY(form_add_point(source->builder, at, what, err));
    values[what] = form_finish_value(source->builder, &source->at);
  }
  *u = values[OF_VALUE];
  if (gradient) *gradient = (vec2){values[OF_GRADIENT_X], values[OF_GRADIENT_Y]};
  return FEMBEM_OK;
}

fembem_status snapshot_sample(const snapshot *shot, int count, const vec2 *points, double *u, vec2 *gradient,
                              unsigned char *home, fembem_error *err) {
  const struct snapshot_source *source = shot->source;
  const discrete_space *space = source->builder->p->space;
  SCRATCH(scratch);
  int *piece_of = ARRAY(&scratch, int, count);
  if (!piece_of) return fail_no_memory(err);
  TRY(surveyor_prepare(source->survey, space, count, err));
  for (int i = 0; i < count; i++) {
    if (i % POLL_EVERY == 0) TRY(control_poll(space->control, PHASE_OUTPUT, 0, err));
    const site at = gradient ? probe_site(source->survey, points[i], 0, NULL) : site_of(source->survey, points[i]);
    if (home) home[i] = at.home;
    piece_of[i] = at.home == IN_FREE_SPACE && at.from < 0 ? at.piece : -1;
    if (piece_of[i] < 0) TRY(sample_site(source, &at, &u[i], gradient ? &gradient[i] : NULL, err));
  }
  for (int k = 0; k < space->gamma.piece_count; k++)
    TRY(sample_piece(source, k, count, points, piece_of, u, gradient, err));
  return FEMBEM_OK;
}
