/* Runs one of Slurm's commands, with arguments and no shell. */
#pragma once

#include <stdatomic.h>

#include "api/base/sink.h"
#include "solver/base/error.h"

/* `arguments` ends with NULL, and `output` gets the standard output. It fails, with what the command said, unless that
 * exits with 0; and kills it when `stopping` is set or it hangs. */
fembem_status command_call(const char *const *arguments, const atomic_bool *stopping, sink *output, fembem_error *err);
