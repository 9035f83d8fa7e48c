/* The largest |∇u| of a region or on an electrode. */
#include "solver/post/points/points.h"
#include "solver/post/regions.h"
#include "solver/post/snapshot.h"

enum { CANDIDATES = 48, CORNER_QUERIES = 16 };

static double size_at(const struct snapshot_source *source, const surface_spot *spot) {
  form_add_spot(source->builder, spot, OF_GRADIENT_X);
  const double x = form_finish_value(source->builder, &source->at);
  form_add_spot(source->builder, spot, OF_GRADIENT_Y);
  return hypot(x, form_finish_value(source->builder, &source->at));
}

/* The steepest triangles, in descending order. Returns how many. */
static int steepest_triangles(const snapshot *shot, const triangle_set *set, int *best) {
  double squared[CANDIDATES];
  int count = 0;
  for (const int *t = set->triangles; t < set->triangles + set->count; t++) {
    const double own = dot(shot->gradient[*t], shot->gradient[*t]);
    if (count == CANDIDATES && own <= squared[count - 1]) continue;
    int k = count < CANDIDATES ? count++ : count - 1;
    for (; k > 0 && squared[k - 1] < own; k--) {
      squared[k] = squared[k - 1];
      best[k] = best[k - 1];
    }
    squared[k] = own;
    best[k] = *t;
  }
  return count;
}

fembem_status snapshot_peak(const snapshot *shot, int patch_count, const int *patches, field_peak *out,
                            fembem_error *err) {
  const discrete_space *space = shot->source->builder->p->space;
  SCRATCH(scratch);
  triangle_set set;
  TRY(triangles_of_patches(space->mesh, patch_count, patches, &scratch, &set, err));
  int best[CANDIDATES];
  const int count = steepest_triangles(shot, &set, best);
  *out = (field_peak){.size = count ? -1 : NAN, .point = {NAN, NAN}};
  if (count == 0) return FEMBEM_OK;

  for (const int *t = best; t < best + count; t++)
    for (int i = 0; i < 3; i++) {
      const surface_spot spot = {.point = space->mesh->nodes[space->mesh->triangles[*t][i]], .triangle = *t};
      const double size = size_at(shot->source, &spot);
      if (size > out->size) {
        out->size = size;
        out->point = spot.point;
      }
    }
  /* At a corner the fit smooths the field. One that is as strong all over, though, has no peak there. */
  const double steepest = norm(shot->gradient[best[0]]);
  if (steepest <= 1.001 * norm(shot->gradient[best[count - 1]])) return FEMBEM_OK;
  TRY(surveyor_prepare(shot->source->survey, space, CORNER_QUERIES, err));
  for (int i = 0; i < 3; i++) {
    const int node = space->mesh->triangles[best[0]][i];
    if (is_sharp_corner(shot->source->survey, node))
      *out = (field_peak){.size = fmax(out->size, steepest), .point = space->mesh->nodes[node], .on_corner = true};
  }
  return FEMBEM_OK;
}

static bool materials_meet(const discrete_space *space, int node) {
  const double *k = field_coefficient(space);
  double least = INFINITY, most = 0;
  for (int side = 0; side < 3 * space->mesh->triangle_count; side++)
    if (side_from(space->mesh, side) == node) {
      least = fmin(least, k[side / 3]);
      most = fmax(most, k[side / 3]);
    }
  const double a_e = space->problem.exterior.coefficient;
  for (int i = 0; i < space->gamma.node_count; i++)
    if (space->gamma.nodes[i] == node) {
      least = fmin(least, a_e);
      most = fmax(most, a_e);
    }
  return most > 1.05 * least;
}

fembem_status snapshot_electrode_peak(const snapshot *shot, int boundary, field_peak *out, fembem_error *err) {
  const discrete_space *space = shot->source->builder->p->space;
  SCRATCH(scratch);
  surface_spot *spots = NULL;
  int count = 0, best = 0;
  TRY(surface_spots(space, boundary, &scratch, &count, &spots, err));
  TRY(surveyor_prepare(shot->source->survey, space, CORNER_QUERIES, err));
  *out = (field_peak){.size = -1, .point = {NAN, NAN}};
  double steepest = -1; /* the fit smooths a tip's field, so the triangle's own gradient tells where that is */
  for (int k = 0; k < count; k++) {
    const double size = size_at(shot->source, &spots[k]);
    const double own = spots[k].triangle >= 0 ? norm(shot->gradient[spots[k].triangle]) : size;
    if (size > out->size) {
      out->size = size;
      out->point = spots[k].point;
    }
    if (own > steepest) {
      steepest = own;
      best = k;
    }
  }
  const int ends[2] = {spots[best].from, spots[best].to};
  for (int k = 0; k < 2 && out->size > 0; k++)
    if (is_sharp_corner(shot->source->survey, ends[k]))
      *out = (field_peak){.size = out->size,
                          .point = space->mesh->nodes[ends[k]],
                          .on_corner = true,
                          .on_border = materials_meet(space, ends[k])};
  return FEMBEM_OK;
}
