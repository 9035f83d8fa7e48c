#include "api/pipeline/series.h"

enum { PROBE_NUMBERS = 5, EXTERIOR_SERIES = 4 };

/* A net flux below this share of the flux that crosses Γ either way is the mesh's doing. */
static const double net_flux_above = 1e-3;

/* Sums of many terms are off by up to this share of their terms. */
static const double rounding = 1e-9;

static bool is_vector(quantity what) {
  return what == POINT_GRADIENT || what == BOUNDARY_FORCE || what == REGION_FORCE;
}

static int numbers_of(const series_row *rows) {
  int count = 0;
  for (const series_row *row = rows; row->key; row++) count += is_vector(row->what) ? 2 : 1;
  return count;
}

double series_width(const job_solve *solve) {
  const physics_description *physics = solve_physics(solve);
  const double of_boundary = numbers_of(physics->boundary_series) + numbers_of(physics->electrode_series);
  return (double)solve->job.output.probe_count * PROBE_NUMBERS + solve->job.boundary_count * of_boundary +
         (double)solve->names->areas.count * numbers_of(physics->region_series) + EXTERIOR_SERIES;
}

/* ---- Before the solve ---- */

static void request_rows(job_solve *solve, series_plan *plan, result_item *owner, const series_row *rows,
                         series_request where) {
  for (const series_row *row = rows; row->key; row++) {
    const item_shape shape = {solve->job.time.steps + 1, is_vector(row->what) ? 2 : 0};
    result_item *item = result_array(solve->result, owner, row->key, shape, NULL, row->unit);
    if (!item) return;
    item->is_series = true;
    where.what = row->what;
    where.values = item->values;
    plan->items[plan->count] = item;
    plan->requests[plan->count++] = where;
  }
}

static void request_hidden(job_solve *solve, series_plan *plan, quantity what) {
  double *values = ARRAY(&solve->memory, double, solve->job.time.steps + 1);
  plan->requests[plan->count++] = (series_request){.what = what, .values = values};
}

static series_request in_area(const mesh_group *area) {
  return area ? (series_request){.patch_count = area->member_count, .patches = area->members} : (series_request){0};
}

static void request_probes(job_solve *solve, series_plan *plan) {
  const job_spec *job = &solve->job;
  const physics_description *physics = solve_physics(solve);
  const series_row rows[] = {
      {POINT_VALUE, "u", physics->value_unit}, {POINT_GRADIENT, "gradient", physics->gradient_unit}, {0}};
  for (int p = 0; p < job->output.probe_count; p++) {
    const job_probe *probe = &job->output.probes[p];
    result_item *owner = result_new_object(solve->result, item_find(&solve->result->root, "probes"), probe->name);
    const double point[] = {probe->point.x, probe->point.y};
    result_array(solve->result, owner, "point", (item_shape){2, 0}, point, job->unit_name);
    series_request where = in_area(probe->region ? mesh_groups_find(&solve->names->areas, probe->region) : NULL);
    where.point = scaled(job->unit, probe->point);
    request_rows(solve, plan, owner, rows, where);
  }
}

static void request_boundaries(job_solve *solve, series_plan *plan) {
  const physics_description *physics = solve_physics(solve);
  for (int b = 0; b < solve->job.boundary_count; b++) {
    const job_boundary *boundary = &solve->job.boundaries[b];
    result_item *owner = solve_owner(solve, "boundaries", boundary->name);
    const series_request where = {.boundary = b};
    request_rows(solve, plan, owner, physics->boundary_series, where);
    if (is_electrode(&solve->setup.problem, b)) request_rows(solve, plan, owner, physics->electrode_series, where);
  }
}

static void request_regions(job_solve *solve, series_plan *plan) {
  const fembem_mesh *mesh = model_mesh(solve->model);
  double *patch_area = ARRAY(&solve->memory, double, mesh->patch_count);
  if (!patch_area) return;
  mesh_patch_areas(mesh, patch_area);

  for (int g = 0; g < solve->names->areas.count; g++) {
    const mesh_group *group = &solve->names->areas.groups[g];
    double area = 0;
    for (int m = 0; m < group->member_count; m++) area += patch_area[group->members[m]];
    if (area == 0) continue;
    result_item *owner = solve_owner(solve, "regions", group->name);
    result_number(solve->result, owner, "area", area, "m^2");
    request_rows(solve, plan, owner, solve_physics(solve)->region_series, in_area(group));
  }
}

