#include "api/base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "solver/base/numbers.h"

const char *text_vformat(arena *pool, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  const int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  char *text = length < 0 ? NULL : ARRAY(pool, char, (size_t)length + 1);
  if (!text) return "";
  vsnprintf(text, (size_t)length + 1, format, arguments);
  return text;
}

const char *text_format(arena *pool, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *text = text_vformat(pool, format, arguments);
  va_end(arguments);
  return text;
}

const char *pointer_to(arena *pool, const char *parent, const char *key) {
  char *pointer = ARRAY(pool, char, strlen(parent) + 2 * strlen(key) + 2);
  if (!pointer) return "";
  char *at = stpcpy(pointer, parent);
  *at++ = '/';
  for (; *key; key++) {
    if (*key == '~' || *key == '/')
      at = stpcpy(at, *key == '~' ? "~0" : "~1");
    else
      *at++ = *key;
  }
  return pointer;
}

int text_order(const void *a, const void *b) { return strcmp(*(const char *const *)a, *(const char *const *)b); }

enum { LONGEST_COMPARED = 48 };

static bool same_letter(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }

/* The fewest insertions, deletions, changes and swaps of neighbours that turn a into b, whatever their case. */
static int edit_distance(const char *a, const char *b) {
  const int m = (int)strnlen(a, LONGEST_COMPARED), n = (int)strnlen(b, LONGEST_COMPARED);
  int d[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
  for (int i = 0; i <= m; i++) d[i][0] = i;
  for (int j = 0; j <= n; j++) d[0][j] = j;
  for (int i = 1; i <= m; i++)
    for (int j = 1; j <= n; j++) {
      d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
    }
  return d[m][n];
}

static void list_name(name_hint *hint, const char *known) {
  static const char more[] = ", …";
  const size_t used = strlen(hint->list), room = sizeof hint->list - used;
  if (used >= strlen(more) && strcmp(hint->list + used - strlen(more), more) == 0) return;
  if (strlen(known) + 4 + sizeof more <= room)
    snprintf(hint->list + used, room, "%s\"%s\"", used ? ", " : "", known);
  else if (used)
    snprintf(hint->list + used, room, "%s", more);
}

void name_hint_offer(name_hint *hint, const char *known) {
  hint->count++;
  list_name(hint, known);
  const int length = (int)strnlen(hint->typed, LONGEST_COMPARED), distance = edit_distance(hint->typed, known);
  const bool contained =
      length >= 4 && strlen(known) >= 4 && (strcasestr(known, hint->typed) || strcasestr(hint->typed, known));
  const bool near = distance <= (length + 1) / 3 || contained;
  if (near && (!hint->nearest || distance < hint->distance)) {
    hint->nearest = known;
    hint->distance = distance;
  }
}

const char *name_hint_text(name_hint *hint) {
  if (hint->nearest)
    snprintf(hint->text, sizeof hint->text, "; did you mean \"%.200s\"?", hint->nearest);
  else if (hint->list[0])
    snprintf(hint->text, sizeof hint->text, "; there %s %s", hint->count == 1 ? "is" : "are", hint->list);
  return hint->text;
}

int utf8_length(const char *text, size_t available) {
  static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *byte = (const unsigned char *)text;
  if (available == 0) return 0;
  if (byte[0] < 0x80) return 1;
  if (byte[0] < 0xC0 || byte[0] > 0xF4) return 0;
  const int length = byte[0] < 0xE0 ? 2 : byte[0] < 0xF0 ? 3 : 4;
  if (available < (size_t)length) return 0;
  unsigned code = byte[0] & (0x7FU >> length);
  for (int i = 1; i < length; i++) {
    if ((byte[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte[i] & 0x3F);
  }
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

short_text bytes_text(double bytes) {
  static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB"};
  int unit = 0;
  for (; bytes >= 999.5 && unit < 4; unit++) bytes /= 1000;
  short_text out;
  snprintf(out.text, sizeof out.text, "%.3g %s", bytes, units[unit]);
  return out;
}

int utf8_width(const char *text, size_t bytes) {
  int width = 0;
  for (size_t i = 0; i < bytes; i++) width += (text[i] & 0xC0) != 0x80;
  return width;
}

const char *path_last_part(const char *path) {
  for (const char *c = path; *c; c++)
    if (*c == '/' || *c == '\\') path = c + 1;
  return path;
}
