#include "api/picture/page.h"

#include <stdio.h>

#include "solver/geometry/box.h"
#include "solver/mesh/topology.h"

static void choose_box(const scene *shown, vec2 *from, vec2 *to) {
  const job_window *window = &shown->job->output.window;
  if (window->given) {
    *from = scaled(shown->job->unit, window->from);
    *to = scaled(shown->job->unit, window->to);
    return;
  }
  box bounds = mesh_bounds(shown->mesh);
  bool open = false;
  for (int i = 0; i < shown->gamma->piece_count; i++) open |= shown->gamma->pieces[i].curve.unbounded;
  bounds = box_widened(bounds, (open ? 0.25 : 0.03) * box_extent(bounds));
  *from = bounds.low;
  *to = bounds.high;
}

/* A mesh of a few nodes has no detail to show, and should not take longer to draw than to solve. */
static int longer_side(const scene *shown) {
  return shown->mesh->node_count < 200 && shown->mesh->triangle_count ? 320 : 640;
}

static int side_pixels(double length, double pixel, int longest) {
  return 1 + RASTER_STRIDE * (int)ceil(fmin(fmax(length / pixel, longest / 3.0), longest) / RASTER_STRIDE - 1e-9);
}

page_layout page_lay_out(const scene *shown, raster *view) {
  vec2 from, to;
  choose_box(shown, &from, &to);
  const int longest = longer_side(shown);
  view->pixel = fmax(to.x - from.x, to.y - from.y) / longest;
  view->width = side_pixels(to.x - from.x, view->pixel, longest);
  view->height = side_pixels(to.y - from.y, view->pixel, longest);
  view->corner = add(between(from, to, 0.5), scaled(view->pixel / 2, (vec2){1 - view->width, view->height - 1}));

  const int em = longest > 500 ? 11 : 9;
  page_layout page = {.left = 7 * em, .top = 4 * em, .bar_width = 2 * em, .text_height = em};
  page.bar_left = page.left + view->width + 2 * em;
  page.width = page.bar_left + page.bar_width + 10 * em;
  page.height = page.top + view->height + 6 * em;
  return page;
}

static void ink_box(ink_layer *ink, int left, int top, int width, int height) {
  const vec2 corners[] = {
      {left - 1, top - 1}, {left + width, top - 1}, {left + width, top + height}, {left - 1, top + height}};
  for (int k = 0; k < 4; k++) ink_line(ink, corners[k], corners[(k + 1) % 4], 1);
}

static void ink_edge(const page_layout *page, const raster *view, vec2 from, vec2 to, double thickness,
                     ink_layer *ink) {
  const vec2 offset = {page->left, page->top};
  vec2 a = raster_position(view, from), b = raster_position(view, to);
  if (raster_clip(view, &a, &b)) ink_line(ink, add(a, offset), add(b, offset), thickness);
}

/* For each label, whether it is part of an electrode; or NULL. */
static const bool *electrode_labels(const scene *shown, arena *pool) {
  bool *electrode = ARRAY(pool, bool, shown->mesh->label_count);
  for (int b = 0; electrode && b < shown->job->boundary_count; b++) {
    const job_boundary *boundary = &shown->job->boundaries[b];
    if (boundary->kind != CONDITION_VALUE && boundary->kind != CONDITION_FLOATING) continue;
    const mesh_group *group = mesh_groups_find(&shown->names->outlines, boundary->name);
    for (int m = 0; group && m < group->member_count; m++) electrode[group->members[m]] = true;
  }
  return electrode;
}

/* Electrodes are bold, since they may have no thickness. */
static fembem_status ink_outlines(const page_layout *page, const raster *view, const scene *shown, ink_layer *ink,
                                  fembem_error *err) {
  const double plain = 1.3, bold = 3;
  const fembem_mesh *mesh = shown->mesh;
  SCRATCH(scratch);
  const bool *electrode = electrode_labels(shown, &scratch);
  if (!electrode) return fail_no_memory(err);
  mesh_topology topology;
  TRY(mesh_topology_create(mesh, &scratch, &topology, err));
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int opposite = topology.opposite[side];
    if (topology.marked[side] < 0 && (opposite < 0 || mesh->patch[opposite / 3] < mesh->patch[side / 3]))
      ink_edge(page, view, mesh->nodes[side_from(mesh, side)], mesh->nodes[side_to(mesh, side)], plain, ink);
  }
  for (const mesh_edge *edge = mesh->edges; edge < mesh->edges + mesh->edge_count; edge++)
    ink_edge(page, view, mesh->nodes[edge->from], mesh->nodes[edge->to],
             edge->label >= 0 && electrode[edge->label] ? bold : plain, ink);
  return FEMBEM_OK;
}

