#include "tests/support/unit_square.h"

#include <string.h>

#include "solver/base/error.h"

enum { N = SQUARE_CELLS };

static int node_at(int i, int j) { return j * (N + 1) + i; }

fembem_status unit_square_create(int side_count, unit_square *out) {
  int triangles[6 * N * N], regions[2 * N * N], edges[4 * N], boundaries[2 * N];
  *out = (unit_square){0};
  for (int j = 0; j <= N; j++)
    for (int i = 0; i <= N; i++)
      out->nodes[2 * node_at(i, j)] = (double)i / N, out->nodes[2 * node_at(i, j) + 1] = (double)j / N;
  for (int cell = 0; cell < N * N; cell++) {
    const int i = cell % N, j = cell / N;
    const int halves[] = {node_at(i, j), node_at(i + 1, j), node_at(i + 1, j + 1),  /* counter-clockwise */
                          node_at(i, j), node_at(i, j + 1), node_at(i + 1, j + 1)}; /* clockwise */
    memcpy(&triangles[6 * cell], halves, sizeof halves);
    regions[2 * cell] = regions[2 * cell + 1] = 2 * i >= N;
  }
  for (int e = 0; e < side_count * N; e++) { /* the sides take turns */
    boundaries[e] = e % side_count;
    edges[2 * e] = node_at(boundaries[e] * N, e / side_count);
    edges[2 * e + 1] = node_at(boundaries[e] * N, e / side_count + 1);
  }
  TRY(fembem_mesh_create(SQUARE_NODES, out->nodes, 2 * N * N, triangles, regions, side_count * N, edges, boundaries,
                         &out->mesh, NULL));
  return fembem_problem_create(out->mesh, &out->problem, NULL);
}

void unit_square_free(unit_square *square) {
  fembem_problem_free(square->problem);
  fembem_mesh_free(square->mesh);
}
