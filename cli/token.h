/* Bearer tokens, which never go on a command line. */
#pragma once

#include "api/base/sink.h"
#include "solver/base/error.h"

/* Writes the tokens in the file, each followed by a line end. Lines that start with # are comments. Without a file it
 * takes those in FEMBEM_TOKEN, and nothing if that is unset or empty. */
fembem_status tokens_read(const char *file, sink *tokens, fembem_error *err);
