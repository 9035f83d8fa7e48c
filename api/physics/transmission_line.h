/* The parameters of a lossless line in the quasi-TEM limit, from its capacitances with and without its dielectrics. */
#pragma once

#include "api/result/result.h"

/* Adds `capacitance`, `inductance`, `characteristic_impedance` and what follows from them to `line`. Both matrices are
 * those of the n signal conductors, with the ground at 0. */
fembem_status transmission_line_add(job_result *result, result_item *line, int n, const double *capacitance,
                                    const double *in_vacuum, fembem_error *err);
