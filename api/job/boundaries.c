/* `boundaries`: conditions. */
#include "api/job/reader.h"
#include "solver/base/numbers.h"

static const job_key keys[] = {{"value", FOR_DIFFUSION | FOR_MAGNETIC},
                               {"voltage", FOR_ELECTRIC},
                               {"flux", FOR_ALL},
                               {"transfer", FOR_DIFFUSION},
                               {"floating", FOR_DIFFUSION | FOR_ELECTRIC},
                               {"ambient", FOR_DIFFUSION},
                               {0}};

/* Of the keys above, in their order. */
static const condition_kind conditions[] = {CONDITION_VALUE, CONDITION_VALUE, CONDITION_FLUX, CONDITION_TRANSFER,
                                            CONDITION_FLOATING};
enum { CONDITION_KEYS = COUNT_OF(conditions) };

/* The index of the key that says what the condition is, or −1. */
static int find_condition(job_reader *r, job_node node, bool required) {
  const char *names[CONDITION_KEYS + 1] = {0};
  int indices[CONDITION_KEYS] = {0}, count = 0;
  for (int k = 0; k < CONDITION_KEYS; k++)
    if (keys[k].physics & r->physics) {
      names[count] = keys[k].name;
      indices[count++] = k;
    }
  const int found = read_one_of(r, node, names, required);
  return found < 0 ? -1 : indices[found];
}

static job_datum read_value_or_flux(job_reader *r, job_node node) {
  const char *word = cJSON_GetStringValue(node.json);
  if (!word || strcmp(word, "exact") != 0) return read_datum(r, node, EXPR_ANY, ANY_NUMBER, 0);
  if (!r->has_exact) job_refuse(r, node.place, "the job has no \"exact\" solution to take this from");
  return (job_datum){.exact = true, .given = true, .place = node.place};
}

static job_boundary read_boundary(job_reader *r, job_node node) {
  job_boundary out = {
      .name = text_format(r->pool, "%s", node.json->string), .place = node.place, .kind = CONDITION_FLUX};
  const int faults_before = r->fault_count;
  const int key = read_object(r, node, keys) ? find_condition(r, node, r->fault_count == faults_before) : -1;
  if (key < 0) return out;
  out.kind = conditions[key];
  const job_node data = job_member(r, node, keys[key].name), ambient = job_member(r, node, "ambient");
  const bool electric = r->physics == FOR_ELECTRIC;
  if (out.kind == CONDITION_TRANSFER) {
    out.transfer = read_datum(r, data, EXPR_SPACE | EXPR_NORMAL, NOT_NEGATIVE, 0);
    out.data = read_datum(r, ambient, EXPR_ANY, ANY_NUMBER, 0);
    return out;
  }
  if (ambient.json && r->physics & FOR_DIFFUSION) job_refuse(r, ambient.place, "\"ambient\" goes with \"transfer\"");
  if (out.kind == CONDITION_FLOATING)
    out.data = read_datum(r, data, electric ? EXPR_CONSTANT : EXPR_TIME, ANY_NUMBER, 0);
  else
    out.data = read_value_or_flux(r, data);
  if (electric && out.kind == CONDITION_FLUX && out.data.formula && (!out.data.is_constant || out.data.constant != 0))
    job_refuse(r, data.place,
               "in an electric job this must be 0, for a line of symmetry; a charge is {\"floating\": Q}");
  return out;
}

void read_boundaries(job_reader *r, job_node boundaries) {
  const int count = read_names(r, boundaries);
  job_boundary *out = ARRAY(r->pool, job_boundary, count);
  if (!out || count == 0) return;
  const cJSON *json = boundaries.json->child;
  for (int i = 0; json; i++, json = json->next) out[i] = read_boundary(r, job_child(r, boundaries, json, i));
  r->job->boundaries = out;
  r->job->boundary_count = count;
}
