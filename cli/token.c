#include "cli/token.h"

#include <stdlib.h>

#include "server/base/files.h"

static const double MOST_BYTES = 1e6;

static fembem_status take_tokens(const char *text, const char *source, sink *tokens, fembem_error *err) {
  static const char space[] = " \t\r\n", mark[] = "\xef\xbb\xbf";
  if (strncmp(text, mark, strlen(mark)) == 0) text += strlen(mark);
  for (const char *line = text; *(line += strspn(line, space)); line += strcspn(line, "\n")) {
    if (*line == '#') continue;
    size_t size = 0;
    while (line[size] > ' ' && line[size] <= '~') size++;
    const char after = line[size + strspn(line + size, " \t\r")];
    if (after != '\n' && after != '\0')
      return fail(err, FEMBEM_INVALID, "a token in %s is not one word of ASCII characters", source);
    sink_write(tokens, line, size);
    sink_text(tokens, "\n");
  }
  if (tokens->failed) return fail_no_memory(err);
  return tokens->size ? FEMBEM_OK : fail(err, FEMBEM_INVALID, "there is no token in %s", source);
}

fembem_status tokens_read(const char *file, sink *tokens, fembem_error *err) {
  const char *variable = getenv("FEMBEM_TOKEN");
  if (!file) return variable && *variable ? take_tokens(variable, "FEMBEM_TOKEN", tokens, err) : FEMBEM_OK;
  SCOPED(sink_free) sink text = {0};
  TRY(files_status(disk_read(file, MOST_BYTES, &text), "read", file, err));
  return take_tokens(sink_string(&text), file, tokens, err);
}
