/* Lends a frame to the caller as a snapshot. */
#pragma once

#include "solver/post/forms/forms.h"
#include "solver/post/points/site.h"

struct snapshot_source {
  form_builder *builder;
  surveyor *survey;
  frame at; /* with its layers */
};

/* f needs no layers. */
fembem_status snapshot_deliver(form_builder *builder, surveyor *survey, const frame *f, int index,
                               const solve_request *request, fembem_error *err);

/* φ on every element, with the applied field, from a frame that has its layers. */
void frame_fluxes(const pencil *p, const frame *f, double *phi);
