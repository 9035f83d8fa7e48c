/* The stopping test. A model and one of fewer vectors run side by side, and Σ |cᵢ − c̃ᵢ| ‖vᵢ‖∞, with an allowance for
 * rounding, must stay below the tolerance in every step. That bounds the smaller model's distance from the larger one,
 * which is the one that is used. The residual, or the last coordinate, would understate the error many times. */
#pragma once

#include "solver/reduced/small.h"

/* *size is a guess at the field's size, for giving up early; a run to the end replaces it by a lower bound. */
fembem_status models_agree(const krylov_basis *b, const time_plan *plan, small_model *fine, small_model *coarse,
                           double *size, bool *agree, fembem_error *err);