/* `start` is the coordinate of the axis' first pixel, and `pixel` the size of one, both in the job's unit. */
static void ink_axis(const page_layout *page, const raster *view, bool vertical, double start, double pixel,
                     ink_layer *ink) {
  enum { TICK = 5, MOST_TICKS = 16 };
  const int length = (vertical ? view->height : view->width) - 1;
  const double em = page->text_height, step = round_step(8 * em * pixel, false), first = ceil(start / step - 1e-6);
  for (int k = 0; k < MOST_TICKS; k++) {
    const double value = (first + k) * step, along = round((value - start) / pixel);
    if (!(along >= 0 && along <= length)) return;
    const vec2 foot = vertical ? (vec2){page->left - 1, page->top + length - along}
                               : (vec2){page->left + along, page->top + view->height};
    const vec2 outward = vertical ? (vec2){-1, 0} : (vec2){0, 1};
    ink_line(ink, foot, add(foot, scaled(TICK, outward)), 1);
    ink_text(ink, add(foot, scaled(TICK + (vertical ? 0.5 : 1.1) * em, outward)), vertical ? ALIGN_RIGHT : ALIGN_CENTRE,
             em, tick_label(value, step).text);
  }
}

fembem_status page_ink_scene(const page_layout *page, const raster *view, const scene *shown, ink_layer *ink,
                             fembem_error *err) {
  const job_spec *job = shown->job;
  const double em = page->text_height, pixel = view->pixel / job->unit;
  ink_box(ink, page->left, page->top, view->width, view->height);
  ink_box(ink, page->bar_left, page->top, page->bar_width, view->height);
  ink_axis(page, view, false, view->corner.x / job->unit, pixel, ink);
  ink_axis(page, view, true, view->corner.y / job->unit - (view->height - 1) * pixel, pixel, ink);

  const char *unit = strcmp(job->unit_name, "um") == 0 ? "µm" : job->unit_name;
  short_text label;
  snprintf(label.text, sizeof label.text, "x (%s)", unit);
  ink_text(ink, (vec2){page->left + view->width / 2.0, page->height - 2 * em}, ALIGN_CENTRE, em + 1, label.text);
  label.text[0] = 'y';
  ink_text(ink, (vec2){page->left - em, page->top - 2 * em}, ALIGN_RIGHT, em + 1, label.text);
  return ink_outlines(page, view, shown, ink, err);
}

static void ink_scale_label(const page_layout *page, double y, const char *text, ink_layer *ink) {
  const vec2 foot = {page->bar_left + page->bar_width, round(y)};
  ink_line(ink, foot, add(foot, (vec2){4, 0}), 1);
  ink_text(ink, add(foot, (vec2){page->text_height, 0}), ALIGN_LEFT, page->text_height, text);
}

/* Returns the size of the unit that it names. */
static double ink_quantity(const page_layout *page, physics_kind physics, double largest, ink_layer *ink) {
  const si_prefix prefix = prefix_for(largest, physics == PHYSICS_DIFFUSION ? 0 : 1e6);
  short_text label = {"u"};
  if (physics == PHYSICS_ELECTRIC) snprintf(label.text, sizeof label.text, "u (%sV)", prefix.symbol);
  if (physics == PHYSICS_MAGNETIC) snprintf(label.text, sizeof label.text, "Az (%sWb/m)", prefix.symbol);
  const double em = page->text_height;
  ink_text(ink, (vec2){page->bar_left, page->top - 2 * em}, ALIGN_LEFT, em + 1, label.text);
  return prefix.factor;
}

void page_ink_labels(const page_layout *page, const raster *view, const job_spec *job, double time,
                     const colour_scale *scale, ink_layer *ink) {
  const double em = page->text_height, band_height = (double)view->height / scale->bands;
  short_text label;
  if (job->time.steps) {
    const si_prefix prefix = prefix_for(job->time.end, 1);
    snprintf(label.text, sizeof label.text, "t = %.6g %ss", time / prefix.factor, prefix.symbol);
    ink_text(ink, (vec2){page->left + view->width / 2.0, page->top - 2 * em}, ALIGN_CENTRE, em + 3, label.text);
  }
  const double largest = fabs(scale->step) * fmax(fabs(scale->first), fabs(scale->first + scale->bands));
  const double step = scale->step / ink_quantity(page, job->physics, largest, ink);
  if (scale->uniform) {
    snprintf(label.text, sizeof label.text, "%.4g", step);
    ink_scale_label(page, page->top + view->height / 2.0, label.text, ink);
    return;
  }
  const double every = band_height >= 4 * em ? 1 : band_height >= 2 * em ? 2 : band_height >= 0.6 * em ? 4 : 8;
  for (int k = 0; k <= scale->bands; k++)
    if (fmod(scale->first + k, every) == 0)
      ink_scale_label(page, page->top + view->height - 0.5 - k * band_height,
                      tick_label((scale->first + k) * step, step).text, ink);
}
