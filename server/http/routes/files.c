/* A job's files. They never change, so its id serves as their version. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "server/base/media.h"
#include "server/http/download.h"
#include "server/http/routes/routes.h"

void send_job_text(request *call) {
  job_source source;
  if (!find_job_source(call, &source)) return;
  SCOPED(sink_free) sink text = {0};
  sink_write(&text, source.text, source.size);
  answer_download(
      call, 200,
      &(download){.type = "application/json", .compressible = true, .version = call->id, .text = &text, .file = -1});
}

/* ENOENT for all that is not one of the job's files. */
static int open_job_file(const request *call, int *file) {
  if (!path_is_safe(call->name)) return ENOENT;
  const file_path folder = queue_folder(queue_of(call->server, call->id), call->id);
  const file_path path = path_join(folder.text, call->name);
  struct stat facts;
  if (lstat(path.text, &facts) != 0 || !S_ISREG(facts.st_mode)) return ENOENT;
  *file = open(path.text, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
  return *file < 0 ? errno : 0;
}

void send_job_file(request *call) {
  job_record job;
  if (!find_succeeded_job(call, &job)) return;
  const media *kind = media_of(call->name);
  download body = {.type = kind->type, .compressible = kind->compressible, .version = call->id};
  const int cause = open_job_file(call, &body.file);
  fembem_error err;
  if (cause == ENOENT)
    reject(call, 404, "not-found", "the job has no file \"%.200s\"; its document lists those that it has", call->name);
  else if (!reject_failure(call, files_status(cause, "read", call->name, &err), &err))
    answer_download(call, 200, &body);
}
