/* The words of a formula. */
#pragma once

#include <stdbool.h>
#include <string.h>

typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SYMBOL } token_kind;

/* A stretch of the text. A character that means nothing is a symbol too. */
typedef struct {
  token_kind kind;
  const char *start;
  int length;
} token;

/* The first token of text. */
token token_at(const char *text);

static inline token token_after(token word) { return token_at(word.start + word.length); }

static inline bool token_is(token word, const char *text) {
  return strncmp(word.start, text, word.length) == 0 && text[word.length] == '\0';
}
