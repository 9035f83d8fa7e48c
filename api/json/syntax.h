/* JSON as people type it. cJSON takes neither comments nor trailing commas, passes some broken text and gives no cause
 * for the rest, so the text is checked and tidied here first. */
#pragma once

#include "api/limits.h"

/* Overwrites comments and trailing commas with spaces. A NUL must follow the text. A fault has line and column. */
fembem_status json_tidy(char *text, size_t size, const job_limits *limits, fault_list *faults);
