/* Moves a finished run's files into a folder that may hold an earlier run's, and the user's own. */
#pragma once

#include <stdbool.h>

/* Whether a run may write a file of this name. */
bool is_result_file(const char *name);

typedef enum {
  FOLDER_OF_RUN,
  FOLDER_OF_POINT,     /* point-K, which holds a result or error.json */
  FOLDER_OF_COLLECTION /* a sweep's, whose points are there already */
} folder_role;

/* Both folders are open. result.json is the first to go and the last to come, so where it is, all its files are.
 * Returns 0 or an errno. */
int publish_files(int stage, int target, folder_role role);
