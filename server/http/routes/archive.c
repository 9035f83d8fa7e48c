/* results.zip. It is packed for each request into a file that has no name, so it never stays on the disk. */
#include <errno.h>
#include <fcntl.h>
#include <minizip/zip.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "api/base/text.h"
#include "server/base/media.h"
#include "server/http/download.h"
#include "server/http/routes/routes.h"

enum { PIECE_BYTES = 1 << 16, MADE_ON_UNIX = 3 << 8, NAMES_ARE_UTF8 = 1 << 11 };

typedef struct {
  const request *call;
  file_path folder;
  zipFile zip;
  zip_fileinfo facts; /* the same for all entries, so that the archive is the same each time */
} archive;

static fembem_status check(int code, fembem_error *err) {
  return files_status(code == ZIP_OK ? 0 : errno ? errno : EIO, "pack", "results.zip", err);
}

static fembem_status begin_entry(archive *out, const char *name, size_t size, fembem_error *err) {
  const bool deflated = strcmp(media_of(name)->type, "image/png") != 0;
  return check(zipOpenNewFileInZip4_64(out->zip, name, &out->facts, NULL, 0, NULL, 0, NULL, deflated ? Z_DEFLATED : 0,
                                       Z_BEST_SPEED, 0, -MAX_WBITS, DEF_MEM_LEVEL, Z_DEFAULT_STRATEGY, NULL, 0,
                                       MADE_ON_UNIX, NAMES_ARE_UTF8, size > INT32_MAX),
               err);
}

static fembem_status add_piece(archive *out, const char *bytes, size_t size, fembem_error *err) {
  if (!request_is_wanted(out->call)) return fail(err, FEMBEM_CANCELLED, "results.zip is no longer wanted");
  return check(zipWriteInFileInZip(out->zip, bytes, size), err);
}

static fembem_status add_bytes(archive *out, const char *name, const char *bytes, size_t size, fembem_error *err) {
  TRY(begin_entry(out, name, size, err));
  for (size_t at = 0; at < size; at += PIECE_BYTES)
    TRY(add_piece(out, bytes + at, size - at < PIECE_BYTES ? size - at : PIECE_BYTES, err));
  return check(zipCloseFileInZip(out->zip), err);
}

static fembem_status add_file(void *context, const char *name, size_t size, fembem_error *err) {
  archive *out = context;
  SCOPED(disk_close) const int file = open(path_join(out->folder.text, name).text, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
  if (file < 0) return files_status(errno, "read", name, err);
  TRY(begin_entry(out, name, size, err));
  char piece[PIECE_BYTES];
  ssize_t got;
  while ((got = read(file, piece, sizeof piece)) > 0) TRY(add_piece(out, piece, got, err));
  return got < 0 ? files_status(errno, "read", name, err) : check(zipCloseFileInZip(out->zip), err);
}

static fembem_status add_inputs(archive *out, const job_source *source, fembem_error *err) {
  TRY(add_bytes(out, "job.json", source->text, source->size, err));
  for (const job_file *file = source->files; file < source->files + source->file_count; file++)
    TRY(add_bytes(out, path_join("input", file->name).text, file->bytes, file->size, err));
  if (source->setting_count == 0) return FEMBEM_OK;
  SCOPED(sink_free) sink lines = {0};
  for (int i = 0; i < source->setting_count; i++) sink_printf(&lines, "%s\n", source->settings[i]);
  return lines.failed ? fail_no_memory(err) : add_bytes(out, "settings.txt", lines.bytes, lines.size, err);
}

static zip_fileinfo entry_facts(int64_t date) {
  const time_t seconds = date / 1000;
  struct tm t;
  gmtime_r(&seconds, &t);
  return (zip_fileinfo){.tmz_date = {t.tm_sec, t.tm_min, t.tm_hour, t.tm_mday, t.tm_mon, t.tm_year + 1900},
                        .external_fa = 0100644UL << 16};
}

static fembem_status pack(archive *out, const job_source *source, int *file, fembem_error *err) {
  file_path path = path_join(out->folder.text, ".zip-XXXXXX");
  if ((*file = mkostemp(path.text, O_CLOEXEC)) < 0) return files_status(errno, "pack", "results.zip", err);
  out->zip = zipOpen64(path.text, APPEND_STATUS_CREATE);
  fembem_status status = check(out->zip ? ZIP_OK : ZIP_ERRNO, err);
  unlink(path.text);
  TRY(status);
  status = add_inputs(out, source, err);
  if (status == FEMBEM_OK) status = files_walk(out->folder.text, add_file, out, err);
  const int closed = zipClose(out->zip, NULL);
  return status == FEMBEM_OK ? check(closed, err) : status;
}

void send_archive(request *call) {
  job_record job;
  job_source source;
  if (!find_succeeded_job(call, &job) || !find_job_source(call, &source)) return;
  archive out = {.call = call,
                 .folder = queue_folder(queue_of(call->server, call->id), call->id),
                 .facts = entry_facts(job.finished)};
  download body = {.type = "application/zip", .version = call->id};
  fembem_error err;
  if (reject_failure(call, pack(&out, &source, &body.file, &err), &err)) return disk_close(&body.file);
  answer_download(call, 200, &body);
  answer_header(call, "Content-Disposition",
                text_format(&call->memory, "attachment; filename=\"%s.zip\"", job.id.text));
}
