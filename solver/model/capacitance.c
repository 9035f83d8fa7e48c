/* The Maxwell matrix: one factorisation, and a solve for each conductor. */
#include "solver/base/vectors.h"
#include "solver/model/parts.h"
#include "solver/post/fluxes.h"

fembem_status model_prepare_conductors(model *m, const conductor_set *conductors, fembem_error *err) {
  TRY(model_prepare(m, PENCIL_CAPACITIVE, err));
  if (conductors->vacuum == 0) return FEMBEM_OK;
  if (m->vacuum != conductors->vacuum) model_release(m, PENCIL_VACUUM);
  m->vacuum = conductors->vacuum;
  return model_prepare(m, PENCIL_VACUUM, err);
}

void model_excite(const model *m, int boundary, double *d) {
  const boundary_part *part = &m->space.boundaries[boundary];
  vector_zero(m->data->layout.size, d);
  for (int i = 0; i < part->node_count; i++)
    d[m->data->layout.prescribed + m->space.unknowns.prescribed_index[part->nodes[i]]] = part->value_share[i];
}

static fembem_status maxwell_matrix(model *m, pencil_kind kind, const conductor_set *conductors, double *C,
                                    fembem_error *err) {
  pencil *p = m->pencils[kind];
  const int count = conductors->count;
  SCRATCH(scratch);
  form_builder builder;
  TRY(form_builder_create(p, &scratch, &builder, err));
  linear_form *charges = ARRAY(&scratch, linear_form, count);
  double *z = ARRAY(&scratch, double, p->pattern.size), *d = ARRAY(&scratch, double, p->layout.size);
  if (scratch.failed) return fail_no_memory(err);
  for (int i = 0; i < count; i++) {
    TRY(form_add_flux(&builder, conductors->boundaries[i], err));
    TRY(form_finish(&builder, &scratch, &charges[i], err));
  }
  for (int j = 0; j < count; j++) {
    TRY(control_poll(m->space.control, PHASE_STEP, 0, err));
    model_excite(m, conductors->boundaries[j], d);
    TRY(model_solve_shifted(m, kind, p->shift, NULL, d, z, err));
    const frame f = {{[SLOT_STATE] = z, [SLOT_DATA] = d}};
    for (int i = 0; i < count; i++) C[(size_t)i * count + j] = linear_value(&charges[i], &f);
  }
  return FEMBEM_OK;
}

fembem_status model_capacitance(model *m, const conductor_set *conductors, double *maxwell, double *in_vacuum,
                                fembem_error *err) {
  TRY(model_prepare_conductors(m, conductors, err));
  TRY(maxwell_matrix(m, PENCIL_CAPACITIVE, conductors, maxwell, err));
  return in_vacuum && conductors->vacuum != 0 ? maxwell_matrix(m, PENCIL_VACUUM, conductors, in_vacuum, err)
                                              : FEMBEM_OK;
}
