#include "solver/coupling/exterior.h"

#include <stdio.h>

#include "solver/base/vectors.h"

static fembem_status create_pieces(const field_problem *problem, const run_control *control, exterior *space,
                                   fembem_error *err) {
  const interface *gamma = space->gamma;
  space->pieces = ARRAY(&space->memory, steklov *, gamma->piece_count);
  space->infinity = ARRAY(&space->memory, double, gamma->node_count);
  space->work = ARRAY(&space->memory, double, gamma->element_count);
  if (space->memory.failed) return fail_no_memory(err);
  for (int k = 0; k < gamma->piece_count; k++) {
    const bem_curve *curve = &gamma->pieces[k].curve;
    const bool neutral = !curve->unbounded || problem->exterior.far_field == FAR_FIELD_NEUTRAL;
    const fembem_status status = steklov_create(curve, space->symmetric, neutral, control, &space->pieces[k], err);
    if (status == FEMBEM_INVALID && !neutral && err && problem->exterior.radius_place)
      snprintf(err->place, sizeof err->place, "%s", problem->exterior.radius_place);
    TRY(status);
    if (curve->unbounded && neutral) steklov_pull_back(space->pieces[k], space->work, 1, space->infinity);
  }
  return FEMBEM_OK;
}

fembem_status exterior_create(const field_problem *problem, const interface *gamma, bool symmetric,
                              const run_control *control, exterior **out, fembem_error *err) {
  *out = NULL;
  exterior *space = arena_owner_create(sizeof *space);
  if (!space) return fail_no_memory(err);
  space->gamma = gamma;
  space->symmetric = symmetric;
  const fembem_status status = create_pieces(problem, control, space, err);
  if (status == FEMBEM_OK)
    *out = space;
  else
    exterior_free(space);
  return status;
}

void exterior_free(exterior *space) {
  if (!space) return;
  for (int k = 0; space->pieces && k < space->gamma->piece_count; k++) steklov_free(space->pieces[k]);
  arena_free(&space->memory);
}

void exterior_apply(exterior *space, bool transposed, bool gauged, const double *w, double *y) {
  const interface *gamma = space->gamma;
  for (int k = 0; k < gamma->piece_count; k++) {
    const int first = gamma->pieces[k].first_node, count = gamma->pieces[k].curve.node_count;
    if (vector_largest(count, w + first) == 0)
      vector_zero(count, y + first);
    else
      steklov_apply(space->pieces[k], transposed, w + first, y + first, space->work);
  }
  if (gauged) vector_add(gamma->node_count, vector_dot(gamma->node_count, space->infinity, w), space->infinity, y);
}

void exterior_column(const exterior *space, bool gauged, int piece, int j, double *column) {
  steklov_column(space->pieces[piece], j, column);
  if (gauged && piece == 0)
    vector_add(space->gamma->pieces[0].curve.node_count, space->infinity[j], space->infinity, column);
}

void exterior_layers(const exterior *space, const double *w, double *phi, double *u_infinity) {
  for (int k = 0; k < space->gamma->piece_count; k++) {
    const free_piece *piece = &space->gamma->pieces[k];
    u_infinity[k] = steklov_flux(space->pieces[k], w + piece->first_node, phi + piece->first_element);
  }
}

void exterior_pull_back(const exterior *space, const double *on_phi, const double *on_infinity, double *on_w) {
  for (int k = 0; k < space->gamma->piece_count; k++) {
    const free_piece *piece = &space->gamma->pieces[k];
    if (on_infinity[k] != 0 || vector_largest(piece->curve.element_count, on_phi + piece->first_element) > 0)
      steklov_pull_back(space->pieces[k], on_phi + piece->first_element, on_infinity[k], on_w + piece->first_node);
  }
}
