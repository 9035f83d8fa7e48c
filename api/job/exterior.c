/* `exterior`: free space. */
#include "api/job/reader.h"

static void read_applied_field(job_reader *r, job_node node, job_datum field[2]) {
  const bool pair = cJSON_IsArray(node.json) && cJSON_GetArraySize(node.json) == 2;
  if (node.json && !pair) refuse_type(r, node, "a vector of two components");
  for (int k = 0; k < 2; k++) {
    const job_node component =
        pair ? job_child(r, node, cJSON_GetArrayItem(node.json, k), k) : (job_node){NULL, node.place};
    field[k] = read_datum(r, component, EXPR_TIME, ANY_NUMBER, 0);
  }
}

void read_exterior(job_reader *r, job_node node) {
  static const job_key keys[] = {{"far_field", FOR_ALL},
                                 {"radius", FOR_ALL},
                                 {"diffusion", FOR_DIFFUSION},
                                 {"jump", FOR_DIFFUSION},
                                 {"flux_jump", FOR_DIFFUSION},
                                 {"permittivity", FOR_ELECTRIC},
                                 {"applied_field", FOR_ELECTRIC | FOR_MAGNETIC},
                                 {0}};
  job_exterior *out = &r->job->exterior;
  const bool electric = r->job->physics == PHYSICS_ELECTRIC;
  out->outside = !node.json ? OUTSIDE_BY_BORDER : cJSON_IsFalse(node.json) ? OUTSIDE_NONE : OUTSIDE_OPEN;
  if (!cJSON_IsBool(node.json)) read_object(r, node, keys);

  out->coefficient = read_placed_number(r, job_member(r, node, electric ? "permittivity" : "diffusion"), POSITIVE, 1);
  out->jump = read_datum(r, job_member(r, node, "jump"), EXPR_ANY, ANY_NUMBER, 0);
  out->flux_jump = read_datum(r, job_member(r, node, "flux_jump"), EXPR_ANY, ANY_NUMBER, 0);
  read_applied_field(r, job_member(r, node, "applied_field"), out->applied_field);
  out->far_field =
      read_choice(r, job_member(r, node, "far_field"), far_field_words, electric ? FAR_FIELD_NEUTRAL : FAR_FIELD_LOG);
  out->radius = read_placed_number(r, job_member(r, node, "radius"), POSITIVE, 0);
  if (out->radius.given && out->far_field == FAR_FIELD_NEUTRAL)
    job_warn(r, "exterior.radius has no effect on a neutral far field; it goes with \"far_field\": \"log\".");
}
