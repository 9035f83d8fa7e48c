/* Numbers, words, points and data. */
#include "api/job/reader.h"

/* NULL if it is at fault. `variables` is a set of EXPR_…. */
static const expr *read_formula(job_reader *r, job_node node, unsigned variables) {
  const char *text = node.json->valuestring;
  if (r->faults->omitted) r->fault_count++; /* There is no room to list what is wrong with it. */
  if (r->faults->omitted || !within_limit(r, LIMIT_EXPRESSION, (double)strlen(text), node.place)) return NULL;
  fembem_error err;
  const expr *formula = NULL;
  const fembem_status status = expr_parse(r->job->scope, text, variables, &formula, &err);
  if (status != FEMBEM_OK && r->fault_count && expr_fault_is_inherited(r->job->scope)) {
    r->fault_count++;
    return NULL;
  }
  return accept_status(r, node.place, status, &err) ? formula : NULL;
}

/* The value, or NaN. */
static double in_range(job_reader *r, const char *place, double value, number_range range) {
  if (!isfinite(value))
    job_refuse(r, place, "this is %s; it must be a finite number", isnan(value) ? "not a number" : "infinite");
  else if (range == POSITIVE && value <= 0)
    job_refuse(r, place, "this is %.15g; it must be positive", value);
  else if (range == NOT_NEGATIVE && value < 0)
    job_refuse(r, place, "this is %.15g; it cannot be negative", value);
  else
    return value;
  return NAN;
}

double read_number(job_reader *r, job_node node, number_range range, double otherwise) {
  if (!node.json) return otherwise;
  if (cJSON_IsNumber(node.json)) return in_range(r, node.place, node.json->valuedouble, range);
  if (!cJSON_IsString(node.json)) {
    refuse_type(r, node, "a number");
    return NAN;
  }
  const expr *formula = read_formula(r, node, EXPR_CONSTANT);
  return formula ? in_range(r, node.place, expr_constant(formula), range) : NAN;
}

job_number read_placed_number(job_reader *r, job_node node, number_range range, double otherwise) {
  return (job_number){read_number(r, node, range, otherwise), node.json != NULL, node.place};
}

int read_integer(job_reader *r, job_node node, int least, int most, int otherwise) {
  if (!node.json) return otherwise;
  const double value = read_number(r, node, ANY_NUMBER, 0), whole = round(value);
  if (isnan(value)) return otherwise;
  if (fabs(value - whole) > 1e-12 * fabs(whole)) /* "0.3 / 0.1" is whole */
    job_refuse(r, node.place, "this is %.15g; it must be a whole number", value);
  else if (whole < least)
    job_refuse(r, node.place, "this is %.15g; it must be at least %d", value, least);
  else if (whole > most)
    job_refuse(r, node.place, "this is %.15g; the limit is %d", value, most);
  else
    return (int)whole;
  return otherwise;
}

bool read_bool(job_reader *r, job_node node, bool otherwise) {
  if (cJSON_IsBool(node.json)) return cJSON_IsTrue(node.json);
  if (node.json) refuse_type(r, node, "true or false");
  return otherwise;
}

const char *read_text(job_reader *r, job_node node, const char *otherwise) {
  if (cJSON_IsString(node.json)) return text_format(r->pool, "%s", node.json->valuestring);
  if (node.json) refuse_type(r, node, "a string");
  return otherwise;
}

int read_choice(job_reader *r, job_node node, const char *const *words, int otherwise) {
  const char *word = read_text(r, node, NULL);
  if (!word) return otherwise;
  for (int k = 0; words[k]; k++)
    if (strcmp(words[k], word) == 0) return k;
  name_hint hint = {.typed = word};
  for (int k = 0; words[k]; k++) name_hint_offer(&hint, words[k]);
  job_refuse(r, node.place, "\"%.200s\" is not one of %s%s", word, hint.list,
             hint.nearest ? name_hint_text(&hint) : "");
  return otherwise;
}