/* Whether the energy is finite, and so is shown, turns out with the solve. */
static void request_exterior(job_solve *solve, series_plan *plan) {
  const physics_description *physics = solve_physics(solve);
  const series_row flux[] = {{EXTERIOR_FLUX, "flux", physics->flux_unit}, {0}};
  const series_row infinity[] = {{EXTERIOR_INFINITY, "u_infinity", physics->value_unit}, {0}};
  const bool open = solve_is_open(solve);
  result_item *exterior = result_object(solve->result, &solve->result->root, "exterior");
  if (model_interface(solve->model)->element_count == 0) return;

  request_rows(solve, plan, exterior, flux, (series_request){0});
  if (open) request_hidden(solve, plan, EXTERIOR_FLUX_SIZE);
  if (open && solve->job.exterior.far_field == FAR_FIELD_NEUTRAL)
    request_rows(solve, plan, exterior, infinity, (series_request){0});
  if (physics->field && !(open && has_applied_field(&solve->setup.problem)))
    request_hidden(solve, plan, EXTERIOR_ENERGY);
}

fembem_status series_prepare(job_solve *solve, series_plan *out, fembem_error *err) {
  *out = (series_plan){.requests = ARRAY(&solve->memory, series_request, series_width(solve)),
                       .items = ARRAY(&solve->memory, result_item *, series_width(solve))};
  if (solve->memory.failed) return fail_no_memory(err);
  request_probes(solve, out);
  request_boundaries(solve, out);
  request_regions(solve, out);
  request_exterior(solve, out);
  return solve->memory.failed || solve->result->memory.failed ? fail_no_memory(err) : FEMBEM_OK;
}

/* ---- After the solve ---- */

/* The largest size that any series of this scalar quantity reaches; 0 if there is none. */
static double largest_of(const job_solve *solve, const series_plan *plan, quantity what) {
  double largest = 0;
  for (int s = 0; s < plan->count; s++)
    for (int n = 0; plan->requests[s].what == what && n <= solve->job.time.steps; n++)
      largest = fmax(largest, fabs(plan->requests[s].values[n]));
  return largest;
}

/* The sizes that the terms of a job's sums have. */
typedef struct {
  double value, flux, length, time;
} natural_sizes;

static natural_sizes find_natural_sizes(const job_solve *solve, const series_plan *plan) {
  const fembem_mesh *mesh = model_mesh(solve->model);
  const job_time *time = &solve->job.time;
  natural_sizes size = {.value = fmax(solve->largest_value, largest_of(solve, plan, BOUNDARY_VALUE)),
                        .time = time->steps > 0 ? time->times[time->steps] : INFINITY};
  size.flux = fmax(largest_of(solve, plan, EXTERIOR_FLUX_SIZE), largest_of(solve, plan, BOUNDARY_FLUX));
  if (solve_physics(solve)->field)
    size.flux = fmax(size.flux, 1e-3 * solve->setup.problem.exterior.coefficient * size.value);
  for (int i = 0; i < mesh->node_count; i++) size.length = fmax(size.length, distance(mesh->nodes[0], mesh->nodes[i]));
  return size;
}

static double noise_of(quantity what, natural_sizes size) {
  const double value = rounding * size.value, flux = rounding * size.flux;
  switch (what) {
  case POINT_VALUE:
  case BOUNDARY_VALUE:
  case REGION_MEAN:
  case EXTERIOR_INFINITY: return value;
  case POINT_GRADIENT:
  case BOUNDARY_PEAK: return value / size.length;
  case REGION_VOLTAGE: return value / size.time;
  case BOUNDARY_FLUX:
  case REGION_CURRENT:
  case EXTERIOR_FLUX:
  case EXTERIOR_FLUX_SIZE: return flux;
  case BOUNDARY_CURRENT: return flux / size.time;
  case BOUNDARY_FORCE:
  case REGION_FORCE: return flux * size.value / size.length;
  case REGION_ENERGY: return flux * value;
  case EXTERIOR_ENERGY: return flux * size.value;
  case REGION_LOSS: return flux * value / size.time;
  }
  return 0;
}

