/* The daemon's log, on standard error. */
#pragma once

/* Writes the time and the message as one line. Control characters are left out, so users' text cannot forge another. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
