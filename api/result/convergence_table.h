/* A study's errors and rates, as a part of the summary. */
#pragma once

#include "api/base/sink.h"
#include "api/result/result.h"

/* The rate table; nothing for a result without `convergence`. */
void convergence_summary(const job_result *result, sink *out);
