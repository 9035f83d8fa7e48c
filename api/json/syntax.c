#include "api/json/syntax.h"

#include <ctype.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "solver/base/numbers.h"

/* What cJSON can read. */
enum { DEEPEST = 999, LONGEST_NUMBER = 63 };

/* A key is part of the pointer of all below it. */
enum { LONGEST_KEY = 1000 };

typedef struct {
  char *start, *end, *at;
  bool comment_ran_to_end;
  const job_limits *limits;
  fault_list *faults;
} scanner;

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool starts_with(const char *text, const char *prefix) { return strncmp(text, prefix, strlen(prefix)) == 0; }

/* Columns count characters, not bytes. */
static void locate(const scanner *s, const char *where, int *line, int *column) {
  *line = *column = 1;
  for (const char *c = s->start; c < where; c++) {
    if (*c == '\n' || (*c == '\r' && c[1] != '\n')) {
      ++*line;
      *column = 1;
    } else if ((*c & 0xC0) != 0x80) {
      ++*column;
    }
  }
}

static fembem_status refuse_at(const scanner *s, const char *where, const char *cause) {
  fault_list *faults = s->faults;
  locate(s, where, &faults->line, &faults->column);
  const char *advice = s->comment_ran_to_end && faults->line == 1
                           ? "; the job is one line, so a // comment took the rest of it. curl -d drops line ends: use "
                             "--data-binary"
                           : "";
  return faults_add(faults, FAULT_INVALID_JSON, "", "line %d, column %d: %s%s", faults->line, faults->column, cause,
                    advice);
}

/* A usual slip that the next character shows, or else what was expected there. */
static fembem_status refuse(const scanner *s, const char *expected) {
  static const struct {
    const char *start, *cause;
  } slips[] = {
      {"'", "strings and keys take double quotes"},
      {"“", "these are typographic quotes; use plain ones (\")"},
      {"”", "these are typographic quotes; use plain ones (\")"},
      {"„", "these are typographic quotes; use plain ones (\")"},
      {"−", "this is a typographic minus; use a plain one (-)"},
      {"–", "this is a dash; use a plain minus (-)"},
      {"\xC2\xA0", "this is a no-break space; use a plain one"},
      {"NaN", "a number must be finite"},
      {"Infinity", "a number must be finite"},
      {"```", "this is a Markdown fence; remove it, and the one at the end"},
      {"#", "a comment starts with // or /*"},
  };
  if (s->at == s->end) return refuse_at(s, s->at, "the text ends before its brackets are closed");
  for (int i = 0; i < COUNT_OF(slips); i++)
    if (starts_with(s->at, slips[i].start)) return refuse_at(s, s->at, slips[i].cause);
  return refuse_at(s, s->at, expected);
}

static void blank_until(scanner *s, const char *end) {
  for (; s->at < end; s->at++)
    if (!is_line_end(*s->at)) *s->at = ' ';
}

static fembem_status skip_space(scanner *s) {
  for (;;) {
    while (*s->at == ' ' || *s->at == '\t' || is_line_end(*s->at)) s->at++;
    if (s->at[0] == '/' && s->at[1] == '/') {
      blank_until(s, s->at + strcspn(s->at, "\r\n"));
      s->comment_ran_to_end = s->at == s->end;
    } else if (s->at[0] == '/' && s->at[1] == '*') {
      const char *close = strstr(s->at + 2, "*/");
      if (!close) return refuse_at(s, s->at, "this comment is never closed");
      blank_until(s, close + 2);
    } else {
      return FEMBEM_OK;
    }
  }
}

/* The value of a \uXXXX, or −1. */
static long escaped_unit(const char *at) {
  if (!starts_with(at, "\\u")) return -1;
  char digits[5] = "";
  for (int i = 0; i < 4; i++) {
    if (!isxdigit((unsigned char)at[2 + i])) return -1;
    digits[i] = at[2 + i];
  }
  return strtol(digits, NULL, 16);
}

static fembem_status scan_escape(scanner *s) {
  if (s->at[1] && strchr("\"\\/bfnrt", s->at[1])) {
    s->at += 2;
    return FEMBEM_OK;
  }
  const long unit = escaped_unit(s->at);
  if (unit < 0) return refuse_at(s, s->at, "this is no escape; write a backslash as \\\\, or use / in a path");
  if (unit == 0) return refuse_at(s, s->at, "a string cannot hold \\u0000");
  const bool high = unit >> 10 == 0xD800 >> 10, low = unit >> 10 == 0xDC00 >> 10;
  if (low || (high && escaped_unit(s->at + 6) >> 10 != 0xDC00 >> 10))
    return refuse_at(s, s->at, "this is half of a surrogate pair");
  s->at += high ? 12 : 6;
  return FEMBEM_OK;
}

