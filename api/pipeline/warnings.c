#include "api/pipeline/warnings.h"

#include <string.h>

#include "api/base/text.h"
#include "api/result/format.h"

/* A load's doubt adds up a coarser rule's errors by size, and is about ten times its true error. */
static const double DOUBTED_LOAD = 1e-2, OVERLOOKED_SHARE = 1e-3;

enum { NAMES_SHOWN = sizeof((name_list){0}).first / sizeof(const char *) };

void name_list_add(name_list *list, const char *name) {
  for (int i = 0; i < list->count && i < NAMES_SHOWN; i++)
    if (strcmp(list->first[i], name) == 0) return;
  if (list->count < NAMES_SHOWN) list->first[list->count] = name;
  list->count++;
}

const char *name_list_text(arena *pool, const name_list *list) {
  const char *text = "";
  for (int i = 0; i < list->count && i < NAMES_SHOWN; i++)
    text = text_format(pool, "%s%s\"%s\"", text, i == 0 ? "" : i == list->count - 1 ? " and " : ", ", list->first[i]);
  return list->count > NAMES_SHOWN ? text_format(pool, "%s and %d more", text, list->count - NAMES_SHOWN) : text;
}

/* ---- Before the solve ---- */

/* Whether free space borders both on edges with a condition and on edges without, or on edges that a mesh file with
 * conditions does not even name. */
static bool looks_made_for_plain_fem(const job_solve *solve) {
  const interface *gamma = model_interface(solve->model);
  const fembem_mesh *mesh = model_mesh(solve->model);
  bool conditioned = false, open = false, unnamed = false;
  for (const interface_edge *edge = gamma->edges; edge < gamma->edges + gamma->edge_count; edge++) {
    if (edge->side < 0) continue;
    conditioned |= edge->boundary >= 0;
    open |= edge->boundary < 0;
    unnamed |= edge->marked < 0 || mesh->edges[edge->marked].label < 0;
  }
  return (conditioned && open) || (unnamed && solve->job.boundary_count > 0 && solve->job.mesh.kind == JOB_MESH_FILE);
}

static void warn_of_value_jump(job_solve *solve) {
  const int *pair = model_describe(solve->model)->value_jump;
  if (pair[0] < 0) return;
  result_warn(solve->result,
              "\"%s\" and \"%s\" meet at different values, so their fluxes have no bound and grow with every "
              "refinement. The field away from that point is right.",
              solve->job.boundaries[pair[0]].name, solve->job.boundaries[pair[1]].name);
}

static void warn_of_stiff_transfer(job_solve *solve) {
  const int boundary = model_describe(solve->model)->stiff_transfer;
  if (boundary < 0) return;
  result_warn(solve->result,
              "The transfer of \"%s\" is so large that rounding spoils its flux. Give it the ambient as a \"value\" "
              "instead, which is the same field.",
              solve->job.boundaries[boundary].name);
}

fembem_status warn_before_solve(job_solve *solve, fembem_error *err) {
  const job_spec *job = &solve->job;
  const bool own_mesh = job->mesh.kind == JOB_MESH_FILE || job->mesh.kind == JOB_MESH_INLINE;
  if (own_mesh && job->exterior.outside == OUTSIDE_BY_BORDER && looks_made_for_plain_fem(solve))
    result_warn(
        solve->result,
        "A part of the mesh's outline has a condition, and the rest is open to free space. If the mesh was made "
        "for plain finite elements, \"exterior\": false insulates that rest; \"exterior\": {} keeps it open.");
  if (!model_describe(solve->model)->coupling_proven)
    result_warn(solve->result,
                "The non-symmetric coupling is proven stable only where the coefficient next to free space is above a "
                "quarter of that of free space, and here it is not. \"coupling\": \"symmetric\" is always stable.");
  warn_of_value_jump(solve);
  warn_of_stiff_transfer(solve);
  if (solve->exact) TRY(exact_check(solve->exact, solve->model, solve->result, err));
  TRY(warn_of_long_steps(solve, err));
  return warn_of_skin_depth(solve, err);
}

/* ---- After the solve ---- */

static void warn_of_method(job_solve *solve) {
  const job_spec *job = &solve->job;
  if (job->time.steps == 0) return;
  if (job->time.scheme == SCHEME_CRANK_NICOLSON && solve->report.data_jump)
    result_warn(solve->result, "The data jump, or do not fit the initial state, and Crank-Nicolson rings for dozens of "
                               "steps after a jump. \"scheme\": \"sdirk2\" has the same order and does not.");
  if (job->method.stepping == STEPPING_REDUCED && solve->report.stepping != STEPPING_REDUCED)
    result_warn(solve->result, "Reduced stepping could not be trusted for this job, so it was stepped directly. That "
                               "takes longer, and the result is as exact.");
}

/* A capacitance matrix has a net charge in its excitations, whatever the job's own voltages. */
static void warn_of_radius(job_solve *solve) {
  const job_spec *job = &solve->job;
  const double radius = model_describe(solve->model)->radius;
  if (job->exterior.radius.given || job->exterior.far_field != FAR_FIELD_LOG || !solve_is_open(solve)) return;
  if (!solve->has_net_flux && !item_find(&solve->result->root, "capacitance")) return;

  const quantity_text shown = format_quantity(radius, "m");
  if (job->physics == PHYSICS_MAGNETIC)
    result_warn(solve->result,
                "The currents do not sum to zero, so the result depends on how far away the net current returns. That "
                "radius is %s by default; set exterior.radius, or add the return conductor.",
                shown.text);
  else if (job->physics == PHYSICS_ELECTRIC)
    result_warn(solve->result,
                "With a net charge the result depends on how far away the counter-charge lies. That radius is %s by "
                "default; set exterior.radius, or \"far_field\": \"neutral\".",
                shown.text);
  else if (radius != 1)
    result_warn(solve->result,
                "A net flux goes to infinity, so the result depends on the radius at which the far field is 0. That is "
                "%s by default, the diameter of the bodies; set exterior.radius, or \"far_field\": \"neutral\".",
                shown.text);
}

static void warn_of_narrow_feature(job_solve *solve, narrow_feature feature, double least_share) {
  if (!(feature.share > least_share)) return;
  const vec2 point = scaled(1 / solve->job.unit, feature.point);
  result_warn(solve->result,
              "The formula at %s has a feature near (%.4g, %.4g) that is too narrow for the mesh, so the result may be "
              "wrong. Draw it as a shape, or make the mesh finer there.",
              feature.place, point.x, point.y);
}

void warn_after_solve(job_solve *solve) {
  /* A derived load may be rounding noise alone, and the error norms tell of one that is not followed. */
  if (!solve->exact) warn_of_narrow_feature(solve, solve->report.load, DOUBTED_LOAD);
  warn_of_narrow_feature(solve, solve->report.sampled, OVERLOOKED_SHARE);
  warn_of_radius(solve);
  warn_of_method(solve);
}
