/* Where the files of one run go. They are staged, and appear together when the run has succeeded. */
#pragma once

#include "api/limits.h"
#include "api/write/publish.h"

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

/* ---- For whoever starts the run ---- */

typedef struct {
  const char *path; /* NULL writes nothing to the disk */
  file_set set;
  run_limit bytes;
  folder_role role;
  sink *result, *summary; /* if not NULL, they get copies of result.json and summary.txt */
} folder_settings;

fembem_status folder_create(const folder_settings *settings, output_folder **out, fault_list *faults);
/* Where the files lie until the run has succeeded, or NULL. */
const char *folder_stage(const output_folder *folder);
/* Takes the run's status. After a success, this run's files replace those of an earlier one. After a failure that was
 * the disk's, the faults get that as their kind. */
fembem_status folder_finish(output_folder *folder, fembem_status status, fault_list *faults);
/* Removes what is still staged. NULL is fine. */
void folder_free(output_folder *folder);
