/* Files and folders. Each call returns 0 or an errno. */
#pragma once

#include "api/base/sink.h"

/* Appends a file, or what is left of an open one, to a sink in memory. EFBIG above `most` bytes, unless that is 0. */
int disk_read(const char *path, double most, sink *out);
int disk_read_descriptor(int descriptor, double most, sink *out);
int disk_write_all(int descriptor, const char *bytes, size_t size);

/* Makes a folder and its parents. */
int disk_make_folder(const char *path);
/* Removes a file, or a folder with all in it, and follows no link. `parent` is an open folder, or AT_FDCWD. */
int disk_remove(int parent, const char *name);

/* Calls visit for each entry of the open folder, until one returns an error. */
typedef int disk_visitor(int folder, const char *name, void *context);
int disk_visit(int folder, disk_visitor *visit, void *context);
/* An open folder, or −1 for anything else, a link too. */
int disk_open_folder(int parent, const char *name);

/* For `SCOPED(disk_close) int descriptor`; −1 is fine. */
void disk_close(const int *descriptor);
