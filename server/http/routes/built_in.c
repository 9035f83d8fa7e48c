/* What is built into the program: the page, the examples and the descriptions. */
#include <zlib.h>

#include "api/base/text.h"
#include "api/embedded.h"
#include "server/base/media.h"
#include "server/http/download.h"
#include "server/http/routes/routes.h"

extern const embedded_file embedded_page[];

static const char PAGE_POLICY[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' data: blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static void send_embedded(request *call, const embedded_file *files, const char *name, const char *what) {
  const embedded_file *file = embedded_find(files, name);
  if (!file) {
    name_hint hint = {.typed = name};
    for (file = files; file->name; file++) name_hint_offer(&hint, file->name);
    return reject(call, 404, "not-found", "there is no %s \"%.200s\"%s", what, name, name_hint_text(&hint));
  }
  const media *kind = media_of(file->name);
  const char *version =
      text_format(&call->memory, "%zx-%lx", file->size, crc32_z(0, (const Bytef *)file->bytes, file->size));
  answer_download(call, 200,
                  &(download){.type = kind->type,
                              .compressible = kind->compressible,
                              .version = version,
                              .bytes = file->bytes,
                              .size = file->size,
                              .file = -1});
}

void send_page(request *call) {
  send_embedded(call, embedded_page, "index.html", "page");
  answer_header(call, "Content-Security-Policy", PAGE_POLICY);
  answer_header(call, "Referrer-Policy", "no-referrer");
}

void send_asset(request *call) { send_embedded(call, embedded_page, call->name, "asset"); }
void send_example(request *call) { send_embedded(call, embedded_examples, call->name, "example"); }
void send_openapi(request *call) { send_embedded(call, embedded_schemas, "openapi.json", "description"); }

void send_schema(request *call) { send_embedded(call, embedded_schemas, call->name, "schema"); }

void list_examples(request *call) {
  SCOPED(sink_free) sink text = {0};
  json_writer json = {.out = &text, .indented_levels = 2};
  json_begin_object(&json, NULL);
  json_begin_array(&json, "examples");
  for (const embedded_file *file = embedded_examples; file->name; file++) {
    json_begin_object(&json, NULL);
    json_string(&json, "name", example_name(file, &call->memory));
    json_string(&json, "description", example_description(file, &call->memory));
    json_end_object(&json);
  }
  json_end_array(&json);
  json_end_object(&json);
  sink_text(&text, "\n");
  answer_text(call, 200, "application/json", &text);
}

void send_health(request *call) {
  if (call->server->stopping) return reject_for_stop(call);
  SCOPED(sink_free) sink text = {0};
  sink_text(&text, "{\"status\": \"ok\", \"version\": \"" FEMBEM_VERSION "\"}\n");
  answer_text(call, 200, "application/json", &text);
}
