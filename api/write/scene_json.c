/* The mesh and the fields as JSON. */
#include "api/json/writer.h"
#include "api/picture/scene.h"

/* Items sorted by a key, which is a patch or a label: those of key k are items[start[k] … start[k + 1] − 1]. */
typedef struct {
  int *start, *items;
} buckets;

/* Items with a negative key are left out. */
static buckets sort_by_key(int count, const int *keys, int key_count, arena *pool) {
  const buckets sorted = {ARRAY(pool, int, key_count + 2), ARRAY(pool, int, count)};
  if (pool->failed) return sorted;
  for (int i = 0; i < count; i++)
    if (keys[i] >= 0) sorted.start[keys[i] + 2]++;
  for (int k = 0; k < key_count; k++) sorted.start[k + 2] += sorted.start[k + 1];
  for (int i = 0; i < count; i++)
    if (keys[i] >= 0) sorted.items[sorted.start[keys[i] + 1]++] = i;
  return sorted;
}

/* Lists the items of a group's members, of which there are at most `room`. */
static size_t gather(const buckets *sorted, const mesh_group *group, size_t room, int *items) {
  size_t count = 0;
  for (int m = 0; m < group->member_count; m++)
    for (int i = sorted->start[group->members[m]]; i < sorted->start[group->members[m] + 1] && count < room; i++)
      items[count++] = sorted->items[i];
  return count;
}

static void write_regions(const scene *shown, json_writer *json, arena *pool) {
  const fembem_mesh *mesh = shown->mesh;
  const buckets by_patch = sort_by_key(mesh->triangle_count, mesh->patch, mesh->patch_count, pool);
  int *triangles = ARRAY(pool, int, mesh->triangle_count);
  if (pool->failed) return;
  json_begin_object(json, "regions");
  const mesh_groups *areas = &shown->names->areas;
  for (const mesh_group *group = areas->groups; group < areas->groups + areas->count; group++) {
    const size_t count = gather(&by_patch, group, (size_t)mesh->triangle_count, triangles);
    if (count) json_integers(json, group->name, count, triangles);
  }
  json_end_object(json);
}

static void write_boundaries(const scene *shown, json_writer *json, arena *pool) {
  const fembem_mesh *mesh = shown->mesh;
  int *labels = ARRAY(pool, int, mesh->edge_count), *edges = ARRAY(pool, int, mesh->edge_count);
  int(*ends)[2] = ARRAY(pool, int[2], mesh->edge_count);
  if (pool->failed) return;
  for (int e = 0; e < mesh->edge_count; e++) labels[e] = mesh->edges[e].label;
  const buckets by_label = sort_by_key(mesh->edge_count, labels, mesh->label_count, pool);
  if (pool->failed) return;
  json_begin_object(json, "boundaries");
  const mesh_groups *outlines = &shown->names->outlines;
  for (const mesh_group *group = outlines->groups; group < outlines->groups + outlines->count; group++) {
    const size_t count = gather(&by_label, group, (size_t)mesh->edge_count, edges);
    for (size_t i = 0; i < count; i++) {
      ends[i][0] = mesh->edges[edges[i]].from;
      ends[i][1] = mesh->edges[edges[i]].to;
    }
    if (count) json_integer_rows(json, group->name, count, 2, *ends);
  }
  json_end_object(json);
}

/* One pair of nodes for each boundary element, so an edge that is split in k is listed k times. */
static void write_interface(const interface *gamma, json_writer *json, arena *pool) {
  int(*ends)[2] = ARRAY(pool, int[2], gamma->element_count);
  if (!ends) return;
  for (int i = 0; i < gamma->element_count; i++) {
    ends[i][0] = gamma->edges[i / gamma->split].from;
    ends[i][1] = gamma->edges[i / gamma->split].to;
  }
  json_integer_rows(json, "interface", (size_t)gamma->element_count, 2, *ends);
}

void mesh_json_write(const scene *shown, sink *out) {
  SCRATCH(scratch);
  const fembem_mesh *mesh = shown->mesh;
  json_writer json = {.out = out, .indented_levels = 1};
  json_begin_object(&json, NULL);
  double(*nodes)[2] = ARRAY(&scratch, double[2], mesh->node_count);
  for (int i = 0; nodes && i < mesh->node_count; i++) {
    nodes[i][0] = mesh->nodes[i].x / shown->job->unit;
    nodes[i][1] = mesh->nodes[i].y / shown->job->unit;
  }
  if (nodes) json_number_rows(&json, "nodes", (size_t)mesh->node_count, 2, *nodes);
  arena_release(&scratch, nodes);
  json_integer_rows(&json, "triangles", (size_t)mesh->triangle_count, 3, (const int *)mesh->triangles);
  write_regions(shown, &json, &scratch);
  write_boundaries(shown, &json, &scratch);
  write_interface(shown->gamma, &json, &scratch);
  json_end_object(&json);
  sink_text(out, "\n");
  out->failed |= scratch.failed;
}

static void write_window(const job_window *asked, const window_samples *window, json_writer *json) {
  SCRATCH(scratch);
  int *in_free_space = ARRAY(&scratch, int, window->count);
  json->out->failed |= scratch.failed;
  if (scratch.failed) return;
  for (int i = 0; i < window->count; i++) in_free_space[i] = window->home[i] == IN_FREE_SPACE;
  json_begin_object(json, "exterior");
  json_point(json, "from", asked->from);
  json_point(json, "to", asked->to);
  json_integers(json, "samples", 2, asked->samples);
  json_numbers(json, "u", (size_t)window->count, window->u);
  json_integers(json, "free", (size_t)window->count, in_free_space);
  json_end_object(json);
}

void field_json_write(const scene *shown, const snapshot *shot, const window_samples *window, sink *out) {
  json_writer json = {.out = out, .indented_levels = 2};
  json_begin_object(&json, NULL);
  json_number(&json, "time", shot->time);
  json_numbers(&json, "u", (size_t)shown->mesh->node_count, shot->u);
  json_numbers(&json, "phi", (size_t)shown->gamma->element_count, shot->phi);
  if (shot->current_density)
    json_numbers(&json, "current_density", (size_t)shown->mesh->triangle_count, shot->current_density);
  if (window->count) write_window(&shown->job->output.window, window, &json);
  json_end_object(&json);
  sink_text(out, "\n");
}
