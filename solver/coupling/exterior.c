#include "solver/coupling/exterior.h"

#include <stdio.h>

#include "solver/base/vectors.h"

static bool is_neutral(const exterior *free_space, const bem_curve *curve) {
  return !curve->unbounded || free_space->far_field == FAR_FIELD_NEUTRAL;
}

static fembem_status create_pieces(const field_problem *problem, const run_control *control, exterior *free_space,
                                   fembem_error *err) {
  const interface *gamma = free_space->gamma;
  free_space->pieces = ARRAY(&free_space->memory, steklov *, gamma->piece_count);
  free_space->infinity = ARRAY(&free_space->memory, double, gamma->node_count);
  free_space->work = ARRAY(&free_space->memory, double, gamma->element_count);
  if (free_space->memory.failed) return fail_no_memory(err);
  for (int k = 0; k < gamma->piece_count; k++) {
    const bem_curve *curve = &gamma->pieces[k].curve;
    const bool neutral = is_neutral(free_space, curve);
    const fembem_status status =
        steklov_create(curve, free_space->symmetric, neutral, control, &free_space->pieces[k], err);
    if (status == FEMBEM_INVALID && !neutral && err && problem->exterior.radius_place)
      snprintf(err->place, sizeof err->place, "%s", problem->exterior.radius_place);
    TRY(status);
    if (curve->unbounded && neutral)
      steklov_pull_back(free_space->pieces[k], free_space->work, 1, free_space->infinity);
  }
  return FEMBEM_OK;
}

fembem_status exterior_create(const field_problem *problem, const interface *gamma, bool symmetric,
                              const run_control *control, exterior **out, fembem_error *err) {
  *out = NULL;
  exterior *free_space = arena_owner_create(sizeof *free_space);
  if (!free_space) return fail_no_memory(err);
  free_space->gamma = gamma;
  free_space->symmetric = symmetric;
  free_space->far_field = problem->exterior.far_field;
  const fembem_status status = create_pieces(problem, control, free_space, err);
  if (status == FEMBEM_OK)
    *out = free_space;
  else
    exterior_free(free_space);
  return status;
}

void exterior_free(exterior *free_space) {
  if (!free_space) return;
  for (int k = 0; free_space->pieces && k < free_space->gamma->piece_count; k++) steklov_free(free_space->pieces[k]);
  arena_free(&free_space->memory);
}

void exterior_apply(exterior *free_space, bool transposed, bool gauged, const double *w, double *y) {
  const interface *gamma = free_space->gamma;
  for (int k = 0; k < gamma->piece_count; k++) {
    const int first = gamma->pieces[k].first_node, count = gamma->pieces[k].curve.node_count;
    if (vector_largest(count, w + first) == 0)
      vector_zero(count, y + first);
    else
      steklov_apply(free_space->pieces[k], transposed, w + first, y + first, free_space->work);
  }
  if (gauged)
    vector_add(gamma->node_count, vector_dot(gamma->node_count, free_space->infinity, w), free_space->infinity, y);
}

void exterior_drop_levels(const exterior *free_space, double *w, double *u_infinity) {
  for (int k = 0; k < free_space->gamma->piece_count; k++) {
    const free_piece *piece = &free_space->gamma->pieces[k];
    if (!is_neutral(free_space, &piece->curve)) continue;
    const double level = w[piece->first_node];
    for (int i = 0; i < piece->curve.node_count; i++) w[piece->first_node + i] -= level;
    if (u_infinity) u_infinity[k] -= level;
  }
}

void exterior_column(const exterior *free_space, bool gauged, int piece, int j, double *column) {
  steklov_column(free_space->pieces[piece], j, column);
  if (gauged && piece == 0)
    vector_add(free_space->gamma->pieces[0].curve.node_count, free_space->infinity[j], free_space->infinity, column);
}

void exterior_layers(const exterior *free_space, const double *w, double *phi, double *u_infinity) {
  for (int k = 0; k < free_space->gamma->piece_count; k++) {
    const free_piece *piece = &free_space->gamma->pieces[k];
    u_infinity[k] = steklov_flux(free_space->pieces[k], w + piece->first_node, phi + piece->first_element);
  }
}

void exterior_pull_back(const exterior *free_space, const double *on_phi, const double *on_infinity, double *on_w) {
  for (int k = 0; k < free_space->gamma->piece_count; k++) {
    const free_piece *piece = &free_space->gamma->pieces[k];
    if (on_infinity[k] != 0 || vector_largest(piece->curve.element_count, on_phi + piece->first_element) > 0)
      steklov_pull_back(free_space->pieces[k], on_phi + piece->first_element, on_infinity[k], on_w + piece->first_node);
  }
}
