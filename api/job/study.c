/* `study`: a convergence study, a sweep, or both. */
#include <limits.h>

#include "api/job/read.h"
#include "api/job/reader.h"

enum { MOST_LEVELS = 20, MOST_AXES = 64 };

double sweep_value(const job_study *study, int point, int axis) {
  for (int later = study->axis_count - 1; later > axis; later--) point /= study->axes[later].count;
  return study->axes[axis].values[point % study->axes[axis].count];
}

static void read_convergence(job_reader *r, job_node node) {
  static const job_key keys[] = {{"levels", FOR_ALL}, {"refine", FOR_ALL}, {0}};
  static const char *const words[] = {"both", "space", "time", NULL};
  enum { BOTH, SPACE, TIME };
  if (!read_object(r, node, keys)) return;
  job_study *study = &r->job->study;
  const job_node levels = job_member(r, node, "levels"), refine = job_member(r, node, "refine");
  job_require(r, levels);
  study->levels = read_integer(r, levels, 1, MOST_LEVELS, 1);
  const int what = read_choice(r, refine, words, BOTH);
  if (what == TIME && !r->has_time) job_refuse(r, refine.place, "a steady job has no time steps to refine");
  study->refine_space = what != TIME;
  study->refine_time = what != SPACE && r->has_time;
}

static job_sweep_axis read_axis(job_reader *r, job_node node, job_node parameters) {
  job_sweep_axis axis = {.parameter = text_format(r->pool, "%s", node.json->string)};
  const cJSON *known = job_member(r, parameters, axis.parameter).json;
  if (!known) {
    name_hint hint = {.typed = axis.parameter};
    if (cJSON_IsObject(parameters.json))
      cJSON_ArrayForEach (known, parameters.json) name_hint_offer(&hint, known->string);
    job_refuse(r, node.place, "\"%.200s\" is not among the job's \"parameters\"%s", axis.parameter,
               name_hint_text(&hint));
  } else if (cJSON_IsObject(known)) {
    job_refuse(r, node.place, "a waveform cannot be swept");
  }
  axis.values = read_numbers(r, node, &axis.count);
  if (axis.count == 0 && cJSON_IsArray(node.json)) job_refuse(r, node.place, "the list has no values");
  return axis;
}

static void read_sweep(job_reader *r, job_node node, job_node parameters) {
  const int count = read_names(r, node);
  if (cJSON_IsObject(node.json) && (count == 0 || count > MOST_AXES))
    job_refuse(r, node.place, "a sweep takes 1 to %d parameters, each with a list of values", MOST_AXES);
  job_sweep_axis *axes = ARRAY(r->pool, job_sweep_axis, count);
  if (!axes || count == 0 || count > MOST_AXES) return;
  double points = 1;
  const cJSON *json = node.json->child;
  for (int i = 0; json; i++, json = json->next) {
    axes[i] = read_axis(r, job_child(r, node, json, i), parameters);
    points *= axes[i].count;
  }
  if (!within_limit(r, LIMIT_SWEEP_POINTS, points, node.place)) return;
  if (points > INT_MAX) job_refuse(r, node.place, "%.15g points are more than the limit of %d", points, INT_MAX);
  r->job->study.axes = axes;
  r->job->study.axis_count = count;
  r->job->study.point_count = (int)fmin(points, INT_MAX);
}

void read_study(job_reader *r, job_node study, job_node parameters) {
  static const job_key keys[] = {{"sweep", FOR_ALL}, {"convergence", FOR_ALL}, {0}};
  if (!read_object(r, study, keys)) return;
  read_convergence(r, job_member(r, study, "convergence"));
  read_sweep(r, job_member(r, study, "sweep"), parameters);
}
