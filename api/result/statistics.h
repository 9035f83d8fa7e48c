/* Every series summed up over a span of time. */
#pragma once

#include "api/result/result.h"

/* Adds `statistics`, and a warning if the equally long span before it differs by more than 1%. */
void result_add_statistics(job_result *result, double from, double to);
