#include "solver/base/vectors.h"

#include <math.h>

#include "solver/base/parallel.h"

VECTORISED void vector_add(int n, double a, const double *x, double *y) {
#pragma omp simd
  for (int i = 0; i < n; i++) y[i] += a * x[i];
}

VECTORISED void vector_combine(int n, double a, const double *x, double b, const double *y, double *z) {
#pragma omp simd
  for (int i = 0; i < n; i++) z[i] = a * x[i] + b * y[i];
}

VECTORISED void vector_scale(int n, double a, double *x) {
#pragma omp simd
  for (int i = 0; i < n; i++) x[i] *= a;
}

VECTORISED double vector_dot(int n, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

VECTORISED double vector_largest(int n, const double *x) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (int i = 0; i < n; i++) largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
  return largest;
}
