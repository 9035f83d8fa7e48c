#include "api/pipeline/snapshots.h"

#include "api/base/text.h"
#include "api/pipeline/series.h"
#include "api/result/format.h"

enum { SAMPLE_NUMBERS = 5, WATCH_TIMES = 48 };

static const double saturation_tesla = 1.5;
static const double unbalanced_share = 5e-5;

typedef struct line_samples {
  vec2 *points, *gradient;      /* in metres; work space */
  result_item **u, **gradients; /* for each snapshot */
} line_samples;

typedef struct peak_record {
  result_item *sizes, *points; /* of a region, with a row for each snapshot */
  bool permeable;
  field_peak highest; /* in the job's snapshots */
  double highest_ever;
} peak_record;

double snapshots_width(const job_solve *solve) {
  double samples = 0;
  for (int l = 0; l < solve->job.output.line_count; l++) samples += solve->job.output.lines[l].samples;
  return SAMPLE_NUMBERS * samples;
}

/* ---- Before the solve ---- */

static void prepare_line(job_solve *solve, const job_line *line, line_samples *out) {
  job_result *result = solve->result;
  const physics_description *physics = solve_physics(solve);
  const int n = line->samples, snapshots = solve->job.output.snapshot_count;
  result_item *owner = solve_owner(solve, "lines", line->name);
  result_item *points = result_array(result, owner, "points", (item_shape){n, 2}, NULL, solve->job.unit_name);
  *out =
      (line_samples){ARRAY(&solve->memory, vec2, n), ARRAY(&solve->memory, vec2, n),
                     ARRAY(&solve->memory, result_item *, snapshots), ARRAY(&solve->memory, result_item *, snapshots)};
  if (!points || solve->memory.failed) return;

  for (int i = 0; i < n; i++) {
    const vec2 point = i == n - 1 ? line->to : between(line->from, line->to, (double)i / (n - 1));
    item_row(points, i)[0] = point.x;
    item_row(points, i)[1] = point.y;
    out->points[i] = scaled(solve->job.unit, point);
  }
  result_item *u = result_list(result, owner, "u"), *gradient = result_list(result, owner, "gradient");
  for (int k = 0; k < snapshots; k++) {
    out->u[k] = result_array(result, u, NULL, (item_shape){n, 0}, NULL, physics->value_unit);
    out->gradients[k] = result_array(result, gradient, NULL, (item_shape){n, 2}, NULL, physics->gradient_unit);
  }
}

static bool is_permeable(const job_solve *solve, const mesh_group *area) {
  for (int m = 0; solve->job.physics == PHYSICS_MAGNETIC && m < area->member_count; m++) {
    const space_function *reluctivity = &solve->setup.regions[area->members[m]].diffusion;
    if (reluctivity->at || reluctivity->constant * VACUUM_PERMEABILITY < 0.99) return true;
  }
  return false;
}

/* Returns whether any region is permeable. */
static bool prepare_peaks(job_solve *solve, peak_record *records) {
  job_result *result = solve->result;
  const physics_description *physics = solve_physics(solve);
  const int snapshots = solve->job.output.snapshot_count;
  bool any_permeable = false;
  for (int g = 0; g < solve->names->areas.count; g++) {
    const mesh_group *area = &solve->names->areas.groups[g];
    result_item *owner = item_find(item_find(&result->root, "regions"), area->name);
    records[g].permeable = owner && is_permeable(solve, area);
    any_permeable |= records[g].permeable;
    if (snapshots == 0) continue;
    records[g].sizes =
        result_array(result, owner, physics->peak_key, (item_shape){snapshots, 0}, NULL, physics->field_unit);
    records[g].points =
        result_array(result, owner, "peak_point", (item_shape){snapshots, 2}, NULL, solve->job.unit_name);
  }
  return any_permeable;
}

/* Multiples of the golden ratio fall evenly on every phase of every period, which even strides would not. */
static void add_watch_times(snapshot_plan *plan, const job_time *time) {
  const double golden = (sqrt(5) - 1) / 2;
  for (int k = 0; k < WATCH_TIMES && k <= time->steps; k++)
    plan->times[plan->count++] =
        time->times[time->steps < WATCH_TIMES ? k : 1 + (int)(fmod(k * golden, 1) * time->steps)];
}

