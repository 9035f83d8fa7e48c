/* `output`: what is sampled, and when. */
#include "api/job/reader.h"

enum { USUAL_SAMPLES = 101, MOST_LINE_SAMPLES = 1000000, MOST_WINDOW_SAMPLES = 4097 };

/* A time of the job's span. One that misses an end by rounding is moved onto it. */
static double within_span(job_reader *r, const char *place, double t) {
  const double end = r->job->time.end, slack = 1e-12 * end;
  if (!r->has_time && fabs(t) > 0)
    job_refuse(r, place, "the job has no \"time\", so its only time is 0");
  else if (t < -slack || t > end + slack)
    job_refuse(r, place, "%.15g is outside the job's time, which runs from 0 to %.15g", t, end);
  return t < 0 ? 0 : t > end ? end : t;
}

static void read_snapshots(job_reader *r, job_node node, job_output *out) {
  static const char *const words[] = {"all", NULL};
  const job_time *time = &r->job->time;
  if (!node.json || cJSON_IsString(node.json)) {
    out->all_snapshots = read_choice(r, node, words, -1) == 0;
    out->snapshot_count = out->all_snapshots ? time->steps + 1 : 1;
    out->snapshots = time->times + (out->all_snapshots ? 0 : time->steps);
    return;
  }
  double *times = (double *)read_numbers(r, node, &out->snapshot_count);
  for (int i = 0; i < out->snapshot_count; i++)
    if (!(times[i] >= 0 && times[i] <= time->end))
      times[i] = within_span(r, text_format(r->pool, "%s/%d", node.place, i), times[i]);
  out->snapshots = times;
}

static job_probe read_probe(job_reader *r, job_node node) {
  static const job_key keys[] = {{"point", FOR_ALL}, {"region", FOR_ALL}, {0}};
  job_probe probe = {.name = text_format(r->pool, "%s", node.json->string), .place = node.place};
  const bool object = cJSON_IsObject(node.json) && read_object(r, node, keys);
  probe.point = read_point(r, object ? job_member(r, node, "point") : node);
  if (object) probe.region = read_text(r, job_member(r, node, "region"), NULL);
  return probe;
}

static job_line read_line(job_reader *r, job_node node) {
  static const job_key keys[] = {{"from", FOR_ALL}, {"to", FOR_ALL}, {"samples", FOR_ALL}, {0}};
  job_line line = {.name = text_format(r->pool, "%s", node.json->string), .place = node.place};
  if (!read_object(r, node, keys)) return line;
  line.from = read_point(r, job_member(r, node, "from"));
  line.to = read_point(r, job_member(r, node, "to"));
  line.samples = read_integer(r, job_member(r, node, "samples"), 2, MOST_LINE_SAMPLES, USUAL_SAMPLES);
  return line;
}

static void read_probes_and_lines(job_reader *r, job_node probes, job_node lines, job_output *out) {
  const int probe_count = read_names(r, probes), line_count = read_names(r, lines);
  job_probe *probe = ARRAY(r->pool, job_probe, probe_count);
  job_line *line = ARRAY(r->pool, job_line, line_count);
  if (r->pool->failed) return;
  for (const cJSON *json = probe_count ? probes.json->child : NULL; json; json = json->next)
    probe[out->probe_count++] = read_probe(r, job_child(r, probes, json, 0));
  for (const cJSON *json = line_count ? lines.json->child : NULL; json; json = json->next)
    line[out->line_count++] = read_line(r, job_child(r, lines, json, 0));
  out->probes = probe;
  out->lines = line;
}

