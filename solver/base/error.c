#include "solver/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_write(fembem_error *err, const char *place, const char *format, ...) {
  if (!err) return;
  snprintf(err->place, sizeof err->place, "%s", place ? place : "");
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(err->message, sizeof err->message, format, arguments);
  va_end(arguments);
}
