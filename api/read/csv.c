#include "api/read/csv.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "api/base/text.h"

enum { LONGEST_CELL = 200 };

typedef struct {
  int width; /* of a code unit */
  bool big_endian;
} encoding;

/* By the byte-order mark, or by where the zeros of an ASCII letter are. */
static encoding find_encoding(const unsigned char *bytes, size_t size) {
  if (size >= 4 && !bytes[0] && !bytes[1]) return (encoding){4, true};
  if (size >= 4 && !bytes[2] && !bytes[3]) return (encoding){4, false};
  if (size >= 2 && (!bytes[0] || (bytes[0] == 0xFE && bytes[1] == 0xFF))) return (encoding){2, true};
  if (size >= 2 && (!bytes[1] || (bytes[0] == 0xFF && bytes[1] == 0xFE))) return (encoding){2, false};
  return (encoding){1, false};
}

static uint32_t read_letter(const unsigned char *bytes, size_t size, encoding e, size_t *at) {
  const int length = e.width > 1 ? e.width : utf8_length((const char *)bytes + *at, size - *at);
  const unsigned char *first = bytes + *at;
  *at += length ? length : 1;
  if (length <= 1) return first[0];
  uint32_t code = e.width > 1 ? 0 : first[0] & (0xFF >> (length + 1));
  for (int k = e.width > 1 ? 0 : 1; k < length; k++)
    code = e.width > 1 ? code << 8 | first[e.big_endian ? k : length - 1 - k] : code << 6 | (first[k] & 0x3F);
  return code;
}

static char in_ascii(uint32_t code) {
  if (code == '\r') return '\n';
  if (code == '\n' || code == '\t' || (code >= ' ' && code <= '~')) return (char)code;
  if (code == 0x2212 || code == 0x2013) return '-';
  if (code == 0xB5 || code == 0x3BC) return 'u';
  const bool is_blank =
      code == 0 || code == 0x1A || code == 0xA0 || code == 0x2009 || code == 0x200B || code == 0x202F || code == 0xFEFF;
  return is_blank ? ' ' : '?';
}

fembem_status csv_decode(const char *bytes, size_t size, arena *pool, const char **text, fembem_error *err) {
  if (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xD0\xCF\x11\xE0", 4) == 0))
    return fail(err, FEMBEM_INVALID, "the file is a workbook or an archive; save the sheet as CSV");
  char *next = ARRAY(pool, char, size + 1);
  if (!next) return fail_no_memory(err);
  *text = next;
  const encoding e = find_encoding((const unsigned char *)bytes, size);
  uint32_t previous = 0;
  for (size_t at = 0; at + e.width <= size;) {
    const uint32_t code = read_letter((const unsigned char *)bytes, size, e, &at);
    if (code != '\n' || previous != '\r') *next++ = in_ascii(code);
    previous = code;
  }
  return FEMBEM_OK;
}

static bool is_padding(char letter) { return letter == ' ' || letter == '\t' || letter == '"' || letter == '\''; }

static csv_cell read_cell(const char **at, const char *end, char separator) {
  const char *first = *at;
  while (separator == ' ' && first < end && isblank(*first)) first++;
  const char *last = first;
  for (bool quoted = false; last < end; last++) {
    if (!quoted && (*last == separator || (separator == ' ' && *last == '\t'))) break;
    quoted ^= *last == '"';
  }
  *at = last + (last < end);
  while (first < last && is_padding(*first)) first++;
  while (last > first && is_padding(last[-1])) last--;
  return (csv_cell){first, last - first < LONGEST_CELL ? (int)(last - first) : LONGEST_CELL};
}

bool csv_next_row(csv_row *row, char separator) {
  while (*row->next) {
    const char *at = row->next, *end = strchrnul(at, '\n');
    row->next = end + (*end != '\0');
    row->line++;
    const int filled = row->count;
    row->count = 0;
    int k = 0;
    for (; k < CSV_COLUMNS && at < end; k++) {
      row->cells[k] = read_cell(&at, end, separator);
      if (row->cells[k].length > 0) row->count = k + 1;
    }
    for (; k < filled; k++) row->cells[k].length = 0;
    if (row->count > 0) return true;
  }
  return false;
}

csv_number csv_read_number(csv_cell cell) {
  csv_number number = {0};
  if (cell.length == 0 || cell.length >= LONGEST_CELL) return number;
  char text[LONGEST_CELL], *end;
  memcpy(text, cell.text, cell.length);
  text[cell.length] = '\0';
  if (text[strspn(text, "0123456789+-.,eE")]) return number;

  char *mark = strpbrk(text, ".,");
  if (mark) {
    const char *digits = text + (text[0] == '-' || text[0] == '+');
    if (*mark == ',' && !isdigit(mark[1])) return number;
    number.mark = *mark;
    number.may_be_1000 =
        mark > digits && mark <= digits + 3 && *digits != '0' && strspn(mark + 1, "0123456789") == 3 && mark[4] == '\0';
    *mark = '.';
  }
  number.value = strtod(text, &end);
  number.valid = *end == '\0' && isfinite(number.value);
  return number;
}
