#include "api/pipeline/header.h"

#include <string.h>

#include "solver/base/numbers.h"

void header_begin(job_solve *solve) {
  static const char *const objects[] = {"units", "mesh", "method", "probes", "boundaries", "regions", "exterior"};
  job_result *result = solve->result;
  result_text(result, &result->root, "version", FEMBEM_VERSION);
  result_text(result, &result->root, "name", solve->job.name);
  result_text(result, &result->root, "physics", physics_words[solve->job.physics]);
  result_list(result, &result->root, "warnings");
  for (int i = 0; i < COUNT_OF(objects); i++) result_object(result, &result->root, objects[i]);
}

static void fill_mesh(job_result *result, const model *solved) {
  const fembem_mesh *mesh = model_mesh(solved);
  double area = 0;
  for (int t = 0; t < mesh->triangle_count; t++) area += triangle_area(mesh, t);

  result_item *item = item_find(&result->root, "mesh");
  result_number(result, item, "nodes", mesh->node_count, NULL);
  result_number(result, item, "triangles", mesh->triangle_count, NULL);
  result_number(result, item, "interface_elements", model_interface(solved)->element_count, NULL);
  result_number(result, item, "h", mesh_longest_edge(mesh), "m");
  result_number(result, item, "area", area, "m^2");
}

/* What played no part is null. */
static void fill_method(job_solve *solve) {
  job_result *result = solve->result;
  const job_spec *job = &solve->job;
  const model_facts *facts = model_describe(solve->model);
  const bool transient = job->time.steps > 0, coupled = model_interface(solve->model)->element_count > 0;
  const bool has_radius = facts->open && job->exterior.far_field == FAR_FIELD_LOG;

  result_item *item = item_find(&result->root, "method");
  result_text(result, item, "coupling", coupled ? coupling_words[facts->coupling] : NULL);
  result_text(result, item, "scheme", transient ? scheme_words[job->time.scheme] : NULL);
  result_text(result, item, "stepping", transient ? stepping_words[solve->report.stepping] : NULL);
  result_text(result, item, "far_field", facts->open ? far_field_words[job->exterior.far_field] : NULL);
  result_number(result, item, "radius", has_radius ? facts->radius : NAN, "m");
  if (job->physics == PHYSICS_ELECTRIC && !transient)
    result_text(result, item, "regime", job->regime == REGIME_RESISTIVE ? "resistive" : "capacitive");
}

/* The items of a list go by the list's key. */
static void list_units(job_result *result, result_item *units, const result_item *item, const char *key) {
  if (item->unit && !item_find(units, key)) result_text(result, units, key, item->unit);
  FOR_CHILDREN(child, item) { list_units(result, units, child, child->key ? child->key : key); }
}

void header_finish(job_solve *solve) {
  job_result *result = solve->result;
  fill_mesh(result, solve->model);
  fill_method(solve);

  /* Statistics have the units of their series. */
  result_item *units = item_find(&result->root, "units");
  FOR_CHILDREN(item, &result->root) {
    if (strcmp(item->key, "statistics") != 0) list_units(result, units, item, item->key);
  }
  result_text(result, units, "timing", "s");
}
