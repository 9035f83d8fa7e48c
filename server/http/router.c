#include "server/http/router.h"

#include "api/base/text.h"
#include "server/http/guard.h"
#include "server/http/routes/routes.h"

const route routes[] = {
    {"GET", "/v1/jobs", list_jobs, NO_LANE, .parameters = (const char *[]){"status", "limit", "cursor", NULL}},
    {"POST", "/v1/jobs", submit_job, LANE_SUBMIT, .takes_job = true,
     .parameters = (const char *[]){"wait", "set", "preview", NULL}},
    {"GET", "/v1/jobs/{id}", get_job, NO_LANE, .parameters = (const char *[]){"wait", NULL}},
    {"DELETE", "/v1/jobs/{id}", delete_job, .lane = LANE_CHANGE},
    {"POST", "/v1/jobs/{id}/cancel", cancel_job, .lane = LANE_CHANGE},
    {"GET", "/v1/jobs/{id}/events", stream_events, .lane = NO_LANE},
    {"GET", "/v1/jobs/{id}/job.json", send_job_text, .lane = LANE_SUBMIT},
    {"GET", "/v1/jobs/{id}/results.zip", send_archive, .lane = LANE_PACK},
    {"GET", "/v1/jobs/{id}/{file}", send_job_file, .lane = NO_LANE},
    {"POST", "/v1/check", check_job, LANE_CHECK, .takes_job = true, .parameters = (const char *[]){"set", NULL}},
    {"GET", "/v1/examples", list_examples, .lane = NO_LANE},
    {"GET", "/v1/examples/{name}", send_example, .lane = NO_LANE},
    {"GET", "/v1/openapi.json", send_openapi, NO_LANE, .is_open = true},
    {"GET", "/v1/schemas/{name}", send_schema, NO_LANE, .is_open = true},
    {"GET", "/healthz", send_health, NO_LANE, .is_open = true},
    {"GET", "/metrics", send_metrics, .lane = NO_LANE},
    {"GET", "/", send_page, NO_LANE, .is_open = true},
    {"GET", "/assets/{name}", send_asset, NO_LANE, .is_open = true},
    {0},
};

static bool match_path(request *call, const char *pattern, const char *path) {
  while (*pattern) {
    if (*pattern != '{') {
      if (*pattern++ != *path++) return false;
      continue;
    }
    const size_t size = strcmp(pattern, "{file}") == 0 ? strlen(path) : strcspn(path, "/");
    if (size == 0) return false;
    *(strncmp(pattern, "{id}", strlen("{id}")) == 0 ? &call->id : &call->name) =
        text_format(&call->memory, "%.*s", (int)size, path);
    pattern = strchr(pattern, '}') + 1;
    path += size;
  }
  return *path == '\0';
}

static const route *first_route_of(request *call, const char *path) {
  for (const route *row = routes; row->path; row++)
    if (match_path(call, row->path, path)) return row;
  return NULL;
}

/* A proxy may pass the public URL's path on, or take it off. */
static const route *find_path(request *call) {
  const char *prefix = call->server->url.path;
  const size_t size = strlen(prefix);
  const route *found = size && strncmp(call->path, prefix, size) == 0 ? first_route_of(call, call->path + size) : NULL;
  return found ? found : first_route_of(call, call->path);
}

static const route *find_method(request *call, const route *first) {
  const char *method = strcmp(call->method, "HEAD") == 0 ? "GET" : call->method, *allowed = "";
  for (const route *row = first; row->path && strcmp(row->path, first->path) == 0; row++) {
    if (strcmp(row->method, method) == 0) return row;
    allowed = text_format(&call->memory, "%s%s%s%s", allowed, *allowed ? ", " : "", row->method,
                          strcmp(row->method, "GET") == 0 ? ", HEAD" : "");
  }
  reject(call, 405, "method-not-allowed", "%s takes %s", first->path, allowed);
  answer_header(call, "Allow", allowed);
  return NULL;
}

static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *key, const char *value) {
  (void)kind, (void)value;
  request *call = context;
  name_hint hint = {.typed = key};
  for (const char *const *known = call->route->parameters; *known; known++) {
    if (strcmp(*known, key) == 0 || !*key) return MHD_YES;
    name_hint_offer(&hint, *known);
  }
  reject(call, 400, "usage", "there is no query parameter \"%.200s\"%s", key, name_hint_text(&hint));
  return MHD_NO;
}

static void reject_path(request *call) {
  if (*call->path && strcmp(call->path, call->server->url.path) == 0) { /* the page's links need the final slash */
    answer_text(call, 308, NULL, &(sink){0});
    answer_location(call, "/");
  } else {
    reject(call, 404, "not-found", "there is nothing at %.200s; /v1/openapi.json lists the routes", call->path);
  }
}

void router_admit(request *call) {
  if (!guard_site(call)) return;
  const route *first = find_path(call);
  if (!first) return reject_path(call);
  const route *row = call->route = find_method(call, first);
  if (!row || (!row->is_open && !guard_token(call))) return;
  if (row->parameters) MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, check_parameter, call);
  call->step = row->step;
  call->lane = row->lane;
  if (row->takes_job && !call->status) upload_begin(call);
}
