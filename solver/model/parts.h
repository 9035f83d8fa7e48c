/* What a model holds. The costly parts are made when they are first needed, and kept. */
#pragma once

#include "solver/model.h"
#include "solver/system/pencil.h"

struct model {
  arena memory;
  discrete_space space;
  model_facts facts;
  fembem_mesh *own_mesh; /* an adapted one */
  exterior *free_space;
  forcing *data;
  pencil *pencils[PENCIL_KIND_COUNT];
  pencil_factor factors[PENCIL_KIND_COUNT];
  double vacuum; /* the c of PENCIL_VACUUM */
};

/* The pencil whose solution the problem asks for. */
pencil_kind model_main_kind(const model *m);

/* Makes m->pencils[kind], and m->free_space and m->data before it. */
fembem_status model_prepare(model *m, pencil_kind kind, fembem_error *err);
/* The same for the Maxwell matrix: PENCIL_CAPACITIVE, and PENCIL_VACUUM if the set asks for it. */
fembem_status model_prepare_conductors(model *m, const conductor_set *conductors, fembem_error *err);
void model_release(model *m, pencil_kind kind);
/* Back to what model_create made. */
void model_release_all(model *m);

/* pencil_solve with a prepared pencil, which is factorised again if the shift is new. */
fembem_status model_solve_shifted(model *m, pencil_kind kind, pencil_shift shift, const double *y, const double *d,
                                  double *z, fembem_error *err);
/* The bytes that it holds beside a factor. */
double model_bytes_held(const model *m);

/* Sets d to one electrode at 1, and all other data 0. */
void model_excite(const model *m, int boundary, double *d);
/* The L² projection of the initial value, at the nodes. A pencil is prepared. */
fembem_status model_initial_value(model *m, double *u, fembem_error *err);
