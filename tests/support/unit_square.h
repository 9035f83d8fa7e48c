/* A problem on the unit square, made through the public interface alone. */
#pragma once

#include "solver/base/arena.h"
#include "solver/fembem.h"

enum { SQUARE_CELLS = 8, SQUARE_NODES = (SQUARE_CELLS + 1) * (SQUARE_CELLS + 1) };
enum { SQUARE_LEFT, SQUARE_RIGHT };

/* The regions are the left and the right half. */
typedef struct {
  double nodes[2 * SQUARE_NODES];
  fembem_mesh *mesh;
  fembem_problem *problem;
} unit_square;

/* The first side_count of the left and the right side are boundaries. Free it after a failure too. */
fembem_status unit_square_create(int side_count, unit_square *out);
void unit_square_free(unit_square *square);

/* Declares one that lasts to the end of a test. */
#define SQUARE(name, sides)                                                                                            \
  SCOPED(unit_square_free) unit_square name;                                                                           \
  assert_ok(unit_square_create(sides, &(name)))
