/* Meshes from shapes: a grid, or triangles. */
#include <stdlib.h>
#include <string.h>

#include "api/base/text.h"
#include "api/geometry/figures.h"
#include "api/geometry/sources.h"
#include "solver/mesh/delaunay.h"
#include "solver/mesh/grid.h"

figure figure_of_shape(const job_shape *shape, vec2 corners[4]) {
  figure f = {.hole = shape->hole && shape->kind != JOB_LINE, .size = shape->size.value};
  f.name = shape->name;
  f.place = shape->place;
  if (shape->kind == JOB_CIRCLE || shape->kind == JOB_ELLIPSE) {
    f.kind = FIGURE_ELLIPSE;
    f.ellipse = (mesh_curve){shape->center, shape->radii};
  } else if (shape->kind == JOB_RECTANGLE) {
    corners[0] = shape->from;
    corners[1] = (vec2){shape->to.x, shape->from.y};
    corners[2] = shape->to;
    corners[3] = (vec2){shape->from.x, shape->to.y};
    f.point_count = 4;
    f.points = corners;
  } else {
    f.kind = shape->kind == JOB_LINE ? FIGURE_LINE : FIGURE_POLYGON;
    f.point_count = shape->point_count;
    f.points = shape->points;
  }
  return f;
}

static int by_name_and_order(const void *first, const void *second) {
  const figure *a = *(figure *const *)first, *b = *(figure *const *)second;
  const int order = strcmp(a->name, b->name);
  return order ? order : (a > b) - (a < b);
}

/* Numbers the names in the order of their last figures, and returns how many there are. */
static int number_names(const job_spec *job, figure *figures, figure **sorted) {
  const int count = job->shape_count;
  for (int i = 0; i < count; i++) sorted[i] = &figures[i];
  qsort(sorted, count, sizeof *sorted, by_name_and_order);
  for (int i = count - 1; i >= 0; i--) { /* for now, the index of the last figure of that name */
    const bool is_last = i == count - 1 || strcmp(sorted[i]->name, sorted[i + 1]->name) != 0;
    sorted[i]->group = is_last ? (int)(sorted[i] - figures) : sorted[i + 1]->group;
    sorted[i]->conditioned = is_last ? job_has_boundary(job, sorted[i]->name) : sorted[i + 1]->conditioned;
  }
  int name_count = 0;
  for (int i = 0; i < count; i++) name_count += figures[i].group == i;
  for (int i = count - 1, next = name_count; i >= 0; i--)
    figures[i].group = figures[i].group == i ? --next : figures[figures[i].group].group;
  return name_count;
}

static bool varies_in_space(const job_region *r) {
  const job_datum *const data[] = {&r->capacity,     &r->diffusion,    &r->source,
                                   &r->initial,      &r->permittivity, &r->charge_density,
                                   &r->conductivity, &r->permeability, &r->current_density};
  for (size_t k = 0; k < sizeof data / sizeof data[0]; k++)
    if (data[k]->formula && expr_variables(data[k]->formula) & EXPR_SPACE) return true;
  return false;
}

static bool has_formula_in_space(const job_spec *job, const figure *f) {
  for (const job_region *r = job->regions; r < job->regions + job->region_count; r++)
    if (varies_in_space(r) && strcmp(r->name, f->name) == 0) return figure_is_meshed(f);
  return false;
}

static bool has_switching_condition(const job_spec *job, const figure *f) {
  for (const job_boundary *b = job->boundaries; b < job->boundaries + job->boundary_count; b++) {
    const expr *formula = b->data.formula;
    if (formula && expr_variables(formula) & EXPR_SPACE && !expr_is_smooth(formula) && strcmp(b->name, f->name) == 0)
      return true;
  }
  return false;
}

/* Adaptation refines only what it has seen, and a formula such as r < 0.01 slips between the points of a few dozen
 * triangles. So the shapes with such formulas start with a few thousand triangles or a few hundred edges among them. */
static void resolve_formulas(const job_spec *job, figure *figures) {
  enum { CELLS_ACROSS = 32, MOST_EDGES = 256 };
  int count = 0;
  for (const figure *f = figures; f < figures + job->shape_count; f++)
    count += has_formula_in_space(job, f) || has_switching_condition(job, f);
  for (figure *f = figures; count > 0 && f < figures + job->shape_count; f++) {
    if (f->size > 0 || !(has_formula_in_space(job, f) || has_switching_condition(job, f))) continue;
    const double area = figure_is_meshed(f) ? figure_area(f) : 0;
    f->size = fmax(sqrt(count * area) / CELLS_ACROSS, count * figure_perimeter(f) / MOST_EDGES);
  }
}

