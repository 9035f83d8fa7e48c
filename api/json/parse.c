#include "api/json/parse.h"

#include <stdlib.h>

#include "api/base/text.h"
#include "api/json/syntax.h"

static char *put_utf8(char *at, unsigned code) {
  static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
  const int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *at++ = (char)(lead[following] | code >> (6 * following));
  for (int i = following - 1; i >= 0; i--) *at++ = (char)(0x80 | (code >> (6 * i) & 0x3F));
  return at;
}

/* `high` is the place of a unit's high byte. Half a surrogate pair becomes bytes that the syntax check refuses. */
static size_t from_utf16(const unsigned char *bytes, size_t size, int high, char *text) {
  char *at = text;
  for (size_t i = 0; i + 1 < size; i += 2) {
    unsigned code = (unsigned)bytes[i + high] << 8 | bytes[i + 1 - high];
    if (code >> 10 == 0xD800 >> 10 && i + 3 < size && bytes[i + 2 + high] >> 2 == 0xDC >> 2) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (bytes[i + high] & 3U) << 8 | bytes[i + 1 - high]);
    }
    at = put_utf8(at, code);
  }
  return (size_t)(at - text);
}

/* A copy in UTF-8 with no byte-order mark and a NUL after it, or NULL. JSON starts in ASCII, which shows UTF-16. */
static char *as_utf8(const char *bytes, size_t *size, arena *pool) {
  const unsigned char *b = (const unsigned char *)bytes;
  const bool little = *size >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]));
  const bool big = *size >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]));
  char *text = ARRAY(pool, char, (little || big ? *size / 2 * 3 : *size) + 1);
  if (!text) return NULL;
  if (little || big)
    *size = from_utf16(b, *size, little, text);
  else if (*size)
    memcpy(text, bytes, *size);
  if (strncmp(text, "\xEF\xBB\xBF", 3) != 0) return text;
  *size -= 3;
  return text + 3;
}

/* cJSON takes this much for each value, of which there is one after each comma and opening bracket. */
static double tree_bytes(const char *text, size_t size) {
  size_t values = 0;
  for (size_t i = 0; i < size; i++) values += text[i] == ',' || text[i] == '[';
  return (double)values * (sizeof(cJSON) + 16);
}

fembem_status json_parse(const char *bytes, size_t size, const job_limits *limits, cJSON **out, fault_list *faults) {
  *out = NULL;
  TRY(limits_check(limits, LIMIT_BODY, (double)size, "", faults));
  SCRATCH(scratch);
  char *text = as_utf8(bytes, &size, &scratch);
  if (!text) return faults_no_memory(faults);
  TRY(json_tidy(text, size, limits, faults));
  TRY(limits_check(limits, LIMIT_MEMORY, tree_bytes(text, size), "", faults));
  *out = cJSON_ParseWithLength(text, size + 1);
  return *out ? FEMBEM_OK : faults_no_memory(faults);
}

void json_release(cJSON **tree) { cJSON_Delete(*tree); }

static void find_repeated_keys(const cJSON *object, const char *place, arena *pool, fault_list *faults) {
  const char **keys = ARRAY(pool, const char *, cJSON_GetArraySize(object));
  if (!keys) return;
  size_t count = 0;
  const cJSON *member;
  cJSON_ArrayForEach (member, object) keys[count++] = member->string;
  qsort(keys, count, sizeof *keys, text_order);
  for (size_t i = 1; i < count; i++)
    if (strcmp(keys[i], keys[i - 1]) == 0 && (i < 2 || strcmp(keys[i], keys[i - 2]) != 0))
      faults_add(faults, FAULT_INVALID_JOB, pointer_to(pool, place, keys[i]), "the key \"%.200s\" is repeated",
                 keys[i]);
}

/* Such as a point, of which a job may hold millions. */
static bool is_flat(const cJSON *value) {
  if (cJSON_IsObject(value)) return false;
  const cJSON *item;
  cJSON_ArrayForEach (item, value)
    if (item->child) return false;
  return true;
}

static void find_repeats_below(const cJSON *value, const char *place, fault_list *faults) {
  SCRATCH(scratch);
  if (cJSON_IsObject(value)) find_repeated_keys(value, place, &scratch, faults);
  int index = 0;
  for (const cJSON *item = value->child; item && !scratch.failed; item = item->next, index++) {
    if (is_flat(item)) continue;
    arena_free(&scratch);
    find_repeats_below(
        item, item->string ? pointer_to(&scratch, place, item->string) : text_format(&scratch, "%s/%d", place, index),
        faults);
  }
  if (scratch.failed) faults_no_memory(faults);
}

void json_find_repeats(const cJSON *tree, fault_list *faults) { find_repeats_below(tree, "", faults); }