result_item *series_add_field(job_solve *solve, result_item *parent, const char *key, const result_item *gradient) {
  const physics_description *physics = solve_physics(solve);
  result_item *field = result_array(solve->result, parent, key, gradient->shape, NULL, physics->field_unit);
  if (!field) return NULL;
  field->is_series = gradient->is_series;
  field->noise = gradient->noise;
  for (int n = 0; n < item_rows(gradient); n++) {
    const vec2 value = physics->field((vec2){item_row(gradient, n)[0], item_row(gradient, n)[1]});
    item_row(field, n)[0] = value.x;
    item_row(field, n)[1] = value.y;
  }
  return field;
}

static void finish_probes(job_solve *solve) {
  const char *field_key = solve_physics(solve)->field_key;
  name_list nowhere = {0};
  for (result_item *probe = item_find(&solve->result->root, "probes")->first; probe; probe = probe->next) {
    if (field_key) series_add_field(solve, probe, field_key, item_find(probe, "gradient"));
    if (isnan(item_find(probe, "u")->values[solve->job.time.steps])) name_list_add(&nowhere, probe->key);
  }
  if (nowhere.count > 0)
    result_warn(solve->result, "There is no field at the probe%s %s: that is outside the mesh, and closed off.",
                nowhere.count > 1 ? "s" : "", name_list_text(&solve->memory, &nowhere));
}

static void warn_of_missing_forces(job_solve *solve) {
  name_list touching = {0};
  FOR_CHILDREN(region, item_find(&solve->result->root, "regions")) {
    const result_item *force = item_find(region, "force");
    if (force && isnan(item_magnitude(force, solve->job.time.steps))) name_list_add(&touching, region->key);
  }
  if (touching.count > 0)
    result_warn(solve->result,
                "The force on %s is null: where permeable regions touch, the force on each is not defined. Leave a gap "
                "between them, or give them one name.",
                name_list_text(&solve->memory, &touching));
}

static void add_exterior_energy(job_solve *solve, const series_request *request, double noise) {
  job_result *result = solve->result;
  result_item *item = result_array(result, item_find(&result->root, "exterior"), "energy",
                                   (item_shape){solve->job.time.steps + 1, 0}, request->values, "J/m");
  if (!item) return;
  item->is_series = true;
  item->noise = noise;
}

/* A small net current counts beside the other currents, however strong an applied field is. */
static bool finds_net_flux(const job_solve *solve, const series_plan *plan, double noise) {
  if (!solve_is_open(solve) || solve->job.exterior.far_field != FAR_FIELD_LOG) return false;
  const double currents = largest_of(solve, plan, REGION_CURRENT),
               crossing = largest_of(solve, plan, EXTERIOR_FLUX_SIZE);
  const double scale = currents > noise ? fmin(currents, crossing) : crossing;
  return largest_of(solve, plan, EXTERIOR_FLUX) > fmax(net_flux_above * scale, noise);
}

void series_finish(job_solve *solve, const series_plan *plan) {
  const natural_sizes size = find_natural_sizes(solve, plan);
  solve->has_net_flux = finds_net_flux(solve, plan, noise_of(EXTERIOR_FLUX, size));
  solve->gradient_noise = noise_of(POINT_GRADIENT, size);

  for (int s = 0; s < plan->count; s++) {
    const quantity what = plan->requests[s].what;
    if (plan->items[s]) plan->items[s]->noise = noise_of(what, size);
    if (what == EXTERIOR_ENERGY && !solve->has_net_flux)
      add_exterior_energy(solve, &plan->requests[s], noise_of(what, size));
  }
  finish_probes(solve);
  warn_of_missing_forces(solve);
}
