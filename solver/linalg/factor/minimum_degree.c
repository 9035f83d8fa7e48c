#include "solver/linalg/factor/minimum_degree.h"

#include <amd.h>
#include <stdint.h>
#include <string.h>

#include "solver/base/arena.h"
#include "solver/base/parallel.h"

/* The neighbours of each unknown of a small part as sets of bits: those in the part, and those around it. */
typedef struct {
  uint64_t inside[SMALL_PART], around[SMALL_PART];
} small_graph;

/* Neighbours around the part beyond the 64th go uncounted, which can only make the order a little worse. */
static void read_graph(const sparse_pattern *pattern, const int *part, int count, int *local, small_graph *graph) {
  int around[SMALL_PART], around_count = 0;
  for (int v = 0; v < count; v++) local[part[v]] = v + 1;
  for (int v = 0; v < count; v++) {
    uint64_t inside_bits = 0, around_bits = 0;
    for (int k = pattern->start[part[v]]; k < pattern->start[part[v] + 1]; k++) {
      const int j = pattern->column[k];
      if (!local[j] && around_count < SMALL_PART) {
        around[around_count++] = j;
        local[j] = -around_count;
      }
      if (local[j] > 0) inside_bits |= UINT64_C(1) << (local[j] - 1);
      if (local[j] < 0) around_bits |= UINT64_C(1) << (-local[j] - 1);
    }
    graph->inside[v] = inside_bits;
    graph->around[v] = around_bits;
  }
  for (int v = 0; v < count; v++) local[part[v]] = 0;
  for (int v = 0; v < around_count; v++) local[around[v]] = 0;
}

/* The degree and the unknown in one number, so that the least of them names the pivot. */
static inline int16_t degree_key(const small_graph *graph, int v) {
  return (int16_t)((__builtin_popcountll(graph->inside[v]) + __builtin_popcountll(graph->around[v])) * SMALL_PART + v);
}

VECTORISED static void eliminate_all(small_graph *graph, int count, int *sequence) {
  int16_t key[SMALL_PART];
  for (int v = 0; v < SMALL_PART; v++) key[v] = v < count ? degree_key(graph, v) : INT16_MAX;
  for (int step = 0; step < count; step++) {
    int16_t least = INT16_MAX;
    for (int v = 0; v < SMALL_PART; v++) least = key[v] < least ? key[v] : least;
    const int pivot = sequence[step] = least % SMALL_PART;
    const uint64_t others = ~(UINT64_C(1) << pivot), clique = graph->inside[pivot] & others;
    key[pivot] = INT16_MAX;
    for (uint64_t rest = clique; rest; rest &= rest - 1) {
      const int v = __builtin_ctzll(rest);
      graph->inside[v] = (graph->inside[v] | clique) & others;
      graph->around[v] |= graph->around[pivot];
      key[v] = degree_key(graph, v);
    }
  }
}

/* part[v] = part[sequence[v]], which uses up the sequence. */
static void reorder(int *part, int count, int *sequence) {
  for (int v = 0; v < count; v++) sequence[v] = part[sequence[v]];
  memcpy(part, sequence, count * sizeof *part);
}

void minimum_degree_small(const sparse_pattern *pattern, int *part, int count, int *local) {
  small_graph graph;
  int sequence[SMALL_PART];
  read_graph(pattern, part, count, local, &graph);
  eliminate_all(&graph, count, sequence);
  reorder(part, count, sequence);
}

fembem_status minimum_degree_large(const sparse_pattern *pattern, int *part, int count, int *local, fembem_error *err) {
  size_t entries = 0;
  for (int v = 0; v < count; v++) entries += pattern->start[part[v] + 1] - pattern->start[part[v]];
  SCRATCH(scratch);
  int *start = ARRAY(&scratch, int, count + 1), *column = ARRAY(&scratch, int, entries);
  int *sequence = ARRAY(&scratch, int, count);
  if (scratch.failed) return fail_no_memory(err);

  for (int v = 0; v < count; v++) local[part[v]] = v + 1;
  for (int v = 0, used = 0; v < count; v++) {
    for (int k = pattern->start[part[v]]; k < pattern->start[part[v] + 1]; k++)
      if (local[pattern->column[k]]) column[used++] = local[pattern->column[k]] - 1;
    start[v + 1] = used;
  }
  for (int v = 0; v < count; v++) local[part[v]] = 0;

  if (amd_order(count, start, column, sequence, NULL, NULL) < AMD_OK) return fail_no_memory(err);
  reorder(part, count, sequence);
  return FEMBEM_OK;
}
