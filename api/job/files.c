/* The files that a job names, and waveforms. */
#include <errno.h>

#include "api/base/disk.h"
#include "api/base/text.h"
#include "api/job/reader.h"
#include "api/read/waveform.h"

static const job_file *find_sent_file(job_reader *r, job_node node, const char *name) {
  const job_source *source = r->source;
  const job_file *by_last_part = NULL;
  name_hint hint = {.typed = name};
  int alike = 0;
  for (int i = 0; i < source->file_count; i++) {
    const job_file *file = &source->files[i];
    if (strcmp(file->name, name) == 0) return file;
    if (strcmp(path_last_part(file->name), path_last_part(name)) == 0 && alike++ == 0) by_last_part = file;
    name_hint_offer(&hint, file->name);
  }
  if (alike == 1) return by_last_part;
  job_refuse(r, node.place, "the file \"%.200s\" was not sent with the job%s", name,
             source->file_count ? name_hint_text(&hint) : "; send both as parts of a multipart form");
  return NULL;
}

static const char *keep_bytes(job_reader *r, job_node node, const char *bytes, size_t size, size_t *kept) {
  r->file_bytes += (double)size;
  if (!within_limit(r, LIMIT_BODY, r->file_bytes, node.place)) return NULL;
  char *copy = ARRAY(r->pool, char, size + 1);
  if (copy && bytes) memcpy(copy, bytes, size);
  *kept = size;
  return copy;
}

static const char *load(job_reader *r, job_node node, const char *path, const char *shown, size_t *size) {
  SCOPED(sink_free) sink bytes = {0};
  const int cause = disk_read(path, r->source->limits.most[LIMIT_BODY], &bytes);
  if (!cause || cause == EFBIG) return keep_bytes(r, node, bytes.bytes, bytes.size, size);
  job_refuse(r, node.place, "the file \"%.400s\" cannot be read: %s", shown, strerror(cause));
  return NULL;
}

static void note_file(job_reader *r, const char *name) {
  for (int i = 0; i < r->job->file_count; i++)
    if (strcmp(r->job->files[i], name) == 0) return;
  append_text(r, &r->job->files, &r->job->file_count, name);
}

const char *read_file(job_reader *r, job_node node, size_t *size) {
  const char *name = read_text(r, node, NULL), *folder = r->source->folder;
  if (!name || !within_count(r, ++r->files_read, MOST_FILES, "files", node.place)) return NULL;
  note_file(r, name);
  if (folder) {
    const char *path = name[0] == '/' ? name : text_format(r->pool, "%s/%s", folder, name);
    return load(r, node, path, path, size);
  }
  const job_file *file = find_sent_file(r, node, name);
  if (!file) return NULL;
  return file->bytes || !file->path ? keep_bytes(r, node, file->bytes, file->size, size)
                                    : load(r, node, file->path, name, size);
}

static bool read_table(job_reader *r, job_node node, arena *scratch, waveform *out) {
  const int faults_before = r->fault_count;
  const vec2 *points = read_pairs(r, node, "[t, value]", &out->count);
  if (out->count == 0 && r->fault_count == faults_before) job_refuse(r, node.place, "the table has no points");
  out->times = ARRAY(scratch, double, out->count);
  out->values = ARRAY(scratch, double, out->count);
  if (scratch->failed) r->pool->failed = true;
  if (r->pool->failed) return false;
  for (int i = 0; i < out->count; i++) {
    out->times[i] = points[i].x;
    out->values[i] = points[i].y;
  }
  return r->fault_count == faults_before;
}

static bool read_csv(job_reader *r, job_node node, arena *scratch, waveform *out) {
  size_t size = 0;
  const char *bytes = read_file(r, node, &size);
  if (!bytes) return false;
  fembem_error err;
  const fembem_status status = waveform_read(bytes, size, scratch, out, &err);
  arena_release(r->pool, (void *)bytes);
  if (!accept_status(r, node.place, status, &err)) return false;
  if (out->warning) job_warn(r, "%s: %s", node.json->valuestring, out->warning);
  return true;
}

const expr *read_waveform(job_reader *r, job_node node) {
  static const job_key keys[] = {{"table", FOR_ALL}, {"file", FOR_ALL}, {0}};
  static const char *const forms[] = {"table", "file", NULL};
  read_object(r, node, keys);
  const int form = read_one_of(r, node, forms, true);
  if (form < 0) return NULL;
  SCRATCH(scratch);
  waveform wave = {0};
  const job_node data = job_member(r, node, forms[form]);
  if (!(form == 0 ? read_table : read_csv)(r, data, &scratch, &wave)) return NULL;
  fembem_error err;
  const expr *formula = NULL;
  const fembem_status status = expr_table(r->job->scope, wave.count, wave.times, wave.values, &formula, &err);
  return accept_status(r, data.place, status, &err) ? formula : NULL;
}
