#include "cli/terminal.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "api/base/clock.h"
#include "api/base/disk.h"
#include "api/base/text.h"
#include "api/embedded.h"

static fembem_status refuse_path(const char *path, int cause, fault_list *faults) {
  if (cause == ENOENT && embedded_find(embedded_examples, path))
    return faults_add(faults, FAULT_USAGE, "", "there is no file %s; `fembem example %s` prints that example", path,
                      path);
  return faults_add(faults, FAULT_USAGE, "", "%s cannot be read: %s", path, strerror(cause));
}

fembem_status source_load(const char *path, const flag_list *settings, arena *pool, job_source *source,
                          fault_list *faults) {
  SCOPED(sink_free) sink bytes = {0};
  const double most = source->limits.most[LIMIT_BODY];
  const int cause =
      strcmp(path, "-") == 0 ? disk_read_descriptor(STDIN_FILENO, most, &bytes) : disk_read(path, most, &bytes);
  TRY(limits_check(&source->limits, LIMIT_BODY, (double)bytes.size, "", faults));
  if (cause) return refuse_path(path, cause, faults);
  char *text = ARRAY(pool, char, bytes.size + 1);
  /* A job from a pipe, such as <(…), has no folder of its own. */
  const char *slash = strncmp(path, "/dev/fd/", 8) == 0 || strcmp(path, "/dev/stdin") == 0 ? NULL : strrchr(path, '/');
  source->folder = slash ? text_format(pool, "%.*s", (int)(slash - path), path) : ".";
  if (pool->failed) return faults_no_memory(faults);
  source->text = memcpy(text, bytes.bytes, bytes.size);
  source->size = bytes.size;
  source->setting_count = settings->count;
  source->settings = settings->items;
  return FEMBEM_OK;
}

int print_output(const sink *text) {
  const int cause = text->failed ? ENOMEM : disk_write_all(STDOUT_FILENO, text->bytes, text->size);
  if (cause) fprintf(stderr, "fembem: standard output cannot be written: %s\n", strerror(cause));
  return cause ? EXIT_SOLVE_FAILED : EXIT_SUCCESS;
}

int print_faults(const fault_list *faults, bool as_json) {
  SCOPED(sink_free) sink text = {0};
  (as_json ? faults_write_json : faults_write_text)(faults, &text);
  if (as_json)
    print_output(&text);
  else
    fputs(text.failed ? "There is not enough memory.\n" : sink_string(&text), stderr);
  return faults_class(faults)->exit_status;
}

progress_bar progress_bar_start(void) {
  const char *terminal = getenv("TERM");
  return (progress_bar){.enabled = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0),
                        .started = clock_seconds()};
}

static int bar_width(void) {
  enum { WIDEST = 40, BESIDE = 20 };
  struct winsize size = {0};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_col >= WIDEST + BESIDE) return WIDEST;
  return size.ws_col > BESIDE ? size.ws_col - BESIDE : 0;
}

void progress_bar_draw(progress_bar *bar, double fraction) {
  static const char done[] = "========================================";
  if (!bar->enabled) return;
  const double now = clock_seconds();
  if (now - bar->started < 0.2 || now - bar->drawn < 0.1) return;
  bar->drawn = now;
  bar->shown = true;
  const int width = bar_width();
  fprintf(stderr, "\r[%-*.*s] %3d%%  %.0f s\033[K", width, (int)(fraction * width), done, (int)(100 * fraction),
          now - bar->started);
}

void progress_bar_clear(progress_bar *bar) {
  if (bar->shown) fputs("\r\033[K", stderr);
  bar->shown = false;
}

static atomic_int caught_signal;

static void note_signal(int number) { atomic_store(&caught_signal, number); }

void catch_interrupts(void) {
  static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
  const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESETHAND | SA_RESTART};
  for (int i = 0; i < 3; i++) {
    struct sigaction before;
    if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* as under nohup */
      sigaction(signals[i], &action, NULL);
  }
}

bool interrupted(void) { return atomic_load(&caught_signal) != 0; }

void exit_if_interrupted(void) {
  if (interrupted()) raise(atomic_load(&caught_signal));
}
