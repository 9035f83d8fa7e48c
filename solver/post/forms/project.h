/* Forms of the full frame, rewritten as forms of its coordinates in a basis. */
#pragma once

#include "solver/post/forms/forms.h"

typedef struct {
  const pencil *p;
  const frame_basis *basis;
  double *layers; /* of each state column, then of each data column; NULL if no form reads them */
} projector;

/* The layers belong to pool. */
fembem_status projector_create(const pencil *p, const frame_basis *basis, bool with_layers, arena *pool, projector *out,
                               fembem_error *err);

/* Each replaces the form; its new arrays belong to pool. */
fembem_status project_linear(const projector *onto, arena *pool, linear_form *form, fembem_error *err);
fembem_status project_quadratic(const projector *onto, arena *pool, quadratic_form *form, fembem_error *err);