fembem_status snapshots_prepare(job_solve *solve, output_folder *folder, snapshot_plan *out, fembem_error *err) {
  const job_spec *job = &solve->job;
  const job_output *output = &job->output;
  job_result *result = solve->result;
  *out = (snapshot_plan){.solve = solve,
                         .times = ARRAY(&solve->memory, double, output->snapshot_count + WATCH_TIMES),
                         .lines = ARRAY(&solve->memory, line_samples, output->line_count),
                         .regions = ARRAY(&solve->memory, peak_record, solve->names->areas.count),
                         .electrodes = ARRAY(&solve->memory, peak_record, job->boundary_count)};
  if (solve->memory.failed) return fail_no_memory(err);

  for (int l = 0; l < output->line_count; l++) prepare_line(solve, &output->lines[l], &out->lines[l]);
  result_item *list = result_list(result, &result->root, "snapshots");
  for (int k = 0; k < output->snapshot_count; k++) {
    result_item *entry = result_object(result, list, NULL);
    result_number(result, entry, "index", k, NULL);
    result_number(result, entry, "time", output->snapshots[k], "s");
    out->times[k] = output->snapshots[k];
  }

  const bool has_peaks = solve_physics(solve)->field, has_files = folder && folder_wants(folder, FILES_PREVIEW);
  if (has_peaks || has_files || output->line_count > 0) out->count = output->snapshot_count;
  if (has_peaks && prepare_peaks(solve, out->regions) && !output->all_snapshots) add_watch_times(out, &job->time);
  if (solve->memory.failed || result->memory.failed) return fail_no_memory(err);
  if (!has_files) return FEMBEM_OK;
  return field_files_open(folder, job, solve->names, solve->model, &solve->progress.control, &out->files, err);
}

void snapshots_free(snapshot_plan *plan) { field_files_free(plan->files); }

/* ---- Each snapshot ---- */

static fembem_status sample_line(const line_samples *line, const snapshot *shot, fembem_error *err) {
  const result_item *u = line->u[shot->index], *gradient = line->gradients[shot->index];
  TRY(snapshot_sample(shot, item_rows(u), line->points, u->values, line->gradient, NULL, err));
  memcpy(gradient->values, line->gradient, item_rows(u) * sizeof *line->gradient);
  return FEMBEM_OK;
}

static fembem_status find_region_peaks(snapshot_plan *plan, const snapshot *shot, bool shown, fembem_error *err) {
  const job_solve *solve = plan->solve;
  for (int g = 0; g < solve->names->areas.count; g++) {
    const mesh_group *area = &solve->names->areas.groups[g];
    peak_record *record = &plan->regions[g];
    if (shown ? !record->sizes : !record->permeable) continue;
    field_peak peak;
    TRY(snapshot_peak(shot, area->member_count, area->members, &peak, err));
    record->highest_ever = fmax(record->highest_ever, peak.size);
    if (!shown) continue;
    if (peak.size > record->highest.size) record->highest = peak;
    record->sizes->values[shot->index] = peak.size;
    item_row(record->points, shot->index)[0] = peak.point.x / solve->job.unit;
    item_row(record->points, shot->index)[1] = peak.point.y / solve->job.unit;
  }
  return FEMBEM_OK;
}

static fembem_status find_electrode_peaks(snapshot_plan *plan, const snapshot *shot, fembem_error *err) {
  const job_spec *job = &plan->solve->job;
  for (int b = 0; job->physics == PHYSICS_ELECTRIC && b < job->boundary_count; b++) {
    if (!is_electrode(&plan->solve->setup.problem, b)) continue;
    field_peak peak;
    TRY(snapshot_electrode_peak(shot, b, &peak, err));
    if (peak.size > plan->electrodes[b].highest.size) plan->electrodes[b].highest = peak;
  }
  return FEMBEM_OK;
}

fembem_status snapshots_take(snapshot_plan *plan, const snapshot *shot, fembem_error *err) {
  job_solve *solve = plan->solve;
  const bool shown = shot->index < solve->job.output.snapshot_count;
  TRY(find_region_peaks(plan, shot, shown, err));
  if (!shown) return FEMBEM_OK;

  for (int i = 0, nodes = model_mesh(solve->model)->node_count; i < nodes; i++)
    if (fabs(shot->u[i]) > solve->largest_value) solve->largest_value = fabs(shot->u[i]);
  TRY(find_electrode_peaks(plan, shot, err));
  for (int l = 0; l < solve->job.output.line_count; l++) TRY(sample_line(&plan->lines[l], shot, err));
  return plan->files ? field_files_write(plan->files, shot, err) : FEMBEM_OK;
}

