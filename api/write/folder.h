/* Where the files of one run go. They are staged, and appear together when the run has succeeded. */
#pragma once

#include "api/limits.h"

/* Each includes those before it. */
typedef enum {
  FILES_RESULT,  /* result.json and summary.txt */
  FILES_PREVIEW, /* mesh.json and field-K.json */
  FILES_ALL      /* tables, VTK, pictures and circuits */
} file_set;

typedef struct output_folder output_folder;

/* Ask before making a file other than result.json and summary.txt. */
bool folder_wants(const output_folder *folder, file_set set);

/* A sink for the file, which folder_close must get back. It is never NULL, and one file is open at a time. Any failure,
 * such as a full disk or the limit on output, shows in folder_close. */
sink *folder_open(output_folder *folder, const char *name);
fembem_status folder_close(output_folder *folder, sink *file, fembem_error *err);

/* Refuses at once a run that is known to write at least so many more bytes than the limit allows. */
fembem_status folder_expect(output_folder *folder, double bytes, const char *place, fembem_error *err);
