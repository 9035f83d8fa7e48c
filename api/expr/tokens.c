#include "api/expr/tokens.h"

#include "solver/base/numbers.h"

#define DIGITS "0123456789"

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

static const char *number_end(const char *p) {
  p += strspn(p, DIGITS);
  if (*p == '.') p += 1 + strspn(p + 1, DIGITS);
  if (*p != 'e' && *p != 'E') return p;
  const char *exponent = p + 1 + (p[1] == '+' || p[1] == '-');
  return is_digit(*exponent) ? exponent + strspn(exponent, DIGITS) : p;
}

static const char *name_end(const char *p) {
  while (is_letter(*p) || is_digit(*p)) p++;
  return p;
}

static const char *symbol_end(const char *p) {
  static const char *const pairs[] = {"**", "<=", ">=", "==", "!=", "&&", "||"};
  for (int i = 0; i < COUNT_OF(pairs); i++)
    if (strncmp(p, pairs[i], 2) == 0) return p + 2;
  do p++;
  while ((*p & 0xc0) == 0x80); /* the rest of a UTF-8 character */
  return p;
}

token token_at(const char *text) {
  const char *p = text + strspn(text, " \t\r\n");
  if (!*p) return (token){TOKEN_END, p, 0};
  if (is_digit(*p) || (*p == '.' && is_digit(p[1]))) return (token){TOKEN_NUMBER, p, (int)(number_end(p) - p)};
  if (is_letter(*p)) return (token){TOKEN_NAME, p, (int)(name_end(p) - p)};
  return (token){TOKEN_SYMBOL, p, (int)(symbol_end(p) - p)};
}