/* A list may hold millions of these, so they are read without making their pointers. */
static bool is_plain_number(const cJSON *json) { return cJSON_IsNumber(json) && isfinite(json->valuedouble); }
static bool is_pair(const cJSON *json) { return cJSON_IsArray(json) && cJSON_GetArraySize(json) == 2; }

static double read_item(job_reader *r, job_node list, const cJSON *json, int index) {
  if (is_plain_number(json)) return json->valuedouble;
  SCRATCH(scratch);
  const job_node item = {json, text_format(&scratch, "%s/%d", list.place, index)};
  r->pool->failed |= scratch.failed;
  return read_number(r, item, ANY_NUMBER, 0);
}

static vec2 read_pair(job_reader *r, job_node node, const char *pair) {
  if (!is_pair(node.json)) {
    refuse_type(r, node, pair);
    return (vec2){NAN, NAN};
  }
  const double x = read_item(r, node, node.json->child, 0);
  return (vec2){x, read_item(r, node, node.json->child->next, 1)};
}

vec2 read_point(job_reader *r, job_node node) {
  return job_require(r, node) ? read_pair(r, node, "a point [x, y]") : (vec2){NAN, NAN};
}

void read_corners(job_reader *r, job_node object, vec2 *from, vec2 *to) {
  const vec2 a = read_point(r, job_member(r, object, "from")), b = read_point(r, job_member(r, object, "to"));
  if (a.x == b.x || a.y == b.y)
    job_refuse(r, object.place, "\"from\" and \"to\" have the same %s, so this has no area", a.x == b.x ? "x" : "y");
  *from = (vec2){fmin(a.x, b.x), fmin(a.y, b.y)};
  *to = (vec2){fmax(a.x, b.x), fmax(a.y, b.y)};
}

const double *read_numbers(job_reader *r, job_node node, int *count) {
  const int length = read_list(r, node, "a list of numbers");
  double *values = ARRAY(r->pool, double, length);
  *count = values ? length : 0;
  const cJSON *json = *count ? node.json->child : NULL;
  for (int i = 0; json; i++, json = json->next) values[i] = read_item(r, node, json, i);
  return values;
}

const vec2 *read_pairs(job_reader *r, job_node node, const char *pair, int *count) {
  const int length = read_list(r, node, text_format(r->pool, "a list [%s, …]", pair));
  vec2 *pairs = ARRAY(r->pool, vec2, length);
  *count = pairs ? length : 0;
  const cJSON *json = *count ? node.json->child : NULL;
  for (int i = 0; json; i++, json = json->next) {
    SCRATCH(scratch);
    const bool plain = is_pair(json) && is_plain_number(json->child) && is_plain_number(json->child->next);
    pairs[i] = read_pair(r, (job_node){json, plain ? "" : text_format(&scratch, "%s/%d", node.place, i)}, pair);
    r->pool->failed |= scratch.failed;
  }
  return pairs;
}

job_datum read_datum(job_reader *r, job_node node, unsigned variables, number_range range, double otherwise) {
  job_datum out = {.given = node.json != NULL, .place = node.place};
  if (!node.json || cJSON_IsNumber(node.json))
    out.formula = expr_number(r->job->scope, node.json ? node.json->valuedouble : otherwise);
  else if (cJSON_IsString(node.json))
    out.formula = read_formula(r, node, variables);
  else if (cJSON_IsObject(node.json) && variables & EXPR_TIME)
    out.formula = read_waveform(r, node);
  else
    refuse_type(r, node, variables & EXPR_TIME ? "a number, an expression or a waveform" : "a number or an expression");
  if (!out.formula) {
    if (r->fault_count == 0) r->pool->failed = true;
    return out;
  }
  out.is_constant = expr_variables(out.formula) == EXPR_CONSTANT;
  if (out.is_constant) out.constant = in_range(r, node.place, expr_constant(out.formula), range);
  if (expr_variables(out.formula) & EXPR_TIME && !r->first_use_of_time) r->first_use_of_time = node.place;
  return out;
}
