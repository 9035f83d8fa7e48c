#include "api/pipeline/capacitance.h"

#include <string.h>

#include "api/physics/transmission_line.h"

static bool has_capacitance(const job_spec *job) { return job->physics == PHYSICS_ELECTRIC && job->time.steps == 0; }

fembem_status capacitance_conductors(job_solve *solve, bool with_touching, conductor_set *out, fembem_error *err) {
  const job_spec *job = &solve->job;
  int *boundaries = ARRAY(&solve->memory, int, job->boundary_count);
  if (!boundaries) return fail_no_memory(err);
  *out = (conductor_set){.boundaries = boundaries,
                         .vacuum = job->output.transmission_line.given ? VACUUM_PERMITTIVITY : 0};
  for (int b = 0; has_capacitance(job) && b < job->boundary_count; b++)
    if (job->boundaries[b].kind == CONDITION_VALUE && (with_touching || !solve->touches[b]))
      boundaries[out->count++] = b;
  return FEMBEM_OK;
}

static bool is_ground(const job_spec *job, int boundary) {
  for (int g = 0; g < job->output.transmission_line.ground_count; g++)
    if (strcmp(job->output.transmission_line.ground[g], job->boundaries[boundary].name) == 0) return true;
  return false;
}

/* Marks the boundaries with a voltage that share a node with another. `first_at` is zeroed work space for the nodes. */
static void mark_touching(const field_problem *problem, const fembem_mesh *mesh, int *first_at, bool *touches) {
  for (const mesh_edge *edge = mesh->edges; edge < mesh->edges + mesh->edge_count; edge++) {
    const int b = edge->label < 0 ? -1 : problem->boundary_of_label[edge->label];
    if (b < 0 || problem->boundaries[b].kind != CONDITION_VALUE) continue;
    for (int end = 0; end < 2; end++) {
      int *first = &first_at[end ? edge->to : edge->from]; /* counts from 1 */
      if (*first == 0) *first = b + 1;
      if (*first != b + 1) touches[b] = touches[*first - 1] = true;
    }
  }
}

fembem_status capacitance_find_touching(job_solve *solve, fembem_error *err) {
  const job_spec *job = &solve->job;
  const fembem_mesh *mesh = model_mesh(solve->model);
  solve->touches = ARRAY(&solve->memory, bool, job->boundary_count);
  if (!solve->touches) return fail_no_memory(err);
  if (!has_capacitance(job)) return FEMBEM_OK;
  SCRATCH(scratch);
  int *first_at = ARRAY(&scratch, int, mesh->node_count);
  if (!first_at) return fail_no_memory(err);
  mark_touching(&solve->setup.problem, mesh, first_at, solve->touches);

  name_list touching = {0};
  for (int b = 0; b < job->boundary_count; b++) {
    if (!solve->touches[b]) continue;
    if (job->output.transmission_line.given && !is_ground(job, b))
      return fail_at(err, FEMBEM_INVALID, job->boundaries[b].place,
                     "the signal conductor \"%s\" touches another conductor, so the line has no impedance; give them "
                     "one name, or list both as its ground",
                     job->boundaries[b].name);
    name_list_add(&touching, job->boundaries[b].name);
  }
  if (touching.count > 0)
    result_warn(solve->result,
                "The conductors %s touch, so the capacitances among them have no bound and are null. Give them one "
                "name if they are one conductor.",
                name_list_text(&scratch, &touching));
  return FEMBEM_OK;
}

/* With the ground at 0 V, the line's matrices are the Maxwell matrices without its rows and columns. */
static fembem_status add_transmission_line(job_solve *solve, const conductor_set *all, const double *maxwell,
                                           const double *in_vacuum, fembem_error *err) {
  job_result *result = solve->result;
  result_item *line = result_object(result, &result->root, "transmission_line");
  result_item *names = result_list(result, line, "conductors");
  SCRATCH(scratch);
  const size_t size = (size_t)all->count * all->count;
  int *signal = ARRAY(&scratch, int, all->count), n = 0;
  double *C = ARRAY(&scratch, double, size), *C0 = ARRAY(&scratch, double, size);
  if (scratch.failed) return fail_no_memory(err);

  for (int i = 0; i < all->count; i++) {
    if (is_ground(&solve->job, all->boundaries[i])) continue;
    result_text(result, names, NULL, solve->job.boundaries[all->boundaries[i]].name);
    signal[n++] = i;
  }
  if (n == 0)
    return fail_at(err, FEMBEM_INVALID, "/output/transmission_line/ground",
                   "every conductor is ground; a line needs another one with a voltage");
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      C[i * n + j] = maxwell[signal[i] * all->count + signal[j]];
      C0[i * n + j] = in_vacuum[signal[i] * all->count + signal[j]];
    }
  return transmission_line_add(result, line, n, C, C0, err);
}

/* Whether anything but the conductors' voltages makes a field. */
static bool has_other_sources(const field_problem *problem) {
  bool found = has_applied_field(problem);
  for (int p = 0; p < problem->mesh->patch_count; p++) found |= !datum_is_zero(&problem->regions[p].source);
  for (int b = 0; b < problem->boundary_count; b++)
    found |= problem->boundaries[b].kind == CONDITION_FLOATING && !datum_is_zero(&problem->boundaries[b].data);
  return found;
}

static void warn_of_lone_conductor(job_solve *solve, const conductor_set *conductors) {
  const bool open = solve_is_open(solve);
  if (conductors->count != 1 || (open && solve->job.exterior.far_field == FAR_FIELD_LOG)) return;
  if (has_other_sources(&solve->setup.problem)) return;
  result_warn(solve->result,
              "\"%s\" is the only conductor with a voltage, and has no capacitance: in 2D its charge needs a "
              "counter-charge at a finite distance. Add the return conductor%s.",
              solve->job.boundaries[conductors->boundaries[0]].name,
              open ? ", or set \"exterior\": {\"far_field\": \"log\", \"radius\": …} for a ground at that distance"
                   : "");
}

fembem_status capacitance_add(job_solve *solve, fembem_error *err) {
  conductor_set conductors;
  TRY(capacitance_conductors(solve, true, &conductors, err));
  const int n = conductors.count;
  if (n == 0) return FEMBEM_OK;

  job_result *result = solve->result;
  result_item *capacitance = result_object(result, &result->root, "capacitance");
  result_item *names = result_list(result, capacitance, "conductors");
  for (int i = 0; i < n; i++) result_text(result, names, NULL, solve->job.boundaries[conductors.boundaries[i]].name);
  result_item *maxwell = result_array(result, capacitance, "maxwell", (item_shape){n, n}, NULL, "F/m");
  double *in_vacuum = conductors.vacuum > 0 ? ARRAY(&solve->memory, double, (size_t)n *n) : NULL;
  if (!maxwell || solve->memory.failed) return fail_no_memory(err);

  maxwell->noise = 1e-10 * VACUUM_PERMITTIVITY;
  TRY(model_capacitance(solve->model, &conductors, maxwell->values, in_vacuum, err));
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      if (solve->touches[conductors.boundaries[i]] && solve->touches[conductors.boundaries[j]])
        item_row(maxwell, i)[j] = NAN;
  warn_of_lone_conductor(solve, &conductors);
  return in_vacuum ? add_transmission_line(solve, &conductors, maxwell->values, in_vacuum, err) : FEMBEM_OK;
}
