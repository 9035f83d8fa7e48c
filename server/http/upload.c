#include "server/http/upload.h"

#include <stdlib.h>

#include "api/base/text.h"
#include "server/http/request.h"

enum { MOST_PARTS = 1000, MULTIPART_BUFFER = 16384, BODIES_AT_ONCE = 4 };
static const double LEAST_ROOM_FOR_BODIES = 256e6;

typedef struct upload_part {
  const char *file; /* its name as it was sent; NULL for the job */
  sink bytes;
  struct upload_part *previous;
} upload_part;

static bool fits(request *call, double size) {
  SCOPED(faults_free) fault_list faults = {0};
  if (limits_check(&call->server->config->limits, LIMIT_BODY, size, "", &faults) == FEMBEM_OK) return true;
  reject_faults(call, &faults);
  return false;
}

static bool add_part(request *call, const char *file) {
  upload_part *part = ARRAY(&call->memory, upload_part, 1);
  if (++call->body.part_count > MOST_PARTS) {
    reject(call, 413, "limit", "a body may have up to %d parts", MOST_PARTS);
  } else if (!part) {
    reject_for_memory(call);
  } else {
    *part = (upload_part){.file = file ? text_format(&call->memory, "%s", file) : NULL, .previous = call->body.last};
    call->body.last = part;
  }
  return !call->status;
}

static bool is_named(const upload_part *part, const char *file) {
  return file && part->file ? strcmp(part->file, file) == 0 : file == part->file;
}

static enum MHD_Result take_piece(void *context, enum MHD_ValueKind kind, const char *key, const char *filename,
                                  const char *type, const char *encoding, const char *bytes, uint64_t offset,
                                  size_t size) {
  (void)kind, (void)type, (void)encoding;
  request *call = context;
  if (!key) key = "";
  const char *file = strcmp(key, "job") == 0 ? NULL : filename && *filename ? filename : key;
  const upload_part *last = call->body.last;
  /* A part may start with a piece of no bytes. */
  const bool is_new = !last || (offset == 0 && (last->bytes.size > 0 || !is_named(last, file)));
  if (is_new && !add_part(call, file)) return MHD_NO;
  sink_write(&call->body.last->bytes, bytes, size);
  return MHD_YES;
}

static void reject_multipart(request *call) {
  if (!call->status) reject(call, 400, "usage", "the body is not whole multipart/form-data");
}

void upload_begin(request *call) {
  static const char multipart[] = MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA;
  const char *length = request_header(call, "Content-Length"), *type = request_header(call, "Content-Type");
  if (length && !fits(call, strtod(length, NULL))) return;
  call->body.wanted = true;
  if (!type || strncasecmp(type, multipart, strlen(multipart)) != 0) {
    add_part(call, NULL);
    return;
  }
  call->body.multipart = MHD_create_post_processor(call->connection, MULTIPART_BUFFER, take_piece, call);
  if (!call->body.multipart) reject_multipart(call);
}

void upload_add(request *call, const char *bytes, size_t size) {
  upload *body = &call->body;
  const double limit = call->server->config->limits.most[LIMIT_BODY];
  const double held = (double)(atomic_fetch_add(&call->server->upload_bytes, size) + size);
  body->size += size;
  if (!fits(call, (double)body->size)) return;
  if (limit > 0 && held > BODIES_AT_ONCE * limit && held > LEAST_ROOM_FOR_BODIES)
    reject_for_memory(call);
  else if (!body->multipart)
    sink_write(&body->last->bytes, bytes, size);
  else if (MHD_post_process(body->multipart, bytes, size) != MHD_YES)
    reject_multipart(call);
}

static bool end_multipart(upload *body) {
  struct MHD_PostProcessor *multipart = body->multipart;
  body->multipart = NULL;
  return !multipart || MHD_destroy_post_processor(multipart) == MHD_YES;
}

/* A name that climbs or is absolute is cut to its last part, under which the job finds it too. */
static const char *stored_name(const char *name) {
  if (path_is_safe(name)) return name;
  name = path_last_part(name);
  return path_is_safe(name) ? name : NULL;
}

static void add_file(request *call, upload_part *part, job_file *files, int *count) {
  const char *name = stored_name(part->file);
  if (!name) return reject(call, 400, "usage", "\"%.200s\" cannot be the name of a file", part->file);
  for (int i = 0; i < *count; i++)
    if (strcmp(files[i].name, name) == 0) return reject(call, 400, "usage", "two files are named \"%s\"", name);
  files[(*count)++] = (job_file){.name = name, .bytes = sink_string(&part->bytes), .size = part->bytes.size};
}

bool upload_end(request *call, job_source *source) {
  job_file *files = ARRAY(&call->memory, job_file, call->body.part_count + 1);
  if (!end_multipart(&call->body)) reject_multipart(call);
  source->files = files;
  for (upload_part *part = call->body.last; part && !call->status; part = part->previous) {
    if (call->memory.failed || part->bytes.failed) {
      reject_for_memory(call);
    } else if (part->file) {
      add_file(call, part, files, &source->file_count);
    } else if (source->text) {
      reject(call, 400, "usage", "two parts are named \"job\"");
    } else {
      source->text = sink_string(&part->bytes);
      source->size = part->bytes.size;
    }
  }
  if (!call->status && !source->text)
    reject(call, 400, "usage", "no part is named \"job\"; with curl, say -F job=@job.json");
  return !call->status;
}

void upload_free(request *call) {
  end_multipart(&call->body);
  for (upload_part *part = call->body.last; part; part = part->previous) sink_free(&part->bytes);
  call->server->upload_bytes -= call->body.size;
  call->body = (upload){0};
}
