/* The top of a job, and the order in which its keys are read. */
#include "api/job/read.h"
#include "api/job/reader.h"
#include "api/json/parse.h"

const char *const physics_words[] = {"diffusion", "electric", "magnetic", NULL};
const char *const scheme_words[] = {"weighted-euler", "euler", "crank-nicolson", "sdirk2", NULL};
const char *const coupling_words[] = {"auto", "non-symmetric", "symmetric", NULL};
const char *const stepping_words[] = {"auto", "direct", "reduced", NULL};
const char *const far_field_words[] = {"log", "neutral", NULL};

static const job_key job_keys[] = {
    {"shapes", FOR_ALL},      {"mesh", FOR_ALL},        {"regions", FOR_ALL},
    {"boundaries", FOR_ALL},  {"physics", FOR_ALL},     {"unit", FOR_ALL},
    {"parameters", FOR_ALL},  {"exterior", FOR_ALL},    {"time", FOR_ALL},
    {"method", FOR_ALL},      {"exact", FOR_DIFFUSION}, {"output", FOR_ALL},
    {"study", FOR_ALL},       {"regime", FOR_ELECTRIC}, {"name", FOR_ALL},
    {"description", FOR_ALL}, {"$schema", FOR_ALL},     {0},
};

void job_free(job_spec *job) {
  if (!job) return;
  expr_scope_free(job->scope);
  arena_free(&job->memory);
}

static void read_physics_and_unit(job_reader *r, job_node root) {
  static const char *const units[] = {"m", "cm", "mm", "um", "nm", "in", "mil", NULL};
  static const double metres[] = {1, 1e-2, 1e-3, 1e-6, 1e-9, 0.0254, 2.54e-5};
  const job_node node = job_member(r, root, "physics");
  const int physics = read_choice(r, node, physics_words, node.json ? -1 : PHYSICS_DIFFUSION);
  r->job->physics = physics < 0 ? PHYSICS_DIFFUSION : physics;
  r->physics = physics < 0 ? FOR_ALL : 1U << physics;
  const int unit = read_choice(r, job_member(r, root, "unit"), units, 0);
  r->job->unit_name = units[unit];
  r->job->unit = metres[unit];
}

static void read_method(job_reader *r, job_node node) {
  static const job_key keys[] = {{"coupling", FOR_ALL}, {"stepping", FOR_ALL}, {"interface_split", FOR_ALL}, {0}};
  enum { MOST_SPLIT = 1024 };
  job_method *method = &r->job->method;
  read_object(r, node, keys);
  method->coupling = read_choice(r, job_member(r, node, "coupling"), coupling_words, COUPLING_AUTO);
  method->stepping = read_choice(r, job_member(r, node, "stepping"), stepping_words, STEPPING_AUTO);
  method->interface_split = read_integer(r, job_member(r, node, "interface_split"), 1, MOST_SPLIT, 1);
}

static void read_regime(job_reader *r, job_node node) {
  static const char *const words[] = {"capacitive", "resistive", NULL};
  if (r->physics != FOR_ELECTRIC) return;
  const regime_kind regime = REGIME_CAPACITIVE + read_choice(r, node, words, -1);
  if (r->has_time) {
    if (node.json) job_warn(r, "\"regime\" has no effect on a job with \"time\"; time.start says where that starts.");
    return;
  }
  r->job->regime = regime;
  for (int i = 0; i < r->job->region_count && !node.json; i++) {
    const job_datum *conductivity = &r->job->regions[i].conductivity;
    if (!conductivity->formula || (conductivity->is_constant && !(conductivity->constant > 0))) continue;
    job_refuse(
        r, node.place,
        "\"%.200s\" has a conductivity, so a steady job must say which state it means: \"regime\": \"capacitive\" "
        "(just after switching on) or \"resistive\" (after a long time)",
        r->job->regions[i].name);
    return;
  }
}

/* A sweep's values are read with the parameters as written, which are then read again with the point's values. */
static bool read_parameters_at(job_reader *r, job_node root, int point) {
  const job_node parameters = job_member(r, root, "parameters");
  read_parameters(r, parameters, NULL, 0);
  if (!r->job->scope) return false;
  read_study(r, job_member(r, root, "study"), parameters);
  if (point < 0 || r->fault_count || r->pool->failed) return true;
  if (point >= r->job->study.point_count) {
    job_refuse(r, "/study/sweep", "the job has no point %d", point);
    return false;
  }
  r->job->warning_count = 0;
  read_parameters(r, parameters, &r->job->study, point);
  return r->job->scope;
}

static void read_keys(job_reader *r, job_node root, int point) {
  read_physics_and_unit(r, root);
  read_object(r, root, job_keys);
  r->job->name = read_text(r, job_member(r, root, "name"), "");
  read_text(r, job_member(r, root, "description"), NULL);
  read_text(r, job_member(r, root, "$schema"), NULL);
  const job_node time = job_member(r, root, "time"), exact = job_member(r, root, "exact"),
                 shapes = job_member(r, root, "shapes");
  r->has_time = time.json;
  r->has_exact = exact.json;
  if (!read_parameters_at(r, root, point)) return;

  read_shapes(r, shapes);
  read_mesh(r, job_member(r, root, "mesh"), shapes);
  read_regions(r, job_member(r, root, "regions"));
  read_regime(r, job_member(r, root, "regime"));
  read_boundaries(r, job_member(r, root, "boundaries"));
  read_exterior(r, job_member(r, root, "exterior"));
  read_time(r, time);
  read_method(r, job_member(r, root, "method"));
  read_exact(r, exact);
  read_output(r, job_member(r, root, "output"));
  check_names(r);
  if (!r->has_time && r->first_use_of_time)
    job_warn(r, "%s depends on t, but the job has no \"time\": it is steady, with its data at t = 0.",
             r->first_use_of_time);
}

fembem_status job_read(const job_source *source, int point, job_spec **out, fault_list *faults) {
  *out = NULL;
  SCOPED(json_release) cJSON *tree = NULL;
  TRY(json_parse(source->text, source->size, &source->limits, &tree, faults));
  job_spec *job = arena_owner_create(sizeof *job);
  if (!job) return faults_no_memory(faults);

  job_reader r = {.job = job, .pool = &job->memory, .source = source, .faults = faults};
  const job_node root = {tree, ""};
  if (cJSON_IsObject(tree)) {
    json_find_repeats(tree, faults);
    apply_settings(&r, tree);
    if (!job->memory.failed) read_keys(&r, root, point);
  } else {
    refuse_type(&r, root, "an object, with keys such as \"shapes\" and \"boundaries\"");
  }
  if (job->memory.failed) {
    faults_free(faults); /* They may only follow from the failure. */
    faults_no_memory(faults);
  }
  if (faults->kind == FAULT_NONE)
    *out = job;
  else
    job_free(job);
  return faults_status(faults);
}
