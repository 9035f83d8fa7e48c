/* What passes through a boundary, added to a form. */
#pragma once

#include "solver/post/forms/forms.h"

/* ∫ k ∂n u ds. A flux or transfer boundary gives the integral of its own condition; an electrode the weak residual
 * that remains on its nodes. */
fembem_status form_add_flux(form_builder *b, int boundary, fembem_error *err);
/* Relaxation: the rate of that charge, plus the conduction current. */
fembem_status form_add_current(form_builder *b, int boundary, fembem_error *err);
void form_add_boundary_mean(form_builder *b, int boundary);
/* scale a_e ∫ φ ds over elements first … last − 1. */
void form_add_exterior_flux(form_builder *b, int first, int last, double scale);
