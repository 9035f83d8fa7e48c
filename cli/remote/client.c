#include "cli/remote/client.h"

#include <stdio.h>
#include <unistd.h>

#include "api/base/disk.h"
#include "api/base/text.h"
#include "cli/interrupts.h"
#include "cli/terminal.h"
#include "server/base/clock.h"
#include "server/base/secret.h"

enum { CONNECT_SECONDS = 10, SILENT_SECONDS = 120, PATIENCE_SECONDS = 120, KEY_DIGITS = 32 };

typedef struct {
  client *daemon;
  const char *url;
  bool is_post;
  curl_mime *form;
  int file;
  sink *body;
  long status; /* 0 until the answer has begun */
  int write_error;
  char message[CURL_ERROR_SIZE];
} exchange;

static fembem_status add_header(client *daemon, const char *name, const char *value, fault_list *faults) {
  struct curl_slist *longer =
      daemon->curl.slist_append(daemon->headers, text_format(&daemon->memory, "%s%s", name, value));
  if (!longer || daemon->memory.failed) return faults_no_memory(faults);
  daemon->headers = longer;
  return FEMBEM_OK;
}

fembem_status client_open(client *daemon, const char *url, const char *token, fault_list *faults) {
  TRY(libcurl_load(&daemon->curl, faults));
  int length = (int)strlen(url);
  while (length > 0 && url[length - 1] == '/') length--;
  daemon->url = text_format(&daemon->memory, "%.*s", length, url);
  char key[KEY_DIGITS + 1];
  if (!(daemon->handle = daemon->curl.easy_init()) || !secret_create(key, KEY_DIGITS)) return faults_no_memory(faults);
  if (token) TRY(add_header(daemon, "Authorization: Bearer ", token, faults));
  return add_header(daemon, "Idempotency-Key: ", key, faults);
}

void client_free(client *daemon) {
  if (daemon->handle) daemon->curl.easy_cleanup(daemon->handle);
  if (daemon->headers) daemon->curl.slist_free_all(daemon->headers);
  arena_free(&daemon->memory);
}

static size_t receive(const char *bytes, size_t one, size_t size, void *context) {
  (void)one;
  exchange *call = context;
  call->daemon->curl.easy_getinfo(call->daemon->handle, CURLINFO_RESPONSE_CODE, &call->status);
  if (call->file >= 0 && call->status == 200)
    call->write_error = disk_write_all(call->file, bytes, size);
  else
    sink_write(call->body, bytes, size);
  return call->write_error || call->body->failed ? 0 : size;
}

static int should_stop(void *context, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d) {
  (void)a, (void)b, (void)c, (void)d;
  return interrupted() && !((const client *)context)->despite_ctrl_c;
}

static CURLcode perform(exchange *call) {
  const libcurl *curl = &call->daemon->curl;
  CURL *handle = call->daemon->handle;
  call->status = 0;
  call->body->size = 0;
  if (call->file >= 0 && (ftruncate(call->file, 0) != 0 || lseek(call->file, 0, SEEK_SET) != 0))
    return CURLE_WRITE_ERROR;

  curl->easy_reset(handle);
  curl->easy_setopt(handle, CURLOPT_URL, call->url);
  curl->easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
  curl->easy_setopt(handle, CURLOPT_HTTPHEADER, call->daemon->headers);
  curl->easy_setopt(handle, CURLOPT_USERAGENT, "fembem/" FEMBEM_VERSION);
  curl->easy_setopt(handle, CURLOPT_ACCEPT_ENCODING, "gzip");
  curl->easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
  curl->easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
  curl->easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, (long)SILENT_SECONDS);
  curl->easy_setopt(handle, CURLOPT_ERRORBUFFER, call->message);
  curl->easy_setopt(handle, CURLOPT_WRITEFUNCTION, receive);
  curl->easy_setopt(handle, CURLOPT_WRITEDATA, call);
  curl->easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, should_stop);
  curl->easy_setopt(handle, CURLOPT_XFERINFODATA, call->daemon);
  curl->easy_setopt(handle, CURLOPT_NOPROGRESS, 0L);
  if (call->form)
    curl->easy_setopt(handle, CURLOPT_MIMEPOST, call->form);
  else if (call->is_post)
    curl->easy_setopt(handle, CURLOPT_POSTFIELDS, "");
  const CURLcode code = curl->easy_perform(handle);
  curl->easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &call->status);
  curl->easy_reset(handle); /* it must not keep pointers into this exchange */
  return code;
}

