#include "server/http/request.h"

#include "api/base/text.h"
#include "server/base/log.h"
#include "server/http/download.h"

const char *request_header(const request *call, const char *name) {
  return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

const char *request_parameter(const request *call, const char *name) {
  const char *value = NULL;
  if (!MHD_lookup_connection_value_n(call->connection, MHD_GET_ARGUMENT_KIND, name, strlen(name), &value, NULL))
    return NULL;
  return value ? value : "";
}

bool request_is_wanted(const request *call) {
  return !call->server->stopping && !socket_has_hung_up(connection_socket(call->connection));
}

void answer_header(request *call, const char *name, const char *value) {
  if (!call->response) return;
  const char *old = MHD_get_response_header(call->response, name);
  if (old) MHD_del_response_header(call->response, name, old);
  MHD_add_response_header(call->response, name, value);
}

void answer(request *call, unsigned status, const char *type, struct MHD_Response *response) {
  call->status = status;
  call->response = response;
  if (type) answer_header(call, "Content-Type", type);
  answer_header(call, "Cache-Control", "no-store");
  /* Users' text must never run as a part of this site, whatever a browser makes of a file. */
  answer_header(call, "X-Content-Type-Options", "nosniff");
  answer_header(call, "Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; sandbox");
  answer_header(call, "Cross-Origin-Resource-Policy", "same-origin");
}

void answer_text(request *call, unsigned status, const char *type, sink *text) {
  answer_download(call, status, &(download){.type = type, .compressible = true, .text = text, .file = -1});
}

void answer_location(request *call, const char *path) {
  const public_url *url = &call->server->url;
  answer_header(call, "Location", text_format(&call->memory, "%s%s%s", url->origin, url->path, path));
}

void reject(request *call, unsigned status, const char *code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *detail = text_vformat(&call->memory, format, arguments);
  va_end(arguments);

  SCOPED(sink_free) sink text = {0};
  json_writer json = {.out = &text, .indented_levels = 1};
  json_begin_object(&json, NULL);
  json_string(&json, "title", MHD_get_reason_phrase_for(status));
  json_number(&json, "status", status);
  json_string(&json, "code", code);
  json_string(&json, "detail", detail);
  json_begin_array(&json, "errors");
  json_end_array(&json);
  json_end_object(&json);
  sink_text(&text, "\n");
  answer_text(call, status, "application/problem+json", &text);
}

void reject_faults(request *call, const fault_list *faults) {
  SCOPED(sink_free) sink text = {0};
  faults_write_json(faults, &text);
  answer_text(call, faults_class(faults)->http_status, "application/problem+json", &text);
}

bool reject_failure(request *call, fembem_status status, const fembem_error *err) {
  if (status == FEMBEM_OK) return false;
  log_line("%s", err->message);
  if (status == FEMBEM_NO_MEMORY)
    reject_for_memory(call);
  else
    reject(call, status == FEMBEM_LIMIT ? 507 : 500, "storage", "%s", err->message);
  return true;
}

void reject_for_stop(request *call) {
  reject(call, 503, "stopping", "the daemon is stopping");
  answer_header(call, "Retry-After", "5");
}

void reject_for_memory(request *call) {
  reject(call, 503, "no-memory", "the daemon has no memory to spare just now");
  answer_header(call, "Retry-After", "5");
}