static fembem_status scan_string(scanner *s) {
  const char *opening = s->at++;
  while (*s->at != '"') {
    if (s->at == s->end || is_line_end(*s->at)) return refuse_at(s, opening, "this string is not closed on its line");
    if ((unsigned char)*s->at < 0x20 && *s->at != '\t') return refuse_at(s, s->at, "this is a control character");
    const int length = utf8_length(s->at, (size_t)(s->end - s->at));
    if (length == 0) return refuse_at(s, s->at, "this character is not UTF-8; save the job as UTF-8");
    if (*s->at == '\\')
      TRY(scan_escape(s));
    else
      s->at += length;
  }
  s->at++;
  return FEMBEM_OK;
}

static fembem_status scan_digits(scanner *s, const char *cause) {
  if (!is_digit(*s->at)) return refuse_at(s, s->at, cause);
  while (is_digit(*s->at)) s->at++;
  return FEMBEM_OK;
}

static fembem_status scan_number(scanner *s) {
  static const char not_a_number[] = "this is not a number; an expression goes in double quotes";
  const char *first = s->at;
  if (*s->at == '-') s->at++;
  if (s->at[0] == '0' && is_digit(s->at[1])) return refuse_at(s, s->at, "a number has no leading zero");
  TRY(scan_digits(s, *s->at == '.' ? "a number needs a digit before its point" : not_a_number));
  if (*s->at == '.') {
    s->at++;
    TRY(scan_digits(s, "a number needs a digit after its point"));
  }
  if (*s->at == 'e' || *s->at == 'E') {
    s->at += s->at[1] == '+' || s->at[1] == '-' ? 2 : 1;
    TRY(scan_digits(s, "an exponent needs a digit"));
  }
  if (s->at - first > LONGEST_NUMBER) return refuse_at(s, first, "this number has more than 63 characters");
  const bool comment = s->at[0] == '/' && (s->at[1] == '/' || s->at[1] == '*');
  if (*s->at && !comment && (isalpha((unsigned char)*s->at) || strchr("*/^+-.", *s->at)))
    return refuse_at(s, first, not_a_number);
  return FEMBEM_OK;
}

static fembem_status scan_word(scanner *s) {
  static const char *const words[] = {"true", "false", "null"};
  for (int i = 0; i < 3; i++)
    if (starts_with(s->at, words[i])) {
      s->at += strlen(words[i]);
      return FEMBEM_OK;
    }
  if (!isalpha((unsigned char)*s->at)) return refuse(s, "a value is missing");
  return refuse(s, "a word or an expression goes in double quotes; only true, false and null do not");
}

static fembem_status scan_key(scanner *s) {
  if (*s->at != '"') return refuse(s, "a key in double quotes is missing");
  const char *key = s->at;
  TRY(scan_string(s));
  if (s->at - key > LONGEST_KEY + 2) return refuse_at(s, key, "this key is longer than 1000 bytes");
  TRY(skip_space(s));
  if (*s->at != ':') return refuse(s, "a colon is missing after the key");
  s->at++;
  return skip_space(s);
}

static const char *missing_separator(char found, char close) {
  if (found == '}') return "a ] is missing before this }";
  if (found == ']') return "a } is missing before this ]";
  if (found == ':' && close == ']') return "a list has no keys; a ] may be missing before this one";
  return "a comma is missing before this";
}

static fembem_status scan_value(scanner *s, int depth);

static fembem_status scan_items(scanner *s, char close, int depth) {
  TRY(limits_check(s->limits, LIMIT_NESTING, depth, "", s->faults));
  if (depth > DEEPEST) return refuse_at(s, s->at, "the brackets are nested too deeply");
  s->at++;
  TRY(skip_space(s));
  while (*s->at != close) {
    if (close == '}') TRY(scan_key(s));
    TRY(scan_value(s, depth));
    TRY(skip_space(s));
    if (*s->at == close) break;
    if (*s->at != ',') return refuse(s, missing_separator(*s->at, close));
    char *comma = s->at++;
    TRY(skip_space(s));
    if (*s->at == close) *comma = ' ';
  }
  s->at++;
  return FEMBEM_OK;
}

static fembem_status scan_value(scanner *s, int depth) {
  if (*s->at == '{') return scan_items(s, '}', depth + 1);
  if (*s->at == '[') return scan_items(s, ']', depth + 1);
  if (*s->at == '"') return scan_string(s);
  if (*s->at == '+') return refuse(s, "a number has no leading +");
  return *s->at == '-' || *s->at == '.' || is_digit(*s->at) ? scan_number(s) : scan_word(s);
}

fembem_status json_tidy(char *text, size_t size, const job_limits *limits, fault_list *faults) {
  scanner s = {.limits = limits, .faults = faults};
  s.start = s.at = text;
  s.end = text + size;
  TRY(skip_space(&s));
  if (s.at == s.end) return refuse_at(&s, s.at, "the job is empty");
  TRY(scan_value(&s, 0));
  TRY(skip_space(&s));
  return s.at == s.end ? FEMBEM_OK : refuse(&s, "text follows the bracket that ends the job");
}