static bool may_pass(const exchange *call, CURLcode code) {
  if (code == CURLE_OK) return call->status == 429 || (call->status >= 502 && call->status <= 504);
  const bool was_cut =
      code == CURLE_GOT_NOTHING || code == CURLE_RECV_ERROR || code == CURLE_SEND_ERROR || code == CURLE_PARTIAL_FILE;
  return was_cut || (call->daemon->patient && (code == CURLE_COULDNT_CONNECT || code == CURLE_OPERATION_TIMEDOUT));
}

static fembem_status verdict(exchange *call, CURLcode code, fault_list *faults) {
  if (code == CURLE_ABORTED_BY_CALLBACK) return faults_add(faults, FAULT_CANCELLED, "", "interrupted");
  if (call->write_error) return faults_add(faults, FAULT_STORAGE, "", "%s", strerror(call->write_error));
  if (code != CURLE_OK)
    return faults_add(faults, FAULT_USAGE, "", "no answer from %s: %s", call->daemon->url,
                      *call->message ? call->message : call->daemon->curl.easy_strerror(code));
  if (call->status == 200 || call->status == 202) return FEMBEM_OK;
  if (call->status == 401)
    return faults_add(faults, FAULT_USAGE, "",
                      "the daemon wants one of its tokens; give it with --token-file or FEMBEM_TOKEN");
  if (strstr(sink_string(call->body), "\"code\"")) return faults_read_json(faults, call->body->bytes, call->body->size);
  return faults_add(faults, FAULT_USAGE, "", "%s answered with status %ld, and not as a fembem daemon does",
                    call->daemon->url, call->status);
}

static fembem_status send_request(exchange *call, fault_list *faults) {
  client *daemon = call->daemon;
  CURLcode code = perform(call);
  for (int tries = 0; tries < PATIENCE_SECONDS && may_pass(call, code) && !interrupted(); tries++) {
    if (tries == 2) fputs("fembem: the daemon is busy or away; trying again\n", stderr);
    daemon->patient = true;
    clock_sleep(1);
    code = perform(call);
  }
  return verdict(call, code, faults);
}

static const char *submit_url(client *daemon, const job_source *source) {
  const char *url = text_format(&daemon->memory, "%s/v1/jobs", daemon->url);
  for (int i = 0; i < source->setting_count; i++) {
    char *escaped = daemon->curl.easy_escape(daemon->handle, source->settings[i], 0);
    url = text_format(&daemon->memory, "%s%sset=%s", url, i ? "&" : "?", escaped ? escaped : "");
    daemon->curl.free(escaped);
  }
  return url;
}

static bool fill_form(client *daemon, curl_mime *form, const job_source *source, const run_outline *outline) {
  const libcurl *curl = &daemon->curl;
  curl_mimepart *part = curl->mime_addpart(form);
  bool whole = !curl->mime_name(part, "job") && !curl->mime_data(part, source->text, source->size);
  for (int i = 0; whole && i < outline->file_count; i++) {
    const char *name = outline->files[i];
    const char *path = name[0] == '/' ? name : text_format(&daemon->memory, "%s/%s", source->folder, name);
    part = curl->mime_addpart(form);
    whole = !curl->mime_name(part, "file") && !curl->mime_filedata(part, path) && !curl->mime_filename(part, name);
  }
  return whole;
}

fembem_status client_submit(client *daemon, const job_source *source, const run_outline *outline, sink *document,
                            fault_list *faults) {
  exchange call = {daemon, submit_url(daemon, source), .form = daemon->curl.mime_init(daemon->handle), .file = -1,
                   .body = document};
  const fembem_status status = fill_form(daemon, call.form, source, outline) && !daemon->memory.failed
                                   ? send_request(&call, faults)
                                   : faults_add(faults, FAULT_USAGE, "", "the job's files cannot be read");
  daemon->curl.mime_free(call.form);
  daemon->patient = true;
  return status;
}

fembem_status client_get(client *daemon, const char *path, int file, sink *body, fault_list *faults) {
  SCRATCH(scratch);
  return send_request(
      &(exchange){daemon, text_format(&scratch, "%s/v1/jobs/%s", daemon->url, path), .file = file, .body = body},
      faults);
}

fembem_status client_cancel(client *daemon, const char *id, fault_list *faults) {
  SCOPED(sink_free) sink body = {0};
  daemon->despite_ctrl_c = true;
  const char *url = text_format(&daemon->memory, "%s/v1/jobs/%s/cancel", daemon->url, id);
  return send_request(&(exchange){daemon, url, .is_post = true, .file = -1, .body = &body}, faults);
}
