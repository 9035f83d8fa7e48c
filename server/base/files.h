/* Paths, and what the daemon does with files beyond api/base/disk.h. */
#pragma once

#include <limits.h>

#include "api/base/disk.h"
#include "solver/base/error.h"

/* A path that is too long comes out empty, so that no call can act on a part of it. */
typedef struct {
  char text[PATH_MAX];
} file_path;
file_path path_join(const char *folder, const char *name);
bool path_exists(const char *path);

/* Whether the name is plain text, has no hidden part, and stays below any folder that it is joined to. */
bool path_is_safe(const char *name);

/* An errno as a status, with the message "cannot `action` `what`: …". A full disk is FEMBEM_LIMIT. */
fembem_status files_status(int cause, const char *action, const char *what, fembem_error *err);

/* Removes a file or a whole folder, which need not exist. False if something is left. */
bool files_remove(const char *path);

/* Replaces the file in one step. */
typedef enum { WRITE_QUICKLY, WRITE_DURABLY, WRITE_SECRET } write_kind;
fembem_status files_write(const char *path, const char *bytes, size_t size, write_kind kind, fembem_error *err);

/* Waits until a folder and the files right in it are on the disk. Returns 0 or an errno. */
int files_sync(const char *folder);

/* Visits the files in and below a folder, in natural order (2 before 10) and without hidden ones. `name` is the path
 * from the folder. The walk ends when a visit fails. */
typedef fembem_status file_visitor(void *context, const char *name, size_t size, fembem_error *err);
fembem_status files_walk(const char *folder, file_visitor *visit, void *context, fembem_error *err);
