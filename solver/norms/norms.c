#include "solver/norms/norms.h"

#include "solver/norms/flux.h"
#include "solver/norms/interior.h"

struct error_norms {
  arena memory;
  run_control control;
  interior_norms *interior; /* NULL without triangles */
  int piece_count;
  flux_norms **pieces;
  double squares[NORM_COUNT];
};

/* All of this work counts as part of the phase that the caller is in, and must not move its progress. */
static bool report_nothing_done(void *context, run_phase phase, double fraction) {
  (void)phase;
  (void)fraction;
  return control_poll(context, PHASE_ASSEMBLE, 0, NULL) == FEMBEM_OK;
}

static fembem_status prepare(error_norms *norms, const fembem_mesh *mesh, const interface *gamma,
                             const known_solution *known, double end, fembem_error *err) {
  if (mesh->triangle_count > 0) TRY(interior_norms_create(mesh, known, end, &norms->control, &norms->interior, err));
  norms->piece_count = gamma->piece_count;
  norms->pieces = ARRAY(&norms->memory, flux_norms *, gamma->piece_count);
  if (!norms->pieces) return fail_no_memory(err);
  for (int k = 0; k < gamma->piece_count; k++)
    TRY(flux_norms_create(&gamma->pieces[k], &known->phi, end, &norms->control, &norms->memory, &norms->pieces[k],
                          err));
  return FEMBEM_OK;
}

fembem_status norms_create(const fembem_mesh *mesh, const interface *gamma, const known_solution *known, double end,
                           const run_control *control, error_norms **out, fembem_error *err) {
  *out = NULL;
  error_norms *norms = arena_owner_create(sizeof *norms);
  if (!norms) return fail_no_memory(err);
  /* The memory is part of the solve's estimate, and is not reserved again. */
  norms->control = (run_control){
      .threads = control->threads, .share = control->share, .report = report_nothing_done, .context = (void *)control};
  const fembem_status status = prepare(norms, mesh, gamma, known, end, err);
  if (status == FEMBEM_OK)
    *out = norms;
  else
    norms_free(norms);
  return status;
}

void norms_free(error_norms *norms) {
  if (!norms) return;
  interior_norms_free(norms->interior);
  arena_free(&norms->memory);
}

fembem_status norms_add_step(error_norms *norms, const full_step *step, fembem_error *err) {
  if (norms->interior) TRY(interior_norms_add(norms->interior, step, norms->squares, err));
  for (int k = 0; k < norms->piece_count; k++) TRY(flux_norms_add(norms->pieces[k], step, norms->squares, err));
  return FEMBEM_OK;
}

void norms_values(const error_norms *norms, double values[NORM_COUNT]) {
  double *v = values;
  for (int i = 0; i < NORM_ENERGY; i++) v[i] = norms->squares[i] < 0 ? 0 : sqrt(norms->squares[i]);
  v[NORM_ENERGY] = hypot(hypot(v[NORM_U_L2], v[NORM_U_H1_SEMI]), v[NORM_DT_DUAL]) + v[NORM_FLUX_V];
  v[NORM_ENERGY_PROJ] = hypot(hypot(v[NORM_U_L2_PROJ], v[NORM_U_H1_SEMI_PROJ]), v[NORM_DT_DUAL]) + v[NORM_FLUX_V_PROJ];
}

double norms_bytes(double nodes, double interface_elements) {
  return 1500 * nodes + (8 * interface_elements + 4000) * interface_elements;
}
