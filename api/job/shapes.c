/* `shapes`. */
#include "api/job/reader.h"

static void read_rectangle(job_reader *r, job_node node, job_shape *shape) {
  static const job_key keys[] = {{"from", FOR_ALL}, {"to", FOR_ALL}, {0}};
  if (read_object(r, node, keys)) read_corners(r, node, &shape->from, &shape->to);
}

static void read_circle(job_reader *r, job_node node, job_shape *shape) {
  static const job_key keys[] = {{"center", FOR_ALL}, {"radius", FOR_ALL}, {0}};
  if (!read_object(r, node, keys)) return;
  shape->center = read_point(r, job_member(r, node, "center"));
  const job_node radius = job_member(r, node, "radius");
  job_require(r, radius);
  shape->radii.x = shape->radii.y = read_number(r, radius, POSITIVE, NAN);
}

static void read_ellipse(job_reader *r, job_node node, job_shape *shape) {
  static const job_key keys[] = {{"center", FOR_ALL}, {"radii", FOR_ALL}, {0}};
  if (!read_object(r, node, keys)) return;
  shape->center = read_point(r, job_member(r, node, "center"));
  const job_node radii = job_member(r, node, "radii");
  shape->radii = read_point(r, radii);
  if (shape->radii.x <= 0 || shape->radii.y <= 0) job_refuse(r, radii.place, "both radii must be positive");
}

static void read_path(job_reader *r, job_node node, job_shape *shape) {
  const int least = shape->kind == JOB_POLYGON ? 3 : 2;
  shape->points = read_pairs(r, node, "[x, y]", &shape->point_count);
  if (cJSON_IsArray(node.json) && shape->point_count < least)
    job_refuse(r, node.place, "this needs at least %d points", least);
  within_limit(r, LIMIT_NODES, shape->point_count, node.place);
}

static job_shape read_shape(job_reader *r, job_node node) {
  static const job_key keys[] = {{"name", FOR_ALL},    {"rectangle", FOR_ALL}, {"circle", FOR_ALL},
                                 {"ellipse", FOR_ALL}, {"polygon", FOR_ALL},   {"line", FOR_ALL},
                                 {"hole", FOR_ALL},    {"size", FOR_ALL},      {0}};
  static const char *const forms[] = {"rectangle", "circle", "ellipse", "polygon", "line", NULL};
  static void (*const readers[])(job_reader *, job_node, job_shape *) = {read_rectangle, read_circle, read_ellipse,
                                                                         read_path, read_path};
  job_shape shape = {.name = "", .place = node.place};
  if (!read_object(r, node, keys)) return shape;
  const job_node name = job_member(r, node, "name"), hole = job_member(r, node, "hole");
  job_require(r, name);
  shape.name = read_text(r, name, "");
  if (cJSON_IsString(name.json) && !name.json->valuestring[0]) job_refuse(r, name.place, "a name cannot be empty");
  shape.hole = read_bool(r, hole, false);
  shape.size = read_placed_number(r, job_member(r, node, "size"), POSITIVE, 0);

  const int form = read_one_of(r, node, forms, true);
  if (form < 0) return shape;
  const job_node geometry = job_member(r, node, forms[form]);
  shape.kind = form;
  readers[form](r, geometry, &shape);
  if (shape.kind == JOB_LINE && shape.hole) job_refuse(r, hole.place, "a line has no inside, so it cannot be a hole");
  return shape;
}

void read_shapes(job_reader *r, job_node shapes) {
  const int count = read_list(r, shapes, "a list of shapes");
  if (!within_count(r, count, MOST_NAMES, "shapes", shapes.place)) return;
  job_shape *out = ARRAY(r->pool, job_shape, count);
  if (!out || count == 0) return;
  const cJSON *json = shapes.json->child;
  for (int i = 0; json; i++, json = json->next) out[i] = read_shape(r, job_child(r, shapes, json, i));
  r->job->shapes = out;
  r->job->shape_count = count;
}
