/* What a time scheme knows of d/dt (M z − q) + L z = b: three operations on a state z and a data vector d, which holds
 * q, b and the prescribed values. The mesh's own system and the reduced one both look like this. */
#pragma once

#include "solver/base/error.h"

typedef enum {
  READ_POINT,    /* everything at t1 */
  READ_WEIGHTED, /* b averaged over (t0, t1) with the weight 6s − 2, the pointwise part at t1 */
  READ_MEAN,     /* the same with the weight 1 */
  READ_START     /* what goes with a given initial state; t1 is the end of the first step */
} read_kind;

typedef struct {
  read_kind kind;
  double t0, t1;
} data_request;

typedef struct {
  int size, data_size;
  int pointwise_size; /* the data vector begins with what is never averaged: the prescribed values, and q */
  fembem_status (*read)(void *context, data_request request, double *d, fembem_error *err);
  /* y = M z − q. Only d's pointwise part is read. */
  void (*apply_mass)(void *context, const double *z, const double *d, double *y);
  /* σ (M z − q − y) + L z = b, with z prescribed by d. */
  fembem_status (*solve)(void *context, double sigma, const double *y, const double *d, double *z, fembem_error *err);
  void *context;
} step_system;
