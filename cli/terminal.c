#include "cli/terminal.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "api/base/clock.h"
#include "api/base/disk.h"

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
