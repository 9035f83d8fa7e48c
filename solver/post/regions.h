/* Integrals over patches. In the parabolic equation the current density is J = f + a coil's own + c (U − ∂t u). */
#pragma once

#include "solver/mesh/patches.h"
#include "solver/post/forms/forms.h"

/* The mean of u, or of its rate. */
void form_add_mean(form_builder *b, frame_slot slot, const triangle_set *set);
fembem_status form_add_total_current(form_builder *b, const triangle_set *set, fembem_error *err);
void form_add_voltage(form_builder *b, const triangle_set *set);

/* scale ∫ k |∇u|², and ∫ J² / c. They borrow k; the rest belongs to pool. */
fembem_status gradient_square_form(const pencil *p, const triangle_set *set, const double *k, double scale, arena *pool,
                                   quadratic_form *out, fembem_error *err);
fembem_status joule_loss_form(const pencil *p, const triangle_set *set, arena *pool, quadratic_form *out,
                              fembem_error *err);

/* ∫ J over a triangle; in relaxation its space charge. */
double triangle_source(const pencil *p, const frame *f, int t, double area);
/* The slots that it reads, as bits: none if it is always 0. */
unsigned source_slots(const pencil *p, int t);
/* J less f, at a point of a triangle. */
double driven_current(const pencil *p, const frame *f, int t, const double lambda[3]);
vec2 triangle_gradient(const pencil *p, const frame *f, int t);