static fembem_status draw_shapes(const job_spec *job, arena *pool, drawing *out, fembem_error *err) {
  figure *figures = ARRAY(pool, figure, job->shape_count), **sorted = ARRAY(pool, figure *, job->shape_count);
  vec2(*corners)[4] = ARRAY(pool, vec2[4], job->shape_count);
  if (pool->failed) return fail_no_memory(err);
  for (int i = 0; i < job->shape_count; i++) figures[i] = figure_of_shape(&job->shapes[i], corners[i]);
  if (job->mesh.kind == JOB_MESH_TRIANGLES && !job->mesh.size.given) resolve_formulas(job, figures);
  *out = (drawing){job->shape_count, number_names(job, figures, sorted), figures};
  return drawing_check(out, err);
}

static fembem_status check_on_grid(const drawing *d, double size, fault_list *faults) {
  const vec2 origin = drawing_bounds(d).low;
  const double tolerance = drawing_tolerance(d);
  fembem_status status = FEMBEM_OK;
  for (int i = 0; i < d->count; i++) {
    fembem_error err;
    if (faults_take(faults, grid_check_figure(&d->figures[i], origin, size, tolerance, &err), &err))
      status = FEMBEM_INVALID;
  }
  return status;
}

static mesh_group copy_group(arena *pool, const char *name, index_list members) {
  int *copy = ARRAY(pool, int, members.count);
  for (int i = 0; copy && i < members.count; i++) copy[i] = members.items[i];
  return (mesh_group){name, -1, members.count, copy};
}

/* Every name is an outline, and those of regions are areas too. */
static void name_groups(const layout *l, named_mesh *out) {
  const drawing *d = l->drawing;
  arena *pool = &out->memory;
  mesh_group *areas = ARRAY(pool, mesh_group, d->group_count), *outlines = ARRAY(pool, mesh_group, d->group_count);
  if (pool->failed) return;
  for (const figure *f = d->figures; f < d->figures + d->count; f++)
    if (!outlines[f->group].name)
      outlines[f->group] = copy_group(pool, text_format(pool, "%s", f->name), l->outlines[f->group]);
  int area_count = 0;
  for (int g = 0; g < d->group_count; g++)
    if (l->areas[g].count > 0) areas[area_count++] = copy_group(pool, outlines[g].name, l->areas[g]);
  out->areas = (mesh_groups){area_count, areas};
  out->outlines = (mesh_groups){d->group_count, outlines};
}

static void warn_of_fates(const layout *l, bool on_grid, named_mesh *out) {
  for (int i = 0; i < l->drawing->count; i++) {
    const figure *f = &l->drawing->figures[i];
    const char *remark = NULL;
    if (l->fate[i] & FIGURE_HAS_NO_EFFECT)
      remark = "touches no region and has no entry in \"boundaries\", so it has no effect";
    else if (l->fate[i] & FIGURE_IS_OUTLINE_ONLY)
      remark = "is painted over by later shapes, and only its outline is left";
    else if (l->fate[i] & FIGURE_CUTS_OWN_NAME)
      remark = "meets another of the same name, and its condition also holds on the outline between them; one polygon "
               "would have none there";
    else if (on_grid && f->size > 0)
      remark = "has a size of its own, which a grid cannot follow";
    if (remark) named_mesh_warn(out, text_format(&out->memory, "The shape \"%s\" (%s) %s.", f->name, f->place, remark));
  }
}

static fembem_status mesh_drawing(const job_spec *job, const drawing *d, int *refinements, const run_control *control,
                                  named_mesh *out, fembem_error *err) {
  SCRATCH(scratch);
  layout l;
  TRY(layout_create(d, control, &scratch, &l, err));
  name_groups(&l, out);
  warn_of_fates(&l, job->mesh.kind == JOB_MESH_GRID, out);
  if (job->mesh.kind != JOB_MESH_GRID)
    return mesh_generate(&l, (mesh_wish){job->mesh.size.value, job_mesh_is_adaptive(job)}, control, &out->mesh, err);
  const double size = ldexp(job->mesh.size.value, -*refinements);
  *refinements = 0;
  return mesh_from_grid(&l, size, control, &out->mesh, err);
}

fembem_status mesh_from_shapes(const job_spec *job, int *refinements, const run_control *control, named_mesh *out,
                               fault_list *faults) {
  SCRATCH(scratch);
  fembem_error err;
  drawing d = {0};
  TRY(take_mesh_fault(faults, draw_shapes(job, &scratch, &d, &err), &err));
  if (job->mesh.kind == JOB_MESH_GRID) TRY(check_on_grid(&d, job->mesh.size.value, faults));
  return take_mesh_fault(faults, mesh_drawing(job, &d, refinements, control, out, &err), &err);
}
