/* `mesh`: how to mesh the shapes, or a mesh of the job's own. */
#include "api/job/reader.h"

enum { MOST_REFINEMENTS = 20 };

/* Of what the indices of a list are. */
typedef struct {
  const char *what, *item; /* "node", "a triangle [i, j, k]" */
  int width;               /* indices to an item; 1 for a plain list */
  int bound;
} index_list;

static bool is_index(const cJSON *json, int bound) {
  return cJSON_IsNumber(json) && json->valuedouble >= 0 && json->valuedouble < bound &&
         json->valuedouble == floor(json->valuedouble);
}

static void refuse_index(job_reader *r, job_node item, const cJSON *json, const index_list *kind) {
  if (cJSON_IsNumber(json))
    job_refuse(r, item.place, "there is no %s %.15g: the mesh has %d, counted from 0", kind->what, json->valuedouble,
               kind->bound);
  else
    refuse_type(r, (job_node){json, item.place}, text_format(r->pool, "the number of a %s", kind->what));
}

static const int *read_indices(job_reader *r, job_node node, const index_list *kind, int *count) {
  const int length = read_list(r, node, "a list");
  int *indices = ARRAY(r->pool, int, (size_t)length * kind->width), *next = indices;
  *count = indices ? length : 0;
  const cJSON *item = *count ? node.json->child : NULL;
  for (int i = 0; item && !r->faults->omitted; i++, item = item->next) {
    if (kind->width > 1 && (!cJSON_IsArray(item) || cJSON_GetArraySize(item) != kind->width)) {
      refuse_type(r, job_child(r, node, item, i), kind->item);
      continue;
    }
    const cJSON *json = kind->width > 1 ? item->child : item;
    for (int k = 0; k < kind->width; k++, json = json->next) {
      if (is_index(json, kind->bound))
        *next++ = (int)json->valuedouble;
      else
        refuse_index(r, job_child(r, node, item, i), json, kind);
    }
  }
  return indices;
}

static const job_mesh_group *read_groups(job_reader *r, job_node node, const index_list *kind, int *count) {
  const int length = read_names(r, node);
  job_mesh_group *groups = ARRAY(r->pool, job_mesh_group, length);
  *count = groups ? length : 0;
  const cJSON *json = *count ? node.json->child : NULL;
  for (int i = 0; json; i++, json = json->next) {
    const job_node group = job_child(r, node, json, i);
    groups[i] = (job_mesh_group){.name = text_format(r->pool, "%s", json->string), .place = group.place};
    groups[i].indices = read_indices(r, group, kind, &groups[i].count);
  }
  return groups;
}

static void read_inline_mesh(job_reader *r, job_node node, job_mesh *mesh) {
  const job_node nodes = job_member(r, node, "nodes"), triangles = job_member(r, node, "triangles");
  job_require(r, triangles);
  if (!job_require(r, nodes)) return;
  mesh->nodes = read_pairs(r, nodes, "[x, y]", &mesh->node_count);
  if (mesh->node_count == 0 && cJSON_IsArray(nodes.json)) job_refuse(r, nodes.place, "the mesh has no nodes");
  if (mesh->node_count == 0 || !within_limit(r, LIMIT_NODES, mesh->node_count, nodes.place)) return;

  const index_list corners = {"node", "a triangle [i, j, k]", 3, mesh->node_count};
  mesh->triangles = (const int(*)[3])read_indices(r, triangles, &corners, &mesh->triangle_count);
  const index_list areas = {"triangle", NULL, 1, mesh->triangle_count};
  mesh->regions = read_groups(r, job_member(r, node, "regions"), &areas, &mesh->region_count);
  const index_list edges = {"node", "an edge [i, j]", 2, mesh->node_count};
  mesh->boundaries = read_groups(r, job_member(r, node, "boundaries"), &edges, &mesh->boundary_count);
}

static void refuse_members(job_reader *r, job_node node, const char *const *keys, const char *reason) {
  for (; *keys; keys++) {
    const job_node extra = job_member(r, node, *keys);
    if (extra.json) job_refuse(r, extra.place, "\"%s\" %s", *keys, reason);
  }
}

static void read_sizes(job_reader *r, job_node node, job_mesh *mesh) {
  static const char *const kinds[] = {[JOB_MESH_TRIANGLES] = "triangles", [JOB_MESH_GRID] = "grid", NULL};
  mesh->kind = read_choice(r, job_member(r, node, "kind"), kinds, JOB_MESH_TRIANGLES);
  if (mesh->kind == JOB_MESH_GRID) job_require(r, job_member(r, node, "size"));
}

void read_mesh(job_reader *r, job_node node, job_node shapes) {
  /* "interface" is what mesh.json adds to an inline mesh. It is found anew. */
  static const job_key keys[] = {{"size", FOR_ALL},
                                 {"tolerance", FOR_ALL},
                                 {"kind", FOR_ALL},
                                 {"refine", FOR_ALL},
                                 {"file", FOR_ALL},
                                 {"nodes", FOR_ALL},
                                 {"triangles", FOR_ALL},
                                 {"regions", FOR_ALL},
                                 {"boundaries", FOR_ALL},
                                 {"interface", FOR_ALL},
                                 {0}};
  static const char *const of_shapes[] = {"kind", "size", NULL};
  static const char *const of_inline[] = {"nodes", "triangles", "regions", "boundaries", "interface", NULL};
  job_mesh *mesh = &r->job->mesh;
  mesh->given = read_object(r, node, keys);
  mesh->size = read_placed_number(r, job_member(r, node, "size"), POSITIVE, 0);
  mesh->tolerance = read_placed_number(r, job_member(r, node, "tolerance"), POSITIVE, 0);
  if (mesh->tolerance.value >= 1)
    job_refuse(r, mesh->tolerance.place, "this is a relative error, so it must be below 1");
  mesh->refine = read_integer(r, job_member(r, node, "refine"), 0, MOST_REFINEMENTS, 0);

  const job_node file = job_member(r, node, "file");
  if (file.json) {
    mesh->kind = JOB_MESH_FILE;
    mesh->file_bytes = read_file(r, file, &mesh->file_size);
    mesh->file_name = mesh->file_bytes ? read_text(r, file, "") : "";
    refuse_members(r, node, of_inline, "belongs to an inline mesh, not to a mesh file");
  } else if (job_member(r, node, "nodes").json || job_member(r, node, "triangles").json) {
    mesh->kind = JOB_MESH_INLINE;
    read_inline_mesh(r, node, mesh);
  } else {
    read_sizes(r, node, mesh);
    refuse_members(r, node, of_inline, "belongs to an inline mesh, which has \"nodes\" and \"triangles\"");
    if (!shapes.json || (cJSON_IsArray(shapes.json) && !shapes.json->child))
      job_refuse(r, shapes.place,
                 "the job has no geometry: give \"shapes\", or a \"mesh\" with a \"file\" or \"nodes\"");
    return;
  }
  refuse_members(r, node, of_shapes,
                 "is for meshing shapes; a given mesh is made finer by \"refine\" or \"tolerance\"");
  if (r->job->shape_count)
    job_refuse(r, shapes.place, "the mesh brings its own geometry, so the job cannot have shapes too");
}
