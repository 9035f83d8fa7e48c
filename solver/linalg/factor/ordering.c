/* Nested dissection by straight cuts. A part is ordered as: one side, the other side, the nodes that separate them.
 *
 * Each node knows how far its neighbours reach in each of four directions. The separator of a cut is the nodes before
 * it that reach beyond it, so two histograms give the separators of all cuts in a direction without a look at the
 * graph. The best cut thus finds holes, and stays clear of refined spots. */
#include "solver/linalg/factor/ordering.h"

#include <stdint.h>
#include <string.h>

#include "solver/base/arena.h"
#include "solver/base/parallel.h"
#include "solver/linalg/factor/minimum_degree.h"

enum { DIRECTIONS = 4, MOST_BINS = 512, POLLED_PART = 50000 };

typedef struct {
  float at[DIRECTIONS], reach[DIRECTIONS];
  int unknown;
} site;

/* Even bins along each direction. The first and the last also take all that lies beyond them. */
typedef struct {
  float low[DIRECTIONS], density[DIRECTIONS];
  int count;
} binning;

/* The bins up to `bin` lie before the cut. */
typedef struct {
  int direction, bin;
} cut;

typedef struct {
  const sparse_pattern *pattern;
  const run_control *control;
  site *sites;
  int *order, *local;
  fembem_error *err;
} dissection;

static inline int bin_of(const binning *bins, int direction, float at) {
  const float place = (at - bins->low[direction]) * bins->density[direction], last = (float)(bins->count - 1);
  const float above_zero = place > 0 ? place : 0;
  return (int)(above_zero < last ? above_zero : last);
}

/* Bins that span the middle of the part, as a sample finds it: a mean would be misled by a graded mesh. */
static binning middle_bins(const site *sites, int count) {
  enum { SAMPLES = 11, OUTLIERS = 1 };
  float sorted[SAMPLES][DIRECTIONS];
  for (uint32_t k = 0; k < SAMPLES; k++) {
    const uint32_t golden_fraction = (k + 1) * UINT32_C(2654435769);
    memcpy(sorted[k], sites[(uint64_t)golden_fraction * count >> 32].at, sizeof sorted[k]);
    for (uint32_t i = k; i > 0; i--)
      for (int d = 0; d < DIRECTIONS; d++) {
        const float a = sorted[i - 1][d], b = sorted[i][d];
        sorted[i - 1][d] = a < b ? a : b;
        sorted[i][d] = a > b ? a : b;
      }
  }
  binning bins = {.count = count / 4 + 16 < MOST_BINS ? count / 4 + 16 : MOST_BINS};
  for (int d = 0; d < DIRECTIONS; d++) {
    const float span = sorted[SAMPLES - 1 - OUTLIERS][d] - sorted[OUTLIERS][d];
    bins.low[d] = sorted[OUTLIERS][d];
    bins.density[d] = span > 0 ? (float)bins.count / span : 0;
  }
  return bins;
}

/* The cut with the least separator for the product of its sides. False if none is as good as a mesh should allow. */
VECTORISED static bool find_cut(const site *sites, int count, const binning *bins, cut *best) {
  int lying[MOST_BINS][DIRECTIONS], reaching[MOST_BINS][DIRECTIONS];
  memset(lying, 0, bins->count * sizeof *lying);
  memset(reaching, 0, bins->count * sizeof *reaching);
  for (int i = 0; i < count; i++) {
    int at[DIRECTIONS], reach[DIRECTIONS];
#pragma omp simd
    for (int d = 0; d < DIRECTIONS; d++) {
      at[d] = bin_of(bins, d, sites[i].at[d]);
      reach[d] = bin_of(bins, d, sites[i].reach[d]);
    }
#pragma GCC unroll 4
    for (int d = 0; d < DIRECTIONS; d++) {
      lying[at[d]][d]++;
      reaching[reach[d]][d]++;
    }
  }

  const double longest = 4 * sqrt(count);
  double least = INFINITY;
  for (int d = 0; d < DIRECTIONS; d++)
    for (int bin = 0, before = 0, clear = 0; bin < bins->count; bin++) {
      before += lying[bin][d];
      clear += reaching[bin][d];
      const int separator = before - clear, beyond = count - before;
      if (clear <= count / 8 || beyond <= count / 8 || separator > longest) continue;
      const double cost = (separator + 1) / ((double)clear * beyond);
      if (cost < least) {
        least = cost;
        *best = (cut){d, bin};
      }
    }
  return least < INFINITY;
}

/* Gathers the sites that lie clear before the cut at the front and those beyond it next, and counts both. The
 * unknowns of the separator go to the end of `order`. */
static void split(site *sites, int count, const binning *bins, cut where, int *order, int sides[2]) {
  const int d = where.direction;
  int clear = 0, kept = 0, end = count;
  for (int i = 0; i < count; i++) {
    const site here = sites[i];
    if (bin_of(bins, d, here.at[d]) > where.bin) {
      sites[kept++] = here;
    } else if (bin_of(bins, d, here.reach[d]) > where.bin) {
      order[--end] = here.unknown;
    } else {
      sites[kept++] = sites[clear];
      sites[clear++] = here;
    }
  }
  sides[0] = clear;
  sides[1] = kept - clear;
}

static fembem_status dissect(const dissection *d, int first, int count) {
  site *sites = d->sites + first;
  int *order = d->order + first;
  if (count > POLLED_PART) TRY(control_poll(d->control, PHASE_FACTORISE, 0, d->err));
  if (count > SMALL_PART) {
    const binning bins = middle_bins(sites, count);
    cut best = {0};
    if (find_cut(sites, count, &bins, &best)) {
      int sides[2];
      split(sites, count, &bins, best, order, sides);
      TRY(dissect(d, first, sides[0]));
      return dissect(d, first + sides[0], sides[1]);
    }
  }
  for (int i = 0; i < count; i++) order[i] = sites[i].unknown;
  if (count > SMALL_PART) return minimum_degree_large(d->pattern, order, count, d->local, d->err);
  minimum_degree_small(d->pattern, order, count, d->local);
  return FEMBEM_OK;
}

static inline void project(vec2 p, float along[DIRECTIONS]) {
  const float x = (float)p.x, y = (float)p.y;
  along[0] = x;
  along[1] = y;
  along[2] = x + y;
  along[3] = x - y;
}

static site site_of(const factor_input *input, int i, vec2 origin) {
  site here = {.unknown = i};
  project(sub(input->position[i], origin), here.at);
  memcpy(here.reach, here.at, sizeof here.reach);
  for (int k = input->pattern->start[i]; k < input->pattern->start[i + 1]; k++) {
    const int j = input->pattern->column[k];
    if (input->place[j] != PLACE_INTERIOR) continue;
    float there[DIRECTIONS];
    project(sub(input->position[j], origin), there);
    for (int d = 0; d < DIRECTIONS; d++) here.reach[d] = there[d] > here.reach[d] ? there[d] : here.reach[d];
  }
  return here;
}

fembem_status order_interior(const factor_input *input, const run_control *control, int *order, fembem_error *err) {
  const int size = input->pattern->size;
  SCRATCH(scratch);
  const dissection d = {input->pattern, control, ARRAY(&scratch, site, size), order, ARRAY(&scratch, int, size), err};
  if (scratch.failed) return fail_no_memory(err);
  int count = 0;
  for (int i = 0; i < size; i++)
    if (input->place[i] == PLACE_INTERIOR) order[count++] = i;
  for (int k = 0; k < count; k++) d.sites[k] = site_of(input, order[k], input->position[order[0]]);
  return dissect(&d, 0, count);
}