/* `samples` is [nx, ny], or the number along the longer side. */
static void read_window(job_reader *r, job_node node, job_window *window) {
  static const job_key keys[] = {{"from", FOR_ALL}, {"to", FOR_ALL}, {"samples", FOR_ALL}, {0}};
  window->given = read_object(r, node, keys);
  if (!window->given) return;
  read_corners(r, node, &window->from, &window->to);
  const double sides[] = {window->to.x - window->from.x, window->to.y - window->from.y};
  if (isinf(sides[0] + sides[1])) job_refuse(r, node.place, "the window is too large");
  const job_node samples = job_member(r, node, "samples");
  const bool pair = cJSON_IsArray(samples.json) && cJSON_GetArraySize(samples.json) == 2;
  const int most = pair ? 0 : read_integer(r, samples, 2, MOST_WINDOW_SAMPLES, USUAL_SAMPLES);
  for (int k = 0; k < 2; k++)
    window->samples[k] =
        pair ? read_integer(r, job_child(r, samples, cJSON_GetArrayItem(samples.json, k), k), 2, MOST_WINDOW_SAMPLES, 2)
             : 1 + (int)fmax(1, round((most - 1) * (sides[k] / fmax(sides[0], sides[1]))));
}

static void read_statistics(job_reader *r, job_node node, job_output *out) {
  static const job_key keys[] = {{"from", FOR_ALL}, {"to", FOR_ALL}, {0}};
  out->statistics.given = read_object(r, node, keys);
  if (!out->statistics.given) return;
  if (!r->has_time) {
    job_refuse(r, node.place, "the job has no \"time\" to take statistics over");
    return;
  }
  const job_node from = job_member(r, node, "from"), to = job_member(r, node, "to");
  out->statistics.from = within_span(r, from.place, read_number(r, from, ANY_NUMBER, 0));
  out->statistics.to = within_span(r, to.place, read_number(r, to, ANY_NUMBER, r->job->time.end));
  if (out->statistics.from >= out->statistics.to) job_refuse(r, node.place, "\"from\" must be earlier than \"to\"");
}

static const char *read_ground(job_reader *r, job_node node) {
  const char *name = read_text(r, node, NULL);
  if (!name) return "";
  name_hint hint = {.typed = name};
  for (int i = 0; i < r->job->boundary_count; i++) {
    const job_boundary *boundary = &r->job->boundaries[i];
    if (boundary->kind != CONDITION_VALUE) continue;
    if (strcmp(boundary->name, name) == 0) return name;
    name_hint_offer(&hint, boundary->name);
  }
  job_refuse(r, node.place, "\"%.200s\" is not a boundary with a \"voltage\"%s", name, name_hint_text(&hint));
  return name;
}

static void read_transmission_line(job_reader *r, job_node node, job_output *out) {
  static const job_key keys[] = {{"ground", FOR_ALL}, {0}};
  out->transmission_line.given = r->physics & FOR_ELECTRIC && read_object(r, node, keys);
  if (!out->transmission_line.given) return;
  const job_node ground = job_member(r, node, "ground");
  const bool list = cJSON_IsArray(ground.json);
  const int count = list ? cJSON_GetArraySize(ground.json) : 1;
  const char **names = ARRAY(r->pool, const char *, count);
  if (!job_require(r, ground) || !names) return;
  if (count == 0) job_refuse(r, ground.place, "the list has no names");
  if (!list) names[0] = read_ground(r, ground);
  const cJSON *json = list ? ground.json->child : NULL;
  for (int i = 0; json && !r->faults->omitted; i++, json = json->next)
    names[i] = read_ground(r, job_child(r, ground, json, i));
  out->transmission_line.ground = names;
  out->transmission_line.ground_count = count;
}

void read_output(job_reader *r, job_node node) {
  static const job_key keys[] = {{"probes", FOR_ALL},
                                 {"snapshots", FOR_ALL},
                                 {"lines", FOR_ALL},
                                 {"window", FOR_ALL},
                                 {"statistics", FOR_ALL},
                                 {"transmission_line", FOR_ELECTRIC},
                                 {0}};
  job_output *out = &r->job->output;
  read_object(r, node, keys);
  read_snapshots(r, job_member(r, node, "snapshots"), out);
  read_probes_and_lines(r, job_member(r, node, "probes"), job_member(r, node, "lines"), out);
  read_window(r, job_member(r, node, "window"), &out->window);
  read_statistics(r, job_member(r, node, "statistics"), out);
  read_transmission_line(r, job_member(r, node, "transmission_line"), out);
}
