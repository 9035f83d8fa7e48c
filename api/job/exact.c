/* `exact`: the solution as formulas. */
#include "api/job/reader.h"

static job_datum read_solution(job_reader *r, job_node node) {
  if (cJSON_IsObject(node.json)) {
    refuse_type(r, node, "a number or an expression");
    node.json = NULL;
  }
  return read_datum(r, node, EXPR_SPACE | EXPR_TIME, ANY_NUMBER, 0);
}

void read_exact(job_reader *r, job_node node) {
  static const job_key keys[] = {{"interior", FOR_ALL}, {"exterior", FOR_ALL}, {0}};
  job_exact *exact = &r->job->exact;
  exact->given = r->physics & FOR_DIFFUSION && read_object(r, node, keys);
  if (!exact->given) return;
  exact->exterior = read_solution(r, job_member(r, node, "exterior"));

  const job_node interior = job_member(r, node, "interior");
  const bool by_region = cJSON_IsObject(interior.json);
  const int count = by_region ? read_names(r, interior) : 1;
  job_exact_interior *out = ARRAY(r->pool, job_exact_interior, count);
  if (!job_require(r, interior) || !out) return;
  if (by_region && !interior.json->child) job_refuse(r, interior.place, "this names no region");
  if (!by_region) out->u = read_solution(r, interior);
  const cJSON *json = by_region && count ? interior.json->child : NULL;
  for (int i = 0; json; i++, json = json->next)
    out[i] = (job_exact_interior){text_format(r->pool, "%s", json->string),
                                  read_solution(r, job_child(r, interior, json, i))};
  exact->interior = out;
  exact->interior_count = count;
}
