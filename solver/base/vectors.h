/* Operations on arrays of n numbers. */
#pragma once

#include <string.h>

static inline void vector_zero(int n, double *x) { memset(x, 0, (size_t)n * sizeof *x); }
static inline void vector_copy(int n, const double *from, double *to) { memmove(to, from, (size_t)n * sizeof *to); }

/* y += a x. */
void vector_add(int n, double a, const double *x, double *y);
/* z = a x + b y; z may be either. */
void vector_combine(int n, double a, const double *x, double b, const double *y, double *z);
void vector_scale(int n, double a, double *x);
double vector_dot(int n, const double *x, const double *y);
/* max |xᵢ|. */
double vector_largest(int n, const double *x);