/* ---- After the solve ---- */

static void add_fields_of_lines(const snapshot_plan *plan) {
  job_solve *solve = plan->solve;
  const job_output *output = &solve->job.output;
  for (int l = 0; l < output->line_count; l++) {
    result_item *owner = solve_owner(solve, "lines", output->lines[l].name);
    result_item *list = result_list(solve->result, owner, solve_physics(solve)->field_key);
    for (int k = 0; k < output->snapshot_count; k++) series_add_field(solve, list, NULL, plan->lines[l].gradients[k]);
  }
}

static bool peaks_on_corner(const job_solve *solve, const peak_record *record) {
  return record->highest.on_corner && record->highest.size > solve->gradient_noise;
}

static void warn_of_corners(const snapshot_plan *plan) {
  job_solve *solve = plan->solve;
  name_list sharp = {0};
  for (int b = 0; b < solve->job.boundary_count; b++)
    if (peaks_on_corner(solve, &plan->electrodes[b])) name_list_add(&sharp, solve->job.boundaries[b].name);
  for (int g = 0; g < solve->names->areas.count; g++)
    if (peaks_on_corner(solve, &plan->regions[g])) name_list_add(&sharp, solve->names->areas.groups[g].name);
  if (sharp.count == 0) return;

  name_list on_border = {0};
  for (int b = 0; b < solve->job.boundary_count; b++)
    if (plan->electrodes[b].highest.on_border) name_list_add(&on_border, solve->job.boundaries[b].name);
  const char *forces =
      on_border.count == 0
          ? ""
          : text_format(&solve->memory,
                        " Two permittivities meet at the corner of %s, so the force there depends on the mesh too.",
                        name_list_text(&solve->memory, &on_border));
  result_warn(solve->result,
              "The peak field of %s sits on a sharp corner, and so grows with every refinement.%s Round the corner if "
              "that matters; charges and energies are right as they are.",
              name_list_text(&solve->memory, &sharp), forces);
}

/* The pull on an electrode's sides, about Q E, cancels only as well as the mesh is symmetric. */
static void set_noise(const snapshot_plan *plan) {
  job_solve *solve = plan->solve;
  for (int g = 0; g < solve->names->areas.count; g++)
    if (plan->regions[g].sizes) plan->regions[g].sizes->noise = solve->gradient_noise;
  for (int b = 0; b < solve->job.boundary_count; b++) {
    const result_item *owner = solve_owner(solve, "boundaries", solve->job.boundaries[b].name);
    result_item *force = item_find(owner, "force");
    if (!force || plan->electrodes[b].highest.on_corner) continue;
    const int last = solve->job.time.steps;
    const double pull = fabs(item_find(owner, "charge")->values[last]) * item_find(owner, "peak_field")->values[last];
    force->noise = fmax(force->noise, unbalanced_share * pull);
  }
}

static void warn_of_saturation(const snapshot_plan *plan) {
  job_solve *solve = plan->solve;
  name_list saturated = {0};
  double highest = 0;
  for (int g = 0; g < solve->names->areas.count; g++) {
    const peak_record *record = &plan->regions[g];
    if (!record->permeable || record->highest_ever <= saturation_tesla) continue;
    name_list_add(&saturated, solve->names->areas.groups[g].name);
    highest = fmax(highest, record->highest_ever);
  }
  if (saturated.count > 0)
    result_warn(solve->result,
                "The flux density in %s reaches %s. Above %g T real iron saturates, but materials are linear here.",
                name_list_text(&solve->memory, &saturated), format_quantity(highest, "T").text, saturation_tesla);
}

fembem_status snapshots_finish(snapshot_plan *plan, fembem_error *err) {
  if (solve_physics(plan->solve)->field) add_fields_of_lines(plan);
  set_noise(plan);
  warn_of_saturation(plan);
  warn_of_corners(plan);
  return plan->files ? field_files_finish(plan->files, err) : FEMBEM_OK;
}
