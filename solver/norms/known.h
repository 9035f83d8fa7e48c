/* A solution that is known in closed form. Everything here is borrowed. */
#pragma once

#include "solver/problem/datum.h"

typedef struct {
  space_function value, dx, dy;
} known_shape;

/* s(x) θ(t), with an s for each formula. */
typedef struct {
  const known_shape *shapes;
  time_function amplitude, rate; /* θ and θ′; their kinks include their jumps */
} known_term;

typedef struct {
  int formula_count;
  const int *formula_of_patch;
  const known_shape *u;        /* each formula whole, as a function of x and t */
  const space_function *du_dt; /* likewise */
  bool splits;                 /* u is also the sum of the terms, which is far cheaper */
  int term_count;
  const known_term *terms;
  datum timing; /* u's jump times, and its place */
  datum phi;    /* ∂n u_e */
} known_solution;
