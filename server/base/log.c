#include "server/base/log.h"

#include <stdarg.h>
#include <stdio.h>

#include "api/base/sink.h"
#include "server/base/clock.h"

void log_line(const char *format, ...) {
  char message[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);

  SCOPED(sink_free) sink line = {0};
  sink_printf(&line, "%s ", clock_date_text(clock_date()).text);
  sink_plain(&line, message);
  sink_text(&line, "\n");
  fputs(sink_string(&line), stderr);
}
